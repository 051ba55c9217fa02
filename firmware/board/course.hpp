// What one cell does from a given moment to its next timeout, if no signal comes.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/firmware/board/board.hpp"

namespace mepcheck::firmware {

/// From `from` ticks into the course until the next stage, each variable moves evenly.
struct Stage {
  Bits from = 0;
  Board board;  ///< as it is at `from`
  State slopes;
};

struct Course {
  std::vector<Stage> stages;
  std::optional<Bits> restored;  ///< after how many ticks it first is
  std::optional<Bits> timeout;   ///< nothing if none was seen
  Board end;                     ///< just after that, or where the search stopped
};

/// No course that is longer counts: it would hold two whole turns of the widest counter.
inline constexpr Bits kLongestCourse = Bits{1} << 33U;

Course follow(Board board);

/// Runs `board` for `steps` without signals. It stops early if that takes more than a few stretches.
Board advanced(Board board, Bits steps);

}  // namespace mepcheck::firmware
