// Which variables may hold anything at the start is a matter of the code's text: those that it has a store to, outside
// mep_init. Running the handlers would not do. In `if (lockout > 0) --lockout;` no run ever stores, unless `lockout` is
// corrupt, and that is the very case to check.
//
// So this follows addresses through all instructions regardless of their order and of conditions, until no register or
// word of memory gains another (Andersen's analysis). A pointer that moves by an unknown amount may reach all of its
// array, as C allows, and a pointer to bytes all of any struct that it starts at.
#include "mepcheck/firmware/code/writes.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>

namespace mepcheck::firmware {
namespace {

constexpr std::uint32_t kPointerBytes = kPointerBits / 8;

/// A byte of a variable, or of a local that is named by the instruction which allocates it.
struct Spot {
  const Instruction* local = nullptr;
  Address address = 0;  ///< the offset, for a local
  /// The offsets between which a pointer that has been moved stays. Both are 0 if it has not been.
  std::uint32_t from = 0, to = 0;
  bool guessed = false;  ///< those bounds are the widest of several that it might have

  [[nodiscard]] Spot plain() const { return {local, address}; }
  auto operator<=>(const Spot&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
};
using Spots = std::set<Spot>;

class PointerAnalysis {
 public:
  PointerAnalysis(const Program& program, const Memory& initialised, const Terms& terms)
      : program_(program), initialised_(initialised), terms_(terms) {}

  /// Follows `roots` and all that they call, but for `barred`.
  void run(const std::vector<const Function*>& roots, const Function* barred = nullptr) {
    barred_ = barred;
    reached_.insert(roots.begin(), roots.end());
    changed_ = true;
    while (changed_) {
      changed_ = false;
      for (const Function* function : std::set(reached_)) {
        for (const auto& block : function->blocks) {
          for (const Instruction& instruction : block) follow(*function, instruction);
        }
      }
    }
  }

  [[nodiscard]] bool reaches(const Function& function) const { return reached_.contains(&function); }
  [[nodiscard]] const std::set<Address>& stored() const { return stored_; }
  [[nodiscard]] const std::set<Address>& surely_stored() const { return surely_stored_; }
  [[nodiscard]] const std::set<Address>& loaded() const { return loaded_; }
  /// The bytes whose address is given to something that cannot be modelled, and where.
  [[nodiscard]] const std::map<Address, const Instruction*>& given_away() const { return given_away_; }

 private:
  [[nodiscard]] std::uint32_t room_from(const Spot& spot) const {
    const std::uint32_t end = spot.to > 0 ? spot.to : size_of(spot);
    return end > offset_of(spot.address) ? end - offset_of(spot.address) : 0;
  }

  [[nodiscard]] std::uint32_t size_of(const Spot& spot) const {
    return spot.local != nullptr ? spot.local->size : initialised_.size_of(slot_of(spot.address));
  }

  Spots spots_of(const Function& function, const Operand& operand) {
    if (operand.number != Operand::kConstant) return registers_[{&function, operand.number}];
    return operand.width == kPointerBits ? Spots{{nullptr, static_cast<Address>(operand.value)}} : Spots{};
  }

  void add(Spots& to, const Spots& more) {
    const std::size_t before = to.size();
    to.insert(more.begin(), more.end());
    changed_ = changed_ || to.size() > before;
  }

  void add_to_register(const Function& function, const Operand& result, const Spots& more) {
    add(registers_[{&function, result.number}], more);
  }

  /// What a pointer that lies at `spot` can point to.
  Spots contents(const Spot& spot) {
    Spots all = memory_[spot.plain()];
    if (spot.local != nullptr || room_from(spot) < kPointerBytes) return all;
    // mep_init may have chosen among several, by the counter.
    const Term value = initialised_.load(spot.address, kPointerBytes);
    const bool fixed = terms_.known(value).has_value();
    for (const Term part : fixed ? std::vector{value} : terms_.cone({value})) {
      if (!terms_.known(part) || terms_.width(part) != kPointerBits) continue;
      const Spot target{nullptr, static_cast<Address>(terms_[part].value)};
      all.insert(target);
      // Or it may have worked out a place in that variable.
      for (std::uint32_t offset = 0; !fixed && offset < size_of(target); ++offset)
        all.insert({nullptr, slot_address(slot_of(target.address)) + offset});
    }
    return all;
  }

  void note(std::set<Address>& list, const Spot& spot, std::uint64_t bytes) const {
    for (std::uint32_t byte = 0; spot.local == nullptr && byte < std::min<std::uint64_t>(bytes, room_from(spot));
         ++byte)
      list.insert(spot.address + byte);
  }

