// Which variables may hold anything at the start is a matter of the code's text: those that it has a store to, outside
// mep_init. Running the handlers would not do. In `if (lockout > 0) --lockout;` no run ever stores, unless `lockout` is
// corrupt, and that is the very case to check.
//
// So this follows addresses through all instructions regardless of their order and of conditions, until no register or
// word of memory gains another (Andersen's analysis). An address that goes where this cannot follow is *given away*,
// and its variable can then not be taken to keep its value.
#include "mepcheck/firmware/code/writes.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/firmware/code/spots.hpp"

namespace mepcheck::firmware {
namespace {

constexpr std::uint32_t kPointerBytes = kPointerBits / 8;

using Functions = std::vector<const Function*>;

class PointerAnalysis {
 public:
  PointerAnalysis(const Program& program, const Memory& initialised, const Terms& terms)
      : program_(program), initialised_(initialised), terms_(terms) {}

  /// Follows `roots` and all that they call, but for `barred`. What a root returns goes to its caller outside.
  void run(const Functions& roots, const Function* barred = nullptr) {
    barred_ = barred;
    reached_.insert(roots.begin(), roots.end());
    changed_ = true;
    while (changed_) {
      changed_ = false;
      surely_stored_.clear();  // only the last pass knows all the targets of a pointer
      for (const Function* function : std::set(reached_)) {
        for (const auto& block : function->blocks) {
          for (const Instruction& instruction : block) follow(*function, instruction);
        }
      }
    }
    for (const Function* root : roots) {
      if (!called_.contains(root) && !root->blocks.empty()) give_away(returned_[root], root->blocks[0][0]);
    }
  }

  [[nodiscard]] bool reaches(const Function& function) const { return reached_.contains(&function); }
  [[nodiscard]] const std::set<Address>& stored() const { return stored_; }
  [[nodiscard]] const std::set<Address>& surely_stored() const { return surely_stored_; }
  [[nodiscard]] const std::set<Address>& loaded() const { return loaded_; }
  /// The variables whose address is given away, and where.
  [[nodiscard]] const std::map<const Global*, std::string>& given_away() const { return given_away_; }

 private:
  Spots spots_of(const Function& function, const Operand& operand) {
    if (operand.number != Operand::kConstant) return registers_[{&function, operand.number}];
    Spots all;
    if (operand.width == kPointerBits) add_address(static_cast<Address>(operand.value), all);
    return all;
  }

  /// Most numbers are no address.
  void add_address(Address address, Spots& all) const {
    const Spot spot{nullptr, address};
    const bool in_variable = variable_at(program_, spot) != nullptr && offset_of(address) <= size_at(program_, spot);
    if (in_variable || program_.function_at(address) != nullptr) all.insert(spot);
  }

  void add(Spots& to, const Spots& more) {
    const std::size_t before = to.size();
    to.insert(more.begin(), more.end());
    changed_ = changed_ || to.size() > before;
  }

  void add_to_register(const Function& function, const Operand& result, const Spots& more) {
    add(registers_[{&function, result.number}], more);
  }

  /// What mep_init has left there, which it may have worked out from the counter.
  void add_initial_contents(Address address, Spots& all) const {
    if (!initialised_.holds(address, kPointerBytes)) return;
    const Term value = initialised_.load(address, kPointerBytes);
    if (const auto fixed = terms_.known(value)) return add_address(static_cast<Address>(*fixed), all);
    Spots parts;
    for (const Term part : terms_.cone({value})) {
      if (terms_.known(part) && terms_.width(part) == kPointerBits)
        add_address(static_cast<Address>(terms_[part].value), parts);
    }
    for (const Spot& part : parts) all.insert(variable_at(program_, part) != nullptr ? part.whole() : part);
  }

  /// What a pointer that lies at `spot` can point to.
  Spots contents(const Spot& spot) {
    Spots all = memory_[spot.whole()];
    for (std::uint32_t offset = 0; offset < (spot.anywhere ? size_at(program_, spot) : 1); ++offset) {
      const Spot place{spot.local, spot.address + offset};
      if (const auto stored = memory_.find(place); stored != memory_.end())
        all.insert(stored->second.begin(), stored->second.end());
      if (variable_at(program_, place) != nullptr) add_initial_contents(place.address, all);
    }
    return all;
  }

  void note(std::set<Address>& list, const Spot& spot, std::uint64_t bytes) const {
    const std::uint32_t size = size_at(program_, spot);
    const std::uint32_t here = offset_of(spot.address);
    if (spot.local != nullptr || (spot.to > 0 && here == spot.to)) return;
    for (std::uint32_t byte = 0; here + byte < size && (spot.anywhere || byte < bytes); ++byte)
      list.insert(spot.address + byte);
  }

  void note_store(const Spots& targets, std::uint64_t bytes) {
    for (const Spot& spot : targets) note(stored_, spot, bytes);
    if (targets.size() == 1 && !targets.begin()->anywhere) note(surely_stored_, *targets.begin(), bytes);
  }

  /// With a variable goes whatever it points to.
  void give_away(const Spots& spots, const Instruction& at) {
    Spots seen;
    for (Spots waiting = spots; !waiting.empty();) {
      const Spot whole = waiting.extract(waiting.begin()).value().whole();
      if (!seen.insert(whole).second) continue;
      if (const Global* const variable = variable_at(program_, whole)) given_away_.emplace(variable, at.place);
      waiting.merge(contents(whole));
    }
  }

  void give_away_operands(const Function& function, const Instruction& at) {
    for (const Operand& operand : at.operands) give_away(spots_of(function, operand), at);
  }

