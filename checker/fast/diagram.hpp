// Sets of vectors of places, as decision diagrams.
//
// A node is a set of vectors of one length. Each of its edges gives a range of places for the first entry, and the node
// that holds the rests of the vectors which begin there. Ranges are sorted, disjoint and as long as they can be, and no
// edge leads to the empty set. So a set has one form, and is stored once however often it occurs.
//
// This loses nothing and adds nothing. Two nodes are shared only if all their edges are equal, and a union is recalled
// only for the very same two nodes: a hash says where to look, and never that two things are the same.
//
// Most edges lead to the last level, so on a short ring that level is held in the edges themselves, as bits. It is all
// of the level or none of it, so a set still has one form.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "mepcheck/checker/fast/pair_map.hpp"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

using NodeId = std::uint32_t;
inline constexpr NodeId kEmptyNode = 0;
/// The set of the one vector that has no entries.
inline constexpr NodeId kEndNode = 1;

/// A set of places, one bit each.
using PlaceSet = std::uint32_t;
/// With no more places than this, a set of vectors of one entry is a leaf: it is not stored, and its number spells it.
inline constexpr int kMostLeafPlaces = 30;
inline constexpr NodeId kLeafMark = NodeId{1} << 31U;

inline bool is_leaf(NodeId node) { return node >= kLeafMark; }
inline NodeId leaf_of(PlaceSet places) { return places == 0 ? kEmptyNode : kLeafMark | places; }
inline PlaceSet places_of(NodeId leaf) { return leaf & ~kLeafMark; }

struct DiagramEdge {
  std::uint16_t first, end;  ///< the places from `first` to before `end`
  NodeId child;
};

/// Nodes that can be read. A stored child has a lower number than its parent, and only a stored node has edges.
class NodeList {
 public:
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::size_t bytes() const;
  /// Valid until a node is added.
  [[nodiscard]] std::span<const DiagramEdge> edges(NodeId node) const {
    return {edges_.data() + starts_[node], edges_.data() + starts_[node + 1]};
  }
  /// The node's first edge and the one after its last. These numbers stay valid as nodes are added.
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> edge_numbers(NodeId node) const {
    return {starts_[node], starts_[node + 1]};
  }
  [[nodiscard]] DiagramEdge edge(std::uint32_t number) const { return edges_[number]; }
  /// The rests of the vectors that begin with `place`.
  [[nodiscard]] NodeId child(NodeId node, int place) const;
  /// The first entry of some vector. The node must have one.
  [[nodiscard]] int first_place(NodeId node) const;
  /// The number of vectors, which must fit.
  [[nodiscard]] std::uint64_t count(NodeId root) const;
  /// A list of only the nodes below `root`, and then `root` as the last.
  [[nodiscard]] NodeList below(NodeId root) const;

 private:
  friend class Diagram;
  NodeId append(std::span<const DiagramEdge> edges);
  std::uint64_t count_with(NodeId node, std::vector<std::uint64_t>& known) const;
  [[nodiscard]] std::vector<bool> reached_from(NodeId root) const;

  std::vector<DiagramEdge> edges_;
  std::vector<std::uint32_t> starts_{0, 0, 0};  // by node, in `edges_`; the empty node and the end have no edges
};

/// Makes nodes. It throws `GaveUp` once the budget is spent, and is of no more use after that.
class Diagram {
 public:
  /// A node in the making. Drafts must be finished in the reverse of the order in which they were begun.
  class Draft {
   public:
    /// Ranges must come in order.
    void add(int first, int end, NodeId child) {
      if (child == kEmptyNode) return;
      if (child == last_.child && first == last_.end) {
        --next_;
      } else {
        last_.first = static_cast<std::uint16_t>(first);
        last_.child = child;
      }
      last_.end = static_cast<std::uint16_t>(end);
      *next_++ = last_;
    }

   private:
    friend class Diagram;
    explicit Draft(DiagramEdge* edges) : edges_(edges), next_(edges) {}

    DiagramEdge* edges_;
    DiagramEdge* next_;
    DiagramEdge last_{0, 0, kEmptyNode};
  };

  /// For vectors of at most `length` entries, each below `places`.
  Diagram(int length, int places, const Budget& budget);

  [[nodiscard]] const NodeList& nodes() const { return nodes_; }

  /// There is room for one draft at a time of each length.
  [[nodiscard]] Draft begin() {
    invariant(drafted_ < drafts_.size(), "drafts nest no deeper than the vectors are long");
    const Draft draft(drafts_.data() + drafted_);
    drafted_ += places_;
    return draft;
  }

  NodeId finish(const Draft& draft) {
    drafted_ -= places_;
    if (++finished_ % kDraftsBetweenChecks == 0) check_budget();
    return draft.next_ == draft.edges_ ? kEmptyNode : find_or_append({draft.edges_, draft.next_});
  }

  /// How many drafts it has ever finished.
  [[nodiscard]] std::uint64_t finished() const { return finished_; }

  /// Both must hold vectors of the same length.
  [[gnu::always_inline]] NodeId unite(NodeId a, NodeId b) {
    if (is_leaf(a | b)) return a | b;
    const NodeId low = std::min(a, b);
    const NodeId high = std::max(a, b);
    if (low == kEmptyNode || low == high) return high;
    const NodeId known = unions_.find(low, high);
    return known != PairMap::kAbsent ? known : new_union(low, high);
  }

  /// Forgets every node, and keeps the memory.
  void clear();

 private:
  static constexpr unsigned kDraftsBetweenChecks = 1U << 14U;

  struct Slot {
    std::uint32_t hash = 0;
    NodeId node = kEmptyNode;
  };

  NodeId new_union(NodeId a, NodeId b);
  NodeId find_or_append(std::span<const DiagramEdge> edges);
  void grow_slots();
  void check_budget() const;

  const Budget* budget_;
  NodeList nodes_;
  std::vector<Slot> slots_;  // a hash table of all nodes
  std::size_t places_;
  std::vector<DiagramEdge> drafts_;
  std::size_t drafted_ = 0;  // how much of it is taken
  PairMap unions_;
  std::uint64_t finished_ = 0;
};

}  // namespace mepcheck
