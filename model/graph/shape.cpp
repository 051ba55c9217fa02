// Longest cycles and paths. The theorems need upper bounds on K and L, so those are what must be right; a lower bound
// is always a walk that was really found.
//
// A block is a maximal piece that no single cell cuts. A cycle stays within one block. A simple path that has left a
// block through a cut cell cannot come back, so it crosses each block once. Counting arguments bound the walks within
// each block, and the tree of blocks adds them up. Branch and bound then applies the same argument to the cells that a
// partial walk has left, and lowers the upper bound only if it has run to its end.
#include "mepcheck/model/graph/shape.hpp"

#include <utility>

#include "mepcheck/model/graph/blocks.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr int kLargestSearched = 2000;       // also bounds the recursion
constexpr int kEffortOfAStep = 4;            // beside the links that the step looks at
constexpr Effort kEffortOfAGreedyLink = 50;  // so the greedy walks take a small part of the effort
constexpr int kMostGreedyWalks = 64;

struct TopTwo {
  int first = 0, second = 0;
  void add(int value) {
    second = std::max(second, std::min(first, value));
    first = std::max(first, value);
  }
};

struct Block {
  std::vector<CellId> cells;  // the top first
  Graph graph;
  int most_on_cycle = 0, most_on_path = 2;  // cells
};

/// The number of degree-2 cells on the chain that leaves `from` through `next`.
int chain_length(const Graph& block, CellId from, CellId next) {
  int length = 0;
  for (; block.degree(next) == 2; ++length) {
    const auto ends = block.neighbours(next);
    from = std::exchange(next, ends[0] == from ? ends[1] : ends[0]);
  }
  return length;
}

/// A fork is a cell that has more than two links in the block, and a chain is a row of the others between two forks. A
/// walk uses at most two of the chains at a fork. So let each fork count itself and half of its two longest chains. A
/// cycle runs through whole chains, whose halves are counted at their two ends. A path does too, but for the chains in
/// which it starts and ends, and those are added on top. A block without forks is a single cycle.
void bound_block(Block& block) {
  const Graph& graph = block.graph;
  block.most_on_cycle = block.most_on_path = graph.size();
  int doubled = 0;
  int longest_chain = 0;
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    if (graph.degree(cell) == 2) continue;
    TopTwo chains;
    for (const CellId next : graph.neighbours(cell)) chains.add(chain_length(graph, cell, next));
    doubled += 2 + chains.first + chains.second;
    longest_chain = std::max(longest_chain, chains.first);
  }
  if (doubled > 0) {
    block.most_on_cycle = doubled / 2;
    block.most_on_path = std::min(graph.size(), doubled / 2 + 2 * longest_chain);
  }
  // A walk in a bipartite block alternates sides, so the smaller side limits it.
  const std::vector<int> distance = breadth_first(graph, {0}).distance;
  if (std::ranges::all_of(graph.links(), [&](Link l) { return distance[l.first] != distance[l.second]; })) {
    const auto odd = static_cast<int>(std::ranges::count_if(distance, [](int steps) { return steps % 2 == 1; }));
    const int side = std::min(odd, graph.size() - odd);
    block.most_on_cycle = std::min(block.most_on_cycle / 2, side) * 2;
    block.most_on_path = std::min(block.most_on_path, 2 * side + 1);
  }
}

/// Calls `visit` with each block, the deeper ones first. A bridge has no `graph`.
template <class Visit>
void for_each_block(const Graph& graph, Visit visit) {
  BlockFinder finder(graph);
  const std::vector<char> none(graph.size(), 0);
  std::vector<int> position(graph.size(), -1);
  for (const auto& part : components(graph)) {
    finder.search(part[0], none, [&](CellId top, std::span<const CellId> members) {
      Block block;
      block.cells.assign(members.begin(), members.end());
      block.cells.insert(block.cells.begin(), top);
      if (members.size() > 1) {
        for (int i = 0; i < std::ssize(block.cells); ++i) position[block.cells[i]] = i;
        std::vector<Link> links;
        for (const CellId cell : members) {
          for (const CellId next : graph.neighbours(cell)) {
            if (position[next] >= 0 && position[next] < position[cell])
              links.emplace_back(position[next], position[cell]);
          }
        }
        for (const CellId cell : block.cells) position[cell] = -1;
        block.graph = Graph(std::vector<std::string>(block.cells.size()), std::move(links));
        bound_block(block);
      }
      visit(block);
    });
  }
}

struct GreedyWalk {
  int longest_path = 0;
  std::vector<CellId> cycle;
};

