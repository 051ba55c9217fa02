#pragma once

#include <functional>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck::walks {

/// A maximal piece of a graph that no single cell cuts.
struct Block {
  std::vector<CellId> cells;                ///< first the top, which is nearest to the root
  Graph graph;                              ///< numbered as in `cells`; empty for a bridge
  int most_on_cycle = 0, most_on_path = 2;  ///< upper bounds, in cells

  [[nodiscard]] bool is_bridge() const { return cells.size() == 2; }
};

/// Calls `visit` with each block, the deeper ones first. `last_root` is the root of its component, which comes last.
void for_each_block(const Graph& graph, const std::function<void(Block&&)>& visit, CellId last_root = kNoCell);

}  // namespace mepcheck::walks
