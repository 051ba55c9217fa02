// Before the devices are blamed, asks whether the log may have been misread.
#pragma once

#include "mepcheck/analysis/logs/clocks/files.hpp"

namespace mepcheck {

/// Refuses a log that has a rival reading which could account for what `result` holds against it. Otherwise it adds to
/// `result` how each file was read. `step` is the power of ten that the log's times seem to be rounded to, or zero.
void review_reading(const LogFiles& files, const System& system, const LogOptions& options, const Time& step,
                    Conformance& result);

}  // namespace mepcheck
