#include "mepcheck/model/graph/symmetry.hpp"

#include <set>

#include "mepcheck/model/graph/catalogue.hpp"
#include "mepcheck/model/graph/folding.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

std::set<std::vector<CellId>> orbits_by_trying_all(const Graph& graph) {
  std::vector<std::set<CellId>> images(graph.size());
  Permutation map = complement(graph, {});
  do {
    const auto is_kept = [&](const Link& link) { return graph.linked(map[link.first], map[link.second]); };
    if (!std::ranges::all_of(graph.links(), is_kept)) continue;
    for (CellId cell = 0; cell < graph.size(); ++cell) images[cell].insert(map[cell]);
  } while (std::ranges::next_permutation(map).found);
  std::set<std::vector<CellId>> orbits;
  for (const std::set<CellId>& orbit : images) orbits.emplace(orbit.begin(), orbit.end());
  return orbits;
}

std::set<std::vector<CellId>> found_orbits(const Graph& graph) {
  const Classes orbits = orbits_from_middle(graph, Budget(600));
  return {orbits.begin(), orbits.end()};
}

TEST(Symmetry, OrbitsAreThoseOfAllPermutations) {
  for (const Graph& graph : catalogue(5, 7))
    EXPECT_EQ(found_orbits(graph), orbits_by_trying_all(graph)) << to_graph6(graph);
}

TEST(Symmetry, CellsThatOnlyLookAlikeAreInDifferentOrbits) {
  // Every cell has four neighbours: this is the complement of a triangle and a square.
  std::vector<Link> links{{3, 5}, {4, 6}};
  for (CellId in_triangle = 0; in_triangle < 3; ++in_triangle) {
    for (CellId in_square = 3; in_square < 7; ++in_square) links.emplace_back(in_triangle, in_square);
  }
  const Graph graph = Graph::numbered(7, links);
  EXPECT_EQ(classes_of(refined(graph, Colouring(7), Budget())).size(), 1U);
  EXPECT_EQ(found_orbits(graph), (std::set<std::vector<CellId>>{{0, 1, 2}, {3, 4, 5, 6}}));
}

TEST(Symmetry, FindsTheOrbitsOfThePapersGraphsFromTheMiddle) {
  for (const auto& [graph, orbits] :
       {std::pair("ring:64", 1U), {"hypercube:6", 1U}, {"grid:8x8", 10U}, {"tree:3x3", 4U}})
    EXPECT_EQ(found_orbits(family(graph)).size(), orbits) << graph;
  EXPECT_EQ(orbits_from_middle(family("path:5"), Budget()), (Classes{{2}, {1, 3}, {0, 4}}));
}

TEST(Symmetry, EachThatIsFoundKeepsEveryLinkHoweverTheCellsAreNumbered) {
  for (const char* name : {"hypercube:4", "torus:4x5", "tree:3x3"}) {
    std::vector<CellId> order = complement(family(name), {});
    std::ranges::shuffle(order, std::mt19937(1));
    const Graph graph = induced(family(name), order);
    const std::vector<Permutation> maps = automorphisms(graph, kEnoughGenerators, Budget(600));
    EXPECT_FALSE(maps.empty());
    for (const Permutation& map : maps) {
      for (const auto& [a, b] : graph.links()) EXPECT_TRUE(graph.linked(map[a], map[b])) << name;
    }
  }
}

TEST(Symmetry, AnAutomorphismIsOneToOneAndKeepsLinks) {
  const Graph path = family("path:3");
  EXPECT_TRUE(is_automorphism(path, {2, 1, 0}));
  EXPECT_FALSE(is_automorphism(path, {0, 1, 0}));
  EXPECT_FALSE(is_automorphism(path, {1, 0, 2}));
}

TEST(Symmetry, TheTurnsOfAGridIncludeAQuarterTurn) {
  const Graph grid = family("grid:4x4");
  std::set<std::size_t> powers;
  for (const Permutation& turn : turns_of(grid, 8, Budget())) {
    EXPECT_TRUE(is_automorphism(grid, turn));
    powers.insert(powers_of(turn).size());
  }
  EXPECT_EQ(powers, (std::set<std::size_t>{2, 4}));
}

TEST(Folding, ACellMustSeeAllThatItsImageSees) {
  const Graph path = family("path:5");
  EXPECT_TRUE(is_fold(path, merged(path, {0, 1, 2, 1, 0})));
  EXPECT_FALSE(is_fold(path, merged(path, {0, 1, 1, 2, 3})));
}

TEST(Folding, MergesTwinsWhetherOrNotTheyAreLinked) {
  EXPECT_EQ(twins_merged(family("star:9")).graph.size(), 2);
  EXPECT_EQ(twins_merged(family("complete:5")).graph.size(), 1);
  EXPECT_EQ(twins_merged(family("path:4")).graph.size(), 4);
}

TEST(Folding, FindsTheMirrorsOfAGridAndTheBitCountsOfAHypercube) {
  for (const auto& [large, small] :
       {std::pair("grid:8x8", "grid:4x4"), {"hypercube:5", "grid:3x4"}, {"ring:12", "path:7"}}) {
    const Graph graph = family(large);
    const auto degrees = [](const Graph& any) {
      std::multiset<int> all;
      for (CellId cell = 0; cell < any.size(); ++cell) all.insert(any.degree(cell));
      return all;
    };
    bool found = false;
    for (const Contraction& fold : folds(graph, 100, Budget(600))) {
      EXPECT_TRUE(is_fold(graph, fold));
      found = found || degrees(fold.graph) == degrees(family(small));
    }
    EXPECT_TRUE(found) << large;
  }
}

}  // namespace
}  // namespace mepcheck
