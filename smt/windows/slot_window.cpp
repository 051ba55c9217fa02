// Each clause is a rule of the model, so every unquiet stretch of a run satisfies them all.
//
// - Phases. The triggers of a cell are at least E⁻ apart, and at most the latest timeout.
// - Delivery. A signal meets a phase of its receiver, whose trigger is from E⁺ − dmin before the sender's to d after.
// - Causes. A trigger is a timeout, or follows a neighbour's within [dmin, d]. Within a slot, causes are chosen as
//   directed links without a circle. Up to d, the cause may be a stray or a trigger before the window.
// - Cover. While the run is unquiet, each trigger comes within E⁺ of the one before it, whatever their cells. Within a
//   slot that is always so, which leaves one constraint for each edge between slots.
// - Origins. If chains of signals end, each trigger has a timeout not long before it. That follows from the causes, but
//   a solver would have to try every long path to see it.
//
// No restoration has a variable. With drift, that lets a cell reject signals for E⁺ and still time out as early as
// after E⁻, which adds runs and loses none.
//
// Compared with one Boolean for each tick, a clause here speaks of which phase a signal meets, and not of when. So what
// a solver learns from one run holds for all that differ from it only a little in their times.
#include "mepcheck/smt/windows/slot_window.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

SlotWindow::SlotWindow(const Graph& graph, const Acyclicity& acyclicity, TriggerBounds bounds, Time length,
                       const Budget& budget)
    : graph_(graph),
      b_(std::move(bounds)),
      length_(std::move(length)),
      slots_(slots_in(length_)),
      start_(formula_.fixed(0)),
      end_(formula_.fixed(length_)) {
  invariant(graph.size() >= 2 && b_.excited_min > b_.d && length_ > 0, "the timers are the whole state");
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    triggers_.push_back(formula_.instant({kTrue, -b_.timeout_max, 0, true}));
    for (int slot = 0; slot < slots_; ++slot) triggers_.push_back(formula_.instant(slot_range(formula_.fresh(), slot)));
  }
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    budget.check();
    add_cell(cell);
  }
  for (int slot = 0; slot < slots_; ++slot) {
    budget.check();
    const std::vector<Literal> timeouts = add_causes(slot, acyclicity);
    if (b_.chain) add_origins(slot, timeouts, *b_.chain);
  }
  for (int slot = 0; slot <= slots_; ++slot) add_cover(slot);
}

int SlotWindow::slots_in(const Time& time) const {
  const std::optional<Ticks> slots = to_ticks(ceil_of(time / b_.excited_min), kMostWindowSlots);
  if (!slots) throw GaveUp("too many excited phases for the slot encoding");
  return static_cast<int>(*slots);
}

Differences::Instant SlotWindow::slot_range(Literal exists, int slot) const {
  return {exists, b_.excited_min * slot, std::min<Time>(b_.excited_min * (slot + 1), length_)};
}

Differences::InstantId SlotWindow::trigger(CellId cell, int slot) const {
  return slot < slots_ ? triggers_[cell * (slots_ + 1) + slot + 1] : end_;
}

Literal SlotWindow::fires(CellId cell, int slot) const { return formula_.instants()[trigger(cell, slot)].exists; }

void SlotWindow::add_cell(CellId cell) {
  for (int slot = 0; slot < slots_; ++slot) {
    formula_.add({-fires(cell, slot - 1), -fires(cell, slot),
                  formula_.within(trigger(cell, slot - 1), trigger(cell, slot), -b_.excited_min)});
    for (const CellId receiver : graph_.neighbours(cell)) add_delivery(cell, receiver, slot);
  }
  never_due_.push_back(formula_.fresh());
  due_at_end_.push_back(due_at(end_, cell, slots_));
  add_longest_gap(cell, kTrue, b_.timeout_max, false);
  add_longest_gap(cell, never_due(cell), b_.early_gap, b_.strictly);
}

/// Implies that each trigger of `cell` before `slot` is at least `timeout_min` before `instant`.
Literal SlotWindow::due_at(InstantId instant, CellId cell, int slot) {
  const Literal due = formula_.fresh();
  for (int earlier = std::max(-1, slot - slots_in(b_.timeout_min) - 1); earlier < slot; ++earlier)
    formula_.add({-due, -fires(cell, earlier), formula_.within(trigger(cell, earlier), instant, -b_.timeout_min)});
  return due;
}

void SlotWindow::add_longest_gap(CellId cell, Literal wanted, const Time& gap, bool strictly) {
  for (int slot = -1; slot < slots_; ++slot) {
    std::vector<Literal> clause{-wanted, -fires(cell, slot)};
    for (int next = slot + 1; next <= std::min(slot + slots_in(gap) + 1, slots_); ++next)
      clause.push_back(formula_.within(trigger(cell, next), trigger(cell, slot), gap, strictly));
    formula_.add(std::move(clause));
  }
}

