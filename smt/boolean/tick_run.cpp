// Each clause is a rule of the model, so every run on the grid satisfies them all, and a refutation is a proof.
//
// - Phases. A trigger starts an excited phase of E⁻ to E⁺ ticks. No trigger falls within its first E⁻.
// - Timeouts. A cell that has been restored for W⁺ ticks triggers.
// - Causes. A trigger is a timeout, W⁻ ticks or more after the restoration, or follows a neighbour's within [dmin, d].
//   Causes within one tick are chosen as directed links without a circle.
// - Delivery. By d after a trigger, each neighbour has been excited at some instant of the signal's window.
// - Cover. The run is unquiet through a tick if some cell is excited from there to the next.
#include "mepcheck/smt/boolean/tick_run.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kMostSilentWindows = 6;

}  // namespace

TickRun::Lane::Lane(Cnf& cnf, const TickRun& run, CellId cell)
    : too_recent(
          cnf, [&run, cell](Ticks t) { return run.triggers(cell, t); }, run.b_.excited_min - 1),
      maybe_excited(
          cnf, [&run, cell](Ticks t) { return run.triggers(cell, t); }, run.b_.excited_max),
      signalling(
          cnf, [&run, cell](Ticks t) { return run.triggers(cell, t); }, run.b_.d + 1 - std::max<Ticks>(run.b_.dmin, 1)),
      too_early(
          cnf, [&run, cell](Ticks t) { return run.excited(cell, t); }, run.b_.restored_min),
      not_overdue(
          cnf, [&run, cell](Ticks t) { return run.excited(cell, t); }, run.b_.restored_max) {
  for (Ticks length = run.b_.timeout_min() - 1; length > 0 && active.size() < kMostSilentWindows;
       length -= run.b_.excited_max + run.b_.d - run.b_.dmin)
    active.emplace_back(
        cnf, [&run, cell](Ticks t) { return run.triggers(cell, t); }, length);
}

TickRun::TickRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const TickBounds& bounds, Ticks period)
    : cnf_(cnf),
      graph_(graph),
      acyclicity_(acyclicity),
      b_(bounds),
      period_(period),
      first_(period > 0 ? 0 : 1 - bounds.timeout_max()) {
  invariant(graph.size() >= 2 && bounds.excited_min > bounds.d, "the timers are the whole state");
  for (CellId cell = 0; cell < graph.size(); ++cell) lanes_.emplace_back(cnf, *this, cell);
  const Ticks last = std::max<Ticks>(period - 1, 0);
  for (Ticks tick = first_; tick <= last; ++tick) add_triggers();
  for (Ticks tick = first_; tick <= last; ++tick) add_excited(tick);
  for (Ticks tick = first_; tick <= last; ++tick) add_phases(tick);
  for (Ticks tick = 0; tick < period; ++tick) {
    add_rules(tick);
    add_cover(tick, kTrue);
  }
  if (period > 0) return;
  // Exactly one trigger before the start sets each timer; earlier ones could change nothing.
  for (const Lane& lane : lanes_) {
    Literal earlier = kFalse;
    for (const Literal trigger : lane.triggers) {
      cnf.add({-earlier, -trigger});
      earlier = cnf.either(earlier, trigger);
    }
    // The oldest timer has been restored for all of `restored_max` ticks, and times out at tick 1.
    cnf.add(std::vector<Literal>(lane.excited.end() - (b_.restored_max + 1), lane.excited.end()));
  }
  unquiet_.push_back(cnf.fresh());
  add_cover(0, unquiet_.back());
}

Literal TickRun::at(const std::vector<Literal>& literals, Ticks tick) const {
  if (period_ > 0) return literals[(tick % period_ + period_) % period_];
  return tick < first_ ? kFalse : literals[tick - first_];
}

void TickRun::add_triggers() {
  for (Lane& lane : lanes_) lane.triggers.push_back(cnf_.fresh());
}

// With one length for the excited phase, the triggers say when a cell is excited. Otherwise that is a choice.
void TickRun::add_excited(Ticks tick) {
  for (Lane& lane : lanes_) {
    lane.excited.push_back(drifts() ? cnf_.fresh()
                                    : cnf_.either(at(lane.triggers, tick), lane.too_recent.ending_at(tick - 1)));
  }
}

void TickRun::add_phases(Ticks tick) {
  for (Lane& lane : lanes_) {
    const Literal trigger = at(lane.triggers, tick);
    const Literal now = at(lane.excited, tick);
    const Literal recent = lane.too_recent.ending_at(tick - 1);
    cnf_.add({-trigger, -recent});
    if (!drifts()) continue;
    cnf_.add({-trigger, now});
    cnf_.add({-recent, now});
    cnf_.add({-now, trigger, at(lane.excited, tick - 1)});
    cnf_.add({-now, lane.maybe_excited.ending_at(tick)});
  }
}

