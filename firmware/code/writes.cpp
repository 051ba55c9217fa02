// Which variables may hold anything at the start is a matter of the code's text: those that it has a store to, outside
// mep_init. Running the handlers would not do. In `if (lockout > 0) --lockout;` no run ever stores, unless `lockout` is
// corrupt, and that is the very case to check.
//
// So this follows addresses through all instructions regardless of their order and of conditions, until no register or
// word of memory gains another (Andersen's analysis). An address that goes where this cannot follow is *given away*,
// and its variable can then not be taken to keep its value. What comes back from there is `kOutside`. That stands for
// all that has been given away, so a store through it needs no note, but an address that is stored there is given away.
//
// A number carries an address too if it is made from one, or from a piece of one. Some numbers only look like an
// address. Following those costs nothing unless they are used as a pointer or are given away.
#include "mepcheck/firmware/code/writes.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/firmware/code/spots.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck::firmware {
namespace {

constexpr std::uint32_t kPointerBytes = kPointerBits / 8;

constexpr const char* kInConstant = "a cast to a number, or a constant of that kind";

using Functions = std::vector<const Function*>;

bool is_boards(const Function& function) {
  return function.name == "mep_now" || function.name == "mep_set_alarm" || function.name == "mep_send";
}

class PointerAnalysis {
 public:
  /// `earlier` is the analysis of the code that has left `initial` behind, if any has.
  PointerAnalysis(const Program& program, const Memory& initial, const Terms& terms,
                  const PointerAnalysis* earlier = nullptr)
      : program_(program), initial_(initial), terms_(terms), earlier_(earlier) {
    memory_[kOutside] = {kOutside};
  }

  /// Follows `roots` and all that they call, but for `barred`.
  void run(const Functions& roots, const Function* barred = nullptr) {
    barred_ = barred;
    reached_.insert(roots.begin(), roots.end());
    do {
      changed_ = false;
      follow_all();
    } while (changed_);
  }

  /// Goes on with what code outside may do: use any address that escapes, and call any function that it gets or that
  /// nothing here calls. It passes no address to the `handlers`.
  void let_outside_in(const Functions& handlers) {
    do {
      changed_ = false;
      for (std::uint32_t i = 0; i < program_.globals.size(); ++i) {
        if (program_.globals[i].escapes) give_away({{nullptr, slot_address(kFirstGlobalSlot + i)}}, kInConstant);
      }
      for (const Function& function : program_.functions) {
        const bool is_root = reaches(function) && !called_.contains(&function);
        const bool is_handler = std::ranges::find(handlers, &function) != handlers.end();
        if (!is_handler && (is_root || function.escapes || functions_given_away_.contains(&function)))
          call_from_outside(function);
      }
      follow_all();
    } while (changed_);
  }

  [[nodiscard]] bool reaches(const Function& function) const { return reached_.contains(&function); }
  [[nodiscard]] const std::set<Address>& stored() const { return stored_; }
  [[nodiscard]] const std::set<Address>& surely_stored() const { return surely_stored_; }
  [[nodiscard]] const std::map<const Global*, std::string>& given_away() const { return given_away_; }

 private:
  void follow_all() {
    surely_stored_.clear();  // only the last pass knows all the targets of a pointer
    for (const Function* function : std::set(reached_)) {
      for (const auto& block : function->blocks) {
        for (const Instruction& instruction : block) follow(*function, instruction);
      }
    }
  }

  void call_from_outside(const Function& function) {
    if (function.blocks.empty() || &function == barred_) return;
    changed_ = reached_.insert(&function).second || changed_;
    for (const Operand& parameter : function.parameters) add_to_register(function, parameter, {kOutside});
    give_away(returned_[&function], function.blocks[0][0].place);
  }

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

  void add_stored(const Spot& place, Spots& all) const {
    if (const auto stored = memory_.find(place); stored != memory_.end())
      all.insert(stored->second.begin(), stored->second.end());
  }

  void add_initial_contents(const Spot& place, Spots& all) const {
    const Global* const variable = variable_at(program_, place);
    if (variable == nullptr || !initial_.holds(place.address, kPointerBytes)) return;
    if (!variable->unmodelled.empty()) all.insert(kOutside);
    if (const auto fixed = terms_.known(initial_.load(place.address, kPointerBytes)))
      return add_address(static_cast<Address>(*fixed), all);
    invariant(earlier_ != nullptr, "only mep_init makes a variable depend on the counter");
    all.merge(earlier_->pointer_at(place));
  }

  /// The addresses that start at `spot`, or of which a piece does.
  [[nodiscard]] Spots contents(const Spot& spot) const {
    Spots all;
    add_stored(spot.whole(), all);
    for (std::uint32_t offset = 0; offset < (spot.anywhere ? size_at(program_, spot) : 1); ++offset) {
      const Spot place{spot.local, spot.address + offset};
      add_stored(place, all);
      add_initial_contents(place, all);
    }
    return all;
  }

  /// What a pointer that lies at `spot` can point to. It may have been stored in pieces.
  [[nodiscard]] Spots pointer_at(const Spot& spot) const {
    Spots all = contents(spot);
    for (std::uint32_t offset = 1; offset < kPointerBytes; ++offset) add_stored(spot.plus(offset), all);
    return all;
  }

  /// The addresses of which a number at `spot` may hold any part.
  [[nodiscard]] Spots number_at(const Spot& spot, std::uint32_t bytes) const {
    if (spot.anywhere) return contents(spot);
    Spots all;
    const std::int64_t before = std::min(offset_of(spot.address), kPointerBytes - 1);
    for (std::int64_t offset = -before; offset < bytes; ++offset) all.merge(contents(spot.plus(offset)));
    return all;
  }