// A trigger in the sender's own slot is never too early, unless dmin makes the signal late.
void SlotWindow::add_delivery(CellId sender, CellId receiver, int slot) {
  const InstantId sent = trigger(sender, slot);
  const Time blocks_for = b_.excited_max - b_.dmin;
  const Literal in_flight = formula_.within(end_, sent, b_.d);
  std::vector<Literal> ways{-fires(sender, slot), in_flight};
  if (slot + 1 < slots_) ways.push_back(formula_.within(trigger(receiver, slot + 1), sent, b_.d));
  const Literal in_time = formula_.within(trigger(receiver, slot), sent, b_.d);
  ways.push_back(b_.dmin == 0 ? in_time
                              : formula_.both(in_time, formula_.within(sent, trigger(receiver, slot), blocks_for)));
  for (int earlier = std::max(-1, slot - slots_in(blocks_for) - 1); earlier < slot; ++earlier)
    ways.push_back(formula_.within(sent, trigger(receiver, earlier), blocks_for));
  formula_.add(std::move(ways));
}

Literal SlotWindow::signal_arrives(InstantId sent, InstantId arrival) {
  const Literal in_time = formula_.within(arrival, sent, b_.d);
  const std::vector<Differences::Instant>& ranges = formula_.instants();
  if (ranges[sent].until + b_.dmin <= ranges[arrival].from) return in_time;
  return formula_.both(in_time, formula_.within(sent, arrival, -b_.dmin));
}

std::vector<Literal> SlotWindow::add_causes(int slot, const Acyclicity& acyclicity) {
  std::vector<Literal> timeouts;
  std::vector<std::vector<Literal>> causes;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    const InstantId own = trigger(cell, slot);
    timeouts.push_back(due_at(own, cell, slot));
    formula_.add({-timeouts.back(), fires(cell, slot)});
    formula_.add({-timeouts.back(), -never_due(cell)});
    causes.push_back({-fires(cell, slot), timeouts.back(), formula_.within(own, start_, b_.d)});
    for (const CellId sender : graph_.neighbours(cell)) {
      if (slot > 0) causes.back().push_back(signal_arrives(trigger(sender, slot - 1), own));
    }
  }
  const std::vector<Literal> arcs = acyclicity.choose_in(formula_);
  for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
    auto [sender, receiver] = graph_.links()[arc / 2];
    if (arc % 2 == 1) std::swap(sender, receiver);
    formula_.add({-arcs[arc], formula_.within(trigger(receiver, slot), trigger(sender, slot), b_.d)});
    formula_.add({-arcs[arc], formula_.within(trigger(sender, slot), trigger(receiver, slot), -b_.dmin)});
    causes[receiver].push_back(arcs[arc]);
  }
  for (std::vector<Literal>& clause : causes) formula_.add(std::move(clause));
  return timeouts;
}

void SlotWindow::add_origins(int slot, const std::vector<Literal>& timeouts, const Time& chain) {
  const Literal any = formula_.fresh();
  const InstantId first = formula_.instant(slot_range(any, slot));
  const InstantId last = formula_.instant(slot_range(any, slot));
  std::vector<Literal> is_first{-any};
  std::vector<Literal> is_last{-any};
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    const InstantId own = trigger(cell, slot);
    is_first.push_back(formula_.both(timeouts[cell], formula_.within(own, first, 0)));
    is_last.push_back(formula_.both(timeouts[cell], formula_.within(last, own, 0)));
    std::vector<Literal> origins{-fires(cell, slot), formula_.within(first, own, 0),
                                 formula_.within(own, start_, b_.d + chain)};
    for (const InstantId earlier : last_timeouts_) origins.push_back(formula_.within(own, earlier, chain));
    formula_.add(std::move(origins));
  }
  formula_.add(std::move(is_first));
  formula_.add(std::move(is_last));
  last_timeouts_.push_back(last);
}

// `bridge` is the last trigger before the edge at which `slot` starts. The first one from there on is within E⁺ of it,
// or else the window's end is. A stray that is under way until d counts as a phase that ends then. All of this is
// closed, so a run that settles right at the end of the window is a solution.
void SlotWindow::add_cover(int slot) {
  const Time edge = std::min<Time>(b_.excited_min * slot, length_);
  const InstantId bridge = formula_.instant({kTrue, edge - b_.excited_max, edge, true});
  const int reach = slots_in(b_.excited_max) + 1;
  std::vector<Literal> before{formula_.within(bridge, start_, b_.d - b_.excited_max)};
  std::vector<Literal> after;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    for (int earlier = std::max(-1, slot - reach); earlier < slot; ++earlier)
      before.push_back(formula_.within(bridge, trigger(cell, earlier), 0));
    for (int later = slot; later < std::min(slot + reach, slots_ + 1); ++later)
      after.push_back(formula_.within(trigger(cell, later), bridge, b_.excited_max));
  }
  formula_.add(std::move(before));
  formula_.add(std::move(after));
}

std::vector<Trigger> SlotWindow::triggers(const std::vector<std::optional<Time>>& times) const {
  std::vector<Trigger> triggers;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    for (int slot = -1; slot < slots_; ++slot) {
      const std::optional<Time>& time = times[trigger(cell, slot)];
      if (!time) continue;
      if (slot >= 0) triggers.back().restore = std::min(triggers.back().restore, *time);
      triggers.push_back({cell, *time, *time + b_.excited_max, slot < 0 ? Cause::initial : Cause::timeout});
    }
  }
  return triggers;
}

Bounds SlotWindow::loosest_bounds() const {
  const Time restored_min = std::max<Time>(0, b_.timeout_min - b_.excited_max);
  return {b_.dmin, b_.d, b_.excited_min, b_.excited_max, restored_min, b_.timeout_max - b_.excited_min};
}

}  // namespace mepcheck
