// The Boolean engine, for the stock rules on two cells or more with E⁻ > d. It reaches the largest graphs.
#pragma once

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// Looks for a horizon that no run stays unquiet until, on finer and finer grids.
void bound_settling(SettleBoard& board, const Budget& budget);

/// Looks for a run that is never quiet. It can prove nothing, so it returns only when it finds one.
void hunt_lasso(SettleBoard& board, const Budget& budget);

}  // namespace mepcheck
