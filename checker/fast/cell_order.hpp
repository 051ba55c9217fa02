// The order in which a diagram reads the cells. It decides the diagram's size, and has no bearing on what it holds.
#pragma once

#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

struct CellOrder {
  std::vector<CellId> cells;
  /// For each cut between two cells of the order: how many timers on one side matter to the other.
  std::vector<int> widths;
};

/// The order with the narrowest cuts. It tries every set of cells, so the graph must be small.
CellOrder narrowest_order(const Graph& graph);

}  // namespace mepcheck
