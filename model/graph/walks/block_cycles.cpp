// The longest cycle, from the blocks. A cycle stays within one block, so the highest of their upper bounds holds for
// the graph. A block whose bound is no higher than a cycle that was found needs no search.
#include "mepcheck/model/graph/walks/block_cycles.hpp"

#include "mepcheck/model/graph/walks/counting.hpp"
#include "mepcheck/model/graph/walks/greedy.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck::walks {

BestWalk bound_longest_cycle(const Graph& graph, Effort effort) {
  BestWalk longest;
  const auto found = [&] { return static_cast<int>(longest.walk.size()); };
  const auto offer = [&](const Block& block, const Walk& cycle) {
    if (std::ssize(cycle) > found()) longest.walk = renumbered(cycle, block.cells);
  };
  const auto is_open = [&](const Block& block) { return block.most_on_cycle > found(); };

  std::vector<Block> open;
  for_each_block(graph, [&](Block&& block) {
    if (!is_open(block)) return;
    const std::vector<CellId> starts = by_degree(block.graph);
    for (int i = 0; i < greedy_tries(block.graph, effort) && is_open(block); ++i)
      offer(block, walk_greedily(block.graph, starts[i]).cycle);
    if (is_open(block)) open.push_back(std::move(block));
  });

  std::ranges::stable_sort(open, std::greater{}, &Block::most_on_cycle);
  for (std::size_t i = 0; i < open.size(); ++i) {
    Block& block = open[i];
    const bool more_to_come = i + 1 < open.size() && is_open(open[i + 1]);
    spend(effort, more_to_come ? effort / 2 : effort, [&](Effort& share) {
      const BestWalk best = best_walk({std::move(block.graph), {}}, {found(), block.most_on_cycle}, share);
      offer(block, best.walk);
      longest.upper = std::max(longest.upper, best.upper);
    });
  }
  invariant(longest.walk.empty() || is_simple_cycle(graph, longest.walk),
            "a cycle that was found follows links and repeats no cell");
  longest.upper = std::max(longest.upper, found());
  return longest;
}

}  // namespace mepcheck::walks
