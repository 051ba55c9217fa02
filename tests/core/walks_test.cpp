// Each technique behind K and L is held against brute force alone, since in `shape_of` one that finishes first would
// hide an unsound bound of another.
#include <gtest/gtest.h>

#include <bit>
#include <numeric>
#include <random>
#include <utility>

#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/model/graph/walks/best_walk.hpp"
#include "mepcheck/model/graph/walks/branching.hpp"
#include "mepcheck/model/graph/walks/counting.hpp"
#include "mepcheck/model/graph/walks/cut_sets.hpp"
#include "mepcheck/model/graph/walks/greedy.hpp"
#include "mepcheck/model/graph/walks/hub_prices.hpp"
#include "mepcheck/model/graph/walks/rotations.hpp"
#include "mepcheck/model/graph/walks/rules.hpp"
#include "mepcheck/model/graph/walks/twins.hpp"

namespace mepcheck::walks {
namespace {

constexpr int kSampledGraphs = 1500;
constexpr int kMostSampledCells = 11;
constexpr int kAboveAnyScore = 1000;

/// Lists, for each set of cells, where a path through just those can end. It shares nothing with the techniques.
class EveryWalk {
 public:
  explicit EveryWalk(const Graph& graph) : around_(graph.size(), 0) {
    for (const auto& [a, b] : graph.links()) {
      around_[a] |= bit(b);
      around_[b] |= bit(a);
    }
    for (CellId start = 0; start < graph.size(); ++start) list_from(start);
  }

  /// Zero if there is no walk.
  [[nodiscard]] int best_score(const std::vector<int>& tails) const {
    int best = 0;
    for (std::size_t start = 0; start < around_.size(); ++start) {
      for (std::size_t end = 0; end < around_.size(); ++end) {
        const int cells = most_cells_[start][end];
        if (!tails.empty() && cells >= 2) best = std::max(best, cells + tails[start] + tails[end]);
        if (tails.empty() && cells >= 3 && (around_[start] & bit(end)) != 0) best = std::max(best, cells);
      }
    }
    return best;
  }

 private:
  static unsigned bit(std::size_t cell) { return 1U << cell; }

  void list_from(CellId start) {
    std::vector<int>& most_cells = most_cells_.emplace_back(around_.size(), 0);
    std::vector<unsigned> table(bit(around_.size()), 0);
    const auto sets = static_cast<unsigned>(table.size());
    unsigned* const ends = table.data();  // the tests are not optimised
    ends[bit(start)] = bit(start);
    for (unsigned cells = 0; cells < sets; ++cells) {
      for (unsigned waiting = ends[cells]; waiting != 0; waiting &= waiting - 1) {
        const int end = std::countr_zero(waiting);
        most_cells[end] = std::max(most_cells[end], std::popcount(cells));
        for (unsigned free = around_[end] & ~cells; free != 0; free &= free - 1) {
          const unsigned next = free & ~(free - 1);
          ends[cells | next] |= next;
        }
      }
    }
  }

  std::vector<unsigned> around_;
  std::vector<std::vector<int>> most_cells_;  // by start and end
};

/// Builds a graph cell by cell.
struct Sketch {
  int cells = 0;
  std::vector<Link> links;

  std::vector<CellId> add_cells(int count) {
    std::vector<CellId> added(count);
    std::iota(added.begin(), added.end(), cells);
    cells += count;
    return added;
  }
  void link_all(const std::vector<CellId>& these, const std::vector<CellId>& those) {
    for (const CellId a : these) {
      for (const CellId b : those) links.emplace_back(a, b);
    }
  }
  [[nodiscard]] Graph graph() const { return Graph::numbered(cells, links); }
};

class GraphDice {
 public:
  explicit GraphDice(unsigned seed) : random_(seed) {}

  int roll(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }

  Link any_link(int cells) { return {roll(0, cells - 1), roll(0, cells - 1)}; }

  /// It may be disconnected.
  Graph any_graph(int cells) {
    Sketch sketch;
    switch (roll(0, 5)) {
      case 0:
        scatter_links(sketch, sketch.add_cells(cells), roll(15, 70));
        break;
      case 1:
        add_tree_with_chords(sketch, cells);
        break;
      case 2:
        add_groups_under_spines(sketch, cells, 1);
        break;
      case 3:
        add_groups_under_spines(sketch, cells, 3);
        break;
      case 4:
        add_ears(sketch, cells);
        break;
      default:
        add_glued_pieces(sketch, cells);
    }
    return shuffled(sketch);
  }

