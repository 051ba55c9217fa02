// Finds which triggers of two neighbours belong to the same rounds, when each has a clock of its own.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mepcheck/analysis/logs/log_time.hpp"

namespace mepcheck {

/// Rising.
using TriggerTimes = std::span<const WideTicks>;

/// The lag of each of `times`, less `offset`, behind the one of `anchor` that is within `radius` of it, if any is.
std::vector<WideTicks> paired_lags(TriggerTimes times, WideTicks offset, TriggerTimes anchor, WideTicks radius);

/// The lower one, of an even number.
WideTicks median_lag(std::vector<WideTicks> lags);

/// The offset of `times`, up to `highest`, that pairs them best with `anchor`. Under the right one, the triggers of a
/// round are within `radius`. Rounds come regularly, so offsets that differ by whole periods often do equally well.
/// Then one within `radius` of zero wins, as of clocks that were set alike, or else the one with the most pairs.
std::optional<WideTicks> pairing_offset(TriggerTimes times, TriggerTimes anchor, WideTicks radius,
                                        std::optional<WideTicks> highest);

}  // namespace mepcheck
