// The fast explorer sweeps layers of timer vectors. It knows only the stock rules, on two cells or more, with E⁻ > d.
#pragma once

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// About how many word operations a sweep takes.
double sweep_cost(const Graph& graph, const Grid& grid);

/// Exhaustive on one grid.
void sweep_layers(SettleBoard& board, const Grid& grid, const Budget& budget);

enum class LayerForm { bitmap, diagram };
/// The same, without the choice of the cheaper form.
void sweep_layers_as(LayerForm form, SettleBoard& board, const Grid& grid, const Budget& budget);

/// Refines the grid until the question is answered.
void explore_fast(SettleBoard& board, const Budget& budget);

}  // namespace mepcheck
