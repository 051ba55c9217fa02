#pragma once

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

inline constexpr double kMostFaultSets = 1e6;

/// Refuses dead cells beside a cell that tells its neighbours apart.
void require_blind_ports(const Question& question);

/// A silent cell is as good as none, so this decides the graph without `question.dead` and without every further set of
/// up to `question.tolerate` cells. The answer is that of the first set that fails, or else the worst of all bounds.
Answer decide_with_faults(const Question& question, const Budget& budget);

}  // namespace mepcheck
