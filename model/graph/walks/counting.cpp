// Splits a graph into blocks, and bounds the walks within each in linear time. Both arguments only count what a simple
// walk can use: two chains at each fork, and in a bipartite block the two sides in turn.
#include "mepcheck/model/graph/walks/counting.hpp"

#include <utility>

#include "mepcheck/model/graph/blocks.hpp"
#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {
namespace {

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

std::vector<CellId> component_roots(const Graph& graph, CellId last_root) {
  std::vector<CellId> roots;
  for (const auto& part : components(graph)) {
    if (last_root == kNoCell || std::ranges::count(part, last_root) == 0) roots.push_back(part[0]);
  }
  if (last_root != kNoCell) roots.push_back(last_root);
  return roots;
}

}  // namespace

void for_each_block(const Graph& graph, const std::function<void(Block&&)>& visit, CellId last_root) {
  BlockFinder finder(graph);
  const std::vector<char> none(graph.size(), 0);
  std::vector<int> position(graph.size(), -1);
  for (const CellId root : component_roots(graph, last_root)) {
    finder.search(root, none, [&](CellId top, std::span<const CellId> members) {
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
        block.graph = nameless_graph(block.cells.size(), std::move(links));
        bound_block(block);
      }
      visit(std::move(block));
    });
  }
}

}  // namespace mepcheck::walks
