#pragma once

#include "mepcheck/counterexamples/replay.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

enum class ShrinkScope {
  run,     ///< keep the graph and the timing
  system,  ///< these may shrink too
};

/// A counterexample to the same property that is as small as greedy steps can make it within `budget`. It needs no tie
/// if `original` needs none, and meets the paper's constraint if `original` does.
Counterexample shrink(const Counterexample& original, ShrinkScope scope, const Budget& budget);

/// The same for the script of a cell that is not the stock one.
Counterexample shrink_script(const Counterexample& original, ShrinkScope scope, const Budget& budget);

}  // namespace mepcheck
