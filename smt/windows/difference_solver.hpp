// The two solvers for a formula of differences.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "mepcheck/smt/windows/differences.hpp"

namespace mepcheck {

inline constexpr int kUnlimitedConflicts = std::numeric_limits<int>::max();

class DifferenceSolver {
 public:
  virtual ~DifferenceSolver() = default;

  /// Adds `literal` to the formula for good.
  virtual void require(Literal literal) = 0;
  /// Nothing if `conflicts` are not enough to decide. Throws `GaveUp` when the budget ends.
  virtual std::optional<bool> solve(Literal assumed, int conflicts) = 0;
  /// After a successful solve: the time of each instant that exists.
  [[nodiscard]] virtual std::vector<std::optional<Time>> times() const = 0;
};

using SolverMaker = std::function<std::unique_ptr<DifferenceSolver>(const Differences&)>;

/// Calls `work` with a maker of CaDiCaL solvers. All times of their formulas must be whole numbers, and so are those of
/// their solutions.
void with_grid_solvers(const Budget& budget, const std::function<void(const SolverMaker&)>& work);
/// The same for Z3, in dense time.
void with_dense_solvers(const Budget& budget, const std::function<void(const SolverMaker&)>& work);

}  // namespace mepcheck
