#include "mepcheck/checker/fast/costs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "mepcheck/checker/fast/cell_order.hpp"
#include "mepcheck/checker/fast/diagram_layer.hpp"
#include "mepcheck/checker/fast/layer.hpp"

namespace mepcheck {
namespace {

constexpr double kEndlessCost = std::numeric_limits<double>::infinity();
/// An image or a union of nodes takes about as long as this many word operations.
constexpr double kWordsPerNodeOperation = 200;
/// Beyond the first timer that matters across a cut, each takes about this share of its places.
constexpr double kShareOfPlaces = 0.25;
/// On more cells the guess can be several times too low, so it never promises less than about a second.
constexpr int kMostCellsOfCloseFit = 7;
constexpr double kLeastCostOfLooseFit = 1e9;
/// A step of fewer operations takes a few milliseconds, which starting again would not win back.
constexpr std::uint64_t kFewNodeOperations = 16'000;
/// The rest is left for tracing a run back.
constexpr double kBitmapShareOfMemory = 0.5;

}  // namespace

double bitmap_sweep_cost(const Graph& graph, const TickBounds& bounds) {
  if (graph.size() > Layout::kMostCells) return kEndlessCost;
  return Layout::words_for(graph.size(), bounds.timeout_max()) * static_cast<double>(bounds.timeout_max());
}

// Fitted to paths, rings and random graphs of 3 to 10 cells. It is too low where delays are a large part of E⁻.
double diagram_sweep_cost(const Graph& graph, const TickBounds& bounds) {
  if (!DiagramLayout::fits(graph.size(), bounds.timeout_max())) return kEndlessCost;
  const auto places = static_cast<double>(bounds.timeout_max());
  const double further_timer = std::max(places * kShareOfPlaces, 1.0);
  double nodes = 0;
  for (const int width : narrowest_order(graph).widths) nodes += places * std::pow(further_timer, width - 1);
  const double steps = places;
  const double operations_per_node = graph.size() * graph.size() / 2.0;
  const double cost = steps * nodes * operations_per_node * kWordsPerNodeOperation;
  return graph.size() > kMostCellsOfCloseFit ? std::max(cost, kLeastCostOfLooseFit) : cost;
}

bool bitmap_is_cheaper(const Graph& graph, const TickBounds& bounds, std::uint64_t operations, const Budget& budget) {
  if (operations < kFewNodeOperations || bitmap_sweep_cost(graph, bounds) > kMostSweepCost) return false;
  const double words = Layout::words_for(graph.size(), bounds.timeout_max());
  if (words * sizeof(Word) > static_cast<double>(budget.memory()) * kBitmapShareOfMemory) return false;
  return static_cast<double>(operations) * kWordsPerNodeOperation > words;
}

}  // namespace mepcheck
