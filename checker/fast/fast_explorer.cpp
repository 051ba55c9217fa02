// A layer is the set of timer vectors in which a run that has never been quiet can be at one tick. The first, at time
// d, has every vector that is not quiet, since strays can bring about any. The step from one layer to the next is
// monotone and the second layer lies within the first, so every layer lies within the one before. Either they run
// empty, and that tick is the settle time; or two of them have the same size, so they are equal, and every state in
// them has a predecessor in them. Walking back from one must then come round, which gives a run that is never quiet.
//
// A layer has two forms, which hold the same states. The decision diagram is nearly always far smaller than the bitmap.
// Where it turns out not to be, the sweep starts again from the first layer on the bitmap, and takes nothing along.
//
// Only an empty layer on a grid that has every real run is posted as a proof. Every run is replayed by the board.
#include "mepcheck/checker/fast/fast_explorer.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "mepcheck/checker/fast/back_step.hpp"
#include "mepcheck/checker/fast/costs.hpp"
#include "mepcheck/checker/fast/diagram_layer.hpp"
#include "mepcheck/checker/fast/layer.hpp"
#include "mepcheck/counterexamples/frames.hpp"

namespace mepcheck {
namespace {

constexpr const char* kExplorer = "explorer";
constexpr Ticks kMostPlaces = 2048;
constexpr double kQuickExactSweep = 1e8;  // below this, trying coarser grids first saves nothing
constexpr Ticks kStepsBetweenCounts = 8;  // counting a bitmap costs about as much as stepping it
constexpr Ticks kStepsBetweenDiagramCounts = 4;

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
template <class Form>
Run lasso_in(const Form& layer, const Graph& graph, const Grid& grid, const Budget& budget) {
  const Ring ring{grid.ticks};
  const auto states = layer.snapshot();
  std::map<Timers, std::ptrdiff_t> seen;
  Frames backwards;
  Timers timers = states.any();
  while (seen.try_emplace(timers, std::ssize(backwards)).second) {
    backwards.push_back(frame_of(ring, timers));
    timers = predecessor(graph, ring, states, timers, budget);
  }
  return looped(graph, grid.bounds(), cycle_from({backwards.rbegin(), backwards.rend() - seen[timers]}, grid));
}

/// Sweeps again, keeping the layers this time, and walks back from the one at `last`.
template <class Form, class FormLayout>
Run run_through(Ticks last, const FormLayout& layout, const Graph& graph, const Grid& grid, const Budget& budget) {
  Form layer(layout, budget);
  std::vector<decltype(layer.snapshot())> layers{layer.snapshot()};
  while (std::ssize(layers) <= last) {
    layer.step();
    layers.push_back(layer.snapshot());
  }
  Timers timers = layers.back().any();
  Frames backwards;
  for (layers.pop_back(); !layers.empty(); layers.pop_back()) {
    backwards.push_back(frame_of(layout.ring, timers));
    timers = predecessor(graph, layout.ring, layers.back(), timers, budget);
  }
  for (int ago = 0; ago < layout.ring.size(); ++ago) backwards.push_back(frame_of(layout.ring, timers, ago));
  return run_from(graph, {backwards.rbegin(), backwards.rend()}, layout.ring.size() - 1, grid);
}

bool worth_counting(const Layer& /*layer*/, const Ring& ring, Ticks steps) {
  return steps >= ring.size() && steps % kStepsBetweenCounts == 0;
}

bool worth_counting(const DiagramLayer& /*layer*/, const Ring& /*ring*/, Ticks steps) {
  return steps % kStepsBetweenDiagramCounts == 0;
}

/// Returns false if it stopped because `abandon` said so of a layer.
template <class Form, class FormLayout, class Abandon>
bool sweep_as(SettleBoard& board, const Grid& grid, const Budget& budget, Abandon abandon) {
  const Graph& graph = board.system().graph;
  const FormLayout layout(graph, grid.ticks);
  const auto time_at = [&](Ticks steps) { return Time(grid.unit * (grid.ticks.d + steps)); };
  const auto post = [&](Run run) {
    if (!board.post_run(std::move(run), kExplorer) && grid.refutes)
      throw InternalError("replay refused a run of the explorer");
  };
  Ticks steps = 0;
  {
    Form layer(layout, budget);
    std::optional<std::uint64_t> last_count;
    while (!layer.empty()) {
      if (grid.refutes) board.post_lower(time_at(steps + 1));
      budget.progress("explorer: some runs are unquiet until " + board.system().timing.show(time_at(steps + 1)));
      if (worth_counting(layer, layout.ring, steps)) {
        const std::uint64_t count = layer.count();
        invariant(count <= last_count.value_or(count), "each layer lies within the one before");
        if (count == last_count) {
          post(lasso_in(layer, graph, grid, budget));
          return true;
        }
        last_count = count;
      }
      if (abandon(layer)) return false;
      layer.step();
      ++steps;
    }
  }
  if (grid.proves) board.post_upper(time_at(steps), kExplorer);
  if (const auto limit = board.limit_below(time_at(steps))) {
    const Ticks last = to_ticks(floor_of(*limit / grid.unit), kLastTick).value() - grid.ticks.d;
    post(run_through<Form>(std::max<Ticks>(last, 0), layout, graph, grid, budget));
  }
  return true;
}

}  // namespace

double sweep_cost(const Graph& graph, const Grid& grid) {
  return std::min(bitmap_sweep_cost(graph, grid.ticks), diagram_sweep_cost(graph, grid.ticks));
}

void sweep_layers_as(LayerForm form, SettleBoard& board, const Grid& grid, const Budget& budget) {
  const auto never = [](const auto& /*layer*/) { return false; };
  switch (form) {
    case LayerForm::bitmap:
      sweep_as<Layer, Layout>(board, grid, budget, never);
      return;
    case LayerForm::diagram:
      sweep_as<DiagramLayer, DiagramLayout>(board, grid, budget, never);
      return;
  }
}

void sweep_layers(SettleBoard& board, const Grid& grid, const Budget& budget) {
  const Graph& graph = board.system().graph;
  if (DiagramLayout::fits(graph.size(), grid.ticks.timeout_max())) {
    const auto outgrown = [&](const DiagramLayer& layer) {
      return bitmap_is_cheaper(graph, grid.ticks, layer.last_operations(), budget);
    };
    if (sweep_as<DiagramLayer, DiagramLayout>(board, grid, budget, outgrown)) return;
  }
  sweep_layers_as(LayerForm::bitmap, board, grid, budget);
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
