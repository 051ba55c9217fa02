// Whether a cell is back where it was, but for a later counter. A run with such a loop can go on for ever.
#pragma once

#include "mepcheck/firmware/board/board.hpp"

namespace mepcheck::firmware {

/// Whether `later` answers all events, for ever, just as `earlier` would, and ends as far ahead of it as it starts.
bool repeats(const Board& earlier, const Board& later);

}  // namespace mepcheck::firmware
