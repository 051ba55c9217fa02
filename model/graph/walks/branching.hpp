#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// In cells. It bounds the recursion, and larger graphs are left alone.
inline constexpr int kLargestSearched = 2000;

/// Settles `record` unless `effort` runs out.
void branch_and_bound(WalkRecord& record, Effort& effort);
/// A cycle whose length is in `lengths`, or nothing if the search finds none.
Walk search_for_cycle(const Graph& graph, Range lengths, Effort& effort);

}  // namespace mepcheck::walks
