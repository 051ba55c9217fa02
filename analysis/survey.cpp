#include "mepcheck/analysis/survey.hpp"

#include <algorithm>

#include "mepcheck/analysis/faults.hpp"

namespace mepcheck {
namespace {

// The full effort takes up to about a second.
constexpr double kSecondsForSomeEffort = 1;
constexpr double kSecondsForFullEffort = 5;
constexpr Effort kSomeEffort = kFullEffort / 8;

void raise_to(Range& worst, const Range& other) {
  worst = {std::max(worst.lower, other.lower), std::max(worst.upper, other.upper)};
}

}  // namespace

Shape shape_in_time(const Graph& graph, const Budget& budget) {
  Shape quick = shape_of(graph);
  if (quick.exact() || budget.seconds_left() < kSecondsForSomeEffort) return quick;
  return shape_of(graph, budget.seconds_left() < kSecondsForFullEffort ? kSomeEffort : kFullEffort);
}

std::optional<Shape> worst_surviving_shape(const Question& question, const Budget& budget) {
  if (!question.has_faults()) return question.shape.value();
  Shape worst;
  for (const std::vector<CellId>& dead : fault_sets(question)) {
    budget.check();
    const Graph alive = survivors(question.system.graph, dead);
    if (!is_connected(alive)) return std::nullopt;
    const Shape shape = shape_of(alive);
    raise_to(worst.diameter.range, shape.diameter.range);
    raise_to(worst.circumference.range, shape.circumference.range);
    raise_to(worst.longest_path, shape.longest_path);
  }
  return worst;
}

}  // namespace mepcheck
