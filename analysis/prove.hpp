// Claims about every configuration of a region, on one graph.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// E⁻ > `delays`·d and τ1 > `phases`·E⁺. The defaults are the paper's constraint.
struct RegionChoice {
  std::optional<Rational> delays;  ///< L+1 if absent
  Rational phases = 3;
  Rational most_drift = 0;
  int least_ticks = 0;  ///< if set, the timer may be any free-running counter on which τ0 has this many ticks or more

  [[nodiscard]] std::string describe() const;
};

/// A ruling for each claim. A counterexample carries a configuration of the region that breaks it.
std::vector<Ruling> prove_region(const Graph& graph, const RegionChoice& region, const std::vector<Claim>& claims,
                                 const Budget& budget);

}  // namespace mepcheck
