// A run on a grid, as clauses: one Boolean for each cell and tick says that it triggers. As in the fast explorer the
// timers are the whole state, so signals have no variables. Needs the stock rules, two cells or more, and E⁻ > d.
#pragma once

#include <deque>

#include "mepcheck/counterexamples/frames.hpp"
#include "mepcheck/smt/boolean/cnf.hpp"

namespace mepcheck {

class TickRun {
 public:
  /// With a `period`, the run repeats for ever and is never quiet. Without one, tick 0 is time d, the ticks before it
  /// are free and give every timer vector, and `unquiet_through` adds ticks as they are needed.
  TickRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const TickBounds& bounds, Ticks period = 0);

  /// A literal that keeps some cell excited from tick 0 until the tick after `last`.
  Literal unquiet_through(Ticks last, const Budget& budget);

  /// A literal that also has `cell` time out at `last`, before the system has been quiet.
  Literal unquiet_timeout_at(Ticks last, CellId cell, const Budget& budget);
  /// Records a proof that there is no such timeout at `from`, the last tick so far, or later.
  void rule_out_timeouts(CellId cell, Ticks from);

  /// After a successful solve: one period, or all the ticks from the start of the free ones to `last`.
  [[nodiscard]] Frames frames(Ticks last) const;
  [[nodiscard]] std::size_t origin() const { return static_cast<std::size_t>(-first_); }
  /// The last tick through which the solution is unquiet.
  [[nodiscard]] Ticks reach() const;

  /// About how many clauses `ticks` take.
  static double size(const Graph& graph, const Acyclicity& acyclicity, Ticks ticks);

 private:
  struct Lane {
    Lane(Cnf& cnf, const TickRun& run, CellId cell);
    std::vector<Literal> triggers, excited;
    Windows too_recent, maybe_excited, signalling;  // over triggers
    std::deque<Windows> active;      // over triggers: a timeout's length, and shorter for each link away from it
    Windows too_early, not_overdue;  // over excited ticks
    bool times_out = true;           // in runs that are still unquiet, at the ticks that are added from now on
  };

  [[nodiscard]] Literal at(const std::vector<Literal>& literals, Ticks tick) const;
  [[nodiscard]] Literal triggers(CellId cell, Ticks tick) const { return at(lanes_[cell].triggers, tick); }
  [[nodiscard]] Literal excited(CellId cell, Ticks tick) const { return at(lanes_[cell].excited, tick); }
  [[nodiscard]] bool drifts() const { return b_.excited_min < b_.excited_max; }
  void add_triggers();
  void add_excited(Ticks tick);
  void add_phases(Ticks tick);
  void add_rules(Ticks tick);
  void forbid_unquiet_timeout(CellId cell, Ticks tick);
  void add_silent_windows(Ticks tick);
  void add_cover(Ticks tick, Literal wanted);

  Cnf& cnf_;
  const Graph& graph_;
  const Acyclicity& acyclicity_;
  TickBounds b_;
  Ticks period_, first_;
  std::deque<Lane> lanes_;
  std::vector<Literal> unquiet_;
};

}  // namespace mepcheck