/// One depth-first search that always enters the neighbour with the fewest ways out (Warnsdorff's rule).
GreedyWalk walk_greedily(const Graph& graph, CellId start) {
  std::vector<int> depth(graph.size(), -1);
  std::vector<CellId> parent(graph.size(), kNoCell);
  std::vector<int> exits(graph.size());
  for (CellId cell = 0; cell < graph.size(); ++cell) exits[cell] = graph.degree(cell);
  GreedyWalk walk;
  Link closing{start, start};
  std::vector<Link> stack{{kNoCell, start}};
  while (!stack.empty()) {
    const auto [from, cell] = stack.back();
    stack.pop_back();
    if (depth[cell] >= 0) continue;
    parent[cell] = from;
    depth[cell] = from == kNoCell ? 0 : depth[from] + 1;
    walk.longest_path = std::max(walk.longest_path, depth[cell]);
    const auto first_new = std::ssize(stack);
    for (const CellId next : graph.neighbours(cell)) {
      --exits[next];
      if (depth[next] < 0) {
        stack.emplace_back(cell, next);
      } else if (depth[cell] - depth[next] > depth[closing.first] - depth[closing.second]) {
        closing = {cell, next};
      }
    }
    std::stable_sort(stack.begin() + first_new, stack.end(),
                     [&](Link a, Link b) { return exits[a.second] > exits[b.second]; });
  }
  for (CellId cell = closing.first; cell != parent[closing.second]; cell = parent[cell]) walk.cycle.push_back(cell);
  if (walk.cycle.size() < 3) walk.cycle.clear();
  return walk;
}

std::vector<CellId> by_degree(const Graph& graph) {
  std::vector<CellId> cells = complement(graph, {});
  std::ranges::stable_sort(cells, {}, [&](CellId cell) { return graph.degree(cell); });
  return cells;
}

/// Branch and bound for a simple walk with more than `wanted.lower` and at most `wanted.upper` cells.
class WalkSearch {
 public:
  WalkSearch(const Graph& graph, Range wanted, Effort& effort)
      : graph_(graph), finder_(graph), wanted_(wanted), effort_(effort), used_(graph.size(), 0), gain_(graph.size()) {}

  /// These return whether the search was complete.
  bool cycles() {
    const std::vector<CellId> starts = by_degree(graph_);
    for (auto start = starts.rbegin(); start != starts.rend() && !finished(); ++start) {
      home_ = *start;
      extend(home_);
      used_[home_] = 1;  // every cycle through it has been tried
    }
    return effort_ > 0;
  }

  bool paths(const std::vector<CellId>& starts) {
    for (const CellId start : starts) extend(start);
    return effort_ > 0;
  }

  [[nodiscard]] const std::vector<CellId>& best() const { return best_; }

 private:
  [[nodiscard]] bool finished() const { return effort_ <= 0 || wanted_.lower >= wanted_.upper; }

  /// The most cells that the walk can still gain from `cell`: those of the best row of blocks among the unused cells.
  /// A cycle that has left its home must take the row that leads back there.
  int most_ahead(CellId cell) {
    const bool homing = home_ != kNoCell && home_ != cell;
    const int unreachable = -2 * kLargestSearched;
    std::ranges::fill(gain_, homing ? unreachable : 0);
    if (homing) {
      gain_[home_] = -1;  // it is on the walk already
      used_[home_] = 0;
    }
    effort_ -= finder_.search(cell, used_, [&](CellId top, std::span<const CellId> members) {
      int beyond = unreachable;
      for (const CellId member : members) beyond = std::max(beyond, gain_[member]);
      gain_[top] = std::max(gain_[top], static_cast<int>(members.size()) + (home_ == cell ? 0 : beyond));
    });
    if (homing) used_[home_] = 1;
    return gain_[cell];
  }

  [[nodiscard]] int exits(CellId cell) const {
    return static_cast<int>(std::ranges::count_if(graph_.neighbours(cell), [&](CellId c) { return used_[c] == 0; }));
  }

  void extend(CellId cell) {
    if (finished()) return;
    walk_.push_back(cell);
    used_[cell] = 1;
    effort_ -= graph_.degree(cell) + kEffortOfAStep;
    const auto length = static_cast<int>(walk_.size());
    if (length > wanted_.lower && (home_ == kNoCell || (length > 2 && graph_.linked(cell, home_)))) {
      best_ = walk_;
      wanted_.lower = length;
    }
    const int ways = exits(cell);
    if (length < wanted_.upper && ways > 0 && (ways == 1 || length + most_ahead(cell) > wanted_.lower)) {
      const std::size_t first = choices_.size();
      for (const CellId next : graph_.neighbours(cell)) {
        if (used_[next] == 0) choices_.emplace_back(exits(next), next);
        effort_ -= graph_.degree(next);
      }
      std::sort(choices_.begin() + static_cast<std::ptrdiff_t>(first), choices_.end());
      for (std::size_t i = first; i < choices_.size(); ++i) extend(choices_[i].second);
      choices_.resize(first);
    }
    used_[cell] = 0;
    walk_.pop_back();
  }

  const Graph& graph_;
  BlockFinder finder_;
  Range wanted_;
  Effort& effort_;
  CellId home_ = kNoCell;  // where a cycle must close
  std::vector<char> used_;
  std::vector<int> gain_;
  std::vector<CellId> walk_, best_;
  std::vector<std::pair<int, CellId>> choices_;
};

std::vector<CellId> in_whole_graph(const Block& block, std::vector<CellId> cells) {
  for (CellId& cell : cells) cell = block.cells[cell];
  return cells;
}

