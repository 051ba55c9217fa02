#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/timing.hpp"

namespace mepcheck {

struct System {
  Graph graph;
  Timing timing;
};

enum class Cause { initial, timeout, signal, stray };

/// An `initial` entry is not a trigger of the run: it sets a cell's starting timer and sends nothing.
struct Trigger {
  CellId cell = 0;
  Time time, restore;
  Cause cause = Cause::timeout;
  CellId pioneer = kNoCell;  ///< whose signal was accepted, where that is known
  /// For a changed cell, `restore` is no restoration: the phase never began, or another trigger or the run's end cut
  /// it.
  bool cut_short = false;
};

/// A signal in flight at time 0 that its receiver rejects.
struct Stray {
  CellId cell = 0;
  Time arrival;
};

struct Loop {
  Time start, period;
};

/// A run as the trace format lists it: triggers in causal order, up to `end` or through one turn of `loop`.
struct Run {
  std::vector<Trigger> triggers;
  std::vector<Stray> strays;
  std::optional<Loop> loop;
  Time end;
};

inline constexpr int kNoTrigger = -1;

struct Signal {
  int sender = kNoTrigger;  ///< an index into the triggers; none for a stray
  CellId to = 0;
  Time arrival;
  int met = kNoTrigger;  ///< the trigger that it caused, or that rejected it; none while it is in flight
  bool accepted = false;
  /// It has arrived, but met no trigger: a changed cell took it while restored, or while excited without a trigger.
  bool ignored = false;
};

/// A run with every signal spelt out and its loop unrolled a few times. Monitors read this.
struct History {
  std::vector<Trigger> triggers;
  std::vector<Signal> signals;
  Time end;
  std::optional<Loop> loop;
  std::size_t per_lap = 0;  ///< in the loop, trigger i + `per_lap` repeats trigger i
  /// When the last cell of firmware has recovered, or `end` if one never does. Nothing before this counts as quiet.
  std::optional<Time> recovered;
  std::optional<std::string> fault;  ///< of a user's code, with which the run ends
  std::string story;                 ///< where a user's code first leaves the stock rules
};

/// The triggers of one period of an endless run, in any order, with times in [0, period) and no causes.
struct Cycle {
  std::vector<Trigger> triggers;
  Time period;
};

/// Puts triggers into causal order and works out their causes, keeping a stated pioneer that still fits. Entries marked
/// `initial` stay so. A trigger that nothing explains is called a stray, and left for replay to judge.
void assign_causes(const Graph& graph, const Bounds& bounds, std::vector<Trigger>& triggers);

/// The endless run that repeats `cycle`, with as short a lead-in as can be.
Run looped(const Graph& graph, const Bounds& bounds, const Cycle& cycle);
/// The repeating part of a run with a loop.
Cycle cycle_of(const Run& run);

/// A finite run from `triggers`, in which each cell's first entry must be at or before time 0. It adds the stray signal
/// that keeps the system from being quiet before d, where that is needed.
Run opened(const Graph& graph, const Bounds& bounds, std::vector<Trigger> triggers, const Time& end);

}  // namespace mepcheck
