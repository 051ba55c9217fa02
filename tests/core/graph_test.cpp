#include "mepcheck/model/graph/catalogue.hpp"
#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

TEST(Families, HaveTheirSizes) {
  const std::vector<std::tuple<const char*, int, std::size_t>> sizes{
      {"path:1", 1, 0},      {"ring:2", 2, 1},     {"ring:5", 5, 5},      {"star:5", 5, 4},
      {"complete:5", 5, 10}, {"grid:3x4", 12, 17}, {"torus:3x4", 12, 24}, {"hypercube:4", 16, 32},
      {"tree:2x4", 31, 30},  {"spider:4x2", 9, 8}, {"g6:C~", 4, 6}};
  for (const auto& [spec, cells, links] : sizes) {
    EXPECT_EQ(family(spec).size(), cells) << spec;
    EXPECT_EQ(family(spec).links().size(), links) << spec;
  }
}

TEST(Families, RefuseWhatIsMalformedOrHuge) {
  for (const char* spec : {"grid:4", "ring:-3", "ring:", "ring:2.5"}) EXPECT_REFUSED(family(spec), "whole numbers");
  for (const char* spec :
       {"hypercube:64", "complete:100000", "tree:9x99", "grid:99999999999999999999x2", "g6:~~~~~~~~"})
    EXPECT_REFUSED(family(spec), "limit");
  EXPECT_REFUSED(family("path:0"), "at least one cell");
  EXPECT_REFUSED(family("g6:E~"), "characters");
}

RC_GTEST_PROP(Graph6, RoundTrips, ()) {
  const Graph graph = *gen::connected_graph(1, 80);
  RC_ASSERT(from_graph6(to_graph6(graph)) == graph);
}

TEST(Catalogue, HasTheKnownNumbersOfGraphsAndTrees) {
  std::vector<int> counts(11);
  for (const Graph& graph : catalogue(6, 10)) ++counts[graph.size()];
  EXPECT_EQ(counts, (std::vector{0, 1, 1, 2, 6, 21, 112, 11, 23, 47, 106}));
}

struct BruteShape {
  int diameter = 0, cycle = 0, path = 0;

  explicit BruteShape(const Graph& graph) {
    for (CellId cell = 0; cell < graph.size(); ++cell) {
      diameter = std::max(diameter, std::ranges::max(breadth_first(graph, {cell}).distance));
      std::vector<CellId> cells{cell};
      walk(graph, cells);
    }
  }

  void walk(const Graph& graph, std::vector<CellId>& cells) {
    const auto length = static_cast<int>(cells.size());
    path = std::max(path, length - 1);
    if (length > 2 && graph.linked(cells.front(), cells.back())) cycle = std::max(cycle, length);
    for (const CellId next : graph.neighbours(cells.back())) {
      if (std::ranges::count(cells, next) > 0) continue;
      cells.push_back(next);
      walk(graph, cells);
      cells.pop_back();
    }
  }
};

bool is_cycle(const Graph& graph, const std::vector<CellId>& cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!graph.linked(cells[i], cells[(i + 1) % cells.size()]) || std::ranges::count(cells, cells[i]) > 1) return false;
  }
  return true;
}

bool shape_is_right(const Graph& graph) {
  const BruteShape truth(graph);
  const Shape full = shape_of(graph);
  const Shape lazy = shape_of(graph, 0);
  const auto within = [](Range range, int value) { return range.lower <= value && value <= range.upper; };
  return full.exact() && full.diameter.range.lower == truth.diameter && full.circumference.range.lower == truth.cycle &&
         full.longest_path.lower == truth.path && std::ssize(full.circumference.cycle) == truth.cycle &&
         is_cycle(graph, full.circumference.cycle) && is_cycle(graph, lazy.circumference.cycle) &&
         within(lazy.diameter.range, truth.diameter) && within(lazy.circumference.range, truth.cycle) &&
         within(lazy.longest_path, truth.path);
}

TEST(Shape, MatchesBruteForceOnAllSmallGraphs) {
  for (const Graph& graph : catalogue(6, 8)) EXPECT_TRUE(shape_is_right(graph)) << to_graph6(graph);
}

RC_GTEST_PROP(Shape, MatchesBruteForceWithLongChains, ()) {
  const Graph frame = *gen::connected_graph(3, 8);
  std::vector<Link> links;
  int cells = frame.size();
  for (auto [from, to] : frame.links()) {
    for (int inner = pick(0, 1) * pick(0, 3); inner > 0; --inner)
      links.emplace_back(std::exchange(from, cells), cells), ++cells;
    links.emplace_back(from, to);
  }
  RC_ASSERT(shape_is_right(Graph::numbered(cells, links)));
}

TEST(Shape, IsExactOnLargeRegularGraphs) {
  EXPECT_EQ(diameter(family("hypercube:9")).range, (Range{9, 9}));
  EXPECT_EQ(diameter(family("torus:15x20")).range, (Range{17, 17}));
  EXPECT_EQ(circumference(family("ring:5000")).range, (Range{5000, 5000}));
  EXPECT_EQ(circumference(family("grid:5x5")).range, (Range{24, 24}));
  EXPECT_EQ(longest_path(family("grid:16x16")), (Range{255, 255}));
}

TEST(Shape, FindsACycleOfAWantedLength) {
  const Graph grid = family("grid:4x4");
  EXPECT_EQ(find_cycle(grid, {5, 7}).size(), 6U);
  EXPECT_TRUE(is_cycle(grid, find_cycle(grid, {5, 7})));
  EXPECT_TRUE(find_cycle(grid, {5, 5}).empty());
}

}  // namespace
}  // namespace mepcheck
