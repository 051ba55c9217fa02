// Either kind of walk as a heaviest cycle, so that a technique need only know cycles.
//
// For a cycle, each link weighs 1. For a path, one more cell, the apex, is linked to every other, and such a link
// weighs 1 and that cell's tail. A path and the apex then make a cycle that weighs one more than the path scores. A
// cycle without the apex is lighter than the one made by cutting it and joining the ends to the apex. So the heaviest
// cycle weighs exactly one more than the best score.
#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

class WeightedGraph {
 public:
  explicit WeightedGraph(const WalkProblem& problem);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  /// `kNoCell` if the problem asks for a cycle.
  [[nodiscard]] CellId apex() const { return apex_; }
  [[nodiscard]] int weight(CellId a, CellId b) const {
    if (a == apex_) return 1 + tails_[b];
    return b == apex_ ? 1 + tails_[a] : 1;
  }
  /// By how much the heaviest cycle outweighs the best score.
  [[nodiscard]] int surplus() const { return apex_ == kNoCell ? 0 : 1; }

  [[nodiscard]] Walk cycle_of(Walk walk) const;
  [[nodiscard]] Walk walk_of(Walk cycle) const;

 private:
  Graph graph_;
  std::vector<int> tails_;
  CellId apex_ = kNoCell;
};

}  // namespace mepcheck::walks
