// Bounds from the tables, which leave out the hubs: the cells that would make them too wide.
//
// The tables give the heaviest cycle that avoids the hubs. Any other cycle is a set of paths between hubs, with at most
// two links at each hub. Give each hub a price that is not negative, and take it off the weight of each of its links.
// The cycle loses at most twice the sum of the prices. So it weighs no more than that and the heaviest set of paths at
// the lowered weights, which the tables give too (a Lagrangian relaxation).
//
// That holds for any prices, and is computed in whole numbers. The search for good prices, by subgradients, can only
// make the bound more or less sharp.
#include "mepcheck/model/graph/walks/hub_prices.hpp"

#include <cmath>
#include <limits>

#include "mepcheck/model/graph/walks/cycle_tables.hpp"

namespace mepcheck::walks {
namespace {

using Weight = CycleTables::Weight;

constexpr Weight kPriceUnit = 1 << 14;  // the weight of an ordinary link
constexpr Weight kDemandUnit = 64;      // one link too many at a hub
constexpr Weight kDemandMemory = 4;     // each step forgets one part in so many of the earlier demand
constexpr int kStepsBeforeHalving = 12;
constexpr int kMostHalvings = 10;

/// `links` must make one cycle, or be empty.
Walk cycle_along(const Graph& graph, const std::vector<Link>& links) {
  if (links.empty()) return {};
  const Graph ring = nameless_graph(graph.size(), links);
  Walk cycle{links[0].first};
  for (CellId cell = links[0].second; cell != cycle.front();) {
    const auto ends = ring.neighbours(cell);
    const CellId next = ends[0] == cycle.back() ? ends[1] : ends[0];
    cycle.push_back(cell);
    cell = next;
  }
  return cycle;
}

class HubMarket {
 public:
  HubMarket(const WeightedGraph& weighted, const std::vector<CellId>& hubs)
      : weighted_(weighted), hubs_(hubs), price_(weighted.graph().size(), 0), demand_(price_.size(), 0) {
    // At these prices the bound is about the number of cells, with the two longest tails.
    for (const CellId hub : hubs) {
      TopTwo links;
      for (const CellId next : weighted.graph().neighbours(hub)) links.add(weighted.weight(hub, next));
      price_[hub] = std::max(links.second, 1) * kPriceUnit - kPriceUnit / 2;
    }
  }

  [[nodiscard]] std::vector<Weight> lowered_weights() const {
    std::vector<Weight> weights;
    weights.reserve(weighted_.graph().links().size());
    for (const auto& [a, b] : weighted_.graph().links())
      weights.push_back(weighted_.weight(a, b) * kPriceUnit - price_[a] - price_[b]);
    return weights;
  }

  /// The most that the prices take from a cycle.
  [[nodiscard]] Weight most_paid() const {
    Weight paid = 0;
    for (const CellId hub : hubs_) paid += 2 * price_[hub];
    return paid;
  }

  /// Makes hubs with more than two of `links` dearer and those with fewer cheaper, so as to lower the bound by `aim`.
  void adjust(const std::vector<Link>& links, double aim) {
    std::vector<int> links_at(price_.size(), 0);
    for (const auto& [a, b] : links) {
      ++links_at[a];
      ++links_at[b];
    }
    Weight squares = 1;
    for (const CellId hub : hubs_) {
      Weight& demand = demand_[hub];
      demand += ((links_at[hub] - 2) * kDemandUnit - demand) / kDemandMemory;
      if (price_[hub] > 0 || demand > 0) squares += demand * demand;
    }
    const double step = aim * kDemandUnit / static_cast<double>(std::max(squares, kDemandUnit * kDemandUnit));
    for (const CellId hub : hubs_)
      price_[hub] = std::max<Weight>(0, price_[hub] + std::llround(step * static_cast<double>(demand_[hub])));
  }

 private:
  const WeightedGraph& weighted_;
  const std::vector<CellId>& hubs_;
  std::vector<Weight> price_;   // zero but for the hubs
  std::vector<Weight> demand_;  // links beyond two, averaged over the last steps
};

/// An upper bound on the weight of a cycle through a hub. The search ends early at `enough`.
Weight bound_through_hubs(HubMarket& market, CycleTables& tables, Weight enough, Effort& effort) {
  Weight least = std::numeric_limits<Weight>::max();
  int halvings = 0;
  int idle_steps = 0;
  do {
    const CycleTables::Choice paths = tables.heaviest_paths(market.lowered_weights(), effort);
    const Weight bound = paths.weight + market.most_paid();
    idle_steps = bound < least ? 0 : idle_steps + 1;
    least = std::min(least, bound);
    if (idle_steps == kStepsBeforeHalving) {
      idle_steps = 0;
      ++halvings;
    }
    market.adjust(paths.links, std::ldexp(static_cast<double>(least - enough * kPriceUnit), -halvings));
  } while (least / kPriceUnit > enough && halvings < kMostHalvings && effort > 0);
  return least / kPriceUnit;
}

}  // namespace

bool bound_by_tables(const WeightedGraph& weighted, const Elimination& plan, WalkRecord& record, Effort& effort) {
  std::optional<CycleTables> tables = CycleTables::build(weighted.graph(), plan, effort);
  if (!tables) return false;
  HubMarket market(weighted, plan.hubs);
  const CycleTables::Choice cycle = tables->heaviest_cycle(market.lowered_weights(), effort);
  record.offer(weighted.walk_of(cycle_along(weighted.graph(), cycle.links)));
  Weight heaviest = cycle.weight / kPriceUnit;
  if (!plan.hubs.empty()) {
    const Weight enough = record.to_beat() + weighted.surplus();
    heaviest = std::max(heaviest, bound_through_hubs(market, *tables, enough, effort));
  }
  record.cap(static_cast<int>(std::clamp<Weight>(heaviest - weighted.surplus(), 0, record.upper())));
  return true;
}

}  // namespace mepcheck::walks
