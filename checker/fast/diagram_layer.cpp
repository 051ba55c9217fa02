#include "mepcheck/checker/fast/diagram_layer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "mepcheck/checker/fast/cell_order.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

/// Whether a tick brings some place of the edge to one from `first` to `last`.
bool ages_into(const DiagramEdge& edge, Ticks first, Ticks last) { return edge.end >= first && edge.first < last; }

/// Every timer vector that is not quiet.
NodeId unquiet_vectors(Diagram& diagram, const DiagramLayout& layout) {
  NodeId all = kEndNode;
  NodeId unquiet = kEmptyNode;
  for (std::size_t length = 1; length <= layout.cells.size(); ++length) {
    Diagram::Draft longer_unquiet = diagram.begin();
    longer_unquiet.add(0, layout.ring.restoration(), all);
    longer_unquiet.add(layout.ring.restoration(), layout.ring.size(), unquiet);
    unquiet = diagram.finish(longer_unquiet);

    Diagram::Draft longer_all = diagram.begin();
    longer_all.add(0, layout.ring.size(), all);
    all = diagram.finish(longer_all);
  }
  return unquiet;
}

}  // namespace

DiagramLayout::DiagramLayout(const Graph& graph, const TickBounds& bounds) : ring{bounds} {
  invariant(fits(graph.size(), bounds.timeout_max()), "the timer vectors can be counted");
  invariant(bounds.excited_min > bounds.d && bounds.restored_min >= 1, "the timers are the whole state");
  cells = narrowest_order(graph).cells;
  for (const CellId cell : cells) {
    CellSet& set = neighbours.emplace_back(0);
    for (int level = 0; level < graph.size(); ++level) {
      if (graph.linked(cell, cells[level])) set |= CellSet{1} << level;
    }
  }
}

bool DiagramLayout::fits(int cells, Ticks places) {
  constexpr double kMostVectors = 0x1p63;
  return cells >= 2 && cells <= Layout::kMostCells && places < std::numeric_limits<std::uint16_t>::max() &&
         std::pow(static_cast<double>(places), cells) < kMostVectors;
}

bool DiagramSnapshot::contains(const Timers& timers) const {
  NodeId node = root();
  for (const CellId cell : layout_->cells) node = nodes_.child(node, timers[cell]);
  return node == kEndNode;
}

Timers DiagramSnapshot::any() const {
  Timers timers(layout_->cells.size());
  NodeId node = root();
  for (const CellId cell : layout_->cells) {
    timers[cell] = nodes_.first_place(node);
    node = nodes_.child(node, timers[cell]);
  }
  return timers;
}

DiagramLayer::DiagramLayer(const DiagramLayout& layout, const Budget& budget)
    : layout_(layout),
      budget_(budget),
      rules_(layout.ring, layout.neighbours),
      now_(static_cast<int>(layout.cells.size()), layout.ring.size(), budget),
      next_(static_cast<int>(layout.cells.size()), layout.ring.size(), budget) {
  root_ = unquiet_vectors(now_, layout);
}

void DiagramLayer::step() {
  budget_.check();
  if (empty()) return;
  next_.clear();
  images_.clear();
  const std::uint64_t before = now_.finished() + next_.finished();
  root_ = new_image(root_, TickRules::kStart);
  last_operations_ = now_.finished() + next_.finished() - before;
  std::swap(now_, next_);
}

DiagramSnapshot DiagramLayer::snapshot() const {
  budget_.reserve(static_cast<double>(now_.nodes().bytes()), "tracing the run back");
  return {layout_, now_.nodes().below(root_)};
}

[[gnu::always_inline]] inline NodeId DiagramLayer::image_of_leaf(NodeId leaf, ContextId context) {
  const TickRules::Choices& choices = rules_.choices(context);
  const PlaceSet before = places_of(leaf);
  const PlaceSet aged = (before & choices.aging) << 1U;
  const PlaceSet triggered = (before & choices.triggering) != 0 ? 1 : 0;
  const PlaceSet restored = (before & choices.restoring) != 0 ? 1 : 0;
  return leaf_of(aged | triggered | restored << layout_.ring.restoration());
}

