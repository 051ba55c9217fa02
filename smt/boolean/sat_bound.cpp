// Proves convergence by refuting every run that stays unquiet up to a horizon. The clauses have every run on the grid,
// and a grid that is rounded outwards has every real run, so only such grids are used here.
//
// Three shortcuts make the refutation easier, and lose no run.
//
// Anchoring. If every wave dies within a known length, a run that is still unquiet that long after some tick has had a
// timeout at or after that tick. Drop the start of the run, so that this timeout falls on the tick itself: what is left
// is a run too, since any state can be the first. So if no unquiet run has a timeout at that one tick, every run is
// quiet within a wave's length of it.
//
// For the same reason, a cell that cannot time out at one tick cannot at any later one. That is added as clauses, which
// help with the cells that are left.
//
// The cells of one orbit can swap roles in any run. So what one cannot do, the others cannot.
#include <algorithm>

#include "mepcheck/model/graph/symmetry.hpp"
#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/boolean/tick_run.hpp"
#include "mepcheck/smt/dense/retime.hpp"

namespace mepcheck {
namespace {

constexpr Ticks kLongestGridPeriod = 4000;
constexpr double kMostBoundClauses = 8e6;  // about a gigabyte in the solver
// A coarse grid's extra runs may never settle, so each grid gets a few periods before a finer one is tried.
constexpr Ticks kFirstPeriods = 4;
constexpr Ticks kPeriodsGrowth = 4;
constexpr Ticks kMostPeriods = 1024;
constexpr Ticks kPeriodsThatMustFit = 3;  // a grid with room for fewer seldom gets to a refutation

class HorizonSearch {
 public:
  HorizonSearch(SettleBoard& board, const Acyclicity& acyclicity, const Grid& grid, const Budget& budget)
      : board_(board),
        graph_(board.system().graph),
        acyclicity_(acyclicity),
        grid_(grid),
        budget_(budget),
        cnf_(Cnf::Aim::refute),
        run_(cnf_, graph_, acyclicity, grid.ticks) {
    invariant(grid.proves, "a horizon is refuted only on a grid that has every real run");
  }

  /// Returns whether a horizon of up to `periods` was beyond every run.
  bool run(Ticks periods) {
    const std::optional<Ticks> beyond = find_horizon(periods);
    if (beyond) tighten(*beyond);
    return beyond.has_value();
  }

 private:
  /// Most systems settle within a period and a half, and small ones within a phase for each cell.
  [[nodiscard]] Ticks first_horizon() const {
    const Ticks period = grid_.ticks.timeout_max();
    const Ticks likely = std::min(period + period / 2, (graph_.size() + 2) * grid_.ticks.excited_max);
    const Ticks horizon = std::max(likely, ticks_to(board_.lower()));
    const std::optional<Time> known = board_.upper();
    return known ? std::min(horizon, ticks_to(*known)) : horizon;
  }

  std::optional<Ticks> find_horizon(Ticks periods) {
    const Ticks period = grid_.ticks.timeout_max();
    // An anchored bound is loose by a wave's length, so it serves only where any bound will do.
    const std::optional<Time> wave = board_.wants_bounds() ? std::nullopt : board_.wave_length();
    Ticks horizon = first_horizon();
    while (wave ? times_out_at(horizon, *wave) : lasts_through(horizon)) {
      horizon = reach_ + std::max(period / 2, reach_ / 4);
      if (horizon > periods * period || TickRun::size(graph_, acyclicity_, horizon) > kMostBoundClauses)
        return std::nullopt;
    }
    return horizon;
  }

  /// Decides the user's limits below `beyond`, and then creeps up to the exact time if that is wanted.
  void tighten(Ticks beyond) {
    while (const auto limit = board_.limit_below(time_at(beyond))) {
      const Ticks last = ticks_to(*limit);
      if (lasts_through(last) || time_at(last) > *limit) break;
      beyond = last;
    }
    while (!board_.answered() && reach_ + 1 < beyond) {
      if (!lasts_through(reach_ + 1)) return;
    }
  }

