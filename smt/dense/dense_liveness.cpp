// Every cell keeps the stock rules whatever its neighbours do, so one cell's next trigger bounds the whole system's.
#include "mepcheck/smt/dense/dense_engine.hpp"
#include "mepcheck/smt/dense/dense_run.hpp"

namespace mepcheck {

bool prove_liveness(const Timing& timing, const Budget& budget) {
  return with_prover(budget, [&](Prover& prover) {
    // With the horizon before time 0 no trigger needs a cause, so the cell stands in any graph.
    const Graph cell = Graph::numbered(1, {});
    const DenseRun run(prover, cell, prover.constants(timing.bounds()), 1, DenseRun::Start::anywhere);
    return !prover.solve(
        {run.rules(), run.horizon() < 0, run.time(0, 1) > run.time(0, 0) + prover.real(timing.slowest(timing.tau2()))});
  });
}

}  // namespace mepcheck
