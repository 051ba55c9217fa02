// The proof is an induction over the events of one cell, with the ticks since its last trigger as a ghost variable.
//
// A trigger by the alarm and one by a signal each have their own invariant and thresholds. The base case is *any*
// trigger of a cell that has set its alarm, from any state: that covers the recovery and every later trigger alike. The
// steps are a signal on any port, and one step of the counter, with or without the alarm. In every state of the
// invariant it is then checked that a signal triggers exactly from `restored` on, that a step triggers exactly at
// `timeout`, and that a trigger sends once on each port. Nothing is assumed about when signals come.
#include "mepcheck/smt/firmware/contract.hpp"

#include "mepcheck/smt/firmware/invariant.hpp"
#include "mepcheck/smt/firmware/recovery.hpp"

namespace mepcheck::firmware {
namespace {

class ContractProver {
 public:
  explicit ContractProver(SymbolicCell& cell) : cell_(cell), machine_(cell.machine()) {}

  ContractProof run() {
    const Board timed_out = after_timeout(machine_);
    const Course by_alarm = follow(timed_out);
    if (!has_phases(by_alarm)) return {std::nullopt, breach_};
    Board signalled = advanced(timed_out, by_alarm.restored.value());
    signalled.signal(0);
    const Course by_signal = follow(signalled);
    if (!has_phases(by_signal)) return {std::nullopt, breach_};

    ticks_when_armed_ = rings_at_every_tick_once_armed();
    if (!keeps(Call::kAlarm, by_alarm) || !keeps(Call::kSignal, by_signal)) return {std::nullopt, breach_};
    const std::optional<Bits> recovery = bound_recovery(cell_, by_alarm, breach_);
    if (!recovery) return {std::nullopt, breach_};
    return {Contract{thresholds_of(by_alarm), thresholds_of(by_signal), *recovery, from_power_on()}};
  }

 private:
  static Thresholds thresholds_of(const Course& course) { return {course.restored.value(), course.timeout.value()}; }
  [[nodiscard]] z3::expr ticks(Bits count) const { return cell_.constant(count, kElapsedBits); }

  bool has_phases(const Course& course) {
    for (const Stage& stage : course.stages) breach_.moments.push_back(stage.from);
    if (!course.timeout) {
      breach_.what = "without signals it does not time out, or its variables move in too many ways before it does";
    } else if (!course.restored) {
      breach_.what = "it is not restored before it times out";
    } else if (*course.restored == 0) {
      breach_.what = "it is not excited after a trigger";
    }
    return breach_.what.empty();
  }

  /// Whether the alarm is always one tick ahead once it has been set. It is, if every call that sets it does so, and
  /// the alarm's own handler always does: the counter then cannot step without that handler.
  bool rings_at_every_tick_once_armed() {
    const SymbolicEffect alarm = cell_.ring(cell_.any_state());
    const SymbolicEffect signal = cell_.call(Call::kSignal, cell_.any_state(), cell_.any_port());
    return !cell_.solve({SymbolicCell::wait_of(alarm.after) != 0}) &&
           !cell_.solve({signal.sets_alarm, SymbolicCell::wait_of(signal.after) != 0});
  }

  /// Whether `formulas` can hold. If so, that is the breach.
  bool breaks(const Formulas& formulas, const char* what, Call::Kind kind, const Symbols& at, const z3::expr& port,
              const z3::expr& elapsed) {
    const std::optional<z3::model> model = cell_.solve(formulas);
    if (!model) return false;
    breach_.what = what;
    breach_.call = call_in(*model, kind, at, port);
    breach_.moments.insert(breach_.moments.begin(), bits_in(*model, elapsed));
    return true;
  }

