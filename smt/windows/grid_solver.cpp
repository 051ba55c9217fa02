// The order encoding: an instant has one Boolean for each tick, which says that it is at that tick or later. A bound on
// a difference is then one short clause for each tick, and unit propagation tightens the ranges of both instants.
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/smt/windows/difference_solver.hpp"

namespace mepcheck {
namespace {

Ticks whole_ticks(const Time& time) {
  invariant(time.get_den() == 1 && time.get_num().fits_sint_p(), "a formula on a grid has only whole times");
  return time.get_num().get_si();
}

class GridSolver : public DifferenceSolver {
 public:
  GridSolver(const Differences& formula, const Budget& budget) : budget_(budget) {
    while (cnf_.variables() < formula.booleans()) cnf_.fresh();
    for (const std::vector<Literal>& clause : formula.clauses()) cnf_.add(clause);
    for (const Differences::Instant& instant : formula.instants()) add_instant(instant);
    for (const Differences::Bound& bound : formula.bounds()) {
      budget.check();
      add_bound(bound);
    }
  }

  void require(Literal literal) override { cnf_.add({literal}); }

  std::optional<bool> solve(Literal assumed, int conflicts) override { return cnf_.solve(budget_, assumed, conflicts); }

  [[nodiscard]] std::vector<std::optional<Time>> times() const override {
    std::vector<std::optional<Time>> times;
    times.reserve(instants_.size());
    for (const Ordered& instant : instants_) {
      Ticks tick = instant.first;
      while (cnf_.value(instant.at_least(tick + 1))) ++tick;
      times.push_back(cnf_.value(instant.exists) ? std::optional<Time>(tick) : std::nullopt);
    }
    return times;
  }

 private:
  struct Ordered {
    Literal exists;
    Ticks first, last;
    Literal after_first;  // those for the later ticks follow it

    [[nodiscard]] Literal at_least(Ticks tick) const {
      if (tick > last) return kFalse;
      return tick <= first ? exists : after_first + static_cast<Literal>(tick - first - 1);
    }
  };

  void add_instant(const Differences::Instant& range) {
    const Ordered instant{range.exists, whole_ticks(range.from), whole_ticks(range.until) - (range.closed ? 0 : 1),
                          cnf_.variables() + 1};
    for (Ticks tick = instant.first + 1; tick <= instant.last; ++tick)
      cnf_.add({-cnf_.fresh(), instant.at_least(tick - 1)});
    instants_.push_back(instant);
  }

  void add_bound(const Differences::Bound& bound) {
    const Ordered& later = instants_[bound.later];
    const Ordered& earlier = instants_[bound.earlier];
    const Ticks most = whole_ticks(bound.most) - (bound.strictly ? 1 : 0);
    for (Ticks tick = std::max(later.first, earlier.first + most + 1); tick <= later.last; ++tick) {
      // The guard says already that the instant exists, so at its first tick the clause needs no premise.
      const Literal sooner = tick == later.first ? kFalse : -later.at_least(tick);
      cnf_.add({-bound.guard, sooner, earlier.at_least(tick - most)});
      if (tick - most > earlier.last) break;
    }
  }

  const Budget& budget_;
  Cnf cnf_{Cnf::Aim::refute_often};
  std::vector<Ordered> instants_;
};

}  // namespace

void with_grid_solvers(const Budget& budget, const std::function<void(const SolverMaker&)>& work) {
  work([&](const Differences& formula) { return std::make_unique<GridSolver>(formula, budget); });
}

}  // namespace mepcheck
