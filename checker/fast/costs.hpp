// Guesses at what the two forms of a layer cost, in word operations. They choose the form and the grid, and cannot
// change what is true.
#pragma once

#include <cstdint>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// The explorer does not begin a sweep that costs more.
inline constexpr double kMostSweepCost = 2e10;

/// Each is infinite if the form cannot hold the layers.
double bitmap_sweep_cost(const Graph& graph, const TickBounds& bounds);
double diagram_sweep_cost(const Graph& graph, const TickBounds& bounds);

/// Whether to start again on the bitmap, now that one step of the diagram has taken `operations` on nodes.
bool bitmap_is_cheaper(const Graph& graph, const TickBounds& bounds, std::uint64_t operations, const Budget& budget);

}  // namespace mepcheck
