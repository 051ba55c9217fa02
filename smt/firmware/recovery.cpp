// Why a cell recovers. Three things are proved of every state.
//
// 1. A signal that does not trigger leaves the alarm alone, and every bit on which the alarm's handler depends. So
//    until a signal triggers, the alarms go as if none came. The exception is a signal that repairs a corrupt state, if
//    neither it nor an alarm leaves anything to repair. That can put the first alarm off once, and by no more than it
//    says.
// 2. Either the alarm's handler always sets the alarm, or a signal that triggers always does. In the second case such a
//    signal is a recovery. In the first it is one after the first alarm, and before that it either sets the alarm too,
//    or leaves the first alarm where it was, within one turn of the counter.
// 3. From whatever state the first alarm finds, alarms alone lead to a recovery. Either a few of them do, which is seen
//    by unrolling; or each that does not trigger lowers a rank, which cannot go on for longer than the rank has values.
#include "mepcheck/smt/firmware/recovery.hpp"

#include <set>

namespace mepcheck::firmware {
namespace {

constexpr int kMostUnrolledAlarms = 6;
constexpr unsigned kStepSumBits = 40;
constexpr unsigned kWidestRank = 62;
constexpr Bits kLongestRecovery = Bits{1} << 62U;
constexpr std::size_t kMostPhaseValues = 4;

/// A number that is read off the state, and that may fall.
struct Rank {
  Measure measure;
  Bits flipped = 0;           ///< bits to invert: all of them to count upwards, and the top one for a signed variable
  std::optional<Bits> value;  ///< instead, whether the measure has this value
};

class Recovery {
 public:
  Recovery(SymbolicCell& cell, const Course& course, Breach& breach)
      : cell_(cell), machine_(cell.machine()), course_(course), breach_(breach), first_(cell.any_state()) {
    first_.state[Machine::kAlarm] = first_.now;
  }

  std::optional<Bits> bound() {
    const std::optional<Bits> put_off = delay_by_rejections();
    if (!put_off || !arming_is_certain()) return std::nullopt;
    std::optional<Bits> after_first = by_unrolling();
    if (!after_first && alarm_always_sets_) after_first = by_rank();
    return after_first ? std::optional(machine_.counter_mask() + 1 + *put_off + *after_first) : std::nullopt;
  }

 private:
  [[nodiscard]] z3::expr timing_bits(std::size_t variable) const {
    return cell_.constant(machine_.variables[variable].timing_bits, machine_.width(variable));
  }

  struct Rejection {
    Symbols before, after;
    z3::expr port;
    z3::expr moves;  ///< the signal does not trigger, but changes how the alarms go on
  };

  /// At any later time, and after any signals that have changed only the other variables.
  Rejection rejection_after(const Symbols& earlier) {
    Symbols before = cell_.any_state();
    for (std::size_t i = 0; i < before.state.size(); ++i) {
      before.state[i] = (earlier.state[i] & timing_bits(i)) | (before.state[i] & ~timing_bits(i));
    }
    const z3::expr port = cell_.any_port();
    const SymbolicEffect signal = cell_.call(Call::kSignal, before, port);
    Formulas same;
    for (std::size_t i = 0; i < before.state.size(); ++i) {
      if (machine_.variables[i].times())
        same.push_back(((signal.after.state[i] ^ before.state[i]) & timing_bits(i)) == 0);
    }
    return {before, signal.after, port, !signal.triggers && !cell_.prover().all(same)};
  }

  std::optional<Bits> delay_by_rejections() {
    const Rejection repair = rejection_after(cell_.any_state());
    if (!cell_.solve({repair.moves})) return 0;
    const Rejection after_repair = rejection_after(repair.after);
    const Rejection after_alarm = rejection_after(cell_.ring(first_).after);
    for (const auto& [again, premise] :
         {std::pair(after_repair, repair.moves), std::pair(after_alarm, cell_.truth(true))}) {
      const auto model = cell_.solve({premise, again.moves});
      if (!model) continue;
      breach_ = {"rejected signals may keep moving the next timeout, and so keep the cell from recovering",
                 call_in(*model, Call::kSignal, again.before, again.port)};
      return std::nullopt;
    }
    const z3::expr moved = repair.after.state[Machine::kAlarm] != repair.before.state[Machine::kAlarm];
    const std::optional<Bits> wait = cell_.highest({repair.moves, moved}, SymbolicCell::wait_of(repair.after));
    return wait ? *wait + 1 : 0;
  }

  bool arming_is_certain() {
    const auto unset = cell_.solve({!cell_.ring(first_).sets_alarm});
    alarm_always_sets_ = !unset;
    const SymbolicEffect signal = cell_.call(Call::kSignal, cell_.any_state(), cell_.any_port());
    if (alarm_always_sets_ || !cell_.solve({signal.triggers, !signal.sets_alarm})) return true;
    breach_ = {"the cell may never set its alarm", call_in(*unset, Call::kAlarm, first_, cell_.any_port())};
    return false;
  }

