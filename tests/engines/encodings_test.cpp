// Each encoding against the explorer, on a fixed list of small systems that has every kind of timer and delay.
#include "mepcheck/smt/boolean/tick_run.hpp"
#include "mepcheck/smt/boolean/wave_run.hpp"
#include "mepcheck/smt/dense/dense_run.hpp"
#include "mepcheck/tests/engines/encoding_support.hpp"

namespace mepcheck {
namespace {

/// `outlasts(time)` must be true up to the settle time, and false from there on.
template <class Outlasts>
void expect_turn_at_settle_time(const System& system, Tally& tally, Outlasts outlasts) {
  SCOPED_TRACE(to_graph6(system.graph) + " " + as_flags(system.timing));
  const std::optional<Time> settle = explored_settle_time(system);
  tally.add(timer_kind(system.timing) + (settle ? " settles" : " never"));
  EXPECT_TRUE(outlasts(settle ? Time(*settle - 1) : 2 * system.timing.bounds().timeout_max()));
  EXPECT_FALSE(settle && outlasts(*settle));
}

TEST(DenseEncoding, MatchesTheExplorerOnEveryKindOfTiming) {
  Tally tally;
  with_prover(Budget(600), [&](Prover& prover) {
    for (const Timing& timing : varied_timings()) {
      const System system{family("path:2"), timing};
      const Bounds bounds = timing.bounds();
      expect_turn_at_settle_time(system, tally, [&](const Time& time) {
        const auto slots = static_cast<int>(to_ticks(floor_of(time / bounds.excited_min), 100).value()) + 2;
        const DenseRun run(prover, system.graph, prover.constants(bounds), slots, DenseRun::Start::anywhere);
        const auto model = prover.solve({run.rules(), run.never_quiet(), run.horizon() > prover.real(time)});
        if (!model) return false;
        const auto found = opened(system.graph, bounds, run.triggers(*model), value_of(*model, run.horizon()));
        EXPECT_TRUE(Counterexample::confirm({system, {Claim::max_settle, time}, found}));
        return true;
      });
    }
  });
  require_every_kind(tally);
}

// The adversary can often reach a settle time in several ways, so each of these freedoms is asked for by itself.
TEST(DenseEncoding, AllowsEachFreedomAndNoMore) {
  const System system = system_of("path:2", "6", "20", "0.2");  // E is 5 to 7.5
  with_prover(Budget(600), [&](Prover& prover) {
    const DenseRun run(prover, system.graph, prover.constants(system.timing.bounds()), 2, DenseRun::Start::anywhere);
    const auto allows = [&](const z3::expr& formula) { return prover.solve({run.rules(), formula}).has_value(); };
    const z3::expr early = run.time(0, 1) == 1 && run.restore(0, 0) == 0 && run.time(1, 1) > 3 && run.horizon() > 1;
    EXPECT_TRUE(allows(early)) << "a stray";
    EXPECT_TRUE(allows(run.time(0, 1) == 5 && run.horizon() == 6 && run.restore(1, 0) < 0 && run.time(1, 1) > 7))
        << "a signal that is in flight at the horizon";
    EXPECT_TRUE(allows(run.restore(0, 1) == run.time(0, 1) + 5)) << "the shortest phase";
    EXPECT_FALSE(allows(run.time(0, 2) < run.horizon())) << "a horizon beyond the last slot";
  });
}

TEST(BooleanEncoding, MatchesTheExplorerOnEveryKindOfTiming) {
  Tally tally;
  for (const char* graph : {"path:2", "path:3", "ring:3"}) {
    for (const Timing& timing : varied_timings()) {
      const System system{family(graph), timing};
      const Grid grid = make_grid(timing.bounds(), 1, Rounding::outer, 100).value();
      const Acyclicity acyclicity(system.graph);
      Cnf cnf(Cnf::Aim::refute);
      TickRun run(cnf, system.graph, acyclicity, grid.ticks);
      expect_turn_at_settle_time(system, tally, [&](const Time& time) {
        const Ticks last = to_ticks(time, 1000).value() - grid.ticks.d;
        if (!cnf.solve(Budget(600), run.unquiet_through(last, Budget(600))).value()) return false;
        const auto found = run_from(system.graph, run.frames(last), run.origin(), grid);
        EXPECT_TRUE(Counterexample::confirm({system, {Claim::max_settle, time}, found}));
        return true;
      });
    }
  }
  require_every_kind(tally);
}

TEST(BooleanEncoding, EverySolutionWithAPeriodNeverSettles) {
  constexpr Ticks kPeriod = 12;
  const Graph graph = family("path:2");
  const Acyclicity acyclicity(graph);
  for (const TickBounds& bounds : {TickBounds{0, 0, 1, 3, 2, 2}, TickBounds{0, 1, 3, 6, 1, 2}}) {
    const Grid grid{1, bounds, true, true};
    Cnf cnf(Cnf::Aim::satisfy);
    const TickRun run(cnf, graph, acyclicity, bounds, kPeriod);
    for_varied_solutions(cnf, [&] {
      const auto endless = looped(graph, grid.bounds(), cycle_from(run.frames(kPeriod - 1), grid));
      EXPECT_TRUE(quiet_intervals(reconstruct(graph, grid.bounds(), endless, 0)).empty());
    });
  }
}

TEST(BooleanEncoding, EverySolutionOfSpacedWavesNeverSettles) {
  for (const System& system : {system_of("spider:4x2", "40", "121"), system_of("path:3", "40", "41")}) {
    const Grid grid = make_grid(system.timing.bounds(), 1, Rounding::inner, 1000).value();
    Cnf cnf(Cnf::Aim::satisfy);
    const WaveRun waves(cnf, system.graph, Acyclicity(system.graph), grid.ticks, 4, 4);
    for_varied_solutions(cnf, [&] {
      EXPECT_TRUE(Counterexample::confirm({system, {}, looped(system.graph, grid.bounds(), waves.cycle(1))}));
    });
  }
}

}  // namespace
}  // namespace mepcheck
