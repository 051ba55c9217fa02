#include "mepcheck/model/graph/walks/weighted.hpp"

namespace mepcheck::walks {

WeightedGraph::WeightedGraph(const WalkProblem& problem) : tails_(problem.tails) {
  if (problem.wants_cycle()) {
    graph_ = problem.graph;
    return;
  }
  apex_ = problem.graph.size();
  std::vector<Link> links = problem.graph.links();
  for (CellId cell = 0; cell < apex_; ++cell) links.emplace_back(cell, apex_);
  graph_ = nameless_graph(apex_ + 1, std::move(links));
}

Walk WeightedGraph::cycle_of(Walk walk) const {
  if (apex_ != kNoCell && !walk.empty()) walk.push_back(apex_);
  return walk;
}

Walk WeightedGraph::walk_of(Walk cycle) const {
  if (const auto apex = std::ranges::find(cycle, apex_); apex != cycle.end()) {
    std::rotate(cycle.begin(), apex + 1, cycle.end());
    cycle.pop_back();
  }
  return cycle;
}

}  // namespace mepcheck::walks
