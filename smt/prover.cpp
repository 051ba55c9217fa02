#include "mepcheck/smt/prover.hpp"

#include <condition_variable>
#include <mutex>

namespace mepcheck {
namespace {

/// Adds comparisons that hold in `model` and together imply `formula`, with the strict ones closed.
void add_implicant(const z3::expr& formula, const z3::model& model, z3::optimize& program) {
  const Z3_decl_kind kind = formula.decl().decl_kind();
  if (kind == Z3_OP_LT || kind == Z3_OP_GT) {
    program.add(kind == Z3_OP_LT ? formula.arg(0) <= formula.arg(1) : formula.arg(0) >= formula.arg(1));
  } else if (kind != Z3_OP_AND && kind != Z3_OP_OR) {
    program.add(formula);
  } else {
    for (unsigned i = 0; i < formula.num_args(); ++i) {
      if (kind == Z3_OP_OR && !model.eval(formula.arg(i), true).is_true()) continue;
      add_implicant(formula.arg(i), model, program);
      if (kind == Z3_OP_OR) return;
    }
  }
}

}  // namespace

Prover::Prover(const Budget& budget)
    : budget_(budget), watchdog_([this](const std::stop_token& stop) {
        std::mutex mutex;
        std::condition_variable_any wake;
        std::unique_lock lock(mutex);
        while (!wake.wait_for(lock, stop, std::chrono::milliseconds(10), [&] { return stop.stop_requested(); })) {
          if (budget_.expired()) Z3_interrupt(context_);
        }
      }) {}

SymbolicBounds Prover::constants(const Bounds& b) {
  return {real(b.dmin),         real(b.d),           real(b.excited_min), real(b.excited_max),
          real(b.restored_min), real(b.restored_max)};
}

z3::expr_vector Prover::vector_of(const Formulas& formulas) {
  z3::expr_vector vector(context_);
  for (const z3::expr& formula : formulas) vector.push_back(formula);
  return vector;
}

z3::solver Prover::solver(const Formulas& formulas) {
  z3::solver solver(context_, z3::solver::simple());
  solver.set("ctrl_c", false);     // or Z3 swaps in its own SIGINT handler
  solver.set("arith.solver", 2U);  // the older simplex is the quicker on difference constraints
  solver.set("relevancy", 0U);
  for (const z3::expr& formula : formulas) solver.add(formula);
  return solver;
}

std::optional<z3::model> Prover::solve(z3::solver& solver) {
  budget_.check();
  const z3::check_result result = solver.check();
  budget_.check();  // an answer that raced with an interrupt is not worth the risk
  if (result == z3::unknown) throw GaveUp("Z3 could not decide: " + solver.reason_unknown());
  return result == z3::sat ? std::optional(solver.get_model()) : std::nullopt;
}

std::optional<z3::model> Prover::solve(const Formulas& formulas) {
  z3::solver once = solver(formulas);
  return solve(once);
}

std::optional<z3::model> Prover::try_solve(const Formulas& formulas, unsigned conflicts) {
  z3::solver capped = solver(formulas);
  capped.set("max_conflicts", conflicts);
  try {
    return solve(capped);
  } catch (const GaveUp&) {
    budget_.check();
    return std::nullopt;
  }
}

Rational Prover::best_nearby(const z3::expr& formula, const z3::model& model, const z3::expr& objective) {
  z3::optimize program(context_);
  z3::params quiet(context_);
  quiet.set("ctrl_c", false);
  program.set(quiet);
  add_implicant(formula, model, program);
  program.maximize(objective);
  const Rational reached = value_of(model, objective);
  return program.check() == z3::sat ? std::max(reached, value_of(program.get_model(), objective)) : reached;
}

std::optional<Prover::Optimum> Prover::maximise(const Formulas& formulas, const z3::expr& objective) {
  z3::solver search = solver(formulas);
  std::optional<Optimum> best;
  while (const auto model = solve(search)) {
    best = Optimum{best_nearby(all(formulas), *model, objective), *model};
    search.add(objective > real(best->supremum));
  }
  if (!best || value_of(best->model, objective) == best->supremum) return best;
  if (const auto model = solve({all(formulas), objective == real(best->supremum)})) best->model = *model;
  return best;
}

Rational value_of(const z3::model& model, const z3::expr& term) {
  std::string text;
  if (!model.eval(term, true).is_numeral(text)) throw GaveUp("Z3 gave a model without a value");
  Rational value(text, 10);
  value.canonicalize();
  return value;
}

}  // namespace mepcheck
