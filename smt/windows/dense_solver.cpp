// One real for each instant, under Z3's solver for difference logic. Its cost does not depend on how fine the times
// are.
#include "mepcheck/smt/dense/prover.hpp"
#include "mepcheck/smt/windows/difference_solver.hpp"

namespace mepcheck {
namespace {

constexpr unsigned kBellmanFord = 1;  // a value of Z3's `arith.solver`

class DenseSolver : public DifferenceSolver {
 public:
  DenseSolver(const Differences& formula, Prover& prover)
      : prover_(prover), solver_(prover.solver({})), origin_(prover.fresh_real()), booleans_{prover.all({})} {
    solver_.set("auto_config", false);
    solver_.set("arith.solver", kBellmanFord);
    while (std::ssize(booleans_) < formula.booleans()) booleans_.push_back(prover.fresh_bool());
    for (const std::vector<Literal>& clause : formula.clauses()) {
      Formulas ways;
      for (const Literal literal : clause) ways.push_back(term(literal));
      solver_.add(prover.any(ways));
    }
    for (const Differences::Instant& instant : formula.instants()) {
      times_.push_back(prover.fresh_real());
      exists_.push_back(instant.exists);
      solver_.add(within(origin_, times_.back(), -instant.from, false));
      solver_.add(within(times_.back(), origin_, instant.until, !instant.closed));
    }
    for (const Differences::Bound& bound : formula.bounds()) {
      prover.budget().check();
      solver_.add(term(-bound.guard) || within(times_[bound.later], times_[bound.earlier], bound.most, bound.strictly));
    }
  }

  void require(Literal literal) override { solver_.add(term(literal)); }

  std::optional<bool> solve(Literal assumed, int conflicts) override {
    return prover_.try_assuming(solver_, term(assumed), static_cast<unsigned>(conflicts));
  }

  [[nodiscard]] std::vector<std::optional<Time>> times() const override {
    const z3::model model = solver_.get_model();
    std::vector<std::optional<Time>> times(times_.size());
    for (std::size_t instant = 0; instant < times_.size(); ++instant) {
      if (model.eval(term(exists_[instant]), true).is_true())
        times[instant] = value_of(model, times_[instant] - origin_);
    }
    return times;
  }

 private:
  [[nodiscard]] z3::expr term(Literal literal) const {
    const z3::expr& boolean = booleans_[std::abs(literal) - kTrue];
    return literal > 0 ? boolean : !boolean;
  }

  /// The solver for difference logic knows only closed comparisons, and their negations.
  z3::expr within(const z3::expr& later, const z3::expr& earlier, const Time& most, bool strictly) {
    return strictly ? !(earlier - later <= prover_.real(-most)) : later - earlier <= prover_.real(most);
  }

  Prover& prover_;
  z3::solver solver_;
  z3::expr origin_;
  Formulas booleans_, times_;
  std::vector<Literal> exists_;
};

}  // namespace

void with_dense_solvers(const Budget& budget, const std::function<void(const SolverMaker&)>& work) {
  with_prover(budget, [&](Prover& prover) {
    work([&](const Differences& formula) { return std::make_unique<DenseSolver>(formula, prover); });
  });
}

}  // namespace mepcheck