/// Where the cells of `node`, which is in `now_`, can be after the tick, as a node of `next_`.
/// It runs for every edge and mostly has the answer at once, so a call would cost more than its work.
[[gnu::always_inline]] inline NodeId DiagramLayer::image(NodeId node, ContextId context) {
  if (is_leaf(node)) return image_of_leaf(node, context);
  if (node == kEmptyNode || node == kEndNode) return node;
  const NodeId known = images_.find(node, context);
  return known != PairMap::kAbsent ? known : new_image(node, context);
}

NodeId DiagramLayer::new_image(NodeId node, ContextId context) {
  const TickRules::Choices& choices = rules_.choices(context);
  const NodeId triggered = image_of_triggers(node, choices);
  Diagram::Draft draft = next_.begin();
  draft.add(0, 1, triggered);
  auto [next, end] = now_.nodes().edge_numbers(node);
  for (const TickRules::Band band : choices.bands) {
    if (band.restores_early) {
      const NodeId restored = children_aging_into(node, layout_.ring.b.excited_min, band.first);
      draft.add(band.first, band.end, image(restored, band.context));
      continue;
    }
    for (; next < end; ++next) {
      const DiagramEdge edge = now_.nodes().edge(next);
      const int aged_first = std::max(edge.first + 1, band.first);
      const int aged_end = std::min(edge.end + 1, band.end);
      if (aged_first < aged_end) draft.add(aged_first, aged_end, image(edge.child, band.context));
      if (edge.end + 1 >= band.end) break;  // the next band may need the rest of this edge
    }
  }
  const NodeId result = next_.finish(draft);
  images_.insert(node, context, result);
  return result;
}

/// The image of the later cells, where the first cell of `node` triggers.
NodeId DiagramLayer::image_of_triggers(NodeId node, const TickRules::Choices& choices) {
  if (choices.timeout == TickRules::kBroken) {
    invariant(choices.signal == TickRules::kBroken, "a trigger that needs a cause fits only where a timeout does");
    return kEmptyNode;
  }
  const TickBounds& bounds = layout_.ring.b;
  if (choices.signal == choices.timeout) {
    return image(children_aging_into(node, bounds.excited_min, bounds.timeout_max()), choices.timeout);
  }
  const Ticks first_timeout = bounds.excited_max + bounds.restored_min;
  NodeId triggered = image(children_aging_into(node, first_timeout, bounds.timeout_max()), choices.timeout);
  if (choices.signal == TickRules::kBroken) return triggered;
  // The children of the root span the whole diagram, so one pass over their union beats a pass over each. Leaves cost
  // nothing to unite.
  const auto [first, end] = now_.nodes().edge_numbers(node);
  if (node == root_ || is_leaf(now_.nodes().edge(first).child)) {
    const NodeId children = children_aging_into(node, bounds.excited_min, first_timeout - 1);
    return next_.unite(triggered, image(children, choices.signal));
  }
  // Otherwise few states have the cause that is still needed, so the images are cheaper to unite than the children.
  for (std::uint32_t number = first; number < end; ++number) {
    const DiagramEdge edge = now_.nodes().edge(number);
    if (ages_into(edge, bounds.excited_min, first_timeout - 1)) {
      triggered = next_.unite(triggered, image(edge.child, choices.signal));
    }
  }
  return triggered;
}

/// The union of the children of all places that age into `first` to `last`.
NodeId DiagramLayer::children_aging_into(NodeId node, Ticks first, Ticks last) {
  NodeId children = kEmptyNode;
  const auto [begin, end] = now_.nodes().edge_numbers(node);
  for (std::uint32_t number = end; number > begin; --number) {
    const DiagramEdge edge = now_.nodes().edge(number - 1);
    if (edge.end < first) break;
    if (ages_into(edge, first, last)) children = now_.unite(children, edge.child);
  }
  return children;
}

}  // namespace mepcheck