  [[nodiscard]] Time time_at(Ticks tick) const { return grid_.unit * (grid_.ticks.d + tick); }
  [[nodiscard]] Ticks ticks_to(const Time& time) const {
    return std::max<Ticks>(0, to_ticks(floor_of(time / grid_.unit), kLastTick).value_or(kLastTick) - grid_.ticks.d);
  }

  bool lasts_through(Ticks last) {
    budget_.progress("sat: is any run unquiet beyond " + board_.system().timing.show(time_at(last)) + "?");
    if (!cnf_.solve(budget_, run_.unquiet_through(last, budget_)).value()) {
      board_.post_upper(time_at(last), "sat");
      return false;
    }
    take_run();
    return true;
  }

  /// Whether a run that has never been quiet can have a timeout at `tick`.
  bool times_out_at(Ticks tick, const Time& wave) {
    budget_.progress("sat: is any run still unquiet for a timeout at " + board_.system().timing.show(time_at(tick)) +
                     "?");
    if (orbits_.empty()) orbits_ = orbits_from_middle(graph_, budget_);
    for (; cleared_ < orbits_.size(); ++cleared_) {
      if (cnf_.solve(budget_, run_.unquiet_timeout_at(tick, orbits_[cleared_][0], budget_)).value()) {
        take_run();
        return true;
      }
      for (const CellId cell : orbits_[cleared_]) run_.rule_out_timeouts(cell, tick);
    }
    board_.post_upper(time_at(tick) + wave, "sat");
    return false;
  }

  void take_run() {
    reach_ = std::max(reach_, run_.reach());
    const Time until = time_at(run_.reach() + 1);
    const Run found = run_from(graph_, run_.frames(run_.reach()), run_.origin(), grid_);
    if (board_.post_run(found, "sat")) return;
    if (grid_.refutes) throw InternalError("replay refused a run of the Boolean engine");
    if (const auto limit = board_.limit_below(until)) {
      const auto exact =
          retime(board_.system(), reconstruct(graph_, grid_.bounds(), found), Ties::allowed, budget_, *limit);
      if (exact) board_.post_run(*exact, "sat");
    }
  }

  SettleBoard& board_;
  const Graph& graph_;
  const Acyclicity& acyclicity_;
  const Grid& grid_;
  const Budget& budget_;
  Cnf cnf_;
  TickRun run_;
  Classes orbits_;
  std::size_t cleared_ = 0;  // how many orbits are known not to time out late
  Ticks reach_ = -1;         // the last tick through which some run is known to be unquiet
};

}  // namespace

void bound_settling(SettleBoard& board, const Budget& budget) {
  const Graph& graph = board.system().graph;
  const Acyclicity acyclicity(graph);
  std::vector<Grid> grids = grid_ladder(board.system().timing.bounds(), kLongestGridPeriod);
  std::erase_if(grids, [&](const Grid& grid) {
    return !grid.proves ||
           TickRun::size(graph, acyclicity, kPeriodsThatMustFit * grid.ticks.timeout_max()) > kMostBoundClauses;
  });
  if (grids.empty()) throw GaveUp("too many cells and ticks for the Boolean encoding");
  for (Ticks periods = kFirstPeriods; periods <= kMostPeriods && !grids.empty(); periods *= kPeriodsGrowth) {
    for (auto grid = grids.begin(); grid != grids.end();) {
      const bool only_one = grids.size() == 1;
      const bool bounded = HorizonSearch(board, acyclicity, *grid, budget).run(only_one ? kMostPeriods : periods);
      if (board.answered()) return;
      grid = bounded || only_one ? grids.erase(grid) : grid + 1;
    }
  }
  throw GaveUp("no time grid that fits the Boolean encoding settles the question");
}

}  // namespace mepcheck
