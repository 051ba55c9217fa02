// Smaller graphs, each run of which is also a run of the graph in question.
#pragma once

#include <list>
#include <vector>

#include "mepcheck/model/graph/symmetry.hpp"
#include "mepcheck/model/run.hpp"
#include "mepcheck/smt/boolean/cnf.hpp"

namespace mepcheck {

struct LassoTarget {
  enum class Kind { whole, ball, spider, fold };

  /// Throws `GaveUp` if the graph is too dense for the Boolean encoding.
  LassoTarget(Contraction contraction, const Timing& timing, Kind kind);

  /// The run in which each cell does what its image does in `cycle`.
  [[nodiscard]] Cycle lifted(const Cycle& cycle) const;

  System system;
  std::vector<CellId> image;
  Acyclicity acyclicity;
  Kind kind;
  int diameter;
  std::vector<Permutation> turns;  ///< automorphisms that move most cells
};

/// The graph itself if it is small enough, parts of it, and its folds. If `waves_die`, a lasso needs timeouts.
std::list<LassoTarget> lasso_targets(const System& system, bool waves_die, const Budget& budget);

}  // namespace mepcheck