  std::optional<Bits> by_unrolling() {
    Symbols at = first_;
    z3::expr armed = cell_.truth(false);
    z3::expr recovered = cell_.truth(false);
    z3::expr steps = cell_.constant(0, kStepSumBits);
    for (int alarm = 0; alarm < kMostUnrolledAlarms; ++alarm) {
      const SymbolicEffect effect = cell_.ring(at);
      armed = armed || effect.sets_alarm;
      recovered = recovered || (armed && effect.triggers);
      const auto waiting = cell_.solve({!recovered});
      if (!waiting) return cell_.highest({}, steps);
      breach_ = {"no bound was found on the time to the first trigger",
                 call_in(*waiting, Call::kAlarm, first_, cell_.any_port())};
      at = effect.after;
      steps = z3::ite(recovered, steps, steps + resized(SymbolicCell::wait_of(at), kStepSumBits) + 1);
    }
    return std::nullopt;
  }

  /// It reads no bit that a rejected signal may change.
  [[nodiscard]] z3::expr value(const Rank& rank, Symbols at) const {
    for (std::size_t i = 0; i < at.state.size(); ++i) {
      if (machine_.variables[i].timing_bits != mask_of(machine_.width(i))) at.state[i] = at.state[i] & timing_bits(i);
    }
    const z3::expr measure = SymbolicCell::value(rank.measure, at);
    const unsigned width = rank.measure.width;
    if (!rank.value) return measure ^ cell_.constant(rank.flipped, width);
    return z3::ite(measure == cell_.constant(*rank.value, width), cell_.constant(rank.flipped, 1),
                   cell_.constant(~rank.flipped, 1));
  }

  [[nodiscard]] std::vector<Rank> counts() const {
    std::vector<Rank> ranks;
    for (const Measure& measure : measures_of(machine_, &Variable::times)) {
      if (measure.variable == Machine::kAlarm) continue;
      const Bits all = mask_of(measure.width);
      const Bits sign = all - all / 2;
      for (const Bits flipped : {Bits{0}, all, sign, all - sign}) ranks.push_back({measure, flipped});
    }
    return ranks;
  }

  /// Whether a variable has one of the few values that it takes in a course.
  [[nodiscard]] std::vector<Rank> phases() const {
    std::vector<Rank> ranks;
    for (const Measure& measure : measures_of(machine_, &Variable::times)) {
      std::set<Bits> values;
      for (const Stage& stage : course_.stages) {
        if (stage.slopes[measure.variable] == 0)
          values.insert(stage.board.state()[measure.variable] & machine_.variables[measure.variable].timing_bits);
      }
      if (measure.less != Measure::kNothing || values.size() > kMostPhaseValues) continue;
      for (const Bits one : values) ranks.insert(ranks.end(), {{measure, 0, one}, {measure, 1, one}});
    }
    return ranks;
  }

  /// Two alarms in a row, of which neither triggers. Ranks are compared after each, since the very first state may be
  /// one that no alarm leaves behind.
  struct Pair {
    Formulas silent;
    Symbols earlier, later;
    z3::expr first_is_silent;
  };

  /// How many values `rank` can have after a silent alarm, from at most `start` down.
  std::optional<Bits> values_of(const Rank& rank, const Pair& pair, const Formulas& start, const Symbols& at) {
    const auto highest = cell_.highest(start, value(rank, at));
    const auto inverse = cell_.highest({pair.first_is_silent}, ~value(rank, pair.earlier));
    if (!highest || !inverse) return 0;
    const Bits count = *highest - (mask_of(rank.measure.width) - *inverse);
    return count < mask_of(kWidestRank) ? std::optional(count + 1) : std::nullopt;
  }

  /// The most silent alarms in a row. A phase may fall once, and start the count afresh as it does.
  std::optional<Bits> silent_alarms(const Pair& pair) {
    const auto always = [&](const z3::expr& formula) {
      Formulas asked = pair.silent;
      asked.push_back(!formula);
      return !cell_.solve(asked);
    };
    const auto falls = [&](const Rank& rank) { return z3::ult(value(rank, pair.later), value(rank, pair.earlier)); };
    for (const Rank& count : counts()) {
      if (always(falls(count))) return values_of(count, pair, {pair.first_is_silent}, pair.earlier);
    }
    for (const Rank& phase : phases()) {
      if (!always(z3::ule(value(phase, pair.later), value(phase, pair.earlier)))) continue;
      for (const Rank& count : counts()) {
        if (!always(falls(phase) || falls(count))) continue;
        Formulas changing = pair.silent;
        changing.push_back(falls(phase));
        const auto before = values_of(count, pair, {pair.first_is_silent}, pair.earlier);
        const auto after = values_of(count, pair, changing, pair.later);
        if (before && after) return *before + *after;
      }
    }
    return std::nullopt;
  }

  std::optional<Bits> by_rank() {
    const SymbolicEffect one = cell_.ring(first_);
    const SymbolicEffect two = cell_.ring(one.after);
    const Pair pair{{!one.triggers, !two.triggers}, one.after, two.after, !one.triggers};
    const std::optional<Bits> alarms = silent_alarms(pair);
    if (!alarms) return std::nullopt;
    const Bits longest_wait = cell_.highest({!one.triggers}, SymbolicCell::wait_of(one.after)).value_or(0) + 1;
    return *alarms <= kLongestRecovery / longest_wait ? std::optional(*alarms * longest_wait) : std::nullopt;
  }

  SymbolicCell& cell_;
  const Machine& machine_;
  const Course& course_;
  Breach& breach_;
  Symbols first_;  // any state, as the first alarm finds it
  bool alarm_always_sets_ = false;
};

}  // namespace

std::optional<Bits> bound_recovery(SymbolicCell& cell, const Course& course, Breach& breach) {
  return Recovery(cell, course, breach).bound();
}

}  // namespace mepcheck::firmware
