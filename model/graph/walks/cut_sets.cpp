// Take s > 0 cells out of the graph. A simple cycle falls into at most s stretches, and a simple path into s + 1, each
// within one of the pieces that are left. So the walk has at most those s cells and the cells of that many of the
// largest pieces. This holds for any set. Those that are tried are the s cells of highest degree, for every s.
#include "mepcheck/model/graph/walks/cut_sets.hpp"

#include <map>

namespace mepcheck::walks {
namespace {

/// The components of the cells that have been put back so far.
class GrowingPieces {
 public:
  explicit GrowingPieces(const Graph& graph) : graph_(graph), leader_(graph.size(), kNoCell), size_(graph.size(), 1) {}

  void put_back(CellId cell) {
    leader_[cell] = cell;
    for (const CellId next : graph_.neighbours(cell)) {
      if (leader_[next] == kNoCell) continue;
      const CellId other = leader_of(next);
      if (other == cell) continue;
      if (--count_by_size_[size_[other]] == 0) count_by_size_.erase(size_[other]);
      leader_[other] = cell;
      size_[cell] += size_[other];
    }
    ++count_by_size_[size_[cell]];
  }

  [[nodiscard]] int cells_in_largest(int pieces) const {
    int cells = 0;
    for (const auto& [size, count] : count_by_size_) {
      const int taken = std::min(pieces, count);
      cells += taken * size;
      pieces -= taken;
      if (pieces == 0) break;
    }
    return cells;
  }

 private:
  CellId leader_of(CellId cell) {
    while (leader_[cell] != cell) {
      leader_[cell] = leader_[leader_[cell]];
      cell = leader_[cell];
    }
    return cell;
  }

  const Graph& graph_;
  std::vector<CellId> leader_;
  std::vector<int> size_;  // of a leader's piece
  std::map<int, int, std::greater<>> count_by_size_;
};

}  // namespace

int cut_set_bound(const WalkProblem& problem) {
  GrowingPieces pieces(problem.graph);
  int most_cells = problem.graph.size();
  int taken_out = problem.graph.size();
  for (const CellId cell : by_degree(problem.graph)) {
    const int stretches = problem.wants_cycle() ? taken_out : taken_out + 1;
    most_cells = std::min(most_cells, taken_out + pieces.cells_in_largest(stretches));
    pieces.put_back(cell);
    --taken_out;
  }
  return most_cells + two_largest_together(problem.tails);
}

}  // namespace mepcheck::walks
