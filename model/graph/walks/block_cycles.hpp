#pragma once

#include "mepcheck/model/graph/walks/best_walk.hpp"

namespace mepcheck::walks {

/// The longest cycle that was found, and an upper bound on all. A forest has no walk, and the bound zero.
BestWalk bound_longest_cycle(const Graph& graph, Effort effort);

}  // namespace mepcheck::walks