  /// `spot` with the bounds within which steps of `element` bytes can take it.
  [[nodiscard]] Spot bounded(Spot spot, std::uint32_t element, bool backwards) const {
    if (spot.to > 0) return spot;
    spot.to = size_of(spot);
    if (spot.local != nullptr || spot.to == 0) return spot;
    spot.guessed = true;
    const std::vector<Extent>& extents = program_.globals[slot_of(spot.address) - kFirstGlobalSlot].extents;
    if (extents.empty()) return spot;
    const std::uint32_t here = offset_of(spot.address);
    const auto is_in = [&](const Extent& one) {
      return one.element == element && one.offset <= here && here < one.offset + one.size;
    };
    const bool in_array = std::ranges::any_of(extents, is_in);
    spot.from = spot.to = here;
    for (const Extent& one : extents) {
      const bool is_past = one.element == element && here == one.offset + one.size && (backwards || !in_array);
      const bool starts = one.offset == here && (element == 1 || !in_array);
      if (!is_in(one) && !is_past && !starts) continue;
      spot.from = std::min(spot.from, one.offset);
      spot.to = std::max(spot.to, one.offset + one.size);
    }
    if (spot.from == spot.to) return {nullptr, spot.address, 0, size_of(spot), true};
    spot.guessed = std::ranges::none_of(extents, [&](const Extent& one) {
      return is_in(one) && one.offset == spot.from && one.size == spot.to - spot.from;
    });
    return spot;
  }

  void add_moved(const Spot& base, const Instruction& at, Spots& all) const {
    const Operand& index = at.operands[1];
    const std::uint32_t element = std::max(at.size, 1U);
    const std::int64_t here = offset_of(base.address);
    bool guessed = base.guessed;
    const auto add_at = [&](std::int64_t offset, std::uint32_t from, std::uint32_t to) {
      if (offset >= from && offset <= (to > 0 ? to : size_of(base)))
        all.insert({base.local, static_cast<Address>(base.address - here + offset), from, to, guessed});
    };
    const bool fixed = index.number == Operand::kConstant;
    const std::int64_t steps = fixed ? as_signed(index.value, index.width) : 0;
    if (fixed && steps == 0 && at.count == 0 && at.text != "member") {
      all.insert(base);
    } else if (at.text == "member" || at.count > 0) {
      // Just past the end of an array there is no member.
      if (room_from(base) == 0) return;
      const auto end =
          static_cast<std::uint32_t>(std::min<std::int64_t>(here + std::int64_t{at.count} * element, size_of(base)));
      if (fixed) add_at(here + steps * at.size, 0, 0);
      for (std::int64_t offset = here; !fixed && offset <= end; offset += element)
        add_at(offset, static_cast<std::uint32_t>(here), end);
    } else if (const Spot range = bounded(base, element, steps < 0); !fixed) {
      guessed = range.guessed;
      for (std::int64_t offset = here - (here - range.from) / element * element; offset <= range.to; offset += element)
        add_at(offset, range.from, range.to);
    } else {
      guessed = range.guessed;
      // A longer step on bytes may be the way from a member to its struct.
      const std::int64_t target = here + steps * at.size;
      const bool leaves =
          at.size == 1 && std::abs(steps) > 1 && base.to == 0 && (target < range.from || target > range.to);
      add_at(target, leaves ? 0 : range.from, leaves ? 0 : range.to);
    }
  }

  Spots indexed(const Spots& bases, const Instruction& at) const {
    Spots all;
    for (const Spot& base : bases) add_moved(base, at, all);
    return all;
  }

  void give_away(const Function& function, const Instruction& at) {
    Spots seen;
    for (const Operand& operand : at.operands) {
      for (const Spot& spot : spots_of(function, operand)) give_away(spot, at, seen);
    }
  }

  /// With it goes whatever it points to.
  void give_away(const Spot& spot, const Instruction& at, Spots& seen) {
    if (!seen.insert(spot).second) return;
    const Spot range = bounded(spot, 1, false);
    const Address start = spot.address - offset_of(spot.address);
    for (std::uint32_t offset = range.from; offset < range.to; ++offset) {
      if (spot.local == nullptr && !program_.globals[slot_of(start) - kFirstGlobalSlot].constant)
        given_away_.emplace(start + offset, &at);
      for (const Spot& inner : offset % kPointerBytes == 0 ? contents({spot.local, start + offset}) : Spots{})
        give_away(inner, at, seen);
    }
  }

