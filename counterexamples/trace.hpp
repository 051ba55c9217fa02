#pragma once

#include <optional>
#include <vector>

#include "mepcheck/model/cell/cell_code.hpp"
#include "mepcheck/model/engine.hpp"
#include "mepcheck/model/run.hpp"
#include "mepcheck/properties/property.hpp"

namespace mepcheck {
namespace firmware {
struct Scenario;
}

/// The adversary's side of a run of any cell: the initial states, and when each alarm rings and each signal arrives.
/// What the cells do in return is not stored, so the same script can be put to changed code.
struct Script {
  struct Step {
    Time time;
    Event::Kind kind = Event::kAlarm;
    CellId cell = 0;
    CellId from = kNoCell;
  };
  std::vector<std::uint32_t> states;  ///< by handle
  std::vector<Step> steps;
  std::optional<Loop> loop;
  std::size_t loop_step = 0;  ///< the first step that repeats
  Time end;
};

/// A run that claims to violate a property. A stock cell's is `run`, firmware's is `scenario`, and any other's is
/// `script`.
struct Trace {
  System system;
  Property property;
  Run run;
  CellChoice cell;
  Script script;
  std::shared_ptr<const firmware::Scenario> scenario;
};

/// A script from events on a grid. A loop takes the events from `loop_step` on, and the time from `loop_start` to
/// `end`.
Script script_of(const Population& population, const std::vector<StateId>& states, const std::vector<Event>& events,
                 const Time& unit, Ticks end, std::optional<std::pair<std::size_t, Ticks>> loop = std::nullopt);

/// The trace of `script`, or nothing if it is not a real run. A stock cell's is given as a `Run`.
std::optional<Trace> trace_of(const System& system, const CellChoice& cell, const Population& population,
                              Script script);

}  // namespace mepcheck
