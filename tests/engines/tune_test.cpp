#include "mepcheck/analysis/tune.hpp"

#include "mepcheck/analysis/bound.hpp"
#include "mepcheck/analysis/check.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/analysis/theorems/necessary.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

Question with_limit(const System& system, Claim claim, const Time& limit) {
  Question question{system};
  question.properties.push_back({claim, limit});
  return question;
}

std::string thresholds_of(const Tuning& tuning) {
  if (!tuning.timing) return tuning.verdict == Status::violated ? "impossible" : "unknown";
  return exact_text(tuning.timing->tau0) + " " + exact_text(tuning.timing->tau2());
}

TEST(Tune, FindsTheLeastThresholdsAndProvesThem) {
  const Tuning tuning = tune({system_of("ring:4", "0", "0")}, 1, Budget(600));
  const Timing timing = tuning.timing.value();
  EXPECT_EQ(timing.tau0, 5);
  EXPECT_EQ(timing.tau1, 11);
  EXPECT_EQ(tuning.reason, "");
  EXPECT_EQ(check({system_of("ring:4", "5", "10")}, Budget()).verdict, Status::violated);
}

TEST(Tune, KeepsToTheTickAndTheLimits) {
  Question question{system_of("path:3", "0", "0", "1e-4")};
  question.properties.push_back({Claim::min_gap, 20});
  question.system.timing = tune(question, fraction(3, 4), Budget(600)).timing.value();
  EXPECT_EQ(question.system.timing.tau0, fraction(9, 4));
  EXPECT_EQ(question.system.timing.tau2(), fraction(45, 2));
  EXPECT_EQ(check(question, Budget()).verdict, Status::proved);
  question.properties.push_back({Claim::max_period, 21});
  EXPECT_EQ(tune(question, 1, Budget()).verdict, Status::violated);
}

TEST(Tune, MapsEachPoint) {
  const SafetyMap map = map_safety({system_of("ring:3", "0", "0")}, {3, 4}, {4, 8, 9}, 1, Budget(600));
  EXPECT_EQ(map.verdicts, (std::vector<std::optional<Status>>{Status::violated, std::nullopt, Status::violated,
                                                              Status::violated, Status::violated, Status::proved}));
}

TEST(Tune, ACellAloneNeedsNoRoomForARound) {
  EXPECT_EQ(thresholds_of(tune(with_limit(system_of("path:1", "0", "0", "0.5"), Claim::max_period, 4), 1, Budget(600))),
            "1 2");
  const ThresholdSpace space{{1, 0, fraction(1, 2)}, 1, {1}, {2}};
  EXPECT_TRUE(
      find_admissible(space, lower_bounds(shape_of(family("path:1"))), safety_properties(), Budget(600)).candidate);
}

TEST(Tune, NeverCallsImpossibleWhatOnlyAnUpperBoundRulesOut) {
  // On ring:5, D = 2 and K = 5, and τ0 = 6 with τ1 = 19 is safe with a gap of 17.
  const auto admits = [](const Range& diameter, const Range& cycle) {
    const Shape shape{{diameter}, {cycle}, {4, 40}};
    std::vector<Property> properties = safety_properties();
    properties.insert(properties.end(), {{Claim::max_period, 19}, {Claim::min_gap, 17}});
    return find_admissible({{1}, 1}, lower_bounds(shape), properties, Budget()).candidate.has_value();
  };
  EXPECT_TRUE(admits({2, 30}, {5, 40}));
  EXPECT_FALSE(admits({3, 30}, {5, 40}));
  EXPECT_FALSE(admits({2, 30}, {10, 40}));
}

TEST(Tune, LooksBelowTheLongestCycleWhereDminKeepsAWaveFromGoingRound) {
  // With delays of exactly 1, no wave circles the triangle faster than in 3, nor the link faster than in 2.
  const Question question = with_limit(system_of("ring:3", "0", "0", "0", "1"), Claim::max_period, 6);
  EXPECT_TRUE(find_admissible({question.system.timing, 0}, {{1}, {3}, {2}}, question.properties, Budget()).candidate);
  // So with whole ticks the few thresholds that are left are each tried.
  const Tuning tuning = tune(question, 1, Budget(600));
  for (int tau2 = 2; tau2 <= 6 && tuning.verdict == Status::violated; ++tau2) {
    for (int tau0 = 1; tau0 < tau2; ++tau0)
      EXPECT_EQ(decide({{family("ring:3"), {1, 1, 0, tau0, tau2}}}, Budget(600)).verdict, Status::violated);
  }
  EXPECT_NE(tuning.verdict, Status::unknown);
}

