#include "mepcheck/checker/fast/diagram.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kFirstNodeSlots = 256;
/// Memory costs nothing until it is touched, while each doubling would touch it all anew.
constexpr std::size_t kFirstEdges = std::size_t{1} << 16U;
constexpr std::size_t kSlotsPerNode = 2;
constexpr int kBeyondAllPlaces = std::numeric_limits<std::uint16_t>::max();
/// With all that can be added before the next check, edges can still be numbered, and nodes stay below the leaves.
constexpr std::size_t kMostEdges = std::size_t{1} << 30U;

NodeId leaf_with(std::span<const DiagramEdge> edges) {
  PlaceSet places = 0;
  for (const DiagramEdge& edge : edges) places |= (PlaceSet{1} << edge.end) - (PlaceSet{1} << edge.first);
  return leaf_of(places);
}

bool same_edges(std::span<const DiagramEdge> a, std::span<const DiagramEdge> b) {
  static_assert(std::has_unique_object_representations_v<DiagramEdge>);
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size_bytes()) == 0;
}

std::uint32_t hash_of(std::span<const DiagramEdge> edges) {
  std::uint64_t hash = 0;
  for (const DiagramEdge edge : edges)
    hash = (std::rotl(hash, 32) ^ std::bit_cast<std::uint64_t>(edge)) * kHashMultiplier;
  return static_cast<std::uint32_t>(hash >> 32U);
}

}  // namespace

std::size_t NodeList::bytes() const {
  return edges_.size() * sizeof(DiagramEdge) + starts_.size() * sizeof(std::uint32_t);
}

NodeId NodeList::child(NodeId node, int place) const {
  if (is_leaf(node)) return (places_of(node) >> place & 1U) != 0 ? kEndNode : kEmptyNode;
  for (const DiagramEdge& edge : edges(node)) {
    if (place >= edge.first && place < edge.end) return edge.child;
  }
  return kEmptyNode;
}

int NodeList::first_place(NodeId node) const {
  return is_leaf(node) ? std::countr_zero(places_of(node)) : edges(node).front().first;
}

std::uint64_t NodeList::count(NodeId root) const {
  std::vector<std::uint64_t> known(size(), 0);
  known[kEndNode] = 1;
  return count_with(root, known);
}

std::uint64_t NodeList::count_with(NodeId node, std::vector<std::uint64_t>& known) const {
  if (is_leaf(node)) return std::popcount(places_of(node));
  if (known[node] == 0) {
    for (const DiagramEdge& edge : edges(node)) known[node] += count_with(edge.child, known) * (edge.end - edge.first);
  }
  return known[node];
}

NodeList NodeList::below(NodeId root) const {
  invariant(root > kEndNode && !is_leaf(root), "only a node with edges is copied");
  const std::vector<bool> reached = reached_from(root);
  std::vector<NodeId> copies(size(), kEmptyNode);
  copies[kEndNode] = kEndNode;
  NodeList copy;
  std::vector<DiagramEdge> renumbered;
  for (NodeId node = kEndNode + 1; node <= root; ++node) {
    if (!reached[node]) continue;
    renumbered.clear();
    for (const DiagramEdge& edge : edges(node)) {
      renumbered.push_back({edge.first, edge.end, is_leaf(edge.child) ? edge.child : copies[edge.child]});
    }
    copies[node] = copy.append(renumbered);
  }
  return copy;
}

NodeId NodeList::append(std::span<const DiagramEdge> edges) {
  edges_.insert(edges_.end(), edges.begin(), edges.end());
  starts_.push_back(static_cast<std::uint32_t>(edges_.size()));
  return static_cast<NodeId>(size() - 1);
}

std::vector<bool> NodeList::reached_from(NodeId root) const {
  std::vector<bool> reached(size());
  reached[root] = true;
  for (NodeId node = root; node > kEndNode; --node) {
    if (!reached[node]) continue;
    for (const DiagramEdge& edge : edges(node)) {
      if (!is_leaf(edge.child)) reached[edge.child] = true;
    }
  }
  return reached;
}

Diagram::Diagram(int length, int places, const Budget& budget)
    : budget_(&budget), slots_(kFirstNodeSlots), places_(places), drafts_(length * places_) {
  invariant(places < kBeyondAllPlaces, "a place fits an edge");
  nodes_.edges_.reserve(kFirstEdges);
}

void Diagram::clear() {
  nodes_.edges_.clear();
  nodes_.starts_.resize(kEndNode + 2);
  std::ranges::fill(slots_, Slot{});
  unions_.clear();
}

NodeId Diagram::new_union(NodeId a, NodeId b) {
  invariant(a != kEndNode, "united vectors have the same length");
  auto [next_a, end_a] = nodes_.edge_numbers(a);
  auto [next_b, end_b] = nodes_.edge_numbers(b);
  constexpr DiagramEdge kNoMoreEdges{kBeyondAllPlaces, kBeyondAllPlaces, kEmptyNode};
  Draft draft = begin();
  // Each round takes the places from `first` until the child of either node changes.
  for (int done = 0; next_a < end_a || next_b < end_b;) {
    const DiagramEdge left = next_a < end_a ? nodes_.edge(next_a) : kNoMoreEdges;
    const DiagramEdge right = next_b < end_b ? nodes_.edge(next_b) : kNoMoreEdges;
    const int first = std::max<int>(done, std::min(left.first, right.first));
    const bool in_left = left.first <= first;
    const bool in_right = right.first <= first;
    done = std::min(in_left ? left.end : left.first, in_right ? right.end : right.first);
    draft.add(first, done, unite(in_left ? left.child : kEmptyNode, in_right ? right.child : kEmptyNode));
    next_a += left.end == done ? 1 : 0;
    next_b += right.end == done ? 1 : 0;
  }
  const NodeId both = finish(draft);
  unions_.insert(a, b, both);
  return both;
}

NodeId Diagram::find_or_append(std::span<const DiagramEdge> edges) {
  if (edges.front().child == kEndNode && places_ <= kMostLeafPlaces) return leaf_with(edges);
  const std::uint32_t hash = hash_of(edges);
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash & mask;
  for (; slots_[slot].node != kEmptyNode; slot = (slot + 1) & mask) {
    if (slots_[slot].hash == hash && same_edges(nodes_.edges(slots_[slot].node), edges)) return slots_[slot].node;
  }
  const NodeId node = nodes_.append(edges);
  slots_[slot] = {hash, node};
  if (kSlotsPerNode * nodes_.size() > slots_.size()) grow_slots();
  return node;
}

void Diagram::grow_slots() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot& entry : old) {
    if (entry.node == kEmptyNode) continue;
    std::size_t slot = entry.hash & mask;
    while (slots_[slot].node != kEmptyNode) slot = (slot + 1) & mask;
    slots_[slot] = entry;
  }
}

void Diagram::check_budget() const {
  budget_->check();
  if (nodes_.edges_.size() > kMostEdges) throw GaveUp("too many timer vectors to hold in memory");
}

}  // namespace mepcheck
