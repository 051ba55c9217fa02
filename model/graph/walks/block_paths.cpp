// The longest path, from the tree of blocks. A simple path that has left a block through a cut cell cannot come back,
// so it crosses each block once.
//
// Hang the blocks from a root, so that each has a top cell. Every path has a highest block. From there it goes down on
// two sides at most: below two of the block's other cells, or below one of them and into another block that hangs from
// the same top. A cell's tail is the longest path into the blocks under it. Blocks come deepest first, so the tails are
// complete for the other cells, and cover the earlier blocks of the top; a path through two blocks of one top is
// counted at the later. Upper bounds on the tails give an upper bound on the path.
#include "mepcheck/model/graph/walks/block_paths.hpp"

#include "mepcheck/model/graph/walks/best_walk.hpp"
#include "mepcheck/model/graph/walks/counting.hpp"
#include "mepcheck/model/graph/walks/greedy.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck::walks {
namespace {

constexpr Effort kLeastEffortForALink = 200;  // with less, the blocks are not searched
constexpr Effort kLeastPartsOfABlock = 4;     // even a small block may use one part in so many of the effort

struct CountedPaths {
  int most_links = 0;
  std::vector<int> blocks_at;  // for each cell
  CellId in_largest_block = kNoCell;
  bool is_forest = true;
};

/// Assumes that a path gets the most out of each block, wherever it enters and leaves.
CountedPaths count_paths(const Graph& graph) {
  CountedPaths counted{0, std::vector<int>(graph.size(), 0)};
  std::vector<int> below(graph.size(), 0);
  std::size_t most_cells = 0;
  for_each_block(graph, [&](const Block& block) {
    TopTwo tails;
    for (const CellId cell : std::span(block.cells).subspan(1)) tails.add(below[cell]);
    for (const CellId cell : block.cells) ++counted.blocks_at[cell];
    const int through = block.most_on_path - 1 + tails.first;
    int& top = below[block.cells[0]];
    counted.most_links = std::max(counted.most_links, through + std::max(tails.second, top));
    top = std::max(top, through);
    counted.is_forest = counted.is_forest && block.is_bridge();
    if (block.cells.size() > most_cells) {
      most_cells = block.cells.size();
      counted.in_largest_block = block.cells[1];
    }
  });
  return counted;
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

int checked_links(const Graph& graph, const Walk& path) {
  invariant(is_simple_path(graph, path), "a path that was found follows links and repeats no cell");
  return static_cast<int>(path.size()) - 1;
}

int longest_greedy_path(const Graph& graph, const CountedPaths& counted, Effort effort) {
  const std::vector<CellId> starts = path_starts(graph, counted.blocks_at);
  const std::size_t tries = std::min<std::size_t>(starts.size(), greedy_tries(graph, effort));
  int longest = 0;
  for (std::size_t i = 0; i < tries && longest < counted.most_links; ++i) {
    const Walk path = walk_greedily(graph, starts[i]).path;
    if (std::ssize(path) > longest + 1) longest = checked_links(graph, path);
  }
  return longest;
}

/// Searches each block for the best path with its tails, and for the best path down from its top.
class BlockPathSearch {
 public:
  BlockPathSearch(const Graph& graph, int found_links)
      : graph_(graph), tails_(graph.size()), found_links_(found_links), most_links_(found_links) {}

  /// `blocks` are the deepest first.
  Range run(const std::vector<Block>& blocks, Effort effort) {
    Effort links_left = 0;
    for (const Block& block : blocks) links_left += std::ssize(block.graph.links());
    for (const Block& block : blocks) {
      const Effort links = std::ssize(block.graph.links());
      const Effort share = std::max(effort / kLeastPartsOfABlock, effort / std::max<Effort>(links_left, 1) * links);
      spend(effort, share, [&](Effort& left) { search_block(block, &block == &blocks.back(), left); });
      links_left -= links;
    }
    if (crossing_.cells.empty()) return {found_links_, most_links_};
    invariant(checked_links(graph_, whole_path()) == found_links_, "the parts of a path add up to its length");
    return {found_links_, most_links_};
  }

 private:
  static constexpr int kNoDescent = -1;

  struct Tail {
    Range links;
    int descent = kNoDescent;  // the path of `links.lower`, in `descents_`
  };

  /// A path within its highest block, and how it goes on at its ends.
  struct Crossing {
    Walk cells;
    int before = kNoDescent, after = kNoDescent;
  };

  void search_block(const Block& block, bool is_last, Effort& effort) {
    WalkProblem problem{block.graph, {}};
    for (const CellId cell : block.cells) problem.tails.push_back(tails_[cell].links.upper);
    if (is_last) {
      cross(block, problem, effort);
      return;
    }
    spend(effort, effort / 2, [&](Effort& share) { cross(block, problem, share); });
    descend(block, problem, effort);
  }

  /// In the cells of the whole graph.
  static BestWalk best_path(const Block& block, const WalkProblem& problem, int floor, Effort& effort) {
    const int counted = block.most_on_path + two_largest_together(problem.tails);
    if (block.is_bridge()) return {counted, block.cells};
    const BestWalk best = best_walk(problem, {floor, counted}, effort);
    return {best.upper, renumbered(best.walk, block.cells)};
  }

  void cross(const Block& block, const WalkProblem& problem, Effort& effort) {
    const BestWalk best = best_path(block, problem, found_links_ + 1, effort);
    most_links_ = std::max(most_links_, best.upper - 1);
    if (best.walk.empty()) return;
    const Tail& before = tails_[best.walk.front()];
    const Tail& after = tails_[best.walk.back()];
    const int links = before.links.lower + static_cast<int>(best.walk.size()) - 1 + after.links.lower;
    if (links <= found_links_) return;
    found_links_ = links;
    crossing_ = {best.walk, before.descent, after.descent};
  }

  /// A bonus at the top that outweighs all else makes the best path start there. Each path from the top scores its
  /// links, the tail of its other end, the bonus, and one for the top itself.
  void descend(const Block& block, WalkProblem& problem, Effort& effort) {
    const CellId top = block.cells[0];
    Tail& tail = tails_[top];
    const int bonus = static_cast<int>(block.cells.size()) + two_largest_together(problem.tails);
    problem.tails[0] = bonus;
    BestWalk best = best_path(block, problem, tail.links.lower + bonus + 1, effort);
    tail.links.upper = std::max(tail.links.upper, best.upper - bonus - 1);
    if (!best.walk.empty() && best.walk.back() == top) std::ranges::reverse(best.walk);
    if (best.walk.empty() || best.walk.front() != top) return;
    const int links = static_cast<int>(best.walk.size()) - 1 + tails_[best.walk.back()].links.lower;
    if (links <= tail.links.lower) return;
    tail.links.lower = links;
    tail.descent = static_cast<int>(descents_.size());
    descents_.push_back(std::move(best.walk));
  }

  void follow(int descent, Walk& path) const {
    for (; descent != kNoDescent; descent = tails_[path.back()].descent)
      path.insert(path.end(), descents_[descent].begin() + 1, descents_[descent].end());
  }

  [[nodiscard]] Walk whole_path() const {
    Walk path = crossing_.cells;
    follow(crossing_.after, path);
    std::ranges::reverse(path);
    follow(crossing_.before, path);
    return path;
  }

  const Graph& graph_;
  std::vector<Tail> tails_;
  std::vector<Walk> descents_;  // each within one block, from its top
  Crossing crossing_;           // of the longest path, if that was found here
  int found_links_;
  int most_links_;
};

/// The last block needs no path from its top, and gets all the effort that is left. So that is the largest of those at
/// `root`, which may come in any order.
std::vector<Block> blocks_ending_at(const Graph& graph, CellId root) {
  std::vector<Block> blocks;
  for_each_block(
      graph, [&](Block&& block) { blocks.push_back(std::move(block)); }, root);
  const auto size_at_root = [&](const Block& block) { return block.cells[0] == root ? block.cells.size() : 0; };
  const auto largest = std::ranges::max_element(blocks, {}, size_at_root);
  std::rotate(largest, largest + 1, blocks.end());
  return blocks;
}

}  // namespace

Range bound_longest_path(const Graph& graph, Effort effort) {
  const CountedPaths counted = count_paths(graph);
  if (counted.is_forest) return {counted.most_links, counted.most_links};
  const Range first{longest_greedy_path(graph, counted, effort), counted.most_links};
  if (first.exact() || effort < kLeastEffortForALink * std::ssize(graph.links())) return first;
  const std::vector<Block> blocks = blocks_ending_at(graph, counted.in_largest_block);
  const Range searched = BlockPathSearch(graph, first.lower).run(blocks, effort);
  return {searched.lower, std::min(searched.upper, first.upper)};
}

}  // namespace mepcheck::walks
