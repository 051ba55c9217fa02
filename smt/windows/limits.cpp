// A run that is unquiet beyond a limit starts with a window of that length, so refuting the window proves the limit. A
// solution is only a skeleton, since the window has rounded bounds and no restorations. It counts once it has been
// given real times, and has been replayed.
#include "mepcheck/counterexamples/reconstruct.hpp"
#include "mepcheck/smt/dense/retime.hpp"
#include "mepcheck/smt/windows/slot_engine.hpp"

namespace mepcheck {
namespace {

constexpr int kDenseOvershoot = 1024;  // a run that breaks a limit must last beyond it, here by this share of a phase
constexpr int kLengthGrowth = 4;       // each run is longer by this share, and by a slot at least

class StartOfRun {
 public:
  StartOfRun(SettleBoard& board, const Acyclicity& acyclicity, const Scale& scale, const Time& length,
             const SolverMaker& make, const Budget& budget)
      : board_(board),
        scale_(scale),
        length_(length),
        budget_(budget),
        window_(board.system().graph, acyclicity, scale.bounds, length, budget),
        solver_(make(window_.formula())) {}

  std::optional<bool> is_possible() { return solver_->solve(kTrue, kUnlimitedConflicts); }

  /// After a solution is found: posts it if real times can be found with which it is unquiet beyond `outlast`.
  bool post(const Time& outlast, const char* engine) {
    const Time& unit = scale_.unit;
    const Bounds loose = window_.loosest_bounds();
    const Bounds rounded{loose.dmin * unit,         loose.d * unit,
                         loose.excited_min * unit,  loose.excited_max * unit,
                         loose.restored_min * unit, loose.restored_max * unit};
    std::vector<Trigger> triggers = window_.triggers(solver_->times());
    for (Trigger& trigger : triggers) {
      trigger.time *= unit;
      trigger.restore *= unit;
    }
    const System& system = board_.system();
    const Run rough = opened(system.graph, rounded, std::move(triggers), length_ * unit);
    if (board_.post_run(rough, engine)) return true;
    const std::optional<Run> real =
        retime(system, reconstruct(system.graph, rounded, rough), Ties::allowed, budget_, outlast);
    return real && board_.post_run(*real, engine);
  }

 private:
  SettleBoard& board_;
  const Scale& scale_;
  Time length_;
  const Budget& budget_;
  SlotWindow window_;
  std::unique_ptr<DifferenceSolver> solver_;
};

Acyclicity required_acyclicity(const Graph& graph, const SlotSolving& solving) {
  std::optional<Acyclicity> acyclicity = acyclicity_for(graph, solving);
  if (!acyclicity) throw GaveUp(kTooLargeForSlots);
  return std::move(*acyclicity);
}

/// The shortest window whose runs last beyond `limit`.
Time length_beyond(const Scale& scale, const Time& limit) {
  if (scale.kind == Scale::Kind::dense) return limit + scale.bounds.excited_min / kDenseOvershoot;
  return floor_of(limit / scale.unit) + 1;
}

}  // namespace

void decide_limits(SettleBoard& board, const SlotSolving& solving, const Budget& budget) {
  const System& system = board.system();
  const Acyclicity acyclicity = required_acyclicity(system.graph, solving);
  solving.with_solvers(budget, [&](const SolverMaker& make) {
    const auto decide = [&](const Scale& scale, const Time& limit) {
      const Time within = scale.length_within(limit);
      const Time beyond = length_beyond(scale, limit);
      if (within <= 0 || !window_fits(system.graph, acyclicity.clauses(), scale, beyond)) return;
      budget.progress(fmt::format("{}: is any run unquiet beyond {}?", solving.engine, system.timing.show(limit)));
      std::optional<StartOfRun> run;
      if (transfers(system, scale, within)) {
        run.emplace(board, acyclicity, scale, within, make, budget);
        if (!run->is_possible().value_or(true)) return board.post_upper(scale.quiet_by(within), solving.engine);
      }
      if (!run || beyond != within) run.emplace(board, acyclicity, scale, beyond, make, budget);
      if (run->is_possible().value_or(false)) run->post(limit, solving.engine);
    };
    for (const Scale& scale : solving.scales) {
      for (const Time& limit : board.open_limits()) {
        if (const std::optional<Time> upper = board.upper(); !upper || *upper > limit) decide(scale, limit);
      }
    }
  });
  if (!board.answered()) throw GaveUp("the limit is too long for one window, or too near the settle time");
}

void lengthen_runs(SettleBoard& board, const Budget& budget) {
  const System& system = board.system();
  const SlotSolving solving = solving_on_grids(board);
  const Acyclicity acyclicity = required_acyclicity(system.graph, solving);
  // A run is harder to keep unquiet if timeouts come later. So one that copes with the latest has room to be retimed.
  Scale scale = solving.scales.front();
  scale.bounds.timeout_min = scale.bounds.timeout_max;
  scale.bounds.excited_max = scale.bounds.excited_min;
  solving.with_solvers(budget, [&](const SolverMaker& make) {
    for (Rational slots = 2; window_fits(system.graph, acyclicity.clauses(), scale, slots * scale.bounds.excited_min);
         slots += std::max<Rational>(1, floor_of(slots / kLengthGrowth))) {
      const Time length = slots * scale.bounds.excited_min;
      if (length * scale.unit <= board.lower()) continue;
      StartOfRun run(board, acyclicity, scale, length, make, budget);
      if (!run.is_possible().value_or(false)) break;
      run.post((length - scale.bounds.excited_min / 2) * scale.unit, solving.engine);
    }
  });
  throw GaveUp("no longer unquiet run was found");
}

}  // namespace mepcheck
