#include "mepcheck/model/graph/walks/problem.hpp"

#include "mepcheck/model/support/error.hpp"

namespace mepcheck::walks {

int two_largest_together(std::span<const int> values) {
  TopTwo largest;
  for (const int value : values) largest.add(value);
  return largest.first + largest.second;
}

bool is_simple_path(const Graph& graph, const Walk& walk) {
  std::vector<bool> seen(graph.size());
  CellId previous = kNoCell;
  for (const CellId cell : walk) {
    if (seen[cell] || (previous != kNoCell && !graph.linked(previous, cell))) return false;
    seen[cell] = true;
    previous = cell;
  }
  return walk.size() >= 2;
}

bool is_simple_cycle(const Graph& graph, const Walk& walk) {
  return walk.size() >= 3 && is_simple_path(graph, walk) && graph.linked(walk.back(), walk.front());
}

Graph nameless_graph(std::size_t cells, std::vector<Link> links) {
  return {std::vector<std::string>(cells), std::move(links)};
}

std::vector<CellId> by_degree(const Graph& graph) {
  std::vector<CellId> cells = complement(graph, {});
  std::ranges::stable_sort(cells, {}, [&](CellId cell) { return graph.degree(cell); });
  return cells;
}

Walk renumbered(Walk walk, const std::vector<CellId>& originals) {
  for (CellId& cell : walk) cell = originals[cell];
  return walk;
}

WalkProblem restricted(const WalkProblem& problem, const std::vector<CellId>& cells) {
  WalkProblem smaller{induced(problem.graph, cells), {}};
  if (problem.wants_cycle()) return smaller;
  for (const CellId cell : cells) smaller.tails.push_back(problem.tails[cell]);
  return smaller;
}

void WalkRecord::offer(const Walk& walk) {
  if (walk.empty()) return;
  int score = static_cast<int>(walk.size());
  if (!problem_.wants_cycle()) score += problem_.tails[walk.front()] + problem_.tails[walk.back()];
  if (score <= best_score_) return;
  invariant(problem_.wants_cycle() ? is_simple_cycle(problem_.graph, walk) : is_simple_path(problem_.graph, walk),
            "a walk that was found follows links and repeats no cell");
  invariant(score <= upper_, "no walk that was found scores more than the upper bound");
  best_ = walk;
  best_score_ = score;
}

void WalkRecord::cap(int upper) {
  invariant(best_score_ <= upper, "no upper bound is below a walk that was found");
  upper_ = std::min(upper_, upper);
}

}  // namespace mepcheck::walks
