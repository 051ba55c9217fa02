#pragma once

#include "mepcheck/model/graph/walks/elimination.hpp"
#include "mepcheck/model/graph/walks/weighted.hpp"

namespace mepcheck::walks {

/// Bounds the score with the tables of `plan`, and returns false if `effort` is too little to build them. A plan
/// without hubs settles `record`.
bool bound_by_tables(const WeightedGraph& weighted, const Elimination& plan, WalkRecord& record, Effort& effort);

}  // namespace mepcheck::walks
