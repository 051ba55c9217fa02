// The one question behind K and L: which simple walk in a block scores the most? Every technique in this folder reports
// to a `WalkRecord`. A walk raises the lower bound only after it has been checked link by link, so a search may be as
// careless as it likes. An upper bound is taken on trust, and the file that gives it says why it is sound.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "mepcheck/model/graph/diameter.hpp"
#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck::walks {

using Walk = std::vector<CellId>;

/// The two largest of some values that are not negative.
struct TopTwo {
  int first = 0, second = 0;
  void add(int value) {
    second = std::max(second, std::min(first, value));
    first = std::max(first, value);
  }
};

int two_largest_together(std::span<const int> values);

/// Of two cells or more.
bool is_simple_path(const Graph& graph, const Walk& walk);
/// Of three cells or more.
bool is_simple_cycle(const Graph& graph, const Walk& walk);

/// A graph whose cells need no names.
Graph nameless_graph(std::size_t cells, std::vector<Link> links);
/// The lowest degree first.
std::vector<CellId> by_degree(const Graph& graph);
/// `walk` with each cell replaced by its entry in `originals`.
Walk renumbered(Walk walk, const std::vector<CellId>& originals);

/// A cycle scores its cells. A path scores its cells and the tails of its two ends.
struct WalkProblem {
  Graph graph;
  /// Empty to ask for a cycle. For a path, how many links it can go on from each cell, outside the graph.
  std::vector<int> tails;

  [[nodiscard]] bool wants_cycle() const { return tails.empty(); }
};

/// The problem on `cells` alone, numbered in that order.
WalkProblem restricted(const WalkProblem& problem, const std::vector<CellId>& cells);

/// The best walk so far, and the least upper bound on the score.
class WalkRecord {
 public:
  /// A score of `known.lower` or less is of no interest, and none is above `known.upper`.
  WalkRecord(const WalkProblem& problem, Range known) : problem_(problem), floor_(known.lower), upper_(known.upper) {}

  /// An empty walk is ignored. Any other must be of the kind that the problem asks for.
  void offer(const Walk& walk);
  /// States that no walk scores more than `upper`.
  void cap(int upper);

  [[nodiscard]] const WalkProblem& problem() const { return problem_; }
  [[nodiscard]] const Walk& best() const { return best_; }
  [[nodiscard]] int best_score() const { return best_score_; }
  [[nodiscard]] int to_beat() const { return std::max(floor_, best_score_); }
  [[nodiscard]] int upper() const { return upper_; }
  [[nodiscard]] bool settled() const { return upper_ <= to_beat(); }

 private:
  const WalkProblem& problem_;
  int floor_;
  int upper_;
  Walk best_;
  int best_score_ = 0;
};

}  // namespace mepcheck::walks
