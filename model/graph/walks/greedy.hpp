#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// Each is empty if there is none.
struct GreedyWalk {
  Walk path, cycle;
};

/// One depth-first search that always enters the neighbour with the fewest ways out (Warnsdorff's rule).
GreedyWalk walk_greedily(const Graph& graph, CellId start);
/// How many starts are worth trying: at least one.
int greedy_tries(const Graph& graph, Effort effort);

}  // namespace mepcheck::walks
