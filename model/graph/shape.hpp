// D, K and L. The last two are NP-hard, so each comes as sound bounds, which meet when the search finishes.
#pragma once

#include <algorithm>
#include <vector>

#include "mepcheck/model/graph/diameter.hpp"
#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

struct Circumference {
  Range range;                ///< zero for a forest
  std::vector<CellId> cycle;  ///< of length `range.lower`
};

Circumference circumference(const Graph& graph, Effort effort = kQuickEffort);
/// In links.
Range longest_path(const Graph& graph, Effort effort = kQuickEffort);
/// A cycle whose length is in `lengths`, or nothing if the search finds none.
std::vector<CellId> find_cycle(const Graph& graph, Range lengths, Effort effort = kQuickEffort);

struct Shape {
  Diameter diameter;
  Circumference circumference;
  Range longest_path;

  /// K: a single link counts as a cycle of two.
  [[nodiscard]] Range k() const {
    return {std::max(2, circumference.range.lower), std::max(2, circumference.range.upper)};
  }
  [[nodiscard]] bool exact() const {
    return diameter.range.exact() && circumference.range.exact() && longest_path.exact();
  }
};

/// For a disconnected graph the diameter is left at zero.
Shape shape_of(const Graph& graph, Effort effort = kQuickEffort);

}  // namespace mepcheck
