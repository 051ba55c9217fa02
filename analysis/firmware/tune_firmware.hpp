#pragma once

#include "mepcheck/analysis/tune.hpp"

namespace mepcheck::firmware {

/// The stock cell's thresholds, moved as little as it takes for the code to be proved with them.
Tuning tune_firmware(const Question& question, const TunePlan& plan, const Budget& budget);

}  // namespace mepcheck::firmware
