#pragma once

#include "mepcheck/analysis/simulate/simulate.hpp"

namespace mepcheck {

/// Refuses firmware that has a fault in some state, since no run of it can be relied on.
void require_defined_behaviour(const Experiment& experiment, const Budget& budget);

/// The first `periods` of one run of the experiment's firmware. Throws `GaveUp` if the budget ends first.
History firmware_trial(const Experiment& experiment, std::uint64_t seed, const Budget& budget, std::int64_t periods);

}  // namespace mepcheck
