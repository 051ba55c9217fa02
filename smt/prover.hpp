// Z3 under a budget.
#pragma once

#include <z3++.h>

#include <optional>
#include <thread>
#include <vector>

#include "mepcheck/model/budget.hpp"
#include "mepcheck/model/error.hpp"
#include "mepcheck/model/timing.hpp"

namespace mepcheck {

using Formulas = std::vector<z3::expr>;
using SymbolicBounds = BasicBounds<z3::expr>;

class Prover {
 public:
  explicit Prover(const Budget& budget);

  z3::expr real(const Rational& value) { return context_.real_val(exact_text(value).c_str()); }
  z3::expr fresh_real() { return context_.constant(context_.int_symbol(++names_), context_.real_sort()); }
  z3::expr fresh_bool() { return context_.constant(context_.int_symbol(++names_), context_.bool_sort()); }
  SymbolicBounds constants(const Bounds& bounds);
  z3::expr all(const Formulas& formulas) { return z3::mk_and(vector_of(formulas)); }
  z3::expr any(const Formulas& formulas) { return z3::mk_or(vector_of(formulas)); }

  z3::solver solver(const Formulas& formulas);
  /// A model, or nothing if there is provably none. Throws `GaveUp` if Z3 cannot tell.
  std::optional<z3::model> solve(z3::solver& solver);
  std::optional<z3::model> solve(const Formulas& formulas);
  /// A model, if one turns up within `conflicts`. Nothing here proves nothing.
  std::optional<z3::model> try_solve(const Formulas& formulas, unsigned conflicts);

  /// The best `objective` among the solutions that make the same choices as `model`, or their limit. `formula` must be
  /// built from and, or and comparisons, and must bound the objective.
  Rational best_nearby(const z3::expr& formula, const z3::model& model, const z3::expr& objective);

  struct Optimum {
    Rational supremum;
    z3::model model;  ///< reaches it, if any does
  };
  /// The supremum rests on the solver's refutation of anything higher, not on Z3's optimiser.
  std::optional<Optimum> maximise(const Formulas& formulas, const z3::expr& objective);

  [[nodiscard]] const Budget& budget() const { return budget_; }

 private:
  z3::expr_vector vector_of(const Formulas& formulas);

  const Budget& budget_;
  z3::context context_;
  int names_ = 0;
  std::jthread watchdog_;
};

Rational value_of(const z3::model& model, const z3::expr& term);

/// Calls `work` with a prover. An interrupted Z3 may throw from any call, and that becomes `GaveUp`.
template <class Work>
auto with_prover(const Budget& budget, Work work) {
  try {
    Prover prover(budget);
    return work(prover);
  } catch (const z3::exception& error) {
    budget.check();
    throw GaveUp(std::string("Z3 stopped: ") + error.msg());
  }
}

}  // namespace mepcheck
