#pragma once

#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

struct Point {
  double x = 0, y = 0;
};

/// Places the cells of a connected graph so that distances on the page follow those in the graph. A link is about one
/// unit long, and the least x and y are 0.
std::vector<Point> lay_out(const Graph& graph);

}  // namespace mepcheck
