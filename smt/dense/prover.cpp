#include "mepcheck/smt/dense/prover.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace mepcheck {
namespace {

/// No handler catches this, so the thread unwinds without touching what its caller has since destroyed.
struct Abandoned {};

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

struct Prover::Watch {
  z3::context context;
  std::mutex mutex;
  std::condition_variable changed;
  bool searching = false, abandoned = false, finished = false;
  std::exception_ptr failure;
};

Prover::Prover(Budget budget, std::shared_ptr<Watch> watch)
    : budget_(std::move(budget)), watch_(std::move(watch)), context_(watch_->context) {}

void Prover::supervise(const Budget& budget, const std::function<void(Prover&)>& work) {
  constexpr std::chrono::milliseconds kPollInterval{10};
  constexpr int kMostInterrupts = 100;  // a second's worth
  const auto watch = std::make_shared<Watch>();
  std::thread worker([watch, budget, &work] {
    try {
      Prover prover(budget, watch);
      work(prover);
    } catch (...) {
      watch->failure = std::current_exception();
    }
    const std::scoped_lock lock(watch->mutex);
    watch->finished = true;
    watch->changed.notify_all();
  });
  std::unique_lock lock(watch->mutex);
  int interrupts = 0;
  while (!watch->changed.wait_for(lock, kPollInterval, [&] { return watch->finished; })) {
    if (!budget.expired()) continue;
    Z3_interrupt(watch->context);
    if (++interrupts < kMostInterrupts || !watch->searching) continue;
    watch->abandoned = true;
    worker.detach();
    budget.check();
    throw GaveUp("Z3 did not stop when asked");
  }
  worker.join();
  try {
    if (watch->failure) std::rethrow_exception(watch->failure);
  } catch (const z3::exception& error) {  // an interrupted Z3 may throw from any call
    budget.check();
    throw GaveUp(std::string("Z3 stopped: ") + error.msg());
  }
}

z3::check_result Prover::search(const std::function<z3::check_result()>& check) {
  budget_.check();
  std::unique_lock lock(watch_->mutex);
  watch_->searching = true;
  lock.unlock();
  z3::check_result result = z3::unknown;
  try {
    result = check();
  } catch (const z3::exception&) {
    // That leaves the result unknown.
  }
  lock.lock();
  watch_->searching = false;
  if (watch_->abandoned) throw Abandoned();
  budget_.check();  // an answer that raced with an interrupt is not worth the risk
  return result;
}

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
  const z3::check_result result = search([&] { return solver.check(); });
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

std::optional<bool> Prover::try_assuming(z3::solver& solver, const z3::expr& assumed, unsigned conflicts) {
  solver.set("max_conflicts", conflicts);
  const z3::expr_vector assumptions = vector_of({assumed});
  const z3::check_result result = search([&] { return solver.check(assumptions); });
  return result == z3::unknown ? std::nullopt : std::optional(result == z3::sat);
}

Rational Prover::best_nearby(const z3::expr& formula, const z3::model& model, const z3::expr& objective) {
  z3::optimize program(context_);
  z3::params quiet(context_);
  quiet.set("ctrl_c", false);
  program.set(quiet);
  add_implicant(formula, model, program);
  program.maximize(objective);
  const Rational reached = value_of(model, objective);
  const bool solved = search([&] { return program.check(); }) == z3::sat;
  return solved ? std::max(reached, value_of(program.get_model(), objective)) : reached;
}

std::optional<Prover::Optimum> Prover::maximise(const Formulas& formulas, const z3::expr& objective) {
  z3::solver rising = solver(formulas);
  std::optional<Optimum> best;
  while (const auto model = solve(rising)) {
    best = Optimum{best_nearby(all(formulas), *model, objective), *model};
    rising.add(objective > real(best->supremum));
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
