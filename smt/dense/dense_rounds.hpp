// The rounds that follow a quiet state, as formulas. The bounds may be numbers or unknowns.
#pragma once

#include "mepcheck/properties/property.hpp"
#include "mepcheck/smt/dense/dense_run.hpp"

namespace mepcheck {

class DenseRounds {
 public:
  /// Covers `rounds` triggers of every cell, up to the instant at which some cell has one more.
  DenseRounds(Prover& prover, const Graph& graph, const SymbolicBounds& bounds, int rounds = 1);

  [[nodiscard]] const z3::expr& rules() const { return rules_; }
  /// A cell triggers again before the system is quiet, or the system is quiet before some cell has triggered.
  [[nodiscard]] z3::expr closure_fails() const;
  /// Meaningful once closure is proved; the error's growth needs two rounds.
  [[nodiscard]] const RoundMeasure<z3::expr>& measure() const { return measure_; }

  struct Forest {
    z3::model model;
    std::vector<CellId> pioneers;
  };
  /// Has Z3 list every forest of pioneers that is possible under `premises`, and returns one that breaks Lemma 6.
  [[nodiscard]] std::optional<Forest> broken_pattern(const z3::expr& premises) const;

  [[nodiscard]] Run run(const z3::model& model, const Bounds& bounds, const std::vector<CellId>& pioneers = {}) const;

 private:
  z3::expr extreme(int slot, bool latest);

  Prover& prover_;
  const Graph& graph_;
  DenseRun run_;
  z3::expr rules_;
  RoundMeasure<z3::expr> measure_;
};

}  // namespace mepcheck
