#include <algorithm>
#include <map>
#include <numeric>

#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/boolean/tick_run.hpp"
#include "mepcheck/smt/dense/retime.hpp"

namespace mepcheck {
namespace {

constexpr Ticks kLongestGridPeriod = 4000;
constexpr double kMostBoundClauses = 2e7;

/// Cells with the same neighbours can swap roles, so one of them stands for all. Those nearest the middle come first.
std::vector<std::vector<CellId>> twin_classes(const Graph& graph) {
  std::map<std::pair<long, std::vector<CellId>>, std::vector<CellId>> classes;
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    const std::vector<int> distance = breadth_first(graph, {cell}).distance;
    const long remoteness = std::inner_product(distance.begin(), distance.end(), distance.begin(), 0L);
    classes[{remoteness, {graph.neighbours(cell).begin(), graph.neighbours(cell).end()}}].push_back(cell);
  }
  std::vector<std::vector<CellId>> ordered;
  ordered.reserve(classes.size());
  for (auto& entry : classes) ordered.push_back(std::move(entry.second));
  return ordered;
}

class HorizonSearch {
 public:
  HorizonSearch(SettleBoard& board, const Acyclicity& acyclicity, const Grid& grid, const Budget& budget)
      : board_(board),
        graph_(board.system().graph),
        acyclicity_(acyclicity),
        grid_(grid),
        budget_(budget),
        cnf_(Cnf::Aim::refute),
        run_(cnf_, graph_, acyclicity, grid.ticks) {}

  /// Returns whether a horizon of up to `periods` was beyond every run.
  bool run(Ticks periods) {
    const Ticks period = grid_.ticks.timeout_max();
    const Ticks first = std::min(period + period / 2, (graph_.size() + 2) * grid_.ticks.excited_max);
    Ticks beyond = std::max(first, ticks_to(board_.lower()));
    if (const auto known = board_.upper()) beyond = std::min(beyond, ticks_to(*known));
    const std::optional<Time> wave = board_.wants_bounds() ? std::nullopt : board_.wave_length();
    while (wave ? times_out_at(beyond, *wave) : lasts_through(beyond)) {
      beyond = reach_ + std::max(period / 2, reach_ / 4);
      if (beyond > periods * period || TickRun::size(graph_, acyclicity_, beyond) > kMostBoundClauses) return false;
    }
    while (const auto limit = board_.limit_below(time_at(beyond))) {
      const Ticks last = ticks_to(*limit);
      if (lasts_through(last) || time_at(last) > *limit) break;
      beyond = last;
    }
    while (!board_.answered() && reach_ + 1 < beyond && lasts_through(reach_ + 1)) {
    }
    return true;
  }

 private:
  [[nodiscard]] Time time_at(Ticks tick) const { return grid_.unit * (grid_.ticks.d + tick); }
  [[nodiscard]] Ticks ticks_to(const Time& time) const {
    return std::max<Ticks>(0, to_ticks(floor_of(time / grid_.unit), kLastTick).value_or(kLastTick) - grid_.ticks.d);
  }

  bool lasts_through(Ticks last) {
    budget_.progress("sat: is any run unquiet beyond " + board_.system().timing.show(time_at(last)) + "?");
    if (!cnf_.solve(budget_, run_.unquiet_through(last, budget_)).value()) {
      if (grid_.proves) board_.post_upper(time_at(last), "sat");
      return false;
    }
    take_run();
    return true;
  }

  /// If waves die out, an unquiet run needs timeout after timeout, and any instant can be the start. Asking for one at
  /// a fixed tick spares the solver from refuting the same run at every shift. For the same reason, a cell that cannot
  /// time out at one tick cannot at any later one, which helps with the cells that are left.
  bool times_out_at(Ticks tick, const Time& wave) {
    budget_.progress("sat: is any run still unquiet for a timeout at " + board_.system().timing.show(time_at(tick)) +
                     "?");
    if (twins_.empty()) twins_ = twin_classes(graph_);
    for (; cleared_ < twins_.size(); ++cleared_) {
      if (cnf_.solve(budget_, run_.unquiet_timeout_at(tick, twins_[cleared_][0], budget_)).value()) {
        take_run();
        return true;
      }
      for (const CellId cell : twins_[cleared_]) run_.rule_out_timeouts(cell, tick);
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
  std::vector<std::vector<CellId>> twins_;
  std::size_t cleared_ = 0;  // how many classes of twins are known not to time out late
  Ticks reach_ = -1;         // the last tick through which some run is known to be unquiet
};

}  // namespace

void bound_settling(SettleBoard& board, const Budget& budget) {
  const Graph& graph = board.system().graph;
  const Acyclicity acyclicity(graph);
  std::vector<Grid> grids = grid_ladder(board.system().timing.bounds(), kLongestGridPeriod);
  std::erase_if(grids, [&](const Grid& grid) {
    return !grid.proves || TickRun::size(graph, acyclicity, 3 * grid.ticks.timeout_max()) > kMostBoundClauses;
  });
  if (grids.empty()) throw GaveUp("too many cells and ticks for the Boolean encoding");
  // A coarse grid's extra runs may never settle, so each grid gets a few periods before a finer one is tried.
  for (Ticks periods = 4; periods <= 1024 && !grids.empty(); periods *= 4) {
    for (auto grid = grids.begin(); grid != grids.end();) {
      const bool bounded = HorizonSearch(board, acyclicity, *grid, budget).run(grids.size() == 1 ? 1024 : periods);
      if (board.answered()) return;
      grid = bounded || grids.size() == 1 ? grids.erase(grid) : grid + 1;
    }
  }
  throw GaveUp("no time grid that fits the Boolean encoding settles the question");
}

}  // namespace mepcheck
