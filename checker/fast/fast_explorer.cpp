// A layer is the set of timer vectors in which a run that has never been quiet can be at one tick. The first, at time
// d, has every vector that is not quiet, since strays can bring about any. The step from one layer to the next is
// monotone and the second layer lies within the first, so every layer lies within the one before. Either they run
// empty, and that tick is the settle time; or two of them have the same size, so they are equal, and every state in
// them has a predecessor in them. Walking back from one must then come round, which gives a run that is never quiet.
//
// Only an empty layer on a grid that has every real run is posted as a proof. Every run is replayed by the board.
#include "mepcheck/checker/fast/fast_explorer.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "mepcheck/checker/fast/layer.hpp"
#include "mepcheck/counterexamples/frames.hpp"

namespace mepcheck {
namespace {

constexpr const char* kExplorer = "explorer";
constexpr Ticks kMostPlaces = 2048;
constexpr double kMostSweepCost = 2e10;
constexpr double kQuickExactSweep = 1e8;  // below this, trying coarser grids first saves nothing
constexpr Ticks kStepsBetweenCounts = 8;  // counting a layer costs about as much as stepping it
constexpr unsigned kForksBetweenChecks = 4096;

/// Finds, for the timers of one tick, timers in the layer before that lead to them.
class BackStep {
 public:
  BackStep(const Graph& graph, const Ring& ring, const Snapshot& before, const Timers& after, const Budget& budget)
      : graph_(graph), ring_(ring), before_(before), after_(after), budget_(budget), timers_(after.size()) {}

  Timers find() {
    if (!choose(0)) throw InternalError("a state of the explorer has no predecessor");
    return timers_;
  }

 private:
  bool choose(CellId cell) {
    if (cell == graph_.size()) return before_.contains(timers_) && causes_come_first();
    const int place = after_[cell];
    const bool jumped = place == 0 || place == ring_.restoration();
    if (jumped && ++forks_ % kForksBetweenChecks == 0) budget_.check();
    // A cell that has not jumped was one place back. One that has may have come from any place that allows it.
    const int lowest = (jumped ? static_cast<int>(ring_.b.excited_min) : place) - 1;
    const int highest = (place == 0 ? ring_.size() : place) - 1;
    for (int earlier = highest; earlier >= lowest; --earlier) {
      timers_[cell] = earlier;
      if (choose(cell + 1)) return true;
    }
    return false;
  }

  [[nodiscard]] bool causes_come_first() const {
    std::vector<bool> unexplained(after_.size());
    for (CellId cell = 0; cell < graph_.size(); ++cell)
      unexplained[cell] = after_[cell] == 0 && !ring_.may_time_out(timers_[cell] + 1);
    for (int pass = 0; pass < graph_.size(); ++pass) {
      for (const auto& [a, b] : graph_.links()) {
        if (!unexplained[a] && ring_.signalling(after_[a])) unexplained[b] = false;
        if (!unexplained[b] && ring_.signalling(after_[b])) unexplained[a] = false;
      }
    }
    return std::count(unexplained.begin(), unexplained.end(), true) == 0;
  }

