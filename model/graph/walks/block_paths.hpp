#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// Bounds on the links of the longest simple path. Unless the graph is a forest, the lower is that of a checked path.
Range bound_longest_path(const Graph& graph, Effort effort);

}  // namespace mepcheck::walks
