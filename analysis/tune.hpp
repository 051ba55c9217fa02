#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/analysis/safety_map.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct Tuning {
  Status verdict = Status::unknown;  ///< violated if no thresholds can keep the limits
  std::string reason;                ///< why there is no recommendation, or why a smaller one may exist
  Shape shape;
  std::optional<Timing> timing;  ///< proved, like every value that is ever recommended
  Answer answer;                 ///< that proof
  std::optional<Timing> recipe;  ///< the paper's, for comparison
  Status recipe_verdict = Status::unknown;
  Time tick;
  std::optional<Time> largest_tau0;  ///< that the theorems prove, if τ2 was fixed
};

struct TunePlan {
  Time step;  ///< τ0 and τ2 are whole numbers of this, which is whole ticks if the timing has a tick
  /// No other thresholds can be programmed. Otherwise the step only makes round numbers, and shrinks if it has to.
  bool whole_steps = true;
  std::optional<Time> tau0, tau2;  ///< if the user has fixed them
};

/// The least τ0, and for it the least τ1, that can be proved to keep `question.properties` with every set of dead
/// cells. The thresholds of `question` are ignored, but its timer counts.
Tuning tune(Question question, const TunePlan& plan, const Budget& budget);
/// The same, with both τ0 and τ2 whole numbers of `tick`.
Tuning tune(Question question, const Time& tick, const Budget& budget);

}  // namespace mepcheck
