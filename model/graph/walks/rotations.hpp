#pragma once

#include <random>

#include "mepcheck/model/graph/walks/weighted.hpp"

namespace mepcheck::walks {

/// Looks for better walks, starting from the best in `record`, until that is settled or `effort` runs out.
void improve_by_rotations(const WeightedGraph& weighted, WalkRecord& record, std::minstd_rand& random, Effort& effort);

}  // namespace mepcheck::walks
