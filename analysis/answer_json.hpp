// The parts of an answer that reports, sweep results and baselines all store in the same way.
#pragma once

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/json.hpp"

namespace mepcheck {

/// `verdict`, `settle`, `guarantees` and `properties`.
Json summary_json(const Answer& answer);

}  // namespace mepcheck