void TickRun::add_rules(Ticks tick) {
  std::vector<std::vector<Literal>> causes;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    Lane& lane = lanes_[cell];
    Windows& overdue = b_.restored_min == b_.restored_max ? lane.too_early : lane.not_overdue;
    cnf_.add({overdue.ending_at(tick - 1), triggers(cell, tick)});
    causes.push_back({-triggers(cell, tick), -lane.too_early.ending_at(tick - 1)});
    for (const CellId sender : graph_.neighbours(cell)) {
      causes.back().push_back(lanes_[sender].signalling.ending_at(tick - std::max<Ticks>(b_.dmin, 1)));
      // A signal that is due finds the cell excited at one end of its window: no excited phase fits in between.
      cnf_.add({-triggers(sender, tick - b_.d), excited(cell, tick - b_.d + b_.dmin - 1), excited(cell, tick)});
    }
  }
  if (b_.dmin == 0) {
    const std::vector<Literal> instant = acyclicity_.choose(cnf_);
    for (std::size_t arc = 0; arc < instant.size(); ++arc) {
      const auto [a, b] = graph_.links()[arc / 2];
      cnf_.add({-instant[arc], triggers(a, tick)});
      cnf_.add({-instant[arc], triggers(b, tick)});
      causes[arc % 2 == 0 ? b : a].push_back(instant[arc]);
    }
  }
  for (const auto& clause : causes) cnf_.add(clause);
}

// These follow from the rules, but the solver would have to derive them tick by tick. A cell that may time out has not
// triggered for τ1. If a cell has not triggered in a window, no neighbour has in one that is E⁺ + d − dmin shorter.
void TickRun::add_silent_windows(Ticks tick) {
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    Lane& lane = lanes_[cell];
    if (lane.active.empty()) return;
    cnf_.add({-lane.active[0].ending_at(tick - 1), lane.too_early.ending_at(tick - 1)});
    for (std::size_t far = 1; far < lane.active.size(); ++far) {
      if (tick < lane.active[far].length()) continue;  // the window reaches the free ticks, which send nothing
      for (const CellId sender : graph_.neighbours(cell))
        cnf_.add({-lanes_[sender].active[far].ending_at(tick - b_.d), lane.active[far - 1].ending_at(tick)});
    }
  }
}

void TickRun::add_cover(Ticks tick, Literal wanted) {
  std::vector<Literal> clause{-wanted};
  for (CellId cell = 0; cell < graph_.size(); ++cell) clause.push_back(excited(cell, tick));
  cnf_.add(clause);
}

Literal TickRun::unquiet_through(Ticks last, const Budget& budget) {
  for (Ticks tick = std::ssize(unquiet_); tick <= last; ++tick) {
    budget.check();
    add_triggers();
    add_excited(tick);
    add_phases(tick);
    add_rules(tick);
    add_silent_windows(tick);
    const Literal wanted = cnf_.fresh();
    cnf_.add({-wanted, unquiet_.back()});
    unquiet_.push_back(wanted);
    add_cover(tick, wanted);
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      if (!lanes_[cell].times_out) forbid_unquiet_timeout(cell, tick);
    }
  }
  return unquiet_[last];
}

Literal TickRun::unquiet_timeout_at(Ticks last, CellId cell, const Budget& budget) {
  const Literal wanted = cnf_.fresh();
  cnf_.add({-wanted, unquiet_through(last, budget)});
  cnf_.add({-wanted, triggers(cell, last)});
  cnf_.add({-wanted, -lanes_[cell].too_early.ending_at(last - 1)});
  return wanted;
}

void TickRun::rule_out_timeouts(CellId cell, Ticks from) {
  invariant(from < std::ssize(unquiet_), "timeouts are ruled out from a tick that has been encoded");
  lanes_[cell].times_out = false;
  forbid_unquiet_timeout(cell, from);
}

void TickRun::forbid_unquiet_timeout(CellId cell, Ticks tick) {
  cnf_.add({-unquiet_[tick], -triggers(cell, tick), lanes_[cell].too_early.ending_at(tick - 1)});
}

Frames TickRun::frames(Ticks last) const {
  Frames frames;
  for (Ticks tick = first_; tick <= last; ++tick) {
    std::vector<Mark>& frame = frames.emplace_back();
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      const Mark phase = cnf_.value(excited(cell, tick)) ? Mark::excited : Mark::restored;
      frame.push_back(cnf_.value(triggers(cell, tick)) ? Mark::triggered : phase);
    }
  }
  return frames;
}

Ticks TickRun::reach() const {
  Ticks tick = 0;
  const auto busy = [&](const Lane& lane) { return cnf_.value(at(lane.excited, tick)); };
  while (tick < std::ssize(unquiet_) && std::ranges::any_of(lanes_, busy)) ++tick;
  return tick - 1;
}

double TickRun::size(const Graph& graph, const Acyclicity& acyclicity, Ticks ticks) {
  return static_cast<double>(ticks) *
         static_cast<double>(25 * graph.names().size() + 6 * graph.links().size() + acyclicity.clauses());
}

}  // namespace mepcheck
