#pragma once

#include <random>

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// The most neighbours that a cell may have when its turn comes.
inline constexpr int kMostWidth = 12;
inline constexpr int kNoSlot = -1;

/// A tree decomposition of the graph without its hubs, as an order in which to take the cells out.
struct Elimination {
  std::vector<CellId> order;  ///< all cells but the hubs
  std::vector<CellId> hubs;
  std::vector<int> slot;  ///< up to `kMostWidth`, and different for cells that share a bag; `kNoSlot` for a hub
  Effort cost = 0;        ///< a guess at the effort of the tables
};

/// Makes cells hubs where it cannot keep within `width` otherwise. `random` breaks ties.
Elimination eliminate(const Graph& graph, int width, std::minstd_rand& random, Effort& effort);

}  // namespace mepcheck::walks
