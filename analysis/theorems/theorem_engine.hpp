// The engine for graphs of any size. It knows only the stock rules.
#pragma once

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// A theorem whose premises hold, and the time by which it has every run quiet.
struct SettleArgument {
  const char* name;
  Time time;
};
std::vector<SettleArgument> settle_arguments(const Bounds& bounds, const Shape& shape);

/// Posts what the arguments give, and returns the name of the one that decides convergence, if one does.
std::string argue_settling(SettleBoard& board, const Shape& shape, const Budget& budget);

/// The worst measures of a round, if closure is proved.
std::optional<RoundMeasure<Time>> argue_rounds(const Bounds& bounds, const Shape& shape);

/// Runs that reach those measures, or that break closure where it fails.
std::vector<Trace> extreme_rounds(const System& system, const Shape& shape);

/// With the τ0 of `timing`, the arguments prove the five safety properties for every τ1 above this.
Time proved_timeout(const Timing& timing, const Shape& shape);

/// The least whole number of `step` that even the fastest clock takes longer than `real` to count.
Time least_threshold_above(const Time& real, const Timing& timing, const Time& step);

/// The least thresholds at or above those of `timing` that the arguments prove safe. A changed τ0 or τ2 is a whole
/// number of `step`, and of ticks.
Timing nearest_proved(Timing timing, const Shape& shape, const Time& step);

/// D, K and L, with more effort only where the quick bounds leave the theorems in doubt.
Shape shape_for(const System& system);

}  // namespace mepcheck
