// The ways to a run that never settles. Each is replayed, so the tests ask that they find one, and only real ones.
#include "mepcheck/model/graph/folding.hpp"
#include "mepcheck/smt/boolean/lasso_targets.hpp"
#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/boolean/wave_guess.hpp"
#include "mepcheck/smt/boolean/wave_run.hpp"
#include "mepcheck/smt/dense/retime.hpp"
#include "mepcheck/smt/dense/schedule.hpp"
#include "mepcheck/tests/engines/encoding_support.hpp"

namespace mepcheck {
namespace {

bool never_settles_in(const System& system, const Cycle& cycle) {
  return Counterexample::confirm({system, {}, looped(system.graph, system.timing.bounds(), cycle)}).has_value();
}

std::optional<Counterexample> hunted(const System& system) {
  SettleBoard board(system, {}, false, {});
  attempt([&] { hunt_lasso(board, Budget(600)); });
  return board.findings().lasso;
}

std::optional<Counterexample> explored_lasso(const System& system) {
  SettleBoard board(system, {}, true, {});
  explore_fast(board, Budget(600));
  return board.findings().lasso;
}

/// With d = 2 ms and 40 ppm. The thresholds are in delays.
System design(const Graph& graph, int tau0, const Rational& tau1, const Rational& dmin = 0) {
  const Time d = fraction(2, 1000);
  return {graph, {d, d * dmin, parse_ratio("40ppm"), d * tau0, d * tau1, true}};
}

TEST(Rhythms, EverySolutionIsARealRunThatTheExplorerKnowsOf) {
  Tally tally;
  for (const char* graph : {"path:4", "spider:3x2"}) {
    for (const Timing& timing : varied_timings()) {
      if (timing.dmin > 0) continue;
      const System system{family(graph), timing};
      const Acyclicity acyclicity(system.graph);
      for (const Rhythm& rhythm : rhythms_for(timing.bounds(), system.graph.size())) {
        Cnf cnf(Cnf::Aim::satisfy_soon);
        const WaveRun waves(cnf, system.graph, acyclicity, rhythm.beats, rhythm.beats.in_timeout + 1);
        if (!cnf.solve(Budget(600), kTrue, 200).value_or(false)) continue;
        EXPECT_TRUE(never_settles_in(system, waves.cycle(rhythm))) << graph << ' ' << as_flags(timing);
        EXPECT_FALSE(system.graph.size() <= 4 && explored_settle_time(system));
        tally.add(timer_kind(timing));
      }
    }
  }
  tally.require({{"ideal", 0.1}, {"drift", 0.1}, {"counter", 0.1}});
}

TEST(Rhythms, EverySolutionIsRealWhetherTimeoutsAreLateEarlyOrBetweenPhases) {
  for (const System& system :
       {design(family("spider:4x4"), 200, fraction(1201, 2)), design(family("spider:4x4"), 200, 599),
        design(family("spider:3x4"), 200, 401), design(family("path:3"), 200, fraction(29999, 100))}) {
    SCOPED_TRACE(as_flags(system.timing));
    const Rhythm rhythm = rhythms_for(system.timing.bounds(), 8).at(0);
    Cnf cnf(Cnf::Aim::satisfy_soon);
    const WaveRun waves(cnf, system.graph, Acyclicity(system.graph), rhythm.beats,
                        rhythm.beats.in_timeout + (rhythm.beats.in_phase == 1 ? 1 : 0));
    for_varied_solutions(
        cnf, [&] { EXPECT_TRUE(never_settles_in(system, waves.cycle(rhythm))); }, 2);
  }
}

TEST(Rhythms, EverySolutionIsRealWhereLagsAreLongBesideThePhases) {
  Tally tally;
  std::mt19937 random(1);
  const Graph graph = family("spider:3x2");
  const Acyclicity acyclicity(graph);
  for (int excited = 2; excited <= 9; ++excited) {
    for (int timeout = excited + 1; timeout < 3 * excited; ++timeout) {
      const System system{graph, {1, 0, 0, excited, timeout}};
      for (const Rhythm& rhythm : rhythms_for(system.timing.bounds(), graph.size())) {
        Cnf cnf(Cnf::Aim::satisfy_soon);
        const WaveRun waves(cnf, graph, acyclicity, rhythm.beats, rhythm.beats.in_timeout + excited % 3);
        for (int draw = 0; draw < 8; ++draw) {
          const auto variable = static_cast<Literal>(1 + random() % static_cast<unsigned>(cnf.variables()));
          if (!cnf.solve(Budget(600), variable, 100).value_or(false)) continue;
          EXPECT_TRUE(never_settles_in(system, waves.cycle(rhythm))) << as_flags(system.timing);
          tally.add(rhythm.beats.in_phase > 1 ? "between phases" : "whole phases");
        }
      }
    }
  }
  tally.require({{"between phases", 0.1}, {"whole phases", 0.1}});
}

TEST(Rhythms, DriftCostsTheRecipeHalfADelay) {
  const Timing timing = with_paper_recipe({fraction(1, 1000), 0, parse_ratio("100ppm")}, 63);
  const Beats beats = rhythms_for(timing.bounds(), 63).at(0).beats;
  EXPECT_EQ((std::vector{beats.in_timeout, beats.extra, beats.gained, beats.d}), (std::vector<Ticks>{3, 7, 14, 2}));
}

TEST(Rhythms, AQuarterTurnOfAGridMakesFourWavesOfOne) {
  const System system{family("grid:8x8"), with_paper_recipe({fraction(1, 1000), 0, parse_ratio("100ppm")}, 63)};
  const Rhythm rhythm = rhythms_for(system.timing.bounds(), 63).at(0);
  Cnf cnf(Cnf::Aim::satisfy_soon);
  const WaveRun waves(cnf, system.graph, Acyclicity(system.graph), rhythm.beats, 1,
                      turns_of(system.graph, 4, Budget()).back());
  ASSERT_TRUE(cnf.solve(Budget(600)).value());
  EXPECT_EQ(waves.cycle(rhythm).period, 4 * rhythm.spacing);
  EXPECT_TRUE(never_settles_in(system, waves.cycle(rhythm)));
}

TEST(Guesses, FindTheSpiderForEachNumberOfPhases) {
  for (int phases = 3; phases <= 10; ++phases) {
    const System system = design(family(fmt::format("spider:{}x{}", phases + 1, phases - 1)), 300, 300 * phases);
    const std::optional<Cycle> cycle =
        guess_waves(system.graph, rhythms_for(system.timing.bounds(), 100).at(0), Budget(600));
    EXPECT_TRUE(cycle && never_settles_in(system, *cycle)) << phases;
  }
}

TEST(Guesses, GiveOnlyRealRuns) {
  Tally tally;
  for_random_cases([&] {
    const Graph graph =
        pick(0, 1) == 0 ? family(fmt::format("grid:{}x{}", pick(4, 9), pick(4, 9))) : *gen::connected_graph(5, 40);
    const System system = design(graph, 100, 100 * pick(2, 3) + fraction(pick(-3, 3), 2));
    for (const Rhythm& rhythm : rhythms_for(system.timing.bounds(), 4)) {
      if (rhythm.beats.in_phase > 1) continue;
      std::vector<CellId> origins = outposts(graph, static_cast<std::size_t>(rhythm.beats.in_timeout + 1));
      const std::optional<Cycle> cycle = waves_from(graph, rhythm, origins);
      if (cycle) RC_ASSERT(never_settles_in(system, *cycle));
      tally.add(cycle ? "found" : "none");
    }
  });
  tally.require({{"found", 0.15}, {"none", 0.15}});
}

TEST(Folds, LiftEveryLassoOfTheExplorer) {
  Tally tally;
  for (const char* large : {"grid:4x4", "hypercube:4", "ring:8"}) {
    const Graph graph = family(large);
    for (const Contraction& fold : folds(graph, 3, Budget(600))) {
      for (const Timing& timing : varied_timings()) {
        const LassoTarget target(fold, timing, LassoTarget::Kind::fold);
        const std::optional<Counterexample> lasso = explored_lasso(target.system);
        if (!lasso) continue;
        EXPECT_TRUE(never_settles_in({graph, timing}, target.lifted(cycle_of(lasso->trace().run))));
        tally.add(timer_kind(timing) + (timing.dmin > 0 ? " with dmin" : ""));
      }
    }
  }
  tally.require(
      {{"ideal", 0.03}, {"drift", 0.03}, {"counter", 0.03}, {"ideal with dmin", 0.03}, {"drift with dmin", 0.03}});
}

TEST(Stretching, GivesOnlyRealRunsAndNoneWhereZ3HasNone) {
  Tally tally;
  for (const Timing& timing : varied_timings()) {
    const std::optional<Counterexample> lasso = explored_lasso({family("path:3"), timing});
    if (!lasso) continue;
    for (const Rational& factor : {Rational(1), fraction(99, 100), fraction(11, 10)}) {
      System other = lasso->system();
      other.timing.tick = 0;
      other.timing.tau1 *= factor;
      const Schedule schedule(other, lasso->history(), 0, false);
      const Time margin = fraction(1, 100);
      const auto solution = stretch(schedule, margin, margin, Budget(600));
      tally.add(solution ? "stretched" : "none");
      if (!solution) continue;
      EXPECT_FALSE(Counterexample::confirm({other, {}, schedule.run(*solution)}).value().needs_tie());
      EXPECT_TRUE(retime(other, lasso->history(), Ties::forbidden, Budget(600)));
    }
  }
  tally.require({{"stretched", 0.1}, {"none", 0.1}});
}

TEST(Hunt, FindsThatThePapersLargerExperimentsNeverSettleWithDrift) {
  for (const char* graph : {"grid:8x8", "grid:16x16"}) {
    const Graph grid = family(graph);
    EXPECT_TRUE(hunted({grid, with_paper_recipe({fraction(1, 1000), 0, parse_ratio("100ppm")}, grid.size() - 1)}))
        << graph;
  }
}

TEST(Hunt, FindsALassoWithDminAndLongPhases) {
  EXPECT_TRUE(hunted(design(family("spider:6x9"), 200, 1000, fraction(1, 20))));
  EXPECT_TRUE(hunted(design(family("spider:4x4"), 200, 600, fraction(1, 10))));
}

}  // namespace
}  // namespace mepcheck
