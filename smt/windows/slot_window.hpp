// A stretch of an unquiet run, cut into slots of E⁻. A cell triggers at most once in a slot, so it has one Boolean and
// one time there. Needs the stock rules, two cells or more, and E⁻ > d.
#pragma once

#include <optional>

#include "mepcheck/model/run.hpp"
#include "mepcheck/smt/windows/differences.hpp"

namespace mepcheck {

inline constexpr int kMostWindowSlots = 1000;

/// The rules, as far as they show in the times of triggers alone.
struct TriggerBounds {
  Time dmin, d;
  Time excited_min, excited_max;
  Time timeout_min, timeout_max;
  /// If known, the most time from a timeout or a stray to a trigger that follows from it.
  std::optional<Time> chain;
  /// The most time between two triggers of a cell that is `never_due`, and whether it is `strictly` less.
  Time early_gap;
  bool strictly = false;
};

class SlotWindow {
 public:
  using InstantId = Differences::InstantId;

  /// The window is the time from 0 up to `length`. It can start anywhere in a run, or where the run does.
  SlotWindow(const Graph& graph, const Acyclicity& acyclicity, TriggerBounds bounds, Time length, const Budget& budget);

  [[nodiscard]] const Differences& formula() const { return formula_; }
  /// Slot −1 is the cell's last trigger before the window. The slots beyond the last stand for the window's end.
  [[nodiscard]] InstantId trigger(CellId cell, int slot) const;
  /// Implies that `cell` has not triggered within the last `timeout_min` of the window.
  [[nodiscard]] Literal due_at_end(CellId cell) const { return due_at_end_[cell]; }
  /// Implies that a signal causes each trigger of `cell`, and that each comes within `early_gap` of the last.
  [[nodiscard]] Literal never_due(CellId cell) const { return never_due_[cell]; }

  /// The initial entries and the triggers of a solution, which gives the time of each instant that exists. Each phase
  /// is as long as it can be, so the run keeps the rules under `loosest_bounds`.
  [[nodiscard]] std::vector<Trigger> triggers(const std::vector<std::optional<Time>>& times) const;
  [[nodiscard]] Bounds loosest_bounds() const;

 private:
  [[nodiscard]] Literal fires(CellId cell, int slot) const;
  [[nodiscard]] Differences::Instant slot_range(Literal exists, int slot) const;
  [[nodiscard]] int slots_in(const Time& time) const;

  void add_cell(CellId cell);
  Literal due_at(InstantId instant, CellId cell, int slot);
  void add_longest_gap(CellId cell, Literal wanted, const Time& gap, bool strictly);
  void add_delivery(CellId sender, CellId receiver, int slot);
  Literal signal_arrives(InstantId sent, InstantId arrival);
  /// Returns, for each cell, a literal that implies that it times out in `slot`.
  std::vector<Literal> add_causes(int slot, const Acyclicity& acyclicity);
  void add_origins(int slot, const std::vector<Literal>& timeouts, const Time& chain);
  void add_cover(int slot);

  const Graph& graph_;
  TriggerBounds b_;
  Time length_;
  int slots_;
  Differences formula_;
  InstantId start_, end_;
  std::vector<InstantId> triggers_;
  std::vector<InstantId> last_timeouts_;  // by slot
  std::vector<Literal> due_at_end_, never_due_;
};

}  // namespace mepcheck
