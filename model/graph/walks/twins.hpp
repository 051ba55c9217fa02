#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// Cells that can be left out together without lowering the best score.
std::vector<CellId> spare_twins(const WalkProblem& problem);

}  // namespace mepcheck::walks