  bool keeps(Call::Kind cause, const Course& course) {
    Symbols before = cell_.any_state();
    if (cause == Call::kAlarm) before.state[Machine::kAlarm] = before.now;
    const z3::expr port = cell_.any_port();
    const SymbolicEffect effect = cell_.call(cause, before, port);
    Formulas triggers{effect.triggers};
    if (ticks_when_armed_ && cause == Call::kSignal)
      triggers.push_back(effect.sets_alarm || SymbolicCell::wait_of(before) == 0);

    Formulas partly = triggers;
    partly.push_back(!effect.sends_to_all);
    if (breaks(partly, "a trigger may not signal each port once", cause, before, port, ticks(0))) return false;
    Invariant invariant(cell_, course);
    invariant.make_inductive({{triggers, effect.after, ticks(0)}});
    return times_out_exactly(invariant, course.timeout.value()) && accepts_exactly(invariant, course.restored.value());
  }

  bool times_out_exactly(const Invariant& invariant, Bits timeout) {
    const Symbols before = cell_.any_state();
    const Symbols stepped{before.state, before.now + 1};
    const z3::expr elapsed = cell_.fresh(kElapsedBits);
    const z3::expr port = cell_.any_port();
    const z3::expr rings = before.state[Machine::kAlarm] == stepped.now;
    const z3::expr triggers = rings && cell_.call(Call::kAlarm, stepped, port).triggers;
    for (std::size_t span = 0; span < invariant.spans().size(); ++span) {
      Formulas asked = invariant.holds(span, before, elapsed);
      asked.push_back(triggers != (elapsed + 1 == ticks(timeout)));
      if (!breaks(asked, "a timeout may come early, or fail to come", Call::kAlarm, stepped, port, elapsed)) continue;
      if (breach_.call->now != breach_.call->state[Machine::kAlarm]) breach_.call.reset();
      return false;
    }
    return true;
  }

  bool accepts_exactly(const Invariant& invariant, Bits restored) {
    const Symbols before = cell_.any_state();
    const z3::expr elapsed = cell_.fresh(kElapsedBits);
    const z3::expr port = cell_.any_port();
    const z3::expr triggers = cell_.call(Call::kSignal, before, port).triggers;
    const z3::expr due = z3::uge(elapsed, ticks(restored));
    for (std::size_t span = 0; span < invariant.spans().size(); ++span) {
      Formulas asked = invariant.holds(span, before, elapsed);
      asked.push_back(triggers && !due);
      if (breaks(asked, "a signal may be accepted in the excited phase", Call::kSignal, before, port, elapsed))
        return false;
      asked.back() = !triggers && due;
      if (breaks(asked, "a signal may be rejected in the restored phase", Call::kSignal, before, port, elapsed))
        return false;
    }
    return true;
  }

  /// mep_init sets the alarm, so the first trigger after it is the recovery, and at the latest that is a timeout.
  std::optional<Bits> from_power_on() {
    const Course course = follow(Board::powered_on(machine_, 0));
    const SymbolicEffect init = cell_.call(Call::kInit, cell_.any_state(), cell_.any_port());
    if (!course.timeout || cell_.solve({!init.sets_alarm})) return std::nullopt;
    // The base case has taken for granted that an alarm that has been set is one tick ahead.
    if (ticks_when_armed_ && cell_.solve({SymbolicCell::wait_of(init.after) != 0})) return std::nullopt;
    Invariant invariant(cell_, course);
    invariant.make_inductive({{{}, init.after, ticks(0)}});
    return times_out_exactly(invariant, *course.timeout) ? course.timeout : std::nullopt;
  }

  SymbolicCell& cell_;
  const Machine& machine_;
  bool ticks_when_armed_ = false;
  Breach breach_;
};

}  // namespace

ContractProof prove_contract(SymbolicCell& cell) { return ContractProver(cell).run(); }

Board after_timeout(const Machine& machine) {
  // The first timeout may come before the alarm has been set, so this takes the second.
  const Course first = follow(Board::powered_on(machine, 0));
  const Course second = follow(first.end);
  if (!first.timeout) return Board::powered_on(machine, 0);
  return second.timeout ? second.end : first.end;
}

}  // namespace mepcheck::firmware
