// In a one-shot round each cell has a neighbour for its pioneer or none, and no pioneers form a circle. This lists
// every such choice, whether or not the timing allows it, so what holds for all of them holds for every round.
#include "mepcheck/checker/plain/plain_explorer.hpp"
#include "mepcheck/properties/patterns.hpp"

namespace mepcheck {
namespace {

class ForestSearch {
 public:
  ForestSearch(const Graph& graph, const Budget& budget)
      : graph_(graph), budget_(budget), pioneers_(graph.size(), kNoCell) {}

  /// Tries every choice for the cells from `cell` on.
  bool all_hold(CellId cell) {
    if (cell == graph_.size()) {
      budget_.check();
      return !lemma6_fault(graph_, patterns_of(graph_, pioneers_));
    }
    bool holds = all_hold(cell + 1);
    for (const CellId pioneer : graph_.neighbours(cell)) {
      CellId source = pioneer;
      while (pioneers_[source] != kNoCell) source = pioneers_[source];
      if (source == cell) continue;
      pioneers_[cell] = pioneer;
      holds = holds && all_hold(cell + 1);
      pioneers_[cell] = kNoCell;
    }
    return holds;
  }

 private:
  const Graph& graph_;
  const Budget& budget_;
  std::vector<CellId> pioneers_;
};

}  // namespace

bool explore_patterns(const Graph& graph, const Budget& budget) {
  if (graph.size() > PlainSetting::kMostCells) throw GaveUp("too many forests of pioneers to list");
  return ForestSearch(graph, budget).all_hold(0);
}

}  // namespace mepcheck