TEST(Tune, WithoutATickTheStepIsNoReasonToRefuse) {
  const Question question = with_limit(system_of("path:2", "0", "0"), Claim::max_period, fraction(13, 2));
  EXPECT_EQ(thresholds_of(tune(question, 1, Budget(600))), "impossible");
  const Tuning fine = tune(question, {.step = 1, .whole_steps = false}, Budget(600));
  EXPECT_EQ(fine.timing.value().tau0, fraction(21, 10));
}

TEST(Tune, KeepsAThresholdThatIsGiven) {
  const Question ring{system_of("ring:4", "0", "0")};
  EXPECT_EQ(thresholds_of(tune(ring, {.step = 1, .tau0 = 8}, Budget(600))), "8 17");
  EXPECT_EQ(thresholds_of(tune(ring, {.step = 1, .tau0 = 4}, Budget(600))), "impossible");
  EXPECT_EQ(thresholds_of(tune(ring, {.step = 1, .tau2 = 10}, Budget(600))), "impossible");
  const Tuning period = tune(ring, {.step = 1, .tau2 = 100}, Budget(600));
  EXPECT_EQ(thresholds_of(period), "5 100");
  Question largest{system_of("ring:4", "0", "100"), {}, safety_properties(), EngineChoice::theorem};
  largest.system.timing.tau0 = period.largest_tau0.value();
  EXPECT_EQ(decide(largest, Budget()).verdict, Status::proved);
  largest.system.timing.tau0 += 1;
  EXPECT_NE(decide(largest, Budget()).verdict, Status::proved);
}

TEST(Tune, CoversEverySetOfDeadCells) {
  Question question{system_of("ring:6", "0", "0")};
  const Timing whole = tune(question, 1, Budget(600)).timing.value();
  question.tolerate = 1;
  const Timing tolerant = tune(question, 1, Budget(600)).timing.value();
  question.system.timing = whole;
  EXPECT_EQ(check(question, Budget(600)).verdict, Status::violated);
  question.system.timing = tolerant;
  EXPECT_EQ(check(question, Budget(600)).verdict, Status::proved);
  question.tolerate = 0;
  question.dead = {0};
  EXPECT_EQ(tune(question, 1, Budget(600)).timing.value().tau0, 3) << "no cycle is left";
  question.tolerate = 1;
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "splits", tune(question, 1, Budget(600)).reason);
}

// `impossible` rests on these conditions, so what they rule out must have a counterexample.
TEST(NecessaryConditions, RuleOutOnlyWhatASearchRefutes) {
  Tally tally;
  for_random_cases([&] {
    System system = small_system(3);
    if (pick(0, 9) == 0) system.graph = family("path:1");
    const Shape shape = shape_of(system.graph);
    const ThresholdSpace point{system.timing, 0, {system.timing.tau0}, {system.timing.tau2()}};
    for (const Claim claim : {Claim::convergence, Claim::closure, Claim::separation, Claim::max_settle, Claim::max_skew,
                              Claim::min_gap, Claim::max_period}) {
      std::vector<Property> properties{{claim, takes_limit(claim) ? pick(0, claim == Claim::max_skew ? 2 : 12) : 0}};
      if (info(claim).subject == Subject::measure) properties.push_back({Claim::closure});
      if (find_admissible(point, lower_bounds(shape), properties, Budget()).candidate) continue;
      RC_LOG() << properties[0].name() << ' ' << properties[0].limit << '\n';
      const Status verdict = decide({system, {}, properties}, Budget(600)).verdict;
      RC_ASSERT(verdict != Status::proved);
      tally.add(verdict == Status::violated ? info(claim).name : "unknown");
    }
  });
  tally.require({{"convergence", 0.1},
                 {"closure", 0.02},
                 {"separation", 0.03},
                 {"max-settle", 0.03},
                 {"max-skew", 0.03},
                 {"min-gap", 0.03},
                 {"max-period", 0.03}});
}

}  // namespace
}  // namespace mepcheck
