#include "mepcheck/checker/fast/cell_order.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "mepcheck/checker/fast/layer.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

/// About how many times more nodes a cut has for each timer that matters across it.
constexpr double kNodesPerTimer = 8;

/// Cells of `side` that have the same neighbours beyond it count once, since it matters little which has which timer.
int timers_facing_out(const std::vector<CellSet>& neighbours, CellSet side) {
  std::array<CellSet, Layout::kMostCells> views{};
  int count = 0;
  for (CellSet rest = side; rest != 0; rest &= rest - 1) {
    const CellSet view = neighbours[std::countr_zero(rest)] & ~side;
    if (view != 0 && std::count(views.begin(), views.begin() + count, view) == 0) views[count++] = view;
  }
  return count;
}

}  // namespace

CellOrder narrowest_order(const Graph& graph) {
  invariant(graph.size() <= Layout::kMostCells, "there are few sets of cells");
  std::vector<CellSet> neighbours(graph.size(), 0);
  for (const auto& [a, b] : graph.links()) {
    neighbours[a] |= CellSet{1} << b;
    neighbours[b] |= CellSet{1} << a;
  }
  // For each set of cells, the best way to read it first.
  struct Prefix {
    double nodes = 0;
    CellId last = kNoCell;
    int width = 0;
  };
  const CellSet all = (CellSet{1} << graph.size()) - 1;
  std::vector<Prefix> best(all + 1);
  for (CellSet set = 1; set <= all; ++set) {
    Prefix& prefix = best[set];
    prefix.nodes = std::numeric_limits<double>::infinity();
    for (CellId cell = 0; cell < graph.size(); ++cell) {
      const CellSet rest = set & ~(CellSet{1} << cell);
      if (rest == set || best[rest].nodes > prefix.nodes) continue;
      prefix.nodes = best[rest].nodes;
      prefix.last = cell;
    }
    const int before = timers_facing_out(neighbours, set);
    const int after = timers_facing_out(neighbours, all & ~set);
    prefix.width = std::min(before, after);
    prefix.nodes += std::pow(kNodesPerTimer, (before + after) / 2.0);
  }
  CellOrder order;
  for (CellSet set = all; set != 0; set &= ~(CellSet{1} << best[set].last)) {
    order.cells.insert(order.cells.begin(), best[set].last);
    if (set != all) order.widths.insert(order.widths.begin(), best[set].width);
  }
  return order;
}

}  // namespace mepcheck
