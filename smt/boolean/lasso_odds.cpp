#include "mepcheck/smt/boolean/lasso_odds.hpp"

#include <algorithm>
#include <cmath>

namespace mepcheck {
namespace {

constexpr double kMostLassoClauses = 3e6;
constexpr Ticks kMostTimeoutsOfWaves = 3;  // the longest periods that are tried
constexpr Ticks kMostTimeoutsOfTicks = 6;
constexpr Ticks kMostSkeletonTicks = 2000;
// How unlikely an attempt is to succeed. These were fitted to the lassos that are known.
constexpr double kOddsBelowOneTimeout = 8;
constexpr double kSteepOdds = 6;
constexpr double kGentleOdds = 2;
constexpr double kWavesAdvantage = 200;
constexpr double kOddsOfTurn = 3;
constexpr Ticks kOutpostsForEachWave = 3;
constexpr double kOddsOfMoreOrigins = 2;
constexpr double kOddsOfAnyOrigin = 4;
constexpr double kOddsOfBall = 4;
constexpr double kCellsOfLikelyFold = 80;
constexpr double kSteepnessOfSmallFold = 2;

Ticks nearest(const Rational& value) {
  return to_ticks(floor_of(value + fraction(1, 2)), kLastTick).value_or(kLastTick);
}

/// Known lassos last a little over one timeout.
double odds_of_period(Ticks period, Ticks timeout, double steepness) {
  const double turns = static_cast<double>(period) / static_cast<double>(timeout);
  return turns < 1 ? kOddsBelowOneTimeout : std::pow(turns, steepness);
}

void add_attempt(std::list<LassoAttempt>& attempts, LassoShape shape, double odds) {
  if (shape.clauses() <= kMostLassoClauses) attempts.emplace_back(std::move(shape), odds);
}

void add_waves(std::list<LassoAttempt>& attempts, const LassoTarget& target, const Rhythm& rhythm, double odds) {
  // Two cells that time out in different waves each need that many cells around them to be kept from the other's.
  if (target.diameter < 2 * rhythm.beats.ties()) return;
  const Ticks timeout = rhythm.beats.in_timeout;
  for (Ticks period = timeout + (rhythm.beats.in_phase == 1 ? 1 : 0); period <= kMostTimeoutsOfWaves * timeout;
       ++period) {
    const double own_odds = odds * rhythm.odds * odds_of_period(period, timeout, kSteepOdds) / kWavesAdvantage;
    LassoShape shape{.target = &target, .rhythm = &rhythm, .period = period};
    add_attempt(attempts, shape, own_odds * kOddsOfAnyOrigin);
    shape.origins = static_cast<std::size_t>(kOutpostsForEachWave * period);
    if (shape.origins < target.system.graph.names().size()) add_attempt(attempts, shape, own_odds);
    shape.origins *= 2;
    if (2 * shape.origins < target.system.graph.names().size())
      add_attempt(attempts, shape, own_odds * kOddsOfMoreOrigins);
    for (const Permutation& turn : target.turns) {
      const Ticks powers = std::ssize(powers_of(turn));
      if (period % powers == 0)
        add_attempt(attempts, {.target = &target, .rhythm = &rhythm, .period = period / powers, .turn = turn},
                    own_odds * kOddsOfTurn / static_cast<double>(powers));
    }
  }
}

void add_skeletons(std::list<LassoAttempt>& attempts, const LassoTarget& target, const Grid& grid, double odds) {
  const TickBounds& ticks = grid.ticks;
  for (Ticks period = ticks.excited_min; period <= kMostTimeoutsOfTicks * ticks.timeout_max(); ++period) {
    add_attempt(attempts, {.target = &target, .grid = &grid, .period = period},
                odds * odds_of_period(period, ticks.timeout_min(), ticks.d == 0 ? kSteepOdds : kGentleOdds));
  }
}

double odds_of_target(const LassoTarget& target) {
  if (target.kind == LassoTarget::Kind::ball) return kOddsOfBall;
  if (target.kind != LassoTarget::Kind::fold) return 1;
  return std::pow(std::max(1.0, kCellsOfLikelyFold / target.system.graph.size()), kSteepnessOfSmallFold);
}

}  // namespace

std::vector<Grid> skeleton_grids(const Bounds& b, bool has_rhythms) {
  std::vector<Grid> skeletons;
  const auto add = [&](const Time& unit, Ticks dmin, Ticks d, Ticks excited, Ticks timeout) {
    if (excited <= d || timeout <= excited || timeout > kMostSkeletonTicks) return;
    skeletons.push_back({unit, {dmin, d, excited, excited, timeout - excited, timeout - excited}});
  };
  // Excited phases of one tick and no delays. It can only work if the timeout is near a whole number of phases.
  // Evenly spaced waves cover that, where there are any.
  if (!has_rhythms) add(b.excited_min, 0, 0, 1, nearest(b.timeout_min() / b.excited_max));
  // Then the real bounds, or if their grid is fine, first those rounded to whole delays.
  const std::vector<Grid> grids = grid_ladder(b, kMostSkeletonTicks);
  const auto real = std::ranges::find_if(grids, &Grid::refutes);
  if (real != grids.end()) skeletons.push_back(*real);
  if (b.d > 0 && (real == grids.end() || real->unit < b.d)) {
    add(b.d, nearest(b.dmin / b.d), 1, nearest(b.excited_min / b.d), nearest(b.timeout_min() / b.d));
  }
  return skeletons;
}

std::list<LassoAttempt> lasso_attempts(const std::list<LassoTarget>& targets, const std::vector<Rhythm>& rhythms,
                                       const std::vector<Grid>& grids) {
  std::list<LassoAttempt> attempts;
  for (const LassoTarget& target : targets) {
    const double odds = odds_of_target(target);
    for (const Rhythm& rhythm : rhythms) add_waves(attempts, target, rhythm, odds);
    if (target.kind == LassoTarget::Kind::fold) continue;
    for (const Grid& grid : grids) add_skeletons(attempts, target, grid, odds);
  }
  return attempts;
}

}  // namespace mepcheck
