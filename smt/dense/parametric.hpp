// Proofs with d, τ0 and τ1 left as unknown reals, for every configuration of a region at once.
#pragma once

#include <functional>
#include <optional>

#include "mepcheck/counterexamples/replay.hpp"
#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/smt/dense/prover.hpp"

namespace mepcheck {

/// A set of configurations, as a condition on their bounds. Only those with E⁻ > d are considered.
using Region = std::function<z3::expr(const SymbolicBounds&)>;

struct ParametricResult {
  bool holds = false;
  std::optional<Trace> suspect;  ///< with the configuration that Z3 chose
};

/// Every drift up to `most_drift` is covered at once: E⁺/E⁻ and its like for the restored phase may be anything up to
/// (1+ρ)/(1−ρ). dmin is 0, which has the runs of every other dmin. With `least_ticks` = N, E⁺/E⁻ may be N/(N−1) times
/// as much, which covers every free-running counter on which τ0 has N ticks or more.
class ParametricProof {
 public:
  ParametricProof(Prover& prover, const Graph& graph, const Shape& shape, const Rational& most_drift,
                  const Region& region, int least_ticks = 0);

  using Limit = std::function<z3::expr(const SymbolicBounds&)>;
  /// Whether every run is quiet by `limit`. Runs are followed for `phases` excited phases, and one that lasts that long
  /// without passing the limit leaves the result open: neither does it hold, nor is there a suspect.
  ParametricResult quiet_by(const Limit& limit, int phases);
  /// Whether every run is quiet within `phases` excited phases. The suspect is a lasso.
  ParametricResult converges_within(int phases);
  /// Closure, and a claim about rounds.
  ParametricResult rounds_keep(Claim claim);
  bool live();

  /// Whether the region has any configuration at all.
  bool inhabited() { return prover_.solve({premises_}).has_value(); }

 private:
  bool possible(const z3::expr& formula);
  /// A model in which the bounds are those of one real drift, and that timing.
  std::optional<std::pair<z3::model, Timing>> realised(const z3::expr& formula, unsigned conflicts = ~0U);

  /// The same for one drift, and one way of fixing the scale of time among `formulas`.
  std::optional<std::pair<z3::model, Timing>> realised_with(Formulas formulas, const Rational& rho, unsigned conflicts);
  /// The most that E⁺/E⁻ can be at the drift `rho`.
  [[nodiscard]] Rational excited_ratio(const Rational& rho) const;

  Prover& prover_;
  const Graph& graph_;
  const Shape& shape_;
  Rational most_drift_;
  int least_ticks_;
  SymbolicBounds b_;
  z3::expr premises_;
};

}  // namespace mepcheck
