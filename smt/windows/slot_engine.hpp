// The searches on the slot encoding, for the stock rules on two cells or more with E⁻ > d.
#pragma once

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/smt/windows/difference_solver.hpp"
#include "mepcheck/smt/windows/scales.hpp"

namespace mepcheck {

inline constexpr const char* kTooLargeForSlots = "too many cells and phases for the slot encoding";

/// A solver, and the scales on which it gets its questions.
struct SlotSolving {
  const char* engine;
  void (*with_solvers)(const Budget&, const std::function<void(const SolverMaker&)>&);
  std::vector<Scale> scales;
};

/// CaDiCaL, on grids.
SlotSolving solving_on_grids(const SettleBoard& board);
/// Z3, in dense time.
SlotSolving solving_in_dense_time(const SettleBoard& board);

/// Proves convergence by ruling out the timeouts of one orbit of cells after another. The bound that it posts is loose.
void eliminate_timeouts(SettleBoard& board, const SlotSolving& solving, const Budget& budget);
/// Decides the limits on the settle time, each with one window from the start of a run.
void decide_limits(SettleBoard& board, const SlotSolving& solving, const Budget& budget);
/// Posts longer and longer unquiet runs. It can prove nothing.
void lengthen_runs(SettleBoard& board, const Budget& budget);

/// Nothing if no window of one period would fit. That is seen without building it, where the graph is very large.
std::optional<Acyclicity> acyclicity_for(const Graph& graph, const SlotSolving& solving);
/// Whether the formula of such a window is small enough to be worth building.
bool window_fits(const Graph& graph, std::size_t acyclicity_clauses, const Scale& scale, const Time& length);

}  // namespace mepcheck
