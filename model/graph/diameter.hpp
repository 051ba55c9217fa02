#pragma once

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

struct Range {
  int lower = 0, upper = 0;
  [[nodiscard]] bool exact() const { return lower == upper; }
  bool operator==(const Range&) const = default;
};

/// A number of link visits. Counting work, not time, gives the same bounds on every machine.
using Effort = long;
inline constexpr Effort kQuickEffort = 1'000'000;
inline constexpr Effort kFullEffort = 60'000'000;

struct Diameter {
  Range range;
  CellId end = 0;  ///< a cell with another at distance `range.lower`
};

/// `graph` must be connected.
Diameter diameter(const Graph& graph, Effort effort = kQuickEffort);

}  // namespace mepcheck
