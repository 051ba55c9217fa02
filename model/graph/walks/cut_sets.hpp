#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// An upper bound on the score, from the pieces that are left without the cells of highest degree.
int cut_set_bound(const WalkProblem& problem);

}  // namespace mepcheck::walks