  void follow_call(const Function& function, const Instruction& at) {
    for (const Spot& target : spots_of(function, at.operands[0])) {
      const Function* const callee = target.local == nullptr ? program_.function_at(target.address) : nullptr;
      if (callee == nullptr || callee == barred_) continue;
      const bool is_boards = callee->name == "mep_set_alarm" || callee->name == "mep_send";
      if (callee->blocks.empty() ? !is_boards : callee->parameters.size() + 1 != at.operands.size())
        give_away_operands(function, at);
      changed_ = reached_.insert(callee).second || changed_;
      called_.insert(callee);
      for (std::size_t i = 0; i < callee->parameters.size() && i + 1 < at.operands.size(); ++i)
        add_to_register(*callee, callee->parameters[i], spots_of(function, at.operands[i + 1]));
      for (const Operand& result : at.results) add_to_register(function, result, returned_[callee]);
    }
  }

  void follow_block_write(const Function& function, const Instruction& at) {
    const Operand& length = at.operands[2];
    const bool fixed = length.number == Operand::kConstant;
    const auto reach = [&](std::size_t operand) {
      Spots spots;
      for (const Spot& spot : spots_of(function, at.operands[operand])) spots.insert(fixed ? spot : spot.whole());
      return spots;
    };
    note_store(reach(0), length.value);
    for (const Spot& source : at.code == Code::copy ? reach(1) : Spots{}) {
      note(loaded_, source, length.value);
      const std::uint64_t places =
          source.anywhere ? 1 : std::min<std::uint64_t>(length.value, size_at(program_, source));
      for (std::uint32_t offset = 0; offset < places; ++offset) {
        const Spots pointers = contents(source.plus(offset));
        if (pointers.empty()) continue;
        for (const Spot& target : reach(0))
          add(memory_[source.anywhere ? target.whole() : target.plus(offset)], pointers);
      }
    }
  }

  /// An integer of a pointer's width may be one, since a small struct is passed in such. Pieces cannot be followed.
  void follow_load(const Function& function, const Instruction& at) {
    const std::uint32_t bytes = (at.results[0].width + 7) / 8;
    for (const Spot& spot : spots_of(function, at.operands[0])) {
      note(loaded_, spot, bytes);
      if (bytes == kPointerBytes) add_to_register(function, at.results[0], contents(spot));
      for (std::uint32_t offset = 0; bytes != kPointerBytes && offset < bytes; ++offset) {
        if (spot.anywhere || offset + kPointerBytes <= bytes) give_away(contents(spot.plus(offset)), at);
      }
    }
  }

  void follow(const Function& function, const Instruction& at) {
    const auto operand = [&](std::size_t i) { return spots_of(function, at.operands[i]); };
    switch (at.code) {
      case Code::allocate:
        return add_to_register(function, at.results[0], {{&at, 0}});
      case Code::index: {
        Spots moved;
        for (const Spot& base : operand(0)) add_moved(program_, base, at, moved);
        return add_to_register(function, at.results[0], moved);
      }
      case Code::compute:
        for (std::size_t i = 1; at.text == "select" && i < at.operands.size(); ++i)
          add_to_register(function, at.results[0], operand(i));
        return;
      case Code::load:
        return follow_load(function, at);
      case Code::store:
        note_store(operand(0), (at.operands[1].width + 7) / 8);
        for (const Spot& spot : operand(0)) add(memory_[spot.plus(0)], operand(1));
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
        return give_away_operands(function, at);
      case Code::forget:
      case Code::jump:
      case Code::undefined:
        return;
    }
  }

  const Program& program_;
  const Memory& initialised_;
  const Terms& terms_;
  std::set<const Function*> reached_, called_;
  std::map<std::pair<const Function*, int>, Spots> registers_;
  std::map<Spot, Spots> memory_;
  std::map<const Function*, Spots> returned_;
  std::set<Address> stored_, surely_stored_, loaded_;
  std::map<const Global*, std::string> given_away_;
  const Function* barred_ = nullptr;
  bool changed_ = true;
};

}  // namespace

Writes writes_of(const Program& program, const Memory& initialised, Terms& terms) {
  const Function& init = program.defined("mep_init");
  const Functions handlers{&program.defined("mep_on_alarm"), &program.defined("mep_on_signal")};
  PointerAnalysis of_init(program, initialised, terms);
  of_init.run({&init});
  // A function that mep_init does not call is called later, and one in a table may be too, as an interrupt's handler
  // is.
  Functions later = handlers;
  Functions in_tables;
  for (const Function& function : program.functions) {
    if (!of_init.reaches(function)) later.push_back(&function);
    if (function.in_table && &function != &init) in_tables.push_back(&function);
  }
  PointerAnalysis outside_init(program, initialised, terms);
  outside_init.run(later, &init);

  PointerAnalysis all(program, initialised, terms);
  all.run(handlers);
  const std::set<Address> read = all.loaded();
  const Function* const barred = all.reaches(init) ? nullptr : &init;
  all.run(later, barred);
  all.run(in_tables, barred);

  Writes writes{all.stored(), outside_init.stored(), outside_init.surely_stored()};
  for (const Address address : read) {
    const Global& variable = program.globals[slot_of(address) - kFirstGlobalSlot];
    const auto given = all.given_away().find(&variable);
    if (variable.constant || writes.possibly.contains(address) ||
        (given == all.given_away().end() && !variable.as_number))
      continue;
    writes.doubt = {Fault::kUnmodelled, terms.truth(true), "an address that may be used to write to " + variable.name,
                    given == all.given_away().end() ? "a cast to a number" : given->second};
    break;
  }
  return writes;
}

}  // namespace mepcheck::firmware
