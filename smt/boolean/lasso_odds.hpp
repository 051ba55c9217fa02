// Which formulas might hold a lasso, and how likely each is to.
#pragma once

#include <list>
#include <vector>

#include "mepcheck/smt/boolean/lasso_attempt.hpp"

namespace mepcheck {

std::vector<Grid> skeleton_grids(const Bounds& b, bool has_rhythms);

/// They point into the three arguments.
std::list<LassoAttempt> lasso_attempts(const std::list<LassoTarget>& targets, const std::vector<Rhythm>& rhythms,
                                       const std::vector<Grid>& grids);

}  // namespace mepcheck
