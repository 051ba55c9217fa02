#include "mepcheck/firmware/board/course.hpp"

#include <algorithm>

namespace mepcheck::firmware {
namespace {

constexpr std::size_t kMostStages = 48;
constexpr int kMostAdvances = 100'000;

/// A stretch also ends where some value in the code wraps, which changes nothing here.
bool continues(const Stage& earlier, const Stage& later) {
  Board expected = earlier.board;
  expected.skip({kEndless, false, earlier.slopes}, later.from - earlier.from);
  return earlier.slopes == later.slopes && expected.state() == later.board.state();
}

}  // namespace

Course follow(Board board) {
  Course course{{}, std::nullopt, std::nullopt, std::move(board)};
  Board& at = course.end;
  Bits elapsed = 0;
  for (int advance = 0; advance < kMostAdvances && course.stages.size() < kMostStages && elapsed < kLongestCourse;
       ++advance) {
    if (!course.restored && at.restored()) course.restored = elapsed;
    const Stretch stretch = at.stretch();
    const Stage stage{elapsed, at, stretch.slopes};
    if (course.stages.empty() || course.restored == elapsed || !continues(course.stages.back(), stage))
      course.stages.push_back(stage);
    at.skip(stretch, stretch.steps);
    const std::optional<Effect> effect = at.step();
    elapsed += stretch.steps + 1;
    if (effect && effect->triggers) {
      if (elapsed <= kLongestCourse) course.timeout = elapsed;
      break;
    }
  }
  return course;
}

Board advanced(Board board, Bits steps) {
  for (int advance = 0; steps > 0 && advance < kMostAdvances; ++advance) {
    const Stretch stretch = board.stretch();
    const Bits skipped = std::min(stretch.steps, steps - 1);
    board.skip(stretch, skipped);
    board.step();
    steps -= skipped + 1;
  }
  return board;
}

}  // namespace mepcheck::firmware
