#include "mepcheck/smt/dense/dense_run.hpp"

namespace mepcheck {
namespace {

constexpr double kMostAtoms = 2e6;  // Z3 takes minutes merely to read more

}  // namespace

DenseRun::DenseRun(Prover& prover, const Graph& graph, SymbolicBounds bounds, int last_slot, Start start)
    : prover_(prover),
      graph_(graph),
      b_(std::move(bounds)),
      last_slot_(last_slot),
      start_(start),
      horizon_(prover.fresh_real()),
      slots_(graph.size()) {
  invariant(last_slot >= 1, "a cell has its initial entry and a trigger");
  const double triggers = static_cast<double>(graph.size()) * last_slot;
  if (triggers * triggers > kMostAtoms) throw GaveUp("too many triggers for the dense-time encoding");
  for (auto& slots : slots_) {
    for (int slot = 0; slot <= last_slot; ++slot)
      slots.push_back({prover.fresh_real(), prover.fresh_real(), prover.fresh_real()});
  }
}

z3::expr DenseRun::times_out(CellId cell, int slot) const {
  return time(cell, slot) >= restore(cell, slot - 1) + b_.restored_min;
}

// Within one instant the ranks put the cause first, so no cells can trigger each other in a circle.
z3::expr DenseRun::accepts(CellId cell, int slot, CellId pioneer) const {
  const Slot& own = slots_[cell][slot];
  Formulas senders;
  for (const Slot& sender : std::span(slots_[pioneer]).subspan(1)) {
    senders.push_back(own.time >= sender.time + b_.dmin && own.time <= sender.time + b_.d &&
                      (sender.time < own.time || sender.rank < own.rank));
  }
  return prover_.any(senders);
}

// A slot beyond the horizon is only padding, and needs no cause. Up to d a stray can be the cause.
z3::expr DenseRun::caused(CellId cell, int slot) const {
  Formulas causes{time(cell, slot) > horizon_, times_out(cell, slot)};
  if (start_ == Start::anywhere && graph_.size() > 1) causes.push_back(time(cell, slot) <= b_.d);
  for (const CellId pioneer : graph_.neighbours(cell)) causes.push_back(accepts(cell, slot, pioneer));
  return prover_.any(causes);
}

// Accepted or rejected, a signal finds its receiver excited at some instant of its window.
z3::expr DenseRun::delivered(const Slot& sender, CellId to) const {
  Formulas ways{sender.time + b_.d >= horizon_};
  for (const Slot& phase : slots_[to])
    ways.push_back(phase.time <= sender.time + b_.d && phase.restore >= sender.time + b_.dmin);
  return prover_.any(ways);
}

z3::expr DenseRun::rules() const {
  Formulas rules;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    prover_.budget().check();
    rules.push_back((start_ == Start::quiet ? restore(cell, 0) : time(cell, 0)) <= 0 && time(cell, 1) >= 0 &&
                    time(cell, last_slot_) >= horizon_);
    for (int slot = 0; slot <= last_slot_; ++slot) {
      const Slot& own = slots_[cell][slot];
      rules.push_back(own.restore >= own.time + b_.excited_min && own.restore <= own.time + b_.excited_max);
      if (slot == 0) continue;
      rules.push_back(own.time >= restore(cell, slot - 1) && own.time <= restore(cell, slot - 1) + b_.restored_max);
      rules.push_back(caused(cell, slot));
      for (const CellId to : graph_.neighbours(cell)) rules.push_back(delivered(own, to));
    }
  }
  return prover_.all(rules);
}

z3::expr DenseRun::busy_after(const z3::expr& instant) const {
  Formulas phases;
  for (const auto& slots : slots_) {
    for (const Slot& phase : slots) phases.push_back(phase.time <= instant && phase.restore > instant);
  }
  return prover_.any(phases);
}

// Quiet can only begin when some cell is restored, or when the last stray arrives.
z3::expr DenseRun::stays_busy(int first_slot) const {
  Formulas covered;
  for (const auto& slots : slots_) {
    prover_.budget().check();
    for (const Slot& phase : std::span(slots).subspan(first_slot)) {
      Formulas ways{phase.restore >= horizon_, busy_after(phase.restore)};
      if (first_slot == 0) ways.push_back(graph_.size() > 1 ? phase.restore < b_.d : phase.restore < 0);
      covered.push_back(prover_.any(ways));
    }
  }
  return prover_.all(covered);
}

// Strays can keep the system unquiet up to d, so the cover starts there. A cell alone has no link for one.
z3::expr DenseRun::never_quiet() const {
  return busy_after(graph_.size() > 1 ? b_.d : prover_.real(0)) && stays_busy(0);
}

z3::expr DenseRun::repeats(const z3::expr& start, const z3::expr& period) const {
  Formulas parts{start > b_.d * 2, period >= b_.excited_min, start + period + b_.d < horizon_};
  for (const auto& slots : slots_) {
    Formulas pairs;
    for (int first = 0; first < last_slot_; ++first) {
      for (int again = first + 1; again < last_slot_; ++again) {
        pairs.push_back(slots[first].time <= start && start < slots[first + 1].time &&
                        start + period < slots[again + 1].time && slots[again].time == slots[first].time + period &&
                        slots[again].restore == slots[first].restore + period);
      }
    }
    parts.push_back(prover_.any(pairs));
  }
  return prover_.all(parts);
}

std::vector<Trigger> DenseRun::triggers(const z3::model& model) const {
  const Time end = value_of(model, horizon_);
  std::vector<Trigger> triggers;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    for (int slot = 0; slot <= last_slot_ && value_of(model, time(cell, slot)) <= end; ++slot) {
      triggers.push_back({cell, value_of(model, time(cell, slot)), value_of(model, restore(cell, slot)),
                          slot == 0 ? Cause::initial : Cause::timeout});
    }
  }
  return triggers;
}

Cycle DenseRun::cycle(const z3::model& model, const z3::expr& start, const z3::expr& period) const {
  const Time origin = value_of(model, start);
  Cycle cycle{{}, value_of(model, period)};
  for (const Trigger& trigger : triggers(model)) {
    if (trigger.time <= origin || trigger.time > origin + cycle.period) continue;
    const Time shift = trigger.time == origin + cycle.period ? trigger.time : origin;
    cycle.triggers.push_back({trigger.cell, trigger.time - shift, trigger.restore - shift});
  }
  return cycle;
}

}  // namespace mepcheck
