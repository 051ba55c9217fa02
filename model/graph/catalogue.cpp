// Every connected graph has a cell whose removal leaves it connected (for a tree, a leaf). So each size grows from the
// one before by one cell, and nauty's canonical form weeds out the repeats.
#include "mepcheck/model/graph/catalogue.hpp"

#include <nauty.h>

#include <mutex>
#include <set>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

/// An adjacency matrix in nauty's layout, one word a row.
using NautyRows = std::vector<setword>;

setword nauty_bit(int cell) { return setword{1} << (WORDSIZE - 1 - cell); }

NautyRows canonical(NautyRows rows) {
  DEFAULTOPTIONS_GRAPH(options);
  options.getcanon = TRUE;
  statsblk statistics;
  std::vector<int> labels(rows.size());
  std::vector<int> partition(rows.size());
  std::vector<int> orbits(rows.size());
  NautyRows result(rows.size());
  densenauty(rows.data(), labels.data(), partition.data(), orbits.data(), &options, &statistics, 1,
             static_cast<int>(rows.size()), result.data());
  return result;
}

NautyRows with_new_cell(NautyRows rows, unsigned neighbours) {
  const auto added = static_cast<int>(rows.size());
  rows.push_back(0);
  for (int cell = 0; cell < added; ++cell) {
    if ((neighbours >> cell & 1U) == 0) continue;
    rows[cell] |= nauty_bit(added);
    rows[added] |= nauty_bit(cell);
  }
  return rows;
}

Graph from_rows(const NautyRows& rows) {
  std::vector<Link> links;
  for (int a = 0; a < std::ssize(rows); ++a) {
    for (int b = 0; b < a; ++b) {
      if ((rows[a] & nauty_bit(b)) != 0) links.emplace_back(a, b);
    }
  }
  return Graph::numbered(static_cast<int>(rows.size()), std::move(links));
}

}  // namespace

std::vector<Graph> catalogue(int most_cells, int most_tree_cells) {
  if (most_cells > kLargestCatalogued || most_tree_cells > kLargestCataloguedTree) {
    refuse("the catalogue ends at graphs of {} cells and trees of {}", kLargestCatalogued, kLargestCataloguedTree);
  }
  static std::mutex nauty_mutex;  // not every build of nauty keeps its workspace per thread
  const std::scoped_lock lock(nauty_mutex);
  std::vector<Graph> graphs;
  std::set<NautyRows> level{NautyRows{0}};
  for (int cells = 1; cells <= std::max(most_cells, most_tree_cells); ++cells) {
    const bool only_trees = cells >= most_cells;
    std::set<NautyRows> next;
    for (const NautyRows& rows : level) {
      const Graph& graph = graphs.emplace_back(from_rows(rows));
      if (only_trees && (cells >= most_tree_cells || std::ssize(graph.links()) >= cells)) continue;
      for (unsigned neighbours = 1; neighbours < 1U << cells;
           neighbours = only_trees ? 2 * neighbours : neighbours + 1) {
        next.insert(canonical(with_new_cell(rows, neighbours)));
      }
    }
    level = std::move(next);
  }
  return graphs;
}

}  // namespace mepcheck
