// Monitors judge one run. They report a violation only when no continuation of the run could mend it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/run.hpp"
#include "mepcheck/properties/property.hpp"

namespace mepcheck {

struct Violation {
  Time at;
  std::string what;
  std::vector<int> triggers;  ///< those to point at
};

std::optional<Violation> monitor(const System& system, const Property& property, const History& history);

struct Interval {
  Time from, to;
};

/// The intervals of positive length in which every cell is restored and no signal is in flight.
std::vector<Interval> quiet_intervals(const History& history);

/// The triggers that follow a quiet interval, up to the next.
struct Round {
  std::vector<int> triggers;
  std::optional<Interval> quiet_after;
};
std::vector<Round> rounds_of(const History& history);

/// For each trigger, the one whose signal it accepted, or `kNoTrigger`.
std::vector<int> causes_of(const History& history);

// The parts of `monitor`, by subject.
std::optional<Violation> monitor_rounds(const System& system, const Property& property, const History& history);
std::optional<Violation> monitor_association(const System& system, Claim claim, const History& history);

}  // namespace mepcheck
