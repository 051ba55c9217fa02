#include "mepcheck/smt/firmware/symbolic.hpp"

#include <algorithm>
#include <map>

namespace mepcheck::firmware {
namespace {

constexpr std::size_t kMostPairedVariables = 8;

z3::expr as_bit(const z3::expr& formula) {
  return z3::ite(formula, formula.ctx().bv_val(1, 1), formula.ctx().bv_val(0, 1));
}

z3::expr operation(const Node& node, const Formulas& operands) {
  const z3::expr& a = operands[0];
  const z3::expr& b = operands[operands.size() > 1 ? 1 : 0];
  switch (node.op) {
    case Op::add:
      return a + b;
    case Op::sub:
      return a - b;
    case Op::mul:
      return a * b;
    case Op::udiv:
      return z3::udiv(a, b);
    case Op::sdiv:
      return a / b;
    case Op::urem:
      return z3::urem(a, b);
    case Op::srem:
      return z3::srem(a, b);
    case Op::shl:
      return z3::shl(a, b);
    case Op::lshr:
      return z3::lshr(a, b);
    case Op::ashr:
      return z3::ashr(a, b);
    case Op::bit_and:
      return a & b;
    case Op::bit_or:
      return a | b;
    case Op::bit_xor:
      return a ^ b;
    case Op::eq:
      return as_bit(a == b);
    case Op::ult:
      return as_bit(z3::ult(a, b));
    case Op::slt:
      return as_bit(z3::slt(a, b));
    case Op::zext:
    case Op::trunc:
      return resized(a, node.width);
    case Op::sext:
      return z3::sext(a, node.width - a.get_sort().bv_size());
    case Op::select:
      return z3::ite(a == 1, b, operands[2]);
    case Op::constant:
    case Op::input:
      break;
  }
  throw InternalError("a constant or an input is no operation");
}

}  // namespace

Bits Measure::of(const State& state, Bits now) const {
  if (less == kNothing) return state[variable];
  return (state[variable] - (less == kCounter ? now : state[less])) & mask_of(width);
}

std::vector<Measure> measures_of(const Machine& machine, const std::function<bool(const Variable&)>& mark) {
  std::vector<Measure> measures;
  std::vector<std::size_t> earlier;
  for (std::size_t i = 0; i < machine.variables.size(); ++i) {
    if (!mark(machine.variables[i])) continue;
    const unsigned width = machine.width(i);
    if (i != Machine::kAlarm) measures.push_back({i, Measure::kNothing, width});
    measures.push_back({i, Measure::kCounter, std::min(width, machine.configuration.counter_bits)});
    if (i == Machine::kAlarm || earlier.size() == kMostPairedVariables) continue;
    for (const std::size_t other : earlier) {
      if (machine.width(other) == width) measures.push_back({i, other, width});
    }
    earlier.push_back(i);
  }
  return measures;
}

SymbolicCell::SymbolicCell(Prover& prover, const Machine& machine)
    : prover_(prover), context_(prover.fresh_bool().ctx()), machine_(machine) {}

z3::expr SymbolicCell::fresh(unsigned width) {
  return context_.bv_const(fmt::format("bits{}", ++names_).c_str(), width);
}

Symbols SymbolicCell::any_state() {
  Symbols cell{{}, fresh(machine_.configuration.counter_bits)};
  for (std::size_t i = 0; i < machine_.variables.size(); ++i) cell.state.push_back(fresh(machine_.width(i)));
  return cell;
}

z3::expr SymbolicCell::any_port() {
  const unsigned width = machine_.terms.width(machine_.port);
  const z3::expr number = fresh(width);
  return z3::ite(z3::ult(number, constant(machine_.configuration.ports, width)), number, constant(0, width));
}

SymbolicEffect SymbolicCell::call(Call::Kind kind, const Symbols& before, const z3::expr& port, bool everything) {
  prover_.budget().check();
  const Handler& handler = handler_of(machine_, kind);
  std::map<Term, z3::expr> values{{machine_.now, before.now}, {machine_.port, port}};
  if (kind == Call::kInit) values.emplace(machine_.variables[Machine::kBoot].term, before.now);
  for (std::size_t i = 0; i < before.state.size(); ++i) values.emplace(machine_.variables[i].term, before.state[i]);
  for (const Term term : everything ? handler.everything : handler.behaviour) {
    const Node& node = machine_.terms[term];
    Formulas operands;
    for (std::size_t i = 0; i < node.arity(); ++i) operands.push_back(values.at(node.operands[i]));
    if (node.op == Op::constant) {
      values.emplace(term, constant(node.value, node.width));
    } else if (node.op != Op::input) {
      values.emplace(term, operation(node, operands));
    } else if (!values.contains(term)) {
      values.emplace(term, fresh(node.width));  // bytes that the code has not set may be anything, anew in each call
    }
  }
  const auto holds = [&](Term term) { return values.at(term) == 1; };
  SymbolicEffect effect{before, holds(handler.triggers), holds(handler.sends_to_all),
                        holds(handler.outcome.sets_alarm)};
  for (std::size_t i = 0; i < before.state.size(); ++i) {
    if (everything || machine_.variables[i].matters) effect.after.state[i] = values.at(handler.next[i]);
  }
  if (!everything) return effect;
  for (const Fault& fault : handler.outcome.faults) effect.faults.push_back(holds(fault.when));
  return effect;
}

SymbolicEffect SymbolicCell::ring(const Symbols& before, bool everything) {
  return call(Call::kAlarm, {before.state, before.state[Machine::kAlarm]},
              constant(0, machine_.terms.width(machine_.port)), everything);
}

z3::expr SymbolicCell::value(const Measure& measure, const Symbols& cell) {
  z3::expr own = resized(cell.state[measure.variable], measure.width);
  if (measure.less == Measure::kNothing) return own;
  return own - resized(measure.less == Measure::kCounter ? cell.now : cell.state[measure.less], measure.width);
}

std::optional<z3::model> SymbolicCell::solve(const Formulas& formulas) {
  // These formulas are many and small. Setting up Z3's general solver would take longer than solving them.
  z3::tactic steps = z3::tactic(context_, "simplify");
  for (const char* step : {"propagate-values", "solve-eqs", "simplify", "bit-blast", "sat"})
    steps = steps & z3::tactic(context_, step);
  z3::solver solver = steps.mk_solver();
  solver.set("ctrl_c", false);  // or Z3 swaps in its own SIGINT handler
  for (const z3::expr& formula : formulas) solver.add(formula);
  return prover_.solve(solver);
}

/// The result rests on the solver's refutation of anything higher. Each model raises the floor, and every other
/// question halves what is left.
std::optional<Bits> SymbolicCell::highest(const Formulas& formulas, const z3::expr& objective) {
  const unsigned width = objective.get_sort().bv_size();
  const auto reaching = [&](Bits least) -> std::optional<Bits> {
    Formulas asked = formulas;
    asked.push_back(z3::uge(objective, constant(least, width)));
    const std::optional<z3::model> model = solve(asked);
    return model ? std::optional(bits_in(*model, objective)) : std::nullopt;
  };
  std::optional<Bits> reached = reaching(0);
  Bits most = mask_of(width);
  for (bool halve = false; reached && *reached < most; halve = !halve) {
    const Bits least = *reached + 1 + (halve ? (most - *reached - 1) / 2 : 0);
    if (const std::optional<Bits> higher = reaching(least)) {
      reached = higher;
    } else {
      most = least - 1;
    }
  }
  return reached;
}

z3::expr resized(const z3::expr& value, unsigned width) {
  const unsigned own = value.get_sort().bv_size();
  if (own == width) return value;
  return own > width ? value.extract(width - 1, 0) : z3::zext(value, width - own);
}

Bits bits_in(const z3::model& model, const z3::expr& value) { return model.eval(value, true).get_numeral_uint64(); }

bool holds_in(const z3::model& model, const z3::expr& formula) { return model.eval(formula, true).is_true(); }

Call call_in(const z3::model& model, Call::Kind kind, const Symbols& cell, const z3::expr& port) {
  Call call{kind, {}, bits_in(model, cell.now), static_cast<unsigned>(bits_in(model, port))};
  for (const z3::expr& variable : cell.state) call.state.push_back(bits_in(model, variable));
  return call;
}

}  // namespace mepcheck::firmware
