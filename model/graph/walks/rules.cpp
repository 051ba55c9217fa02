// Linear rules that every simple cycle keeps, and that a set of paths between hubs may break. There are two kinds.
//
// 1. A cycle has at most two links at a cell.
// 2. Take any set of cells, one cell inside it and one outside. The cycle's links at those two, less its links across
//    the border, are at most two. For if it visits both cells, it has four links at them and crosses at least twice,
//    and otherwise it has at most two links at them.
//
// The second kind holds for any set, so the flows that pick the sets bear only on how useful a rule is.
#include "mepcheck/model/graph/walks/rules.hpp"

#include "mepcheck/model/support/error.hpp"

namespace mepcheck::walks {
namespace {

constexpr int kLeastBreach = RuleFinder::kWholeShare / 8;
constexpr int kLeastFlow = RuleFinder::kWholeShare / 64;  // thinner streams are not worth a search

}  // namespace

RuleFinder::RuleFinder(const Graph& graph) : graph_(graph), ports_(graph.size()) {
  int link = 0;
  for (const auto& [a, b] : graph.links()) {
    ports_[a].push_back({b, link});
    ports_[b].push_back({a, link});
    ++link;
  }
}

Rule RuleFinder::two_links_at(CellId cell) const {
  Rule rule;
  for (const Port& port : ports_[cell]) rule.terms.push_back({port.link, 1});
  return rule;
}

Rule RuleFinder::crossing(const std::vector<bool>& inside, CellId inner, CellId outer) const {
  invariant(inside[inner] && !inside[outer], "a border lies between the two cells of its rule");
  Rule rule;
  int link = 0;
  for (const auto& [a, b] : graph_.links()) {
    int factor = inside[a] == inside[b] ? 0 : -1;
    if (a == inner || b == inner) ++factor;
    if (a == outer || b == outer) ++factor;
    if (factor != 0) rule.terms.push_back({link, factor});
    ++link;
  }
  return rule;
}

/// The cells on the side of `from` of a cut with less than `needed` in shares, or nothing if that much can flow.
std::vector<bool> RuleFinder::behind_narrow_cut(const std::vector<int>& shares, CellId from, CellId to, int needed,
                                                Effort& effort) const {
  std::vector<int> flow(shares.size(), 0);  // from the smaller cell to the larger
  const auto room = [&](CellId cell, Port port) {
    return shares[port.link] + (cell < port.next ? -flow[port.link] : flow[port.link]);
  };
  std::vector<Port> way_back(graph_.size());
  while (needed > 0) {
    std::vector<bool> reached(graph_.size());
    reached[from] = true;
    std::vector<CellId> queue{from};
    for (std::size_t i = 0; i < queue.size() && !reached[to]; ++i) {
      const CellId cell = queue[i];
      effort -= graph_.degree(cell) / 2 + 1;
      for (const Port& port : ports_[cell]) {
        if (reached[port.next] || room(cell, port) < kLeastFlow) continue;
        reached[port.next] = true;
        way_back[port.next] = {cell, port.link};
        queue.push_back(port.next);
      }
    }
    if (!reached[to]) return reached;
    int amount = needed;
    for (CellId cell = to; cell != from; cell = way_back[cell].next)
      amount = std::min(amount, room(way_back[cell].next, {cell, way_back[cell].link}));
    for (CellId cell = to; cell != from; cell = way_back[cell].next)
      flow[way_back[cell].link] += way_back[cell].next < cell ? amount : -amount;
    needed -= amount;
  }
  return {};
}

std::vector<Rule> RuleFinder::broken_by(const std::vector<int>& shares, const std::vector<CellId>& hubs,
                                        Effort& effort) const {
  const auto share_at = [&](CellId cell) {
    int total = 0;
    for (const Port& port : ports_[cell]) total += shares[port.link];
    return std::min(total, Rule::kLimit * kWholeShare - kLeastBreach);
  };
  const CellId root = std::ranges::max(hubs, {}, share_at);
  const int share_at_root = share_at(root);
  std::vector<Rule> rules;
  std::vector<bool> cut_off(graph_.size());
  for (const CellId hub : hubs) {
    if (hub == root || cut_off[hub] || effort <= 0) continue;
    const int needed = share_at_root + share_at(hub) - Rule::kLimit * kWholeShare;
    const std::vector<bool> inside = behind_narrow_cut(shares, hub, root, needed, effort);
    if (inside.empty()) continue;
    rules.push_back(crossing(inside, hub, root));
    for (const CellId other : hubs) cut_off[other] = cut_off[other] || inside[other];
    effort -= std::ssize(shares);
  }
  return rules;
}

}  // namespace mepcheck::walks