  void put(const Spot& place, const Spots& addresses, const Instruction& at) {
    if (place == kOutside) return give_away(addresses, at.place);
    if (!addresses.empty()) add(memory_[place], addresses);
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

  /// With a variable goes whatever it points to, and it may come to point anywhere outside.
  void give_away(const Spots& spots, const std::string& place) {
    Spots seen;
    for (Spots waiting = spots; !waiting.empty();) {
      const Spot whole = waiting.extract(waiting.begin()).value().whole();
      if (!seen.insert(whole).second) continue;
      if (const Function* const function = program_.function_at(whole.address)) {
        changed_ = functions_given_away_.insert(function).second || changed_;
        continue;
      }
      const Global* const variable = variable_at(program_, whole);
      if (variable != nullptr) given_away_.emplace(variable, place);
      if (variable == nullptr || !variable->constant) add(memory_[whole], {kOutside});
      waiting.merge(contents(whole));
    }
  }

  void follow_outside(const Function& function, const Instruction& at) {
    for (const Operand& operand : at.operands) give_away(spots_of(function, operand), at.place);
    for (const Operand& result : at.results) add_to_register(function, result, {kOutside});
  }

  void follow_call(const Function& function, const Instruction& at) {
    for (const Spot& target : spots_of(function, at.operands[0])) {
      if (target == kOutside) follow_outside(function, at);
      const Function* const callee = target.local == nullptr ? program_.function_at(target.address) : nullptr;
      if (callee == nullptr || callee == barred_) continue;
      if (callee->blocks.empty() ? !is_boards(*callee) : callee->parameters.size() + 1 != at.operands.size())
        follow_outside(function, at);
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
      const std::uint64_t places =
          source.anywhere ? 1 : std::min<std::uint64_t>(length.value, size_at(program_, source));
      for (std::uint32_t offset = 0; offset < places; ++offset) {
        const Spots pointers = contents(source.plus(offset));
        if (pointers.empty()) continue;
        for (const Spot& target : reach(0)) put(source.anywhere ? target.whole() : target.plus(offset), pointers, at);
      }
    }
  }

  void follow_load(const Function& function, const Instruction& at) {
    const std::uint32_t bytes = (at.results[0].width + 7) / 8;
    for (const Spot& spot : spots_of(function, at.operands[0]))
      add_to_register(function, at.results[0], at.text == "pointer" ? pointer_at(spot) : number_at(spot, bytes));
  }

  void follow_store(const Function& function, const Instruction& at) {
    const std::uint32_t bytes = (at.operands[1].width + 7) / 8;
    const Spots targets = spots_of(function, at.operands[0]);
    const Spots value = spots_of(function, at.operands[1]);
    note_store(targets, bytes);
    for (const Spot& target : targets) {
      for (std::uint32_t offset = 0; offset < bytes; offset += kPointerBytes) put(target.plus(offset), value, at);
    }
  }

  /// Arithmetic may move an address anywhere in its variable. A truth value, or the distance of two pointers, is none.
  void follow_computation(const Function& function, const Instruction& at) {
    if (at.results[0].width == 1 || at.size > 0) return;
    const bool selects = at.text == "select";
    Spots result;
    for (const Operand& operand : at.operands) {
      if (!selects && operand.number == Operand::kConstant) continue;  // such as a mask
      for (const Spot& spot : spots_of(function, operand)) result.insert(selects ? spot : spot.whole());
    }
    add_to_register(function, at.results[0], result);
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
        return follow_computation(function, at);
      case Code::load:
        return follow_load(function, at);
      case Code::store:
        return follow_store(function, at);
      case Code::copy:
      case Code::fill:
        return follow_block_write(function, at);
      case Code::call:
        return follow_call(function, at);
      case Code::leave:
        for (std::size_t i = 0; i < at.operands.size(); ++i) add(returned_[&function], operand(i));
        return;
      case Code::unmodelled:
        return follow_outside(function, at);
      case Code::forget:
      case Code::jump:
      case Code::undefined:
        return;
    }
  }

  const Program& program_;
  const Memory& initial_;
  const Terms& terms_;
  const PointerAnalysis* earlier_;
  std::set<const Function*> reached_, called_, functions_given_away_;
  std::map<std::pair<const Function*, int>, Spots> registers_;
  std::map<Spot, Spots> memory_;
  std::map<const Function*, Spots> returned_;
  std::set<Address> stored_, surely_stored_;
  std::map<const Global*, std::string> given_away_;
  const Function* barred_ = nullptr;
  bool changed_ = true;
};

}  // namespace

Writes writes_of(const Program& program, const Memory& initialised, Terms& terms) {
  const Function& init = program.defined("mep_init");
  const Functions handlers{&program.defined("mep_on_alarm"), &program.defined("mep_on_signal")};
  const Memory at_power_on(program, terms);
  PointerAnalysis of_init(program, at_power_on, terms);
  of_init.run({&init});
  // A function that mep_init does not call is called later, and one in a table may be too, as an interrupt's handler
  // is.
  Functions later = handlers;
  Functions in_tables;
  for (const Function& function : program.functions) {
    if (!of_init.reaches(function)) later.push_back(&function);
    if (function.in_table && &function != &init) in_tables.push_back(&function);
  }
  PointerAnalysis outside_init(program, initialised, terms, &of_init);
  outside_init.run(later, &init);

  PointerAnalysis all(program, initialised, terms, &of_init);
  all.run(handlers);
  const Function* const barred = all.reaches(init) ? nullptr : &init;
  all.run(later, barred);
  all.run(in_tables, barred);
  all.let_outside_in(handlers);
  return {all.stored(), outside_init.stored(), outside_init.surely_stored(), all.given_away()};
}

}  // namespace mepcheck::firmware
