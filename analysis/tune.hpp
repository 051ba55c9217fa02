#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/analysis/question.hpp"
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
};

/// The least τ0, and for it the least τ1, that can be proved to keep `question.properties`. Both τ0 and τ2 are whole
/// numbers of `tick`. The thresholds of `question` are ignored.
Tuning tune(Question question, const Time& tick, const Budget& budget);

struct SafetyMap {
  Shape shape;
  Timing network;
  std::vector<Time> tau0, tau1;
  std::vector<std::optional<Status>> verdicts;  ///< by τ1, then τ0; nothing where τ2 ≤ τ0

  [[nodiscard]] const std::optional<Status>& at(std::size_t column, std::size_t row) const {
    return verdicts[row * tau0.size() + column];
  }
};

inline constexpr std::size_t kMostMapPoints = 40000;

/// An empty axis is chosen to show the borders.
SafetyMap map_safety(Question question, std::vector<Time> tau0, std::vector<Time> tau1, const Time& tick,
                     const Budget& budget);

}  // namespace mepcheck