  void follow_call(const Function& function, const Instruction& at) {
    for (const Spot& target : spots_of(function, at.operands[0])) {
      const Function* const callee = target.local == nullptr ? program_.function_at(target.address) : nullptr;
      if (callee == nullptr || callee == barred_) continue;
      const bool is_boards = callee->name == "mep_set_alarm" || callee->name == "mep_send";
      if (callee->blocks.empty() ? !is_boards : callee->parameters.size() + 1 != at.operands.size())
        give_away(function, at);
      changed_ = reached_.insert(callee).second || changed_;
      for (std::size_t i = 0; i < callee->parameters.size() && i + 1 < at.operands.size(); ++i)
        add_to_register(*callee, callee->parameters[i], spots_of(function, at.operands[i + 1]));
      for (const Operand& result : at.results) add_to_register(function, result, returned_[callee]);
    }
  }

  void follow_block_write(const Function& function, const Instruction& at) {
    const Operand& length = at.operands[2];
    const std::uint64_t bytes = length.number == Operand::kConstant ? length.value : kLargestObject;
    for (const Spot& target : spots_of(function, at.operands[0])) {
      const bool fixed = length.number == Operand::kConstant;
      const Spot reach = fixed ? target : bounded(target, 1, false);
      note(stored_, reach, bytes);
      if (!reach.guessed) note(surely_stored_, reach, bytes);
      for (const Spot& source : at.code == Code::copy ? spots_of(function, at.operands[1]) : Spots{}) {
        note(loaded_, source, bytes);
        for (std::uint32_t offset = 0; offset < std::min<std::uint64_t>(bytes, room_from(target));
             offset += kPointerBytes)
          add(memory_[{target.local, target.address + offset}], contents({source.local, source.address + offset}));
      }
    }
  }

  void follow(const Function& function, const Instruction& at) {
    const auto operand = [&](std::size_t i) { return spots_of(function, at.operands[i]); };
    switch (at.code) {
      case Code::allocate:
        return add_to_register(function, at.results[0], {{&at, 0}});
      case Code::index:
        return add_to_register(function, at.results[0], indexed(operand(0), at));
      case Code::compute:
        for (std::size_t i = 1; at.text == "select" && i < at.operands.size(); ++i)
          add_to_register(function, at.results[0], operand(i));
        return;
      case Code::load:  // also of integers, in which a small struct with pointers is passed
        for (const Spot& spot : operand(0)) note(loaded_, spot, (at.results[0].width + 7) / 8);
        for (const Spot& spot : at.results[0].width == kPointerBits ? operand(0) : Spots{})
          add_to_register(function, at.results[0], contents(spot));
        return;
      case Code::store:
        for (const Spot& spot : operand(0)) {
          note(stored_, spot, (at.operands[1].width + 7) / 8);
          if (!spot.guessed) note(surely_stored_, spot, (at.operands[1].width + 7) / 8);
          add(memory_[spot.plain()], operand(1));
        }
        return;
      case Code::copy:
      case Code::fill:
        return follow_block_write(function, at);
      case Code::call:
        return follow_call(function, at);
      case Code::leave:
        for (std::size_t i = 0; i < at.operands.size(); ++i) add(returned_[&function], operand(i));
        return;
      case Code::unmodelled:
        return give_away(function, at);
      case Code::forget:
      case Code::jump:
      case Code::undefined:
        return;
    }
  }

  const Program& program_;
  const Memory& initialised_;
  const Terms& terms_;
  std::set<const Function*> reached_;
  std::map<std::pair<const Function*, int>, Spots> registers_;
  std::map<Spot, Spots> memory_;
  std::map<const Function*, Spots> returned_;
  std::set<Address> stored_, surely_stored_, loaded_;
  std::map<Address, const Instruction*> given_away_;
  const Function* barred_ = nullptr;
  bool changed_ = true;
};

}  // namespace

Writes writes_of(const Program& program, const Memory& initialised, Terms& terms) {
  const Function& init = program.defined("mep_init");
  PointerAnalysis of_init(program, initialised, terms);
  of_init.run({&init});
  PointerAnalysis later(program, initialised, terms);
  later.run({&program.defined("mep_on_alarm"), &program.defined("mep_on_signal")});
  const std::set<Address> read = later.loaded();

  // A function that nothing here calls is called from outside, as an interrupt's handler is.
  std::vector<const Function*> others;
  for (const Function& function : program.functions) {
    if (!of_init.reaches(function)) others.push_back(&function);
  }
  later.run(others, later.reaches(init) ? nullptr : &init);

  Writes writes{later.stored(), later.surely_stored()};
  for (const auto& [address, at] : later.given_away()) {
    if (!read.contains(address) || writes.bytes.contains(address)) continue;
    const std::string& name = program.globals[slot_of(address) - kFirstGlobalSlot].name;
    writes.doubt = {Fault::kUnmodelled, terms.truth(true), "an access that may write to " + name, at->place};
    break;
  }
  return writes;
}

}  // namespace mepcheck::firmware
