#include "mepcheck/properties/patterns.hpp"

#include <algorithm>
#include <map>

namespace mepcheck {
namespace {

NeighbourKind neighbour_kind(CellId cell, CellId neighbour, const std::vector<CellId>& pioneers,
                             const std::vector<CellPattern>& patterns) {
  if (pioneers[cell] == neighbour) return NeighbourKind::parent;
  if (pioneers[neighbour] == cell) return NeighbourKind::child;
  return patterns[cell].origin == patterns[neighbour].origin ? NeighbourKind::family : NeighbourKind::alien;
}

}  // namespace

std::vector<CellPattern> patterns_of(const Graph& graph, const std::vector<CellId>& pioneers) {
  std::vector<CellPattern> patterns(graph.size());
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    patterns[cell].source = pioneers[cell] == kNoCell;
    CellId top = cell;
    while (patterns[top].origin == kNoCell && pioneers[top] != kNoCell) top = pioneers[top];
    const CellId origin = patterns[top].origin == kNoCell ? top : patterns[top].origin;
    for (CellId on = cell; on != kNoCell && patterns[on].origin == kNoCell; on = pioneers[on])
      patterns[on].origin = origin;
  }
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    CellPattern& pattern = patterns[cell];
    for (const CellId neighbour : graph.neighbours(cell)) {
      const NeighbourKind kind = neighbour_kind(cell, neighbour, pioneers, patterns);
      if (kind == NeighbourKind::child) ++pattern.children;
      if (kind == NeighbourKind::alien) pattern.border = Border::bank;
      if (kind == NeighbourKind::family && pattern.border == Border::flat) pattern.border = Border::ridge;
    }
  }
  return patterns;
}

std::optional<std::string> lemma6_fault(const Graph& graph, const std::vector<CellPattern>& patterns) {
  const auto sinks = std::ranges::count_if(patterns, &CellPattern::sink);
  const bool is_tree = std::ssize(graph.links()) + 1 == graph.size();
  std::vector<int> region_sinks(graph.size(), 0);
  for (const CellPattern& pattern : patterns) region_sinks[pattern.origin] += pattern.sink() ? 1 : 0;
  if (sinks < std::ranges::count_if(patterns, &CellPattern::source)) return "BP2: there are fewer sinks than sources";
  std::map<int, int> flat_of_degree;
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    const CellPattern& pattern = patterns[cell];
    if (region_sinks[pattern.origin] == 0) return "BP1: a region has no sink";
    if (!pattern.sink() && patterns[pattern.origin].sink())
      return "BP3: a region has a non-sink, but its source is a sink";
    if (is_tree && pattern.border == Border::ridge) return "BP4: a tree has a ridge cell";
    if (pattern.source && region_sinks[cell] < pattern.children)
      return "BP6: a source has more children than its region has sinks";
    if (pattern.border != Border::flat || graph.degree(cell) < 2) continue;
    if (pattern.sink()) return "BP5: a flat cell of degree 2 or more is a sink";
    const int flat_cells = ++flat_of_degree[graph.degree(cell)];
    if (sinks < (graph.degree(cell) - 2) * flat_cells + 1) {
      return "BP7: there are too few sinks for the flat cells";
    }
  }
  return std::nullopt;
}

}  // namespace mepcheck