  /// Each has one cell in common with those before it.
  Graph glued_graphs(int count, int least_cells, int most_cells) {
    Sketch sketch;
    sketch.add_cells(1);
    for (; count > 0; --count) {
      const Graph piece = any_graph(roll(least_cells, most_cells));
      const CellId joint = roll(0, sketch.cells - 1);
      std::vector<CellId> image = sketch.add_cells(piece.size() - 1);
      image.push_back(joint);
      for (const auto& [a, b] : piece.links()) sketch.links.emplace_back(image[a], image[b]);
    }
    return sketch.graph();
  }

 private:
  void scatter_links(Sketch& sketch, const std::vector<CellId>& cells, int percent) {
    for (const CellId a : cells) {
      for (const CellId b : cells) {
        if (a < b && roll(1, 100) <= percent) sketch.links.emplace_back(a, b);
      }
    }
  }

  void add_tree_with_chords(Sketch& sketch, int cells) {
    sketch.add_cells(cells);
    for (CellId cell = 1; cell < cells; ++cell) sketch.links.emplace_back(roll(0, cell - 1), cell);
    for (int chords = roll(0, cells / 2); chords > 0; --chords) sketch.links.push_back(any_link(cells));
  }

  void add_groups_under_spines(Sketch& sketch, int cells, int largest_group) {
    const std::vector<CellId> spines = sketch.add_cells(roll(1, std::min(4, cells)));
    scatter_links(sketch, spines, roll(0, 2) * 40);
    const int percent = std::min(100, roll(50, 130));
    while (sketch.cells < cells) {
      const std::vector<CellId> group = sketch.add_cells(roll(1, std::min(largest_group, cells - sketch.cells)));
      scatter_links(sketch, group, 80);
      for (const CellId spine : spines) {
        if (roll(1, 100) <= percent) sketch.link_all({spine}, group);
      }
    }
  }

  void add_ears(Sketch& sketch, int cells) {
    sketch.add_cells(1);
    while (sketch.cells < cells) {
      CellId from = roll(0, sketch.cells - 1);
      const CellId to = roll(0, sketch.cells - 1);
      for (const CellId cell : sketch.add_cells(roll(0, std::min(3, cells - sketch.cells))))
        sketch.links.emplace_back(std::exchange(from, cell), cell);
      sketch.links.emplace_back(from, to);
    }
  }

  void add_glued_pieces(Sketch& sketch, int cells) {
    sketch.add_cells(1);
    while (sketch.cells < cells) {
      const CellId joint = roll(0, sketch.cells - 1);
      std::vector<CellId> piece = sketch.add_cells(roll(1, std::min(5, cells - sketch.cells)));
      piece.push_back(joint);
      scatter_links(sketch, piece, roll(55, 100));
    }
  }

  Graph shuffled(Sketch sketch) {
    std::vector<CellId> image = Sketch().add_cells(sketch.cells);
    for (int i = 1; i < sketch.cells; ++i) std::swap(image[i], image[roll(0, i)]);
    for (Link& link : sketch.links) link = {image[link.first], image[link.second]};
    return sketch.graph();
  }