  const Graph& graph_;
  const Ring& ring_;
  const Snapshot& before_;
  const Timers& after_;
  const Budget& budget_;
  Timers timers_;
  unsigned forks_ = 0;
};

/// The frame `ago` ticks before `timers`, as far as they tell.
std::vector<Mark> frame_of(const Ring& ring, const Timers& timers, int ago = 0) {
  std::vector<Mark> frame;
  for (const int now : timers) {
    const int place = now - ago;
    const Mark phase = place < 0 || ring.restored(place) ? Mark::restored : Mark::excited;
    frame.push_back(place == 0 ? Mark::triggered : phase);
  }
  return frame;
}

/// Every state of a layer that has stopped shrinking has a predecessor in it, so walking back must come round.
Run lasso_in(const Layer& layer, const Graph& graph, const Grid& grid, const Budget& budget) {
  const Ring ring{grid.ticks};
  const Snapshot states = layer.snapshot();
  std::map<Timers, std::ptrdiff_t> seen;
  Frames backwards;
  Timers timers = states.any();
  while (seen.try_emplace(timers, std::ssize(backwards)).second) {
    backwards.push_back(frame_of(ring, timers));
    timers = BackStep(graph, ring, states, timers, budget).find();
  }
  return looped(graph, grid.bounds(), cycle_from({backwards.rbegin(), backwards.rend() - seen[timers]}, grid));
}

/// Sweeps again, keeping the layers this time, and walks back from the one at `last`.
Run run_through(Ticks last, const Layout& layout, const Graph& graph, const Grid& grid, const Budget& budget) {
  Layer layer(layout, budget);
  std::vector<Snapshot> layers{layer.snapshot()};
  while (std::ssize(layers) <= last) {
    layer.step();
    layers.push_back(layer.snapshot());
  }
  Timers timers = layers.back().any();
  Frames backwards;
  for (layers.pop_back(); !layers.empty(); layers.pop_back()) {
    backwards.push_back(frame_of(layout.ring, timers));
    timers = BackStep(graph, layout.ring, layers.back(), timers, budget).find();
  }
  for (int ago = 0; ago < layout.ring.size(); ++ago) backwards.push_back(frame_of(layout.ring, timers, ago));
  return run_from(graph, {backwards.rbegin(), backwards.rend()}, layout.ring.size() - 1, grid);
}

}  // namespace

double sweep_cost(const Graph& graph, const Grid& grid) {
  if (graph.size() > Layout::kMostCells) return std::numeric_limits<double>::infinity();
  return Layout::words_for(graph.size(), grid.ticks.timeout_max()) * static_cast<double>(grid.ticks.timeout_max());
}

void sweep_layers(SettleBoard& board, const Grid& grid, const Budget& budget) {
  const Graph& graph = board.system().graph;
  const Layout layout(graph, grid.ticks);
  const auto time_at = [&](Ticks steps) { return Time(grid.unit * (grid.ticks.d + steps)); };
  const auto post = [&](Run run) {
    if (!board.post_run(std::move(run), kExplorer) && grid.refutes)
      throw InternalError("replay refused a run of the explorer");
  };
  Ticks steps = 0;
  {
    Layer layer(layout, budget);
    std::optional<std::uint64_t> last_count;
    while (!layer.empty()) {
      if (grid.refutes) board.post_lower(time_at(steps + 1));
      budget.progress("explorer: some runs are unquiet until " + board.system().timing.show(time_at(steps + 1)));
      if (steps >= layout.ring.size() && steps % kStepsBetweenCounts == 0) {
        const std::uint64_t count = layer.count();
        invariant(count <= last_count.value_or(count), "each layer lies within the one before");
        if (count == last_count) {
          post(lasso_in(layer, graph, grid, budget));
          return;
        }
        last_count = count;
      }
      layer.step();
      ++steps;
    }
  }
  if (grid.proves) board.post_upper(time_at(steps), kExplorer);
  if (const auto limit = board.limit_below(time_at(steps))) {
    const Ticks last = to_ticks(floor_of(*limit / grid.unit), kLastTick).value() - grid.ticks.d;
    post(run_through(std::max<Ticks>(last, 0), layout, graph, grid, budget));
  }
}

void explore_fast(SettleBoard& board, const Budget& budget) {
  const Graph& graph = board.system().graph;
  std::vector<Grid> grids = grid_ladder(board.system().timing.bounds(), kMostPlaces);
  std::erase_if(grids, [&](const Grid& grid) { return sweep_cost(graph, grid) > kMostSweepCost; });
  if (grids.empty()) throw GaveUp("too many timer vectors to hold in memory");
  if (const Grid& finest = grids.back();
      finest.proves && finest.refutes && (board.wants_bounds() || sweep_cost(graph, finest) < kQuickExactSweep)) {
    grids.erase(grids.begin(), grids.end() - 1);
  }
  for (const Grid& grid : grids) {
    sweep_layers(board, grid, budget);
    if (board.answered()) return;
  }
  throw GaveUp("the exact time grid is too fine to hold in memory, and the coarser ones leave a gap");
}

}  // namespace mepcheck
