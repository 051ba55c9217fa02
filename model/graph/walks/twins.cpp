// Twins are cells with the same neighbours, such as the leaves under a row of spines. They are not linked to each
// other, so a simple walk passes one of their n neighbours between any two of them, and holds at most n + 1. Any twin
// can take the place of another. So some best walk uses only the n + 1 with the longest tails.
#include "mepcheck/model/graph/walks/twins.hpp"

namespace mepcheck::walks {

std::vector<CellId> spare_twins(const WalkProblem& problem) {
  const Graph& graph = problem.graph;
  const auto usable = [&](CellId cell) { return graph.degree(cell) + 1; };
  // Each neighbour is linked to all of the twins, which rules out most cells without sorting them.
  std::vector<CellId> candidates;
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    if (std::ranges::all_of(graph.neighbours(cell), [&](CellId next) { return graph.degree(next) > usable(cell); }))
      candidates.push_back(cell);
  }
  if (!problem.wants_cycle())
    std::ranges::stable_sort(candidates, std::greater{}, [&](CellId cell) { return problem.tails[cell]; });
  std::ranges::stable_sort(candidates, [&](CellId a, CellId b) {
    return std::ranges::lexicographical_compare(graph.neighbours(a), graph.neighbours(b));
  });

  std::vector<CellId> spare;
  CellId previous = kNoCell;
  int twins = 0;
  for (const CellId cell : candidates) {
    const bool same = previous != kNoCell && std::ranges::equal(graph.neighbours(previous), graph.neighbours(cell));
    twins = same ? twins + 1 : 1;
    if (twins > usable(cell)) spare.push_back(cell);
    previous = cell;
  }
  return spare;
}

}  // namespace mepcheck::walks