int greedy_tries(const Graph& graph, Effort effort) {
  const Effort affordable = effort / (kEffortOfAGreedyLink * std::ssize(graph.links()) + 1);
  return static_cast<int>(std::clamp<long>(affordable, 1, std::min(graph.size(), kMostGreedyWalks)));
}

/// A path that ends at a cut cell lies on one side of it and could go on, so it is not the longest. And of the leaves
/// on one cell any one stands for all.
std::vector<CellId> path_starts(const Graph& graph, const std::vector<int>& blocks_at) {
  std::vector<CellId> starts;
  std::vector<bool> has_leaf(graph.size());
  for (const CellId cell : by_degree(graph)) {
    if (blocks_at[cell] != 1 || (graph.degree(cell) == 1 && has_leaf[graph.neighbours(cell)[0]])) continue;
    if (graph.degree(cell) == 1) has_leaf[graph.neighbours(cell)[0]] = true;
    starts.push_back(cell);
  }
  return starts;
}

}  // namespace

Circumference circumference(const Graph& graph, Effort effort) {
  Circumference result;
  const auto offer = [&](const Block& block, const std::vector<CellId>& cycle) {
    if (cycle.size() > result.cycle.size()) result.cycle = in_whole_graph(block, cycle);
    result.range.lower = static_cast<int>(result.cycle.size());
  };
  for_each_block(graph, [&](const Block& block) {
    if (block.most_on_cycle <= result.range.lower) return;
    const std::vector<CellId> starts = by_degree(block.graph);
    for (int i = greedy_tries(block.graph, effort) - 1; i >= 0 && result.range.lower < block.most_on_cycle; --i) {
      offer(block, walk_greedily(block.graph, starts[i]).cycle);
    }
    WalkSearch search(block.graph, {result.range.lower, block.most_on_cycle}, effort);
    if (block.graph.size() > kLargestSearched || !search.cycles()) {
      result.range.upper = std::max(result.range.upper, block.most_on_cycle);
    }
    offer(block, search.best());
  });
  result.range.upper = std::max(result.range.upper, result.range.lower);
  return result;
}

std::vector<CellId> find_cycle(const Graph& graph, Range lengths, Effort effort) {
  std::vector<CellId> cycle;
  for_each_block(graph, [&](const Block& block) {
    if (!cycle.empty() || block.most_on_cycle < std::max(3, lengths.lower) || block.graph.size() > kLargestSearched)
      return;
    WalkSearch search(block.graph, {lengths.lower - 1, std::min(lengths.upper, block.most_on_cycle)}, effort);
    search.cycles();
    cycle = in_whole_graph(block, search.best());
  });
  return cycle;
}

// Hang the blocks from a root, so that each has a top cell. Every path has a highest block, in which it has at most
// `most_on_path` cells. From there it goes down on two sides at most: below two of the block's other cells, or below
// one of them and into another block that hangs from the same top. Blocks come deepest first, so `below` is complete
// for the other cells, and covers the earlier blocks of the top; a path through two blocks of one top is counted at the
// later.
Range longest_path(const Graph& graph, Effort effort) {
  Range result;
  std::vector<int> below(graph.size(), 0);  // the most links on a path into the blocks under a cell
  std::vector<int> blocks_at(graph.size(), 0);
  bool is_forest = true;
  for_each_block(graph, [&](const Block& block) {
    TopTwo tails;
    for (const CellId cell : std::span(block.cells).subspan(1)) tails.add(below[cell]);
    for (const CellId cell : block.cells) ++blocks_at[cell];
    const int through = block.most_on_path - 1 + tails.first;
    int& top = below[block.cells[0]];
    result.upper = std::max(result.upper, through + std::max(tails.second, top));
    top = std::max(top, through);
    is_forest = is_forest && block.cells.size() == 2;
  });
  if (is_forest) return {result.upper, result.upper};
  const std::vector<CellId> starts = path_starts(graph, blocks_at);
  const std::size_t tries = std::min<std::size_t>(starts.size(), greedy_tries(graph, effort));
  for (std::size_t i = 0; i < tries && !result.exact(); ++i) {
    result.lower = std::max(result.lower, walk_greedily(graph, starts[i]).longest_path);
  }
  if (graph.size() > kLargestSearched) return result;
  WalkSearch search(graph, {result.lower + 1, result.upper + 1}, effort);
  const bool complete = search.paths(starts);
  result.lower = std::max(result.lower, static_cast<int>(search.best().size()) - 1);
  if (complete) result.upper = result.lower;
  return result;
}

Shape shape_of(const Graph& graph, Effort effort) {
  Shape shape{is_connected(graph) ? diameter(graph, effort) : Diameter{}, circumference(graph, effort),
              longest_path(graph, effort)};
  Range& path = shape.longest_path;
  path.lower = std::max({path.lower, shape.diameter.range.lower, shape.circumference.range.lower - 1});
  shape.circumference.range.upper = std::min(shape.circumference.range.upper, path.upper + 1);
  for (const Range& range : {shape.diameter.range, shape.circumference.range, path})
    invariant(range.lower <= range.upper, "no walk that was found is longer than its upper bound");
  return shape;
}

}  // namespace mepcheck
