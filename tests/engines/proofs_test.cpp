#include "mepcheck/analysis/prove.hpp"
#include "mepcheck/smt/dense/dense_rounds.hpp"
#include "mepcheck/smt/dense/parametric.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

// A refutation proves nothing if the formula has no solutions to begin with, or if it would refute anything.

Status region_status(const char* graph, Claim claim, const RegionChoice& region = {}) {
  return prove_region(family(graph), region, {claim}, Budget(600))[0].status;
}

TEST(DenseEncoding, HasRunsUpToTheSettleTimeAndNoneBeyond) {
  const System system = system_of("path:3", "4", "15");
  with_prover(Budget(), [&](Prover& prover) {
    const DenseRun run(prover, system.graph, prover.constants(system.timing.bounds()), 6, DenseRun::Start::anywhere);
    EXPECT_TRUE(prover.solve({run.rules(), run.never_quiet(), run.horizon() == 14}));
    EXPECT_FALSE(prover.solve({run.rules(), run.never_quiet(), run.horizon() > 14}));
    EXPECT_TRUE(prover.solve({run.rules(), run.horizon() > 14}));
  });
}

TEST(DenseEncoding, ProvesClosureOnlyWhereItHolds) {
  for (const auto& [tau0, closed] : {std::pair("2.01", true), {"2", false}}) {
    const System system = system_of("path:3", tau0, "15");
    with_prover(Budget(), [&, expected = closed](Prover& prover) {
      const DenseRounds rounds(prover, system.graph, prover.constants(system.timing.bounds()));
      EXPECT_TRUE(prover.solve({rounds.rules()}));
      EXPECT_EQ(!prover.solve({rounds.rules(), rounds.closure_fails()}), expected);
    });
  }
}

TEST(DenseEncoding, LetsACellUseItsWholeTimeout) {
  const System system = system_of("path:1", "3", "13", "0.25");
  with_prover(Budget(), [&](Prover& prover) {
    const DenseRun run(prover, system.graph, prover.constants(system.timing.bounds()), 1, DenseRun::Start::anywhere);
    EXPECT_EQ(prover.maximise({run.rules()}, run.time(0, 1) - run.time(0, 0)).value().supremum, fraction(65, 3));
  });
}

TEST(Parametric, TheRegionIsNotEmpty) {
  const Graph graph = family("path:3");
  const Shape shape = shape_of(graph);
  with_prover(Budget(600), [&](Prover& prover) {
    const auto paper = [](const SymbolicBounds& b) {
      return meets_paper_constraint(b, 2) && b.timeout_min() <= 3 * b.excited_max + 2 * b.d;
    };
    ParametricProof band(prover, graph, shape, fraction(1, 100), paper);
    EXPECT_TRUE(band.inhabited());
    EXPECT_FALSE(band.converges_within(3).holds);
    EXPECT_TRUE(band.converges_within(7).holds);
    EXPECT_FALSE(ParametricProof(prover, graph, shape, 0, [](const SymbolicBounds& b) { return b.d < 0; }).inhabited());
  });
}

TEST(Parametric, ARegionAllowsItsDriftInEachPhaseAndNoMore) {
  const Graph graph = family("path:2");
  const Shape shape = shape_of(graph);
  with_prover(Budget(), [&](Prover& prover) {
    const auto allows = [&](const Rational& excited, const Rational& restored) {
      const auto spread = [&](const SymbolicBounds& b) {
        return b.excited_max == prover.real(excited) * b.excited_min &&
               b.restored_max == prover.real(restored) * b.restored_min;
      };
      return ParametricProof(prover, graph, shape, fraction(1, 5), spread).inhabited();
    };
    EXPECT_TRUE(allows(fraction(3, 2), fraction(3, 2)));
    EXPECT_FALSE(allows(fraction(8, 5), 1));
    EXPECT_FALSE(allows(1, fraction(8, 5)));
  });
}

TEST(Parametric, ARunThatOutlastsItsSlotsProvesNothing) {
  const Graph graph = family("path:2");
  const Shape shape = shape_of(graph);
  with_prover(Budget(600), [&](Prover& prover) {
    const auto endless = [](const SymbolicBounds& b) { return b.excited_min <= 2 * b.d; };
    const auto distant = [](const SymbolicBounds& b) { return 100 * b.timeout_max(); };
    EXPECT_FALSE(ParametricProof(prover, graph, shape, 0, endless).quiet_by(distant, 3).holds);
  });
}

TEST(Parametric, ProvesTheConstraintOnSmallGraphsAndRefutesAWeakerOne) {
  const RegionChoice drifting{std::nullopt, 3, fraction(1, 100)};
  for (const Claim claim : {Claim::convergence, Claim::closure, Claim::precision, Claim::separation, Claim::liveness,
                            Claim::lemma4, Claim::lemma5_deadline, Claim::lemma6, Claim::error_monotone}) {
    EXPECT_EQ(region_status("path:3", claim, drifting), Status::proved) << info(claim).name;
  }
  EXPECT_EQ(region_status("path:2", Claim::convergence, {std::nullopt, fraction(19, 10)}), Status::violated);
  EXPECT_EQ(region_status("ring:3", Claim::convergence, {fraction(29, 10)}), Status::violated);
  EXPECT_EQ(region_status("path:2", Claim::lemma5_deadline, {std::nullopt, fraction(19, 10)}), Status::violated);
  EXPECT_EQ(region_status("path:2", Claim::lemma3, {std::nullopt, fraction(19, 10)}), Status::violated);
  EXPECT_EQ(region_status("path:2", Claim::closure, {fraction(19, 10)}), Status::violated);
  EXPECT_EQ(region_status("path:2", Claim::precision, {fraction(19, 10)}), Status::violated);
}

TEST(Parametric, CoversFreeRunningCounters) {
  const auto on_ticks = [](int least) { return RegionChoice{std::nullopt, 3, fraction(1, 100), least}; };
  for (const Property& property : safety_properties())
    EXPECT_EQ(region_status("path:2", property.claim, on_ticks(8)), Status::proved) << property.name();
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "τ1 − tick/(1+ρ) > 3·E⁺", on_ticks(8).describe());
  // The error can grow on a counter, and the configuration that shows it can be programmed.
  const Ruling ruling = prove_region(family("path:2"), on_ticks(8), {Claim::error_monotone}, Budget(600))[0];
  const Timing timing = ruling.counterexample.value().system().timing;
  EXPECT_TRUE(is_valid(timing));
  EXPECT_EQ(timing.tau0, 8 * timing.shortfall());
}

TEST(Parametric, ReturnsAConfigurationWithinTheConstraint) {
  const Ruling ruling = prove_region(family("path:5"), {}, {Claim::separation}, Budget(600))[0];
  EXPECT_TRUE(meets_paper_constraint(ruling.counterexample.value().system().timing.bounds(), 4));
}

}  // namespace
}  // namespace mepcheck