  std::minstd_rand random_;
};

struct SolvedProblem {
  WalkProblem problem;
  int truth;
};

std::ostream& operator<<(std::ostream& out, const SolvedProblem& solved) {
  return out << "links " << testing::PrintToString(solved.problem.graph.links()) << ", tails "
             << testing::PrintToString(solved.problem.tails);
}

/// For each graph: its cycle, its path, and its path with tails.
const std::vector<SolvedProblem>& solved_problems() {
  static const std::vector<SolvedProblem> problems = [] {
    GraphDice dice(1);
    std::vector<SolvedProblem> all;
    for (int i = 0; i < kSampledGraphs; ++i) {
      const Graph graph = dice.any_graph(dice.roll(4, kMostSampledCells));
      const EveryWalk every_walk(graph);
      std::vector<int> some_tails(graph.size());
      for (int& tail : some_tails) tail = dice.roll(0, 1) * dice.roll(0, 2) * dice.roll(1, 6);
      for (const std::vector<int>& tails : {{}, std::vector<int>(graph.size(), 0), some_tails})
        all.push_back({{graph, tails}, every_walk.best_score(tails)});
    }
    return all;
  }();
  return problems;
}

WalkRecord blank_record(const WalkProblem& problem) { return {problem, {0, kAboveAnyScore}}; }

TEST(Walks, CountingBoundsEachBlock) {
  for (const SolvedProblem& solved : solved_problems()) {
    if (!solved.problem.wants_cycle()) continue;
    int most_on_cycle = 0;
    for_each_block(solved.problem.graph, [&](const Block& block) {
      most_on_cycle = std::max(most_on_cycle, block.most_on_cycle);
      if (block.most_on_path == std::ssize(block.cells)) return;
      EXPECT_GE(block.most_on_path, EveryWalk(block.graph).best_score(std::vector<int>(block.cells.size(), 0)));
    });
    ASSERT_GE(most_on_cycle, solved.truth) << solved;
  }
}

TEST(Walks, CutSetsBoundTheScore) {
  int sharp = 0;
  for (const SolvedProblem& solved : solved_problems()) {
    const int bound = cut_set_bound(solved.problem);
    ASSERT_GE(bound, solved.truth) << solved;
    if (bound == solved.truth && bound < solved.problem.graph.size()) ++sharp;
  }
  EXPECT_GT(sharp, kSampledGraphs / 4);
}

TEST(Walks, SpareTwinsAreNotMissed) {
  int reduced = 0;
  for (const SolvedProblem& solved : solved_problems()) {
    const std::vector<CellId> spare = spare_twins(solved.problem);
    if (spare.empty()) continue;
    ++reduced;
    const WalkProblem smaller = restricted(solved.problem, complement(solved.problem.graph, spare));
    ASSERT_EQ(EveryWalk(smaller.graph).best_score(smaller.tails), solved.truth) << solved;
  }
  EXPECT_GT(reduced, kSampledGraphs / 10);
}

TEST(Walks, BranchingIsExactOrSaysNothing) {
  for (const SolvedProblem& solved : solved_problems()) {
    WalkRecord record = blank_record(solved.problem);
    Effort little = 100;
    branch_and_bound(record, little);
    ASSERT_GE(record.upper(), solved.truth) << solved;
    Effort ample = kFullEffort;
    branch_and_bound(record, ample);
    ASSERT_EQ((Range{record.best_score(), record.upper()}), (Range{solved.truth, solved.truth})) << solved;
  }
}

TEST(Walks, TablesWithoutHubsAreExact) {
  std::minstd_rand random;
  int finished = 0;
  for (const SolvedProblem& solved : solved_problems()) {
    WalkRecord record = blank_record(solved.problem);
    const WeightedGraph weighted(solved.problem);
    Effort effort = 60'000;
    const Elimination plan = eliminate(weighted.graph(), kMostWidth, random, effort);
    const bool built = bound_by_tables(weighted, plan, record, effort);
    const Range expected = built ? Range{solved.truth, solved.truth} : Range{0, kAboveAnyScore};
    ASSERT_EQ((Range{record.best_score(), record.upper()}), expected) << solved;
    if (built) ++finished;
  }
  EXPECT_GT(finished, 2 * kSampledGraphs);
  EXPECT_LT(finished, std::ssize(solved_problems()));
}

TEST(Walks, TablesUseEverySlot) {
  GraphDice dice(2);
  std::minstd_rand random;
  for (const SolvedProblem& solved : std::span(solved_problems()).first(kSampledGraphs / 3)) {
    WalkRecord record = blank_record(solved.problem);
    const WeightedGraph weighted(solved.problem);
    Effort effort = kQuickEffort;
    Elimination plan = eliminate(weighted.graph(), dice.roll(2, 4), random, effort);
    for (const CellId cell : plan.order) plan.slot[cell] = kMostWidth - plan.slot[cell];
    ASSERT_TRUE(bound_by_tables(weighted, plan, record, effort)) << solved;
    ASSERT_GE(record.upper(), solved.truth) << solved;
    ASSERT_TRUE(!plan.hubs.empty() || record.settled()) << solved;
  }
}

TEST(Walks, HubPricesBoundTheScore) {
  GraphDice dice(3);
  std::minstd_rand random;
  int with_hubs = 0;
  int sharp = 0;
  for (const SolvedProblem& solved : solved_problems()) {
    // The search aims just below the truth, where only an unsound bound can get.
    WalkRecord record(solved.problem, {std::max(0, solved.truth - 1), kAboveAnyScore});
    const WeightedGraph weighted(solved.problem);
    Effort effort = 10'000;
    const Elimination plan = eliminate(weighted.graph(), dice.roll(0, 3), random, effort);
    if (plan.hubs.empty()) continue;
    ++with_hubs;
    bound_by_tables(weighted, plan, record, effort);
    ASSERT_GE(record.upper(), solved.truth) << solved;
    if (record.upper() == solved.truth) ++sharp;
  }
  EXPECT_GT(with_hubs, kSampledGraphs);
  EXPECT_GT(sharp, with_hubs / 2);
}

TEST(Walks, ACycleThatAvoidsTheHubsCounts) {
  Sketch sketch;
  const std::vector<CellId> ring = sketch.add_cells(12);
  for (const CellId cell : ring) sketch.links.emplace_back(cell, (cell + 1) % ring.size());
  const std::vector<CellId> clique = sketch.add_cells(5);
  sketch.link_all(clique, clique);
  const WalkProblem problem{sketch.graph(), {}};
  WalkRecord record = blank_record(problem);
  std::minstd_rand random;
  Effort effort = kQuickEffort;
  const Elimination plan = eliminate(problem.graph, 2, random, effort);
  ASSERT_FALSE(plan.hubs.empty());
  bound_by_tables(WeightedGraph(problem), plan, record, effort);
  EXPECT_EQ(record.upper(), 12);
}

/// Graphs that are too large for brute force leave the search for prices the time to add rules.
TEST(Walks, HubPricesBoundWhatExactTablesFind) {
  GraphDice dice(7);
  std::minstd_rand random;
  int compared = 0;
  for (int i = 0; i < kSampledGraphs / 10; ++i) {
    WalkProblem problem{dice.any_graph(dice.roll(15, 40)), {}};
    for (int cell = 0; i % 2 == 1 && cell < problem.graph.size(); ++cell) problem.tails.push_back(dice.roll(0, 3));
    const WeightedGraph weighted(problem);
    const auto bounded = [&](int width, int floor) {
      WalkRecord record(problem, {floor, kAboveAnyScore});
      Effort effort = 200'000;
      bound_by_tables(weighted, eliminate(weighted.graph(), width, random, effort), record, effort);
      return Range{record.best_score(), record.upper()};
    };
    const Range exact = bounded(kMostWidth, 0);
    if (!exact.exact()) continue;
    ++compared;
    ASSERT_GE(bounded(dice.roll(0, 2), exact.lower - 1).upper, exact.lower) << SolvedProblem{problem, exact.lower};
  }
  EXPECT_GT(compared, kSampledGraphs / 20);
}

/// The highest sum of `factors`, which are by cell and cell, on a cycle that starts with `walk` at its least cell.
int most_on_a_cycle(const Graph& graph, const std::vector<std::vector<int>>& factors, Walk& walk, int sum) {
  int most = 0;
  for (const CellId next : graph.neighbours(walk.back())) {
    const int with_next = sum + factors[walk.back()][next];
    if (next == walk.front() && walk.size() > 2) most = std::max(most, with_next);
    if (next < walk.front() || std::ranges::count(walk, next) > 0) continue;
    walk.push_back(next);
    most = std::max(most, most_on_a_cycle(graph, factors, walk, with_next));
    walk.pop_back();
  }
  return most;
}

bool every_cycle_keeps(const Graph& graph, const Rule& rule) {
  std::vector factors(graph.size(), std::vector<int>(graph.size(), 0));
  for (const Rule::Term& term : rule.terms) {
    const auto [a, b] = graph.links()[term.link];
    factors[a][b] = factors[b][a] = term.factor;
  }
  for (CellId start = 0; start < graph.size(); ++start) {
    Walk walk{start};
    if (most_on_a_cycle(graph, factors, walk, 0) > Rule::kLimit) return false;
  }
  return true;
}

TEST(Walks, EveryCycleKeepsTheRules) {
  GraphDice dice(8);
  int found = 0;
  for (int i = 0; i < 2 * kSampledGraphs; ++i) {
    const Graph graph = dice.any_graph(dice.roll(6, 8));
    std::vector<int> shares(graph.links().size());
    for (int& share : shares) share = dice.roll(0, 1) == 0 ? 0 : dice.roll(0, 2 * RuleFinder::kWholeShare);
    Effort effort = kQuickEffort;
    for (const Rule& rule : RuleFinder(graph).broken_by(shares, by_degree(graph), effort)) {
      ASSERT_TRUE(every_cycle_keeps(graph, rule)) << testing::PrintToString(graph.links());
      ++found;
    }
  }
  EXPECT_GT(found, kSampledGraphs / 5);
}

TEST(Walks, RotationsImproveOnGreedyWalks) {
  std::minstd_rand random;
  int missed_before = 0;
  int missed_after = 0;
  for (const SolvedProblem& solved : solved_problems()) {
    if (!is_connected(solved.problem.graph)) continue;
    WalkRecord record(solved.problem, {0, solved.truth});
    const GreedyWalk greedy = walk_greedily(solved.problem.graph, 0);
    record.offer(solved.problem.wants_cycle() ? greedy.cycle : greedy.path);
    if (!record.settled()) ++missed_before;
    Effort effort = 20'000;
    improve_by_rotations(WeightedGraph(solved.problem), record, random, effort);
    if (!record.settled()) ++missed_after;
  }
  EXPECT_LT(missed_after, missed_before / 10);
}

TEST(Walks, TheRecordRefusesWhatIsFalse) {
  const WalkProblem problem{Graph::numbered(4, {{0, 1}, {1, 2}, {2, 0}, {2, 3}}), {}};
  WalkRecord record = blank_record(problem);
  for (const Walk& walk : {Walk{0, 1}, Walk{0, 1, 2, 3}, Walk{0, 2, 3, 2}, Walk{0, 3, 2}})
    EXPECT_THROW(record.offer(walk), std::logic_error);
  record.offer({0, 1, 2});
  EXPECT_THROW(record.cap(2), std::logic_error);
}

void expect_shape_holds(const Graph& graph, int cycle, int path, Effort little) {
  SCOPED_TRACE(testing::PrintToString(graph.links()));
  const Shape rough = shape_of(graph, little);
  EXPECT_TRUE(rough.circumference.range.lower <= cycle && cycle <= rough.circumference.range.upper);
  EXPECT_TRUE(rough.longest_path.lower <= path && path <= rough.longest_path.upper);
  EXPECT_EQ(circumference(graph).range, (Range{cycle, cycle}));
  EXPECT_EQ(longest_path(graph), (Range{path, path}));
}

TEST(Walks, BlocksAddUp) {
  GraphDice dice(4);
  for (int i = 0; i < kSampledGraphs; ++i) {
    const Graph graph = dice.any_graph(dice.roll(1, kMostSampledCells + 2));
    const EveryWalk every_walk(graph);
    const int path = std::max(0, every_walk.best_score(std::vector<int>(graph.size(), 0)) - 1);
    expect_shape_holds(graph, every_walk.best_score({}), path, dice.roll(0, 400) * std::ssize(graph.links()));
  }
}

TEST(Walks, BlocksAddUpAsInASearchOfTheWholeGraph) {
  GraphDice dice(5);
  for (int i = 0; i < kSampledGraphs / 5; ++i) {
    const Graph graph = dice.glued_graphs(dice.roll(2, 5), 2, 9);
    const auto searched = [&](const std::vector<int>& tails) {
      const WalkProblem problem{graph, tails};
      WalkRecord record = blank_record(problem);
      Effort effort = kFullEffort;
      branch_and_bound(record, effort);
      return record.upper();
    };
    const int path = std::max(0, searched(std::vector<int>(graph.size(), 0)) - 1);
    expect_shape_holds(graph, searched({}), path, dice.roll(200, 300) * std::ssize(graph.links()));
  }
}

/// These blocks are too hard for the least effort that searches them, so tails that are only bounded get added up.
TEST(Walks, OpenBlocksAddUp) {
  GraphDice dice(9);
  int open = 0;
  for (int i = 0; i < kSampledGraphs / 10; ++i) {
    const Graph graph = dice.glued_graphs(3, 15, 30);
    const Range rough = longest_path(graph, 200 * std::ssize(graph.links()));
    const Range fine = longest_path(graph, kQuickEffort / 2);
    ASSERT_LE(fine.lower, rough.upper) << testing::PrintToString(graph.links());
    ASSERT_LE(rough.lower, fine.upper) << testing::PrintToString(graph.links());
    if (rough.lower < fine.lower) ++open;
  }
  EXPECT_GT(open, kSampledGraphs / 100);
}

/// The spines are in a row, and the leaves of a rack are all linked.
Graph spine_and_leaf(int spine_count, int racks, int leaves_in_rack) {
  Sketch sketch;
  const std::vector<CellId> spines = sketch.add_cells(spine_count);
  for (CellId spine = 1; spine < spine_count; ++spine) sketch.links.emplace_back(spine - 1, spine);
  for (int rack = 0; rack < racks; ++rack) {
    const std::vector<CellId> leaves = sketch.add_cells(leaves_in_rack);
    sketch.link_all(leaves, leaves);
    sketch.link_all(leaves, spines);
  }
  return sketch.graph();
}

/// Of switches with `2 * half` ports, and with its hosts.
Graph fat_tree(int half) {
  Sketch sketch;
  std::vector<std::vector<CellId>> cores(half);
  for (auto& group : cores) group = sketch.add_cells(half);
  for (int pod = 0; pod < 2 * half; ++pod) {
    const std::vector<CellId> upper = sketch.add_cells(half);
    const std::vector<CellId> lower = sketch.add_cells(half);
    sketch.link_all(upper, lower);
    for (int i = 0; i < half; ++i) {
      sketch.link_all({upper[i]}, cores[i]);
      sketch.link_all({lower[i]}, sketch.add_cells(half));
    }
  }
  return sketch.graph();
}

/// A wheel in which each two neighbours on the rim share `leaves` more cells.
Graph wheel_of_stars(int rim_cells, int leaves) {
  Sketch sketch;
  const std::vector<CellId> rim = sketch.add_cells(rim_cells);
  sketch.link_all(sketch.add_cells(1), rim);
  for (const CellId cell : rim) {
    const CellId next = (cell + 1) % rim_cells;
    sketch.links.emplace_back(cell, next);
    sketch.link_all({cell, next}, sketch.add_cells(leaves));
  }
  return sketch.graph();
}

void expect_exact_shape(const Graph& graph, int cycle, int path) {
  const Shape shape = shape_of(graph, kFullEffort);
  EXPECT_EQ(shape.circumference.range, (Range{cycle, cycle})) << graph.size() << " cells";
  EXPECT_EQ(shape.longest_path, (Range{path, path})) << graph.size() << " cells";
}

TEST(Walks, DataCentresAreExact) {
  for (const int spines : {2, 4, 7, 16}) {
    for (const int rack : {1, 2, 5})
      expect_exact_shape(spine_and_leaf(spines, 40, rack), spines * (rack + 1), spines * (rack + 1) + rack - 1);
  }
  expect_exact_shape(spine_and_leaf(4, 3000, 1), 8, 8);
  for (const int half : {2, 3, 4, 6}) expect_exact_shape(fat_tree(half), 4 * half * half, 4 * half * half + 2);
  for (const int rim : {5, 30, 300}) expect_exact_shape(wheel_of_stars(rim, 8), 2 * rim, 2 * rim);
}

TEST(Walks, TheSameEffortGivesTheSameCycle) {
  GraphDice dice(6);
  Sketch sketch;
  sketch.add_cells(200);
  for (int i = 0; i < 330; ++i) sketch.links.push_back(dice.any_link(sketch.cells));
  const Circumference first = circumference(sketch.graph());
  const Circumference second = circumference(sketch.graph());
  EXPECT_EQ(first.range, second.range);
  EXPECT_EQ(first.cycle, second.cycle);
}

}  // namespace
}  // namespace mepcheck::walks
