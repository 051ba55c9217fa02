// The fuzzer runs the reference engine under generated adversaries. It can only ever find faults.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "mepcheck/checker/fuzz/strategy.hpp"
#include "mepcheck/counterexamples/replay.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct FuzzPlan {
  std::optional<Graph> graph;    ///< generated if absent
  std::optional<Timing> timing;  ///< generated, within the paper's constraint, if absent
  CellChoice cell;
  std::vector<Property> properties = safety_properties();
  int most_cells = 10;
  std::uint64_t seed = 1;
  std::uint64_t most_runs = ~std::uint64_t{0};
};

struct FuzzOutcome {
  std::optional<Counterexample> found;
  std::uint64_t runs = 0;
  Time longest_unquiet;  ///< the latest that a run first became quiet, if the system was given
};

/// The same plan takes the same steps on every machine; the budget only decides how many.
FuzzOutcome fuzz(const FuzzPlan& plan, const Budget& budget);

/// The run of one strategy, for about `length`.
Trace play(const System& system, const CellChoice& cell, const Strategy& strategy, const Time& length);

}  // namespace mepcheck
