#pragma once

#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

inline constexpr int kLargestCatalogued = 9;
inline constexpr int kLargestCataloguedTree = 16;

/// Every connected graph of up to `most_cells` cells and every tree of up to `most_tree_cells`, one from each
/// isomorphism class, the smallest first.
std::vector<Graph> catalogue(int most_cells, int most_tree_cells);

}  // namespace mepcheck
