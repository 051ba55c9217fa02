#include "mepcheck/smt/windows/slot_engine.hpp"

#include <algorithm>

namespace mepcheck {
namespace {

constexpr double kMostWindowClauses = 4e6;
constexpr double kBoundsForEachCell = 20;  // in one slot, about
constexpr double kBoundsForEachLink = 8;
constexpr double kClausesLikeDenseBound = 40;

std::optional<Time> longest_chain(const SettleBoard& board) {
  const std::optional<Time> wave = board.wave_length();
  if (!wave) return std::nullopt;
  return Time(*wave - board.system().timing.bounds().excited_max);
}

}  // namespace

SlotSolving solving_on_grids(const SettleBoard& board) {
  return {"sat", with_grid_solvers, grid_scales(board.system().timing.bounds(), longest_chain(board))};
}

SlotSolving solving_in_dense_time(const SettleBoard& board) {
  return {"smt", with_dense_solvers, {dense_scale(board.system().timing.bounds(), longest_chain(board))}};
}

std::optional<Acyclicity> acyclicity_for(const Graph& graph, const SlotSolving& solving) {
  const auto fits = [&](const Scale& scale) { return window_fits(graph, 0, scale, scale.bounds.timeout_max); };
  std::optional<Acyclicity> acyclicity;
  if (std::ranges::any_of(solving.scales, fits)) attempt([&] { acyclicity.emplace(graph); });
  return acyclicity;
}

bool window_fits(const Graph& graph, std::size_t acyclicity_clauses, const Scale& scale, const Time& length) {
  const TriggerBounds& b = scale.bounds;
  if (length + b.timeout_max > b.excited_min * kMostWindowSlots) return false;
  const double slots = Rational((length + b.timeout_max) / b.excited_min).get_d();
  const double phases = Rational(b.timeout_max / b.excited_min).get_d();
  const double bounds =
      (kBoundsForEachCell + phases) * graph.size() + kBoundsForEachLink * static_cast<double>(graph.links().size());
  const double each = scale.kind == Scale::Kind::dense ? kClausesLikeDenseBound : b.excited_min.get_d();
  return slots * (bounds * each + static_cast<double>(acyclicity_clauses)) <= kMostWindowClauses;
}

}  // namespace mepcheck
