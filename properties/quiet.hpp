// How a run divides into quiet intervals and rounds.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/model/run.hpp"

namespace mepcheck {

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

}  // namespace mepcheck
