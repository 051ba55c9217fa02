#include "mepcheck/checker/fast/back_step.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr unsigned kForksBetweenChecks = 4096;

/// Chooses each cell's earlier place in turn, and backtracks.
class BackStep {
 public:
  BackStep(const Graph& graph, const Ring& ring, const Timers& after, const Budget& budget)
      : graph_(graph), ring_(ring), after_(after), budget_(budget), timers_(after.size()) {}

  template <class States>
  Timers find_in(const States& before) {
    if (!choose(before)) throw InternalError("a state of the explorer has no predecessor");
    return timers_;
  }

 private:
  bool choose(const Snapshot& before, CellId cell = 0) {
    if (cell == graph_.size()) return before.contains(timers_) && causes_come_first();
    const auto [lowest, highest] = earlier_places(cell);
    for (int earlier = highest; earlier >= lowest; --earlier) {
      timers_[cell] = earlier;
      if (choose(before, cell + 1)) return true;
    }
    return false;
  }

  bool choose(const DiagramSnapshot& before) { return choose_below(before, 0, before.root(), 0); }

  /// The choices so far matter to the rest only through `node`, and through which of them are timeouts.
  bool choose_below(const DiagramSnapshot& before, int level, NodeId node, CellSet timeouts) {
    if (node == kEmptyNode) return false;
    if (node == kEndNode) return causes_come_first();
    if (!tried_.emplace(node, timeouts).second) return false;
    const CellId cell = before.cell_at(level);
    const auto [lowest, highest] = earlier_places(cell);
    for (int earlier = highest; earlier >= lowest; --earlier) {
      timers_[cell] = earlier;
      const CellSet own = times_out(cell) ? CellSet{1} << cell : 0;
      if (choose_below(before, level + 1, before.child(node, earlier), timeouts | own)) return true;
    }
    return false;
  }

  /// A cell that has not jumped was one place back. One that has may have come from any place that allows it.
  std::pair<int, int> earlier_places(CellId cell) {
    const int place = after_[cell];
    const bool jumped = place == 0 || place == ring_.restoration();
    if (jumped && ++forks_ % kForksBetweenChecks == 0) budget_.check();
    const int lowest = (jumped ? static_cast<int>(ring_.b.excited_min) : place) - 1;
    const int highest = (place == 0 ? ring_.size() : place) - 1;
    return {lowest, highest};
  }

  [[nodiscard]] bool times_out(CellId cell) const { return after_[cell] == 0 && ring_.may_time_out(timers_[cell] + 1); }

  [[nodiscard]] bool causes_come_first() const {
    std::vector<bool> unexplained(after_.size());
    for (CellId cell = 0; cell < graph_.size(); ++cell) unexplained[cell] = after_[cell] == 0 && !times_out(cell);
    for (int pass = 0; pass < graph_.size(); ++pass) {
      for (const auto& [a, b] : graph_.links()) {
        if (!unexplained[a] && ring_.signalling(after_[a])) unexplained[b] = false;
        if (!unexplained[b] && ring_.signalling(after_[b])) unexplained[a] = false;
      }
    }
    return std::count(unexplained.begin(), unexplained.end(), true) == 0;
  }

  const Graph& graph_;
  const Ring& ring_;
  const Timers& after_;
  const Budget& budget_;
  Timers timers_;
  std::set<std::pair<NodeId, CellSet>> tried_;
  unsigned forks_ = 0;
};

}  // namespace

Timers predecessor(const Graph& graph, const Ring& ring, const Snapshot& before, const Timers& after,
                   const Budget& budget) {
  return BackStep(graph, ring, after, budget).find_in(before);
}

Timers predecessor(const Graph& graph, const Ring& ring, const DiagramSnapshot& before, const Timers& after,
                   const Budget& budget) {
  return BackStep(graph, ring, after, budget).find_in(before);
}

}  // namespace mepcheck
