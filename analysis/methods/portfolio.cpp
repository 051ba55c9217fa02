#include "mepcheck/analysis/methods/portfolio.hpp"

#include <algorithm>
#include <condition_variable>

#include "mepcheck/checker/fast/fast_explorer.hpp"
#include "mepcheck/checker/plain/plain_explorer.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/dense/dense_engine.hpp"

namespace mepcheck {
namespace {

constexpr double kQuickSweep = 3e8;  // about a third of a second
constexpr int kMostDenseCells = 10;

struct Racer {
  void (*search)(SettleBoard&, const Budget&);
  double delay = 0;  ///< seconds to wait, unless the racers before it give up sooner
};

void explore_plainly(SettleBoard& board, const Budget& budget) {
  const System& system = board.system();
  const Population population = board.cell().populate(system.graph, system.timing);
  for (const CellGrid& grid : plain_grids(system.timing, population)) {
    explore_settling(board, {system, board.cell(), population, grid}, budget);
    if (board.answered()) return;
  }
  throw GaveUp("the exact time grid is too fine, and the coarser ones leave a gap");
}

std::string race(SettleBoard& board, const std::vector<Racer>& racers, const Budget& budget) {
  const Budget shared = budget.slice(budget.seconds_left());
  std::vector<std::string> reasons(racers.size());
  std::mutex mutex;
  std::condition_variable changed;
  std::size_t finished = 0;
  parallel_for(racers.size(), static_cast<int>(racers.size()), [&](std::size_t index) {
    std::unique_lock lock(mutex);
    changed.wait_for(lock, std::chrono::duration<double>(racers[index].delay),
                     [&] { return finished >= index || shared.expired(); });
    lock.unlock();
    try {
      if (!board.answered()) reasons[index] = attempt([&] { shared.check(), racers[index].search(board, shared); });
    } catch (...) {
      shared.cancel();
      changed.notify_all();
      throw;
    }
    if (board.answered()) shared.cancel();
    lock.lock();
    ++finished;
    changed.notify_all();
  });
  if (board.answered()) return "";
  if (std::string spent = attempt([&] { budget.check(); }); !spent.empty()) return spent;
  std::sort(reasons.begin(), reasons.end());
  reasons.erase(std::unique(reasons.begin(), reasons.end()), reasons.end());
  std::erase(reasons, "");
  return joined(reasons, "; ");
}

std::vector<Racer> automatic_racers(const SettleBoard& board, const Budget& budget) {
  const System& system = board.system();
  const std::vector<Grid> grids = grid_ladder(system.timing.bounds(), 2048);
  const bool exact_grid = !grids.empty() && grids.back().proves && grids.back().refutes;
  if (exact_grid && sweep_cost(system.graph, grids.back()) < kQuickSweep)
    return {{explore_fast}, {bound_settling, 1}, {hunt_lasso, 1}};
  std::vector<Racer> racers{{bound_settling}};
  const bool converges = board.findings().upper.has_value();
  if (!converges) racers.push_back({hunt_lasso});
  // Only dense time gives an exact answer where no exact grid fits. Otherwise it is a late reserve, as is the explorer.
  const double later = budget.seconds_left() / 4;
  const bool coarse_enough = exact_grid && grids.back().ticks.timeout_max() < 200;
  if (system.graph.size() <= (coarse_enough ? 6 : kMostDenseCells)) {
    racers.push_back(
        {prove_settling, !coarse_enough && (board.wants_bounds() || system.graph.size() <= 4) ? 0 : later});
  }
  if (system.graph.size() <= 7) racers.push_back({explore_fast, later});
  return racers;
}

}  // namespace

std::string search_settling(SettleBoard& board, EngineChoice engine, const Budget& budget) {
  const Bounds bounds = board.system().timing.bounds();
  const bool timers_suffice = board.cell().stock() && board.system().graph.size() > 1 && bounds.excited_min > bounds.d;
  if (engine == EngineChoice::smt) return race(board, {{prove_settling}, {hunt_waves}}, budget);
  if (engine == EngineChoice::sat) {
    return timers_suffice ? race(board, {{bound_settling}, {hunt_lasso}}, budget)
                          : "the Boolean encoding needs two cells and E⁻ > d";
  }
  if (engine == EngineChoice::plain || !timers_suffice) return race(board, {{explore_plainly}}, budget);
  return race(board,
              engine == EngineChoice::explorer ? std::vector<Racer>{{explore_fast}} : automatic_racers(board, budget),
              budget);
}

}  // namespace mepcheck
