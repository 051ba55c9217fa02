// A layer as a decision diagram, with one level for each cell, and the step from one tick to the next.
//
// It holds the same timer vectors as the bitmap of layer.hpp, tick for tick. Once the first cells' timers are given,
// what the others can be depends on little more than the timers next to them, so the same sets of rests recur all over
// the bitmap. The diagram stores each once, and steps it once for each context in which it occurs.
//
// In a tick each cell makes one move. It ages by a place; or it is restored, if that would bring it to E⁻ or beyond; or
// it triggers, if it is restored by then. A trigger is a timeout where the timer allows one, and needs a cause
// elsewhere. The step tries every move from every edge, and keeps each combination that tick_rules.hpp accepts, so it
// loses no run. Three short cuts change nothing:
//  - The image of a node depends only on the node and the context, so it is recalled for the same pair.
//  - A range of places with one child moves as one, as far as they all lead to one context.
//  - The image of a union is the union of the images, so where places jump to the same one, either may be taken first.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "mepcheck/checker/fast/diagram.hpp"
#include "mepcheck/checker/fast/layer.hpp"
#include "mepcheck/checker/fast/tick_rules.hpp"

namespace mepcheck {

struct DiagramLayout {
  DiagramLayout(const Graph& graph, const TickBounds& bounds);
  /// Whether a diagram can number the places, and count the timer vectors.
  static bool fits(int cells, Ticks places);

  Ring ring;
  std::vector<CellId> cells;        ///< by level
  std::vector<CellSet> neighbours;  ///< by level, as levels
};

/// A copy of a layer that is not empty.
class DiagramSnapshot {
 public:
  [[nodiscard]] bool contains(const Timers& timers) const;
  /// Some member.
  [[nodiscard]] Timers any() const;

  /// To walk down the diagram.
  [[nodiscard]] NodeId root() const { return static_cast<NodeId>(nodes_.size() - 1); }
  [[nodiscard]] CellId cell_at(int level) const { return layout_->cells[level]; }
  [[nodiscard]] NodeId child(NodeId node, int place) const { return nodes_.child(node, place); }

 private:
  friend class DiagramLayer;
  DiagramSnapshot(const DiagramLayout& layout, NodeList nodes) : layout_(&layout), nodes_(std::move(nodes)) {}

  const DiagramLayout* layout_;
  NodeList nodes_;
};

/// Does all that `Layer` does.
class DiagramLayer {
 public:
  DiagramLayer(const DiagramLayout& layout, const Budget& budget);

  void step();
  [[nodiscard]] bool empty() const { return root_ == kEmptyNode; }
  [[nodiscard]] std::uint64_t count() const { return now_.nodes().count(root_); }
  /// The layer must not be empty.
  [[nodiscard]] DiagramSnapshot snapshot() const;
  /// How many images and unions the last step computed.
  [[nodiscard]] std::uint64_t last_operations() const { return last_operations_; }

 private:
  using ContextId = TickRules::ContextId;

  NodeId image(NodeId node, ContextId context);
  NodeId image_of_leaf(NodeId leaf, ContextId context);
  NodeId new_image(NodeId node, ContextId context);
  NodeId image_of_triggers(NodeId node, const TickRules::Choices& choices);
  NodeId children_aging_into(NodeId node, Ticks first, Ticks last);

  const DiagramLayout& layout_;
  const Budget& budget_;
  TickRules rules_;
  Diagram now_, next_;
  NodeId root_ = kEmptyNode;
  PairMap images_;  // within one step
  std::uint64_t last_operations_ = 0;
};

}  // namespace mepcheck
