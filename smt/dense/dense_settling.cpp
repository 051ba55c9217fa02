// No run that stays unquiet up to some horizon is a complete proof of convergence, since any state can be the first.
#include "mepcheck/smt/dense/dense_engine.hpp"
#include "mepcheck/smt/dense/dense_run.hpp"

namespace mepcheck {
namespace {

constexpr const char* kSmt = "smt";

/// Triggers of one cell are E⁻ apart, so this many slots take it past `horizon`.
int slots_for(const Time& horizon, const Bounds& bounds) {
  const auto slots = to_ticks(floor_of(horizon / bounds.excited_min) + 2, 1000);
  if (!slots) throw GaveUp("too many triggers for the dense-time encoding");
  return static_cast<int>(*slots);
}

class SettlingProof {
 public:
  SettlingProof(SettleBoard& board, Prover& prover)
      : board_(board),
        prover_(prover),
        graph_(board.system().graph),
        bounds_(board.system().timing.bounds()),
        exact_(bounds_.excited_min > bounds_.d || graph_.size() == 1) {}

  void run() {
    Time horizon = bounds_.d * 4 + bounds_.excited_max * 3;
    for (; !board_.upper(); horizon += std::max<Time>(bounds_.excited_max, floor_of(horizon / 3 / bounds_.excited_max) *
                                                                               bounds_.excited_max)) {
      prover_.budget().progress("smt: is any run unquiet until " + board_.system().timing.show(horizon) + "?");
      if (!outlasts(horizon, false)) {
        if (!exact_) throw GaveUp("with E⁻ ≤ d the encoding can find runs, but prove nothing");
        board_.post_upper(horizon, kSmt);
      } else if (has_lasso(horizon)) {
        return;
      }
    }
    while (const auto limit = board_.limit_below(board_.upper().value())) {
      if (!outlasts(*limit, true)) board_.post_upper(*limit, kSmt);
    }
    if (!board_.answered()) find_settle_time();
  }

 private:
  [[nodiscard]] DenseRun encode(const Time& horizon) const {
    return {prover_, graph_, prover_.constants(bounds_), slots_for(horizon, bounds_), DenseRun::Start::anywhere};
  }

  bool outlasts(const Time& time, bool strictly) {
    const DenseRun run = encode(time + bounds_.excited_min / 2);
    const z3::expr until = prover_.real(time);
    const auto model =
        prover_.solve({run.rules(), run.never_quiet(), strictly ? run.horizon() > until : run.horizon() == until});
    if (!model) return false;
    const Run found = opened(graph_, bounds_, run.triggers(*model), value_of(*model, run.horizon()));
    if (!board_.post_run(found, kSmt) && exact_) throw InternalError("replay refused a run of the Z3 engine");
    return true;
  }

  bool has_lasso(const Time& horizon) {
    const DenseRun run = encode(horizon);
    const z3::expr start = prover_.fresh_real();
    const z3::expr period = prover_.fresh_real();
    // Ruling out a lasso proves nothing, so the effort on it is capped.
    const auto model = prover_.try_solve(
        {run.rules(), run.never_quiet(), run.horizon() == prover_.real(horizon), run.repeats(start, period)},
        effort_ *= 2);
    return model && board_.post_run(looped(graph_, bounds_, run.cycle(*model, start, period)), kSmt);
  }

  /// Each run found is stretched as far as its choices allow, until no run is longer.
  void find_settle_time() {
    const DenseRun run = encode(board_.upper().value());
    const z3::expr formula = run.rules() && run.never_quiet();
    z3::solver solver = prover_.solver({formula});
    Time longest = board_.lower();
    for (solver.add(run.horizon() > prover_.real(longest)); const auto model = prover_.solve(solver);) {
      longest = prover_.best_nearby(formula, *model, run.horizon());
      board_.post_lower(longest);
      prover_.budget().progress("smt: some run is unquiet until " + board_.system().timing.show(longest));
      solver.add(run.horizon() > prover_.real(longest));
    }
    board_.post_upper(longest, kSmt);
  }

  SettleBoard& board_;
  Prover& prover_;
  const Graph& graph_;
  Bounds bounds_;
  bool exact_;
  unsigned effort_ = 500;
};

}  // namespace

void prove_settling(SettleBoard& board, const Budget& budget) {
  with_prover(budget, [&](Prover& prover) { SettlingProof(board, prover).run(); });
}

std::string settling_smtlib(const System& system, const Time& limit) {
  return with_prover(Budget(), [&](Prover& prover) {
    const Bounds bounds = system.timing.bounds();
    const DenseRun run(prover, system.graph, prover.constants(bounds), slots_for(limit, bounds),
                       DenseRun::Start::anywhere);
    return prover.solver({run.rules(), run.never_quiet(), run.horizon() > prover.real(limit)}).to_smt2();
  });
}

}  // namespace mepcheck
