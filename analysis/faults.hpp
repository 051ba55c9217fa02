#pragma once

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

inline constexpr double kMostFaultSets = 1e6;

/// `question.dead` with every choice of up to `question.tolerate` more cells, the smallest first. One cell always
/// lives.
std::vector<std::vector<CellId>> fault_sets(const Question& question);
Graph survivors(const Graph& graph, const std::vector<CellId>& dead);

/// Takes the `dead` cells off the list of pacemakers. False if that leaves none.
bool bury_pacemakers(Question& question, const std::vector<CellId>& dead);

/// Refuses dead cells beside a cell that tells its neighbours apart.
void require_blind_ports(const Question& question);

/// A silent cell is as good as none, so this decides the graph without `question.dead` and without every further set of
/// up to `question.tolerate` cells. It stops at the first set that fails. A property is proved, and a bound is
/// given, only if that holds for every set.
Answer decide_with_faults(const Question& question, const Budget& budget);

}  // namespace mepcheck
