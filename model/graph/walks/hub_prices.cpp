// Bounds from the tables, which leave out the hubs: the cells that would make them too wide.
//
// The tables give the heaviest cycle that avoids the hubs. Any other cycle is a set of paths between hubs that also
// keeps the rules of `rules.cpp`. Give each rule a price that is not negative, and take that off the weight of each
// link, times the link's factor in the rule. The cycle loses at most each price times the rule's limit. So it weighs no
// more than that and the heaviest set of paths at the lowered weights, which the tables give too (a Lagrangian
// relaxation).
//
// That holds for any rules and prices, and is computed in whole numbers. The search for good prices steps from the
// best so far along averaged subgradients (the volume algorithm), and can only make the bound more or less sharp.
#include "mepcheck/model/graph/walks/hub_prices.hpp"

#include <cmath>
#include <limits>

#include "mepcheck/model/graph/walks/cycle_tables.hpp"
#include "mepcheck/model/graph/walks/rules.hpp"

namespace mepcheck::walks {
namespace {

using Weight = CycleTables::Weight;

constexpr Weight kPriceUnit = 1 << 14;   // the weight of an ordinary link
constexpr Weight kDemandUnit = 1 << 12;  // one link over a rule's limit
constexpr int kStepsRemembered = 8;      // by the averages of demands and shares
constexpr int kStepsBetweenNewRules = 10;
constexpr int kTermsForOneEffort = 3;

// The pace is the part of the gap between the bounds that one step aims to close.
constexpr double kFirstPace = 0.1;
constexpr double kMostPace = 2;
constexpr double kPaceForNewRules = 0.01;
constexpr double kLeastPace = 0.001;
constexpr double kSpeedUp = 1.1;
constexpr double kSlowDown = 0.66;
constexpr int kMissesBeforeSlowing = 5;

/// `chosen` must make one cycle, or be empty.
Walk cycle_along(const Graph& graph, const std::vector<int>& chosen) {
  if (chosen.empty()) return {};
  std::vector<Link> links;
  links.reserve(chosen.size());
  for (const int link : chosen) links.push_back(graph.links()[link]);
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

std::vector<Weight> full_weights(const WeightedGraph& weighted) {
  std::vector<Weight> weights;
  weights.reserve(weighted.graph().links().size());
  for (const auto& [a, b] : weighted.graph().links()) weights.push_back(weighted.weight(a, b) * kPriceUnit);
  return weights;
}

class RuleMarket {
 public:
  RuleMarket(const WeightedGraph& weighted, const std::vector<CellId>& hubs)
      : hubs_(hubs), finder_(weighted.graph()), weights_(full_weights(weighted)), shares_(weights_.size(), 0) {
    // At these prices the bound is about the number of cells, with the two longest tails.
    for (const CellId hub : hubs) {
      TopTwo links;
      for (const CellId next : weighted.graph().neighbours(hub)) links.add(weighted.weight(hub, next));
      rules_.push_back({finder_.two_links_at(hub), std::max(links.second, 1) * kPriceUnit - kPriceUnit / 2});
    }
  }

  [[nodiscard]] std::vector<Weight> lowered_weights() const {
    std::vector<Weight> weights = weights_;
    for (const PricedRule& priced : rules_) {
      for (const auto& [link, factor] : priced.rule.terms) weights[link] -= factor * priced.price;
    }
    return weights;
  }

  /// The most that the prices take from a cycle.
  [[nodiscard]] Weight most_paid() const {
    Weight paid = 0;
    for (const PricedRule& priced : rules_) paid += Rule::kLimit * priced.price;
    return paid;
  }

  /// Notes by how much the `chosen` links break each rule.
  void observe(const std::vector<int>& chosen, Effort& effort) {
    const int memory = std::min(++steps_, kStepsRemembered);
    std::vector<int> taken(weights_.size(), 0);
    for (const int link : chosen) taken[link] = 1;
    for (std::size_t link = 0; link < taken.size(); ++link)
      shares_[link] += (taken[link] * RuleFinder::kWholeShare - shares_[link]) / memory;
    for (PricedRule& priced : rules_) {
      Weight excess = -Rule::kLimit;
      for (const auto& [link, factor] : priced.rule.terms) excess += factor * taken[link];
      priced.demand += (excess * kDemandUnit - priced.demand) / memory;
      effort -= std::ssize(priced.rule.terms) / kTermsForOneEffort + 1;
    }
  }

  void keep_prices() {
    for (PricedRule& priced : rules_) priced.best_price = priced.price;
  }

  /// Makes broken rules dearer and the others cheaper, so as to lower the bound by about `aim`.
  void adjust_prices(double aim) {
    double squares = 0;
    for (const PricedRule& priced : rules_) {
      if (!priced.is_idle()) squares += static_cast<double>(priced.demand) * static_cast<double>(priced.demand);
    }
    const double step = aim * kDemandUnit / std::max<double>(squares, kDemandUnit * kDemandUnit);
    for (PricedRule& priced : rules_)
      priced.price = std::max<Weight>(0, priced.best_price + std::llround(step * static_cast<double>(priced.demand)));
  }

  /// Those of the hubs themselves come first, and stay.
  void renew_rules(Effort& effort) {
    const auto is_idle = [](const PricedRule& priced) { return priced.is_idle(); };
    rules_.erase(std::remove_if(rules_.begin() + std::ssize(hubs_), rules_.end(), is_idle), rules_.end());
    for (Rule& rule : finder_.broken_by(shares_, hubs_, effort)) {
      if (std::ranges::count(rules_, rule, &PricedRule::rule) == 0) rules_.push_back({std::move(rule)});
    }
  }

 private:
  struct PricedRule {
    Rule rule;
    Weight price = 0;
    Weight best_price = price;  // at the least bound so far
    Weight demand = 0;          // the excess over the limit, averaged over the last steps

    [[nodiscard]] bool is_idle() const { return best_price == 0 && demand <= 0; }
  };

  const std::vector<CellId>& hubs_;
  int steps_ = 0;
  RuleFinder finder_;
  std::vector<Weight> weights_;
  std::vector<int> shares_;  // how often each link was chosen in the last steps
  std::vector<PricedRule> rules_;
};

/// An upper bound on the weight of a cycle through a hub. The search ends early at `enough`.
Weight bound_through_hubs(RuleMarket market, CycleTables& tables, Weight enough, Effort& effort) {
  Weight least = std::numeric_limits<Weight>::max();
  double pace = kFirstPace;
  int misses = 0;
  bool adds_rules = false;  // they slow each step, so they wait until the hubs' own prices have settled
  for (int step = 1;; ++step) {
    const CycleTables::Choice paths = tables.heaviest_paths(market.lowered_weights(), effort);
    if (const Weight bound = paths.weight + market.most_paid(); bound < least) {
      least = bound;
      market.keep_prices();
      pace = std::min(pace * kSpeedUp, kMostPace);
      misses = 0;
    } else if (++misses % kMissesBeforeSlowing == 0) {
      pace *= kSlowDown;
    }
    if (least / kPriceUnit <= enough || pace < kLeastPace || effort <= 0) return least / kPriceUnit;
    if (!adds_rules && pace < kPaceForNewRules) {
      adds_rules = true;
      pace = kFirstPace;
    }
    if (adds_rules && step % kStepsBetweenNewRules == 0) market.renew_rules(effort);
    market.observe(paths.links, effort);
    market.adjust_prices(pace * static_cast<double>(least - enough * kPriceUnit));
  }
}

}  // namespace

bool bound_by_tables(const WeightedGraph& weighted, const Elimination& plan, WalkRecord& record, Effort& effort) {
  std::optional<CycleTables> tables = CycleTables::build(weighted.graph(), plan, effort);
  if (!tables) return false;
  const CycleTables::Choice cycle = tables->heaviest_cycle(full_weights(weighted), effort);
  record.offer(weighted.walk_of(cycle_along(weighted.graph(), cycle.links)));
  Weight heaviest = cycle.weight / kPriceUnit;
  if (!plan.hubs.empty()) {
    const Weight enough = record.to_beat() + weighted.surplus();
    heaviest = std::max(heaviest, bound_through_hubs({weighted, plan.hubs}, *tables, enough, effort));
  }
  record.cap(static_cast<int>(std::clamp<Weight>(heaviest - weighted.surplus(), 0, record.upper())));
  return true;
}

}  // namespace mepcheck::walks
