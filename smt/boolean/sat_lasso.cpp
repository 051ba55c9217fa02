// Lassos hide on very coarse grids. A skeleton is a lasso under rounded bounds; Z3 then tries to give it exact times.
// The period is not known, so many skeletons and periods take turns, with more effort and more of them in each pass.
#include <algorithm>
#include <cmath>
#include <list>

#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/boolean/tick_run.hpp"
#include "mepcheck/smt/boolean/wave_run.hpp"
#include "mepcheck/smt/dense/retime.hpp"

namespace mepcheck {
namespace {

constexpr double kMostLassoClauses = 3e6;
constexpr double kMostKeptVariables = 4e6;
constexpr double kBytesForEachVariable = 2000;  // what the solver has been seen to keep, with room to spare
constexpr Ticks kMostExtraDelays = 8;           // the formula of evenly spaced waves grows with both of these
constexpr Ticks kMostWavePhases = 12;
constexpr int kSmallestContraction = 48;
constexpr int kFirstConflicts = 1000;
constexpr int kMostConflicts = 1 << 29;
constexpr double kSecondsToUntie = 1;
constexpr Ticks kMostTimeoutsOfWaves = 3;  // the longest periods that are tried
constexpr Ticks kMostTimeoutsOfTicks = 6;
// How unlikely a period is. These were fitted to the lassos that are known.
constexpr double kOddsBelowOneTimeout = 8;
constexpr double kSteepOdds = 6;
constexpr double kGentleOdds = 2;
constexpr double kWavesAdvantage = 200;

Ticks nearest(const Rational& value) {
  return to_ticks(floor_of(value + fraction(1, 2)), kLastTick).value_or(kLastTick);
}

struct Skeleton {
  Grid grid;
  Ticks width = 0;  ///< if set, it is a `WaveRun`, and its period counts waves
};

std::vector<Skeleton> skeletons_for(const Bounds& b) {
  constexpr Ticks kMostTicks = 2000;
  std::vector<Skeleton> skeletons;
  const auto add = [&](const Time& unit, Ticks dmin, Ticks d, Ticks excited, Ticks timeout, Ticks width = 0) {
    if (excited <= d || timeout <= excited || (timeout > kMostTicks && width == 0)) return;
    skeletons.push_back({{unit, {dmin, d, excited, excited, timeout - excited, timeout - excited}}, width});
  };
  // Excited phases of one tick and no delays. It can only work if the timeout is near a whole number of phases.
  const Ticks phases = nearest(b.timeout_min() / b.excited_max);
  add(b.excited_min, 0, 0, 1, phases);
  // If it is a few delays more, waves must be that much further apart.
  const Ticks extra = b.d > 0 ? nearest((b.timeout_min() - b.excited_max * phases) / b.d) : 0;
  const bool waves_fit = extra >= 1 && extra <= kMostExtraDelays && phases >= 2 && phases <= kMostWavePhases;
  for (Ticks lags = phases - 1; waves_fit && lags <= phases; ++lags) {
    const Ticks excited = std::min(nearest(b.excited_min / b.d), kMostTicks);
    if (lags * extra < excited) add(b.d, nearest(b.dmin / b.d), 1, excited, phases * excited + extra, lags * extra + 1);
  }
  // Then the real bounds, or if their grid is fine, first those rounded to whole delays.
  const std::vector<Grid> grids = grid_ladder(b, kMostTicks);
  const auto real = std::ranges::find_if(grids, &Grid::refutes);
  if (real != grids.end()) skeletons.push_back({*real});
  if (b.d > 0 && (real == grids.end() || real->unit < b.d)) {
    add(b.d, nearest(b.dmin / b.d), 1, nearest(b.excited_min / b.d), nearest(b.timeout_min() / b.d));
  }
  return skeletons;
}

/// Cells that trigger in unison act as one. So with dmin = 0, a run on a graph whose cells each stand for a connected
/// set of ours is one of our runs too, and a fault of a large graph can be found on a small one.
struct Target {
  Target(Contraction contraction, const Timing& timing)
      : system{std::move(contraction.graph), timing}, image(std::move(contraction.image)), acyclicity(system.graph) {}

  [[nodiscard]] Cycle lifted(const Cycle& cycle) const {
    std::vector<std::vector<CellId>> members(system.graph.size());
    for (CellId cell = 0; cell < std::ssize(image); ++cell) members[image[cell]].push_back(cell);
    Cycle whole{{}, cycle.period};
    for (const Trigger& trigger : cycle.triggers) {
      for (const CellId cell : members[trigger.cell]) whole.triggers.push_back({cell, trigger.time, trigger.restore});
    }
    return whole;
  }

  System system;
  std::vector<CellId> image;
  Acyclicity acyclicity;
};

/// The graph itself, and the parts nearest to its middle and to its rim.
std::list<Target> targets_for(const System& system) {
  constexpr int kLargestTarget = 600;
  const Graph& graph = system.graph;
  const std::vector<CellId> across = breadth_first(graph, {0}).order;
  const Forest from_rim = breadth_first(graph, {across.back()});
  CellId middle = from_rim.order.back();
  for (int step = from_rim.distance[middle] / 2; step > 0; --step) middle = from_rim.parent[middle];
  std::list<Target> targets;
  const auto add = [&](const std::vector<CellId>& kept) {
    try {
      targets.emplace_back(contracted(graph, kept), system.timing);
    } catch (const GaveUp&) {
      // Too dense; a smaller part may do.
    }
  };
  for (const std::vector<CellId>& order : {from_rim.order, breadth_first(graph, {middle}).order}) {
    for (int cells = kSmallestContraction;
         system.timing.dmin == 0 && 3 * cells <= 2 * std::min(graph.size(), kLargestTarget); cells += cells / 2) {
      add({order.begin(), order.begin() + cells});
    }
  }
  if (graph.size() <= kLargestTarget) add(complement(graph, {}));
  return targets;
}

class Attempt {
 public:
  Attempt(const Target& target, const Skeleton& skeleton, Ticks period)
      : target_(target), skeleton_(skeleton), grid_(skeleton.grid), period_(period) {}

