// The counter and the timestamps take a whole number of turns to come back to the same values, which is far too long to
// play. So this follows how each term differs between two states, without knowing their values: its lowest so many bits
// differ by a known amount. If each handler sends the same in both, and leaves each variable with the difference that
// it had, then the two boards keep that relation under any events. One lap took `earlier` to `later`, so the same
// events take `later` to a board that stands to it in the same relation, and so on for ever.
#include "mepcheck/firmware/board/shift.hpp"

#include <algorithm>
#include <bit>

namespace mepcheck::firmware {
namespace {

struct Shift {
  Bits by = 0;
  unsigned bits = 0;  ///< nothing is known of the higher bits

  [[nodiscard]] bool implies(const Shift& other) const {
    return bits >= other.bits && ((by - other.by) & mask_of(other.bits)) == 0;
  }
};

Shift shift_of(const Terms& terms, const Node& node, const std::vector<Shift>& shifts) {
  const auto is_same = [&](Term term) { return shifts[term].implies({0, terms.width(term)}); };
  if (std::all_of(node.operands.begin(), node.operands.begin() + node.arity(), is_same)) return {0, node.width};
  const Shift& a = shifts[node.operands[0]];
  const Shift& b = shifts[node.operands[1]];
  const Shift& c = shifts[node.operands[2]];
  switch (node.op) {
    case Op::add:
      return {a.by + b.by, std::min(a.bits, b.bits)};
    case Op::sub:
      return {a.by - b.by, std::min(a.bits, b.bits)};
    case Op::zext:
    case Op::sext:
    case Op::trunc:
      return {a.by, std::min<unsigned>(a.bits, node.width)};
    case Op::eq: {
      const Shift whole{a.by, terms.width(node.operands[0])};
      return a.implies(whole) && b.implies(whole) ? Shift{0, 1} : Shift{};
    }
    case Op::bit_and: {
      const std::optional<Bits> mask = terms.known(node.operands[1]);
      if (!mask) return {};
      if (a.implies({0, static_cast<unsigned>(std::bit_width(*mask))})) return {0, node.width};
      return {a.by, std::min(a.bits, static_cast<unsigned>(std::countr_one(*mask)))};
    }
    case Op::select: {
      const Shift common{b.by, std::min(b.bits, c.bits)};
      return is_same(node.operands[0]) && c.implies(common) ? common : Shift{};
    }
    default:
      return {};
  }
}

/// A timestamp is known to move only in as many bits as the counter has.
Shift variable_shift(const Board& earlier, const Board& later, std::size_t variable) {
  const Machine& machine = earlier.machine();
  const unsigned width = machine.width(variable);
  const Shift own{later.state()[variable] - earlier.state()[variable], width};
  const Shift timestamp{later.now() - earlier.now(), std::min(width, machine.configuration.counter_bits)};
  return own.implies(timestamp) && !own.implies({0, width}) ? timestamp : own;
}

}  // namespace

bool repeats(const Board& earlier, const Board& later) {
  if (earlier.dormant() && later.dormant()) return true;
  if (earlier.until_alarm() != later.until_alarm()) return false;
  const Machine& machine = earlier.machine();
  const Terms& terms = machine.terms;
  std::vector<Shift> shifts;
  for (Term term = 0; term < terms.size(); ++term) shifts.push_back({0, terms.width(term)});
  shifts[machine.now].by = later.now() - earlier.now();
  for (std::size_t i = 0; i < machine.variables.size(); ++i)
    shifts[machine.variables[i].term] = variable_shift(earlier, later, i);

  for (const Handler* handler : {&machine.on_alarm, &machine.on_signal}) {
    for (const Term term : handler->behaviour) {
      if (terms[term].arity() > 0) shifts[term] = shift_of(terms, terms[term], shifts);
    }
    for (const Term seen : visible_terms(*handler)) {
      if (!shifts[seen].implies({0, terms.width(seen)})) return false;
    }
    for (std::size_t i = 0; i < machine.variables.size(); ++i) {
      if (machine.variables[i].matters && !shifts[handler->next[i]].implies(shifts[machine.variables[i].term]))
        return false;
    }
  }
  return true;
}

}  // namespace mepcheck::firmware
