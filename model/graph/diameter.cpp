// A search from v bounds every cell's eccentricity by the triangle inequality, so real networks need only a few.
// Very symmetric graphs need one from every cell, and those run 64 to a machine word.
#include "mepcheck/model/graph/diameter.hpp"

#include <algorithm>
#include <cstdint>

namespace mepcheck {
namespace {

void search_from_all(const Graph& graph, const std::vector<CellId>& sources, Diameter& result) {
  for (std::size_t first = 0; first < sources.size(); first += 64) {
    std::vector<std::uint64_t> seen(graph.size(), 0);
    for (std::size_t i = first; i < std::min(first + 64, sources.size()); ++i) {
      seen[sources[i]] = std::uint64_t{1} << (i - first);
    }
    std::vector<std::uint64_t> next(graph.size());
    for (int distance = 1;; ++distance, seen.swap(next)) {
      CellId reached = kNoCell;
      for (CellId cell = 0; cell < graph.size(); ++cell) {
        std::uint64_t word = seen[cell];
        for (const CellId neighbour : graph.neighbours(cell)) word |= seen[neighbour];
        if (word != seen[cell]) reached = cell;
        next[cell] = word;
      }
      if (reached == kNoCell) break;
      if (distance > result.range.lower) result = {{distance, result.range.upper}, reached};
    }
  }
  result.range.upper = result.range.lower;
}

}  // namespace

Diameter diameter(const Graph& graph, Effort effort) {
  const long pass = graph.size() + 2 * std::ssize(graph.links());
  const bool is_tree = std::ssize(graph.links()) + 1 == graph.size();
  Diameter result{{0, graph.size() - 1}, 0};
  std::vector<Range> eccentricity(graph.size(), result.range);
  std::vector<CellId> open = complement(graph, {});
  for (long searches = 0; searches < std::max(6L, 4 * effort / pass); ++searches) {
    // The cell that may be the most remote raises the lower bound; the most central one lowers the upper.
    const CellId source =
        searches % 2 == 1
            ? *std::ranges::max_element(open, {}, [&](CellId c) { return eccentricity[c].upper; })
            : static_cast<CellId>(std::ranges::min_element(eccentricity, {},
                                                           [](Range e) {
                                                             return e.exact() ? kMostCells
                                                                              : static_cast<std::size_t>(e.lower);
                                                           }) -
                                  eccentricity.begin());
    const Forest forest = breadth_first(graph, {source});
    const int reach = forest.distance[forest.order.back()];
    if (is_tree) {
      const Forest back = breadth_first(graph, {forest.order.back()});
      const int length = back.distance[back.order.back()];
      return {{length, length}, forest.order.back()};
    }
    if (reach > result.range.lower) result = {{reach, result.range.upper}, source};
    int upper = 0;
    for (CellId cell = 0; cell < graph.size(); ++cell) {
      Range& e = eccentricity[cell];
      const int distance = forest.distance[cell];
      e = {std::max({e.lower, distance, reach - distance}), std::min(e.upper, reach + distance)};
      upper = std::max(upper, e.upper);
    }
    result.range.upper = upper;
    std::erase_if(open, [&](CellId cell) { return eccentricity[cell].upper <= result.range.lower; });
    if (open.empty()) return result;
    if (searches >= 16 && (std::ssize(open) / 64 + 1) * result.range.lower <= 20 * effort / pass) {
      search_from_all(graph, open, result);
      break;
    }
  }
  return result;
}

}  // namespace mepcheck