  /// Whether it is worth coming back to.
  bool advance(SettleBoard& board, int conflicts, const Budget& budget) {
    const Graph& graph = target_.system.graph;
    if (!cnf_) {
      cnf_ = std::make_unique<Cnf>(Cnf::Aim::satisfy);
      if (skeleton_.width > 0) waves_.emplace(*cnf_, graph, target_.acyclicity, grid_.ticks, period_, skeleton_.width);
      if (skeleton_.width == 0) ticks_.emplace(*cnf_, graph, target_.acyclicity, grid_.ticks, period_);
    }
    const std::optional<bool> found = cnf_->solve(budget, kTrue, conflicts);
    if (!found) return true;
    if (!*found) return false;
    const Run rough = looped(graph, grid_.bounds(),
                             waves_ ? waves_->cycle(grid_.unit) : cycle_from(ticks_->frames(period_ - 1), grid_));
    const History skeleton = reconstruct(graph, grid_.bounds(), rough);
    // A run that is real already must not be lost while Z3 tries to rid it of ties.
    const bool real = Counterexample::confirm({target_.system, {}, rough}).has_value();
    std::optional<Run> exact;
    try {
      exact = retime(target_.system, skeleton, Ties::forbidden, real ? budget.slice(kSecondsToUntie) : budget);
    } catch (const GaveUp&) {
      if (!real) throw;
    }
    if (!exact) exact = real ? rough : retime(target_.system, skeleton, Ties::allowed, budget);
    if (!exact) return false;
    const System& whole = board.system();
    if (!board.post_run(looped(whole.graph, whole.timing.bounds(), target_.lifted(cycle_of(*exact))), "sat")) {
      throw InternalError("replay refused a lasso of the Boolean engine");
    }
    return false;
  }

  [[nodiscard]] double variables() const { return cnf_ ? cnf_->variables() : 0; }
  [[nodiscard]] double size() const {
    return TickRun::size(target_.system.graph, target_.acyclicity, period_ * (1 + skeleton_.width / 2));
  }
  void forget() {
    waves_.reset();
    ticks_.reset();
    cnf_.reset();
  }

 private:
  const Target& target_;
  const Skeleton& skeleton_;
  const Grid& grid_;
  Ticks period_;
  std::unique_ptr<Cnf> cnf_;
  std::optional<WaveRun> waves_;
  std::optional<TickRun> ticks_;
};

/// An attempt waits with the work that it has had, weighted by how unlikely its period is. The least goes next.
struct Waiting {
  Waiting(const Target& target, const Skeleton& skeleton, Ticks period, double odds)
      : attempt(target, skeleton, period), weight(attempt.size() * odds) {}

  Attempt attempt;
  double weight;
  int conflicts = kFirstConflicts;
  [[nodiscard]] double due() const { return weight * conflicts; }
};

void add_attempts(std::list<Waiting>& waiting, const Target& target, const Skeleton& skeleton) {
  const TickBounds& ticks = skeleton.grid.ticks;
  const bool waves = skeleton.width > 0;
  const Ticks timeout = waves ? ticks.timeout_min() / ticks.excited_min : ticks.timeout_min();
  const Ticks longest = waves ? kMostTimeoutsOfWaves * timeout : kMostTimeoutsOfTicks * ticks.timeout_max();
  for (Ticks period = waves ? timeout + 1 : ticks.excited_min; period <= longest; ++period) {
    if (Attempt(target, skeleton, period).size() > kMostLassoClauses) return;
    // Known lassos last a little over one timeout, and those with separate waves are by far the quickest to find.
    const double turns = static_cast<double>(period) / static_cast<double>(timeout);
    const double steepness = waves || ticks.d == 0 ? kSteepOdds : kGentleOdds;
    const double odds = turns < 1 ? kOddsBelowOneTimeout : std::pow(turns, steepness);
    waiting.emplace_back(target, skeleton, period, waves ? odds / kWavesAdvantage : odds);
  }
}

}  // namespace

void hunt_lasso(SettleBoard& board, const Budget& budget) {
  const std::list<Target> targets = targets_for(board.system());
  const std::vector<Skeleton> skeletons = skeletons_for(board.system().timing.bounds());
  std::list<Waiting> waiting;
  for (const Target& target : targets) {
    for (const Skeleton& skeleton : skeletons) add_attempts(waiting, target, skeleton);
  }
  for (double kept = 0; !waiting.empty();) {
    const auto next = std::ranges::min_element(waiting, {}, &Waiting::due);
    budget.progress(fmt::format("sat: looking for a run that never settles, {} periods left to try", waiting.size()));
    kept -= next->attempt.variables();
    if (!next->attempt.advance(board, next->conflicts, budget)) {
      if (board.answered()) return;
      waiting.erase(next);
      continue;
    }
    next->conflicts = std::min(2 * next->conflicts, kMostConflicts);
    if (kept + next->attempt.variables() >
        std::min(kMostKeptVariables, static_cast<double>(budget.memory()) / kBytesForEachVariable))
      next->attempt.forget();
    kept += next->attempt.variables();
  }
  throw GaveUp("no never-settling run has a period that the Boolean encoding can hold");
}

}  // namespace mepcheck
