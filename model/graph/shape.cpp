// Longest cycles and paths. The theorems need upper bounds on K and L, so those are what must be right; a lower bound
// is always a walk that was really found. The techniques are in `walks/`, where each file says why it is sound.
#include "mepcheck/model/graph/shape.hpp"

#include <utility>

#include "mepcheck/model/graph/walks/block_cycles.hpp"
#include "mepcheck/model/graph/walks/block_paths.hpp"
#include "mepcheck/model/graph/walks/branching.hpp"
#include "mepcheck/model/graph/walks/counting.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

Circumference circumference(const Graph& graph, Effort effort) {
  walks::BestWalk longest = walks::bound_longest_cycle(graph, effort);
  const Range range{static_cast<int>(longest.walk.size()), longest.upper};
  return {range, std::move(longest.walk)};
}

std::vector<CellId> find_cycle(const Graph& graph, Range lengths, Effort effort) {
  std::vector<CellId> cycle;
  walks::for_each_block(graph, [&](const walks::Block& block) {
    if (!cycle.empty() || block.most_on_cycle < std::max(3, lengths.lower)) return;
    const Range possible{lengths.lower, std::min(lengths.upper, block.most_on_cycle)};
    cycle = walks::renumbered(walks::search_for_cycle(block.graph, possible, effort), block.cells);
  });
  return cycle;
}

Range longest_path(const Graph& graph, Effort effort) { return walks::bound_longest_path(graph, effort); }

Shape shape_of(const Graph& graph, Effort effort) {
  Shape shape{is_connected(graph) ? diameter(graph, effort) : Diameter{}, circumference(graph, effort)};
  const bool is_hamiltonian = shape.circumference.range.lower == graph.size() && graph.size() > 0;
  shape.longest_path = is_hamiltonian ? Range{0, graph.size() - 1} : longest_path(graph, effort);
  Range& path = shape.longest_path;
  path.lower = std::max({path.lower, shape.diameter.range.lower, shape.circumference.range.lower - 1});
  shape.circumference.range.upper = std::min(shape.circumference.range.upper, path.upper + 1);
  for (const Range& range : {shape.diameter.range, shape.circumference.range, path})
    invariant(range.lower <= range.upper, "no walk that was found is longer than its upper bound");
  return shape;
}

}  // namespace mepcheck
