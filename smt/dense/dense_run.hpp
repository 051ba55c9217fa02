// A run in dense time, as a formula: one real for each trigger and each restoration, and no interleavings.
//
// Every real run up to the horizon satisfies it, so a refutation is a proof. If E⁻ > d the converse holds too, and a
// signal in flight needs no term of its own because its sender is still excited.
#pragma once

#include "mepcheck/model/run.hpp"
#include "mepcheck/smt/dense/prover.hpp"

namespace mepcheck {

class DenseRun {
 public:
  enum class Start { anywhere, quiet };

  /// Slot 0 of a cell is its initial entry, and slot k its k-th trigger. The last slot is at or past the horizon.
  DenseRun(Prover& prover, const Graph& graph, SymbolicBounds bounds, int last_slot, Start start);

  [[nodiscard]] const z3::expr& horizon() const { return horizon_; }
  [[nodiscard]] const z3::expr& time(CellId cell, int slot) const { return slots_[cell][slot].time; }
  [[nodiscard]] const z3::expr& restore(CellId cell, int slot) const { return slots_[cell][slot].restore; }

  /// The cells' rules, up to the horizon.
  [[nodiscard]] z3::expr rules() const;
  [[nodiscard]] z3::expr times_out(CellId cell, int slot) const;
  [[nodiscard]] z3::expr accepts(CellId cell, int slot, CellId pioneer) const;
  /// Some cell is excited at `instant` and a little after.
  [[nodiscard]] z3::expr busy_after(const z3::expr& instant) const;
  /// There is no quiet from the first restoration of a slot from `first_slot` on, up to the horizon.
  [[nodiscard]] z3::expr stays_busy(int first_slot) const;
  /// There is no quiet at all before the horizon.
  [[nodiscard]] z3::expr never_quiet() const;
  /// The timers at `start + period` are those at `start`, and both lie clear of the strays and the horizon.
  [[nodiscard]] z3::expr repeats(const z3::expr& start, const z3::expr& period) const;

  /// The initial entries and the triggers up to the horizon, without causes.
  [[nodiscard]] std::vector<Trigger> triggers(const z3::model& model) const;
  [[nodiscard]] Cycle cycle(const z3::model& model, const z3::expr& start, const z3::expr& period) const;

 private:
  struct Slot {
    z3::expr time, restore;
    z3::expr rank;  // orders cause and effect within an instant
  };

  [[nodiscard]] z3::expr caused(CellId cell, int slot) const;
  [[nodiscard]] z3::expr delivered(const Slot& sender, CellId to) const;

  Prover& prover_;
  const Graph& graph_;
  SymbolicBounds b_;
  int last_slot_;
  Start start_;
  z3::expr horizon_;
  std::vector<std::vector<Slot>> slots_;
};

}  // namespace mepcheck
