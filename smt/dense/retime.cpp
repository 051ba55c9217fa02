#include "mepcheck/smt/dense/retime.hpp"

#include <utility>

#include "mepcheck/model/grid.hpp"
#include "mepcheck/smt/dense/prover.hpp"

namespace mepcheck {
namespace {

constexpr int kFewTriggers = 60;
constexpr std::size_t kMostTriggers = 1500;  // beyond this, Z3 takes minutes
constexpr std::size_t kMostCovers = 8;

class Retiming {
 public:
  Retiming(Prover& prover, const System& system, const History& skeleton, const Time& outlast)
      : prover_(prover),
        system_(system),
        skeleton_(skeleton),
        b_(prover.constants(system.timing.bounds())),
        count_(static_cast<int>(skeleton.loop ? skeleton.per_lap : skeleton.triggers.size())),
        // The turn before the last sees only triggers of the loop, on both sides.
        first_(skeleton.loop ? static_cast<int>(skeleton.triggers.size()) - 2 * count_ : 0),
        length_(prover.fresh_real()),
        margin_(prover.fresh_real()) {
    for (int i = 0; i < 2 * count_; ++i) unknowns_.push_back(prover.fresh_real());
    rules_.push_back(length_ > prover.real(skeleton.loop ? Time(0) : outlast));
    if (skeleton.loop) rules_.push_back(time(first_) == 0);
    add_signals();
    add_triggers();
    if (!skeleton.loop) rules_.push_back(covered(skeleton.end, length_));
  }

  std::optional<Run> solve(Ties ties) {
    rules_.push_back(ties == Ties::allowed ? margin_ == 0 : margin_ > 0);
    const std::optional<z3::model> model = prover_.solve(rules_);
    if (!model) return std::nullopt;
    // A margin of a whole step gives rounder numbers than the solver's own small one.
    const Time step = exact_unit(system_.timing.bounds());
    for (const int parts : {1, 2, 4, 8}) {
      if (ties == Ties::allowed || count_ > kFewTriggers) break;
      if (const auto rounder = prover_.solve({prover_.all(rules_), margin_ == prover_.real(step / parts)}))
        return run(*rounder);
    }
    return run(*model);
  }

 private:
  [[nodiscard]] bool own(int index) const { return index >= first_ && index < first_ + count_; }
  [[nodiscard]] int place(int index) const { return ((index - first_) % count_ + count_) % count_; }
  [[nodiscard]] z3::expr unknown(int index, int which) const {
    const int lap = (index - first_ - place(index)) / count_;
    const z3::expr& base = unknowns_[2 * place(index) + which];
    return lap == 0 ? base : base + length_ * lap;
  }
  [[nodiscard]] z3::expr time(int index) const { return unknown(index, 0); }
  [[nodiscard]] z3::expr restore(int index) const { return unknown(index, 1); }

  void add_signals() {
    causes_.resize(count_);
    for (const Signal& signal : skeleton_.signals) {
      if (signal.sender == kNoTrigger) continue;
      const z3::expr sent = time(signal.sender);
      if (signal.met > signal.sender && own(signal.met)) {
        causes_[place(signal.met)].push_back(time(signal.met) >= sent + b_.dmin && time(signal.met) <= sent + b_.d);
      }
      if (!own(signal.sender)) continue;
      rules_.push_back(signal.met == kNoTrigger
                           ? sent + b_.d >= length_
                           : time(signal.met) <= sent + b_.d && restore(signal.met) >= sent + b_.dmin + margin_);
    }
  }

  void add_triggers() {
    std::vector<int> previous(system_.graph.size(), kNoTrigger);
    for (int index = 0; index < first_ + count_; ++index) {
      const Trigger& trigger = skeleton_.triggers[index];
      const int before = std::exchange(previous[trigger.cell], index);
      if (!own(index)) continue;
      const z3::expr t = time(index);
      rules_.push_back(restore(index) >= t + b_.excited_min && restore(index) <= t + b_.excited_max);
      if (trigger.cause == Cause::initial) {
        rules_.push_back(t <= 0);
        continue;
      }
      Formulas& causes = causes_[place(index)];
      if (trigger.cause == Cause::timeout || count_ <= kFewTriggers) {
        causes.push_back(t >= restore(before) + b_.restored_min && covered(trigger.time, t));
      }
      if (!skeleton_.loop) {
        causes.push_back(t <= b_.d);
        rules_.push_back(t >= 0 && t <= length_);
      }
      rules_.push_back(t >= restore(before) + margin_ && t <= restore(before) + b_.restored_max && prover_.any(causes));
    }
    for (const int last : previous) {
      if (!skeleton_.loop) rules_.push_back(restore(last) + b_.restored_max >= length_);
    }
  }

  /// Only a timeout can end a quiet interval, since the sender of a signal is still excited. So the run stays unquiet
  /// if each timeout, and the end, falls within one of the excited phases that it fell within before.
  [[nodiscard]] z3::expr covered(const Time& before, const z3::expr& now) const {
    std::vector<int> phases;
    for (int index = static_cast<int>(skeleton_.triggers.size()); index-- > 0 && phases.size() < kMostCovers;) {
      if (skeleton_.triggers[index].time < before && skeleton_.triggers[index].restore >= before)
        phases.push_back(index);
    }
    Formulas ways;
    for (const int phase : phases) ways.push_back(time(phase) < now && now + margin_ <= restore(phase));
    return prover_.any(ways);
  }

  [[nodiscard]] Run run(const z3::model& model) const {
    const Time length = value_of(model, length_);
    std::vector<Trigger> triggers;
    for (int index = first_; own(index); ++index) {
      const Time at = value_of(model, time(index));
      const Time shift = skeleton_.loop ? Time(floor_of(at / length) * length) : Time(0);
      const Trigger& old = skeleton_.triggers[index];
      triggers.push_back({old.cell, at - shift, value_of(model, restore(index)) - shift, old.cause});
    }
    const Bounds bounds = system_.timing.bounds();
    return skeleton_.loop ? looped(system_.graph, bounds, {triggers, length})
                          : opened(system_.graph, bounds, triggers, length);
  }

  Prover& prover_;
  const System& system_;
  const History& skeleton_;
  SymbolicBounds b_;
  int count_, first_;
  z3::expr length_;  // the period, or the end
  z3::expr margin_;  // by which every tie is avoided
  Formulas unknowns_, rules_;
  std::vector<Formulas> causes_;
};

}  // namespace

std::optional<Run> retime(const System& system, const History& skeleton, Ties ties, const Budget& budget,
                          const Time& outlast) {
  if ((skeleton.loop ? skeleton.per_lap : skeleton.triggers.size()) > kMostTriggers) return std::nullopt;
  return with_prover(budget, [&](Prover& prover) { return Retiming(prover, system, skeleton, outlast).solve(ties); });
}

}  // namespace mepcheck
