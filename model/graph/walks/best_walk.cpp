// Shares the effort among the techniques. Each is sound alone, so the order here can cost sharpness but not truth.
//
// Nothing tells beforehand which one suits a graph: branching settles small ones, tables narrow ones, and rotations
// dense ones. So they take turns, in rounds of growing effort, and an easy graph costs little whatever is allowed.
#include "mepcheck/model/graph/walks/best_walk.hpp"

#include <optional>

#include "mepcheck/model/graph/walks/branching.hpp"
#include "mepcheck/model/graph/walks/cut_sets.hpp"
#include "mepcheck/model/graph/walks/greedy.hpp"
#include "mepcheck/model/graph/walks/hub_prices.hpp"
#include "mepcheck/model/graph/walks/rotations.hpp"
#include "mepcheck/model/graph/walks/twins.hpp"

namespace mepcheck::walks {
namespace {

constexpr Effort kEffortOfALinearPass = 25;  // for each link: the twins, the cut sets and a greedy walk together
constexpr Effort kFirstBranching = 5'000;    // settles most small blocks before anything else is set up
constexpr Effort kLeastRoundForALink = 500;
constexpr Effort kGrowthOfRounds = 6;
constexpr int kMostCellsForRounds = 20'000;

// A technique gets one part in so many of what is left of its round.
constexpr Effort kRotationParts = 10;
constexpr Effort kPlanningParts = 10;
constexpr Effort kPricingParts = 2;
constexpr Effort kBranchingParts = 3;

constexpr Effort kEffortOfPlanningALink = 30;
constexpr int kMostPlans = 32;
constexpr int kMostPricedWidth = 5;        // paths to hubs make wider tables much dearer than a plan guesses
constexpr Effort kPricedTablesParts = 50;  // tables with hubs must be cheap enough to weigh hundreds of times
constexpr int kCloseEnoughParts = 10;

class Portfolio {
 public:
  explicit Portfolio(WalkRecord& record) : record_(record), weighted_(record.problem()) {}

  void play_round(Effort& effort) {
    take_turn(effort, kRotationParts, &Portfolio::rotate);
    take_turn(effort, kPlanningParts, &Portfolio::plan_exact_tables);
    take_turn(effort, 1, &Portfolio::try_exact_tables);
    take_turn(effort, kPricingParts, &Portfolio::price_hubs);
    take_turn(effort, kBranchingParts, &Portfolio::branch);
    take_turn(effort, 1, &Portfolio::rotate);
  }

 private:
  void take_turn(Effort& effort, Effort parts, void (Portfolio::*technique)(Effort&)) {
    if (effort > 0 && !record_.settled())
      spend(effort, effort / parts, [&](Effort& share) { (this->*technique)(share); });
  }

  void rotate(Effort& effort) { improve_by_rotations(weighted_, record_, random_, effort); }
  void branch(Effort& effort) { branch_and_bound(record_, effort); }

  /// A plan cannot stop halfway.
  [[nodiscard]] bool can_plan(Effort effort) const {
    return effort > kEffortOfPlanningALink * std::ssize(weighted_.graph().links());
  }

  /// Lots decide much of a plan's cost, so more are drawn while that is cheap beside the tables.
  void plan_exact_tables(Effort& effort) {
    const Effort allowed = effort;
    for (int plans = 0; plans < kMostPlans && can_plan(effort); ++plans) {
      if (exact_plan_ && (allowed - effort) * kPlanningParts > exact_plan_->cost) return;
      Elimination plan = eliminate(weighted_.graph(), kMostWidth, random_, effort);
      if (!plan.hubs.empty()) return;
      if (!exact_plan_ || plan.cost < exact_plan_->cost) exact_plan_ = std::move(plan);
    }
  }

  void try_exact_tables(Effort& effort) {
    if (!exact_plan_ || exact_plan_->cost > effort) return;
    spend(effort, effort * 3 / 4, [&](Effort& share) { bound_by_tables(weighted_, *exact_plan_, record_, share); });
  }

  /// Wider tables need fewer hubs, and so give a sharper bound.
  void price_hubs(Effort& effort) {
    if (!can_plan(effort)) return;
    Elimination plan = eliminate(weighted_.graph(), priced_width_, random_, effort);
    while (priced_width_ < kMostPricedWidth && !plan.hubs.empty() && can_plan(effort)) {
      Elimination wider = eliminate(weighted_.graph(), priced_width_ + 1, random_, effort);
      if (wider.cost > effort / kPricedTablesParts) break;
      plan = std::move(wider);
      ++priced_width_;
    }
    bound_by_tables(weighted_, plan, record_, effort);
  }

  WalkRecord& record_;
  WeightedGraph weighted_;
  std::minstd_rand random_;
  std::optional<Elimination> exact_plan_;
  int priced_width_ = 1;
};

/// On a large graph the last few cells would take all the effort, and would hardly change a threshold. Cells with two
/// links cost little, so they do not make a graph large.
bool is_close_enough(const WalkRecord& record) {
  if (record.settled()) return true;
  const Graph& graph = record.problem().graph;
  int forks = 0;
  for (CellId cell = 0; cell < graph.size(); ++cell) forks += graph.degree(cell) > 2 ? 1 : 0;
  return forks > kLargestSearched && record.upper() - record.to_beat() < record.upper() / kCloseEnoughParts;
}

void offer_greedy_walk(WalkRecord& record) {
  const WalkProblem& problem = record.problem();
  if (problem.wants_cycle()) {
    record.offer(walk_greedily(problem.graph, 0).cycle);
  } else {
    const auto start = static_cast<CellId>(std::ranges::max_element(problem.tails) - problem.tails.begin());
    record.offer(walk_greedily(problem.graph, start).path);
  }
}

void play_rounds(WalkRecord& record, Effort& effort) {
  const Effort least_round = kLeastRoundForALink * std::ssize(record.problem().graph.links());
  Effort round = effort;
  while (round / kGrowthOfRounds >= least_round) round /= kGrowthOfRounds;
  Portfolio portfolio(record);
  for (; effort > 0 && !is_close_enough(record); round *= kGrowthOfRounds) {
    const bool is_last = round * kGrowthOfRounds / 2 > effort;
    spend(effort, is_last ? effort : round, [&](Effort& share) { portfolio.play_round(share); });
    if (is_last) return;
  }
}

BestWalk best_walk_among_all_cells(const WalkProblem& problem, Range known, Effort& effort) {
  WalkRecord record(problem, known);
  offer_greedy_walk(record);
  if (!is_close_enough(record)) record.cap(cut_set_bound(problem));
  if (!is_close_enough(record))
    spend(effort, std::min(effort, kFirstBranching), [&](Effort& share) { branch_and_bound(record, share); });
  if (!is_close_enough(record) && effort > 0 && problem.graph.size() <= kMostCellsForRounds)
    play_rounds(record, effort);
  return {record.upper(), record.best()};
}

}  // namespace

BestWalk best_walk(const WalkProblem& problem, Range known, Effort& effort) {
  const Effort linear_pass = kEffortOfALinearPass * std::ssize(problem.graph.links());
  if (known.upper <= known.lower || effort < linear_pass) return {known.upper, {}};
  effort -= linear_pass;
  const std::vector<CellId> spare = spare_twins(problem);
  if (spare.empty()) return best_walk_among_all_cells(problem, known, effort);

  const std::vector<CellId> kept = complement(problem.graph, spare);
  const BestWalk best = best_walk_among_all_cells(restricted(problem, kept), known, effort);
  return {best.upper, renumbered(best.walk, kept)};
}

}  // namespace mepcheck::walks
