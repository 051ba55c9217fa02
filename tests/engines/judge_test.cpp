// The judge alone: findings are made up here, and no engine runs.
#include "mepcheck/analysis/methods/judge.hpp"

#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

/// d = 1, τ0 = 4 and τ1 = 20, so the warm-up is 45 and Lemma 5's deadline 65. D is at least 2, and L at least 3.
Circumstances judged_system(bool stock = true) { return {{1, 0, 0, 4, 20}, {{2}, {2}, {3}}, stock}; }

Findings found(const std::vector<Fact>& facts) {
  Findings findings;
  for (const Fact& fact : facts) findings.push_back({fact, {"test"}});
  return findings;
}

fact::CleanRounds rounds_of_span(const Time& span) { return {{span}, {20 - span}, {20}}; }

bool proves(const std::vector<Fact>& facts, const Property& property, bool stock = true) {
  return judge(judged_system(stock), found(facts), property).status == Status::proved;
}

/// The names of all claims that `facts` prove, with 19 as each limit.
std::string proved_by(const std::vector<Fact>& facts, bool stock = true) {
  std::vector<std::string> names;
  for (const ClaimInfo& entry : all_claims()) {
    if (proves(facts, {entry.claim, 19}, stock)) names.emplace_back(entry.name);
  }
  return joined(names, " ");
}

TEST(Judge, EachFactProvesOnlyWhatItSays) {
  EXPECT_EQ(proved_by({}), "");
  EXPECT_EQ(proved_by({fact::UnquietUntil{{1}}, fact::PatternsHold{}}), "");
  EXPECT_EQ(proved_by({fact::SettlesBy{{66}}}), "convergence lemma5-convergence");
  EXPECT_EQ(proved_by({fact::SettlesBy{{65}}}), "convergence lemma5-convergence lemma5-deadline");
  EXPECT_EQ(proved_by({fact::Live{}}), "liveness lemma5-liveness");
  EXPECT_EQ(proved_by({fact::Behaves{}}), "defined-behaviour");
  EXPECT_EQ(proved_by({fact::KeepsContract{}, fact::SettlesFromPowerOn{{1}}}), "");
  EXPECT_EQ(proved_by({fact::SignalsMeetPhases{}}), "lemma1");
  EXPECT_EQ(proved_by({fact::OutOfScope{Claim::lemma3}}), "lemma3");
  EXPECT_EQ(proved_by({fact::CleanRounds{{20}, {0}, {20}}}),
            "closure definition1-valid definition1-simple definition1-complete definition1-exclusive "
            "definition1-propagative");
  EXPECT_EQ(proved_by({fact::RegionSettles{fact::RegionSettles::kEver}, fact::RegionRoundsKeep{Claim::closure}}), "");
}

TEST(Judge, DrawsEachLimitInTheRightPlace) {
  const Time hair = fraction(1, 1000);
  const std::vector<Fact> facts{fact::SettlesBy{{30}}, rounds_of_span(2)};
  for (const auto& [claim, exact, beyond] : {std::tuple(Claim::max_settle, 30, -1),
                                             {Claim::max_skew, 2, -1},
                                             {Claim::min_gap, 18, 1},
                                             {Claim::max_period, 20, -1}}) {
    EXPECT_TRUE(proves(facts, {claim, exact})) << info(claim).name;
    EXPECT_FALSE(proves(facts, {claim, exact + beyond * hair})) << info(claim).name;
  }
  EXPECT_TRUE(proves({rounds_of_span(5 - hair)}, {Claim::separation}));
  EXPECT_FALSE(proves({rounds_of_span(5)}, {Claim::separation}));
}

TEST(Judge, TakesTheLowerBoundOnDUnlessTheFactIsAboutTheTrueOne) {
  EXPECT_TRUE(proves({rounds_of_span(2)}, {Claim::precision}));
  fact::CleanRounds wide = rounds_of_span(3);
  EXPECT_EQ(judge(judged_system(), {{wide, {"theorem", "steady state"}}}, Property{Claim::precision}).status,
            Status::unknown)
      << "the name of an engine decides nothing";
  wide.within_diameter = true;
  EXPECT_TRUE(proves({wide}, {Claim::precision}));
}

TEST(Judge, NeedsEveryPartOfACompoundProof) {
  fact::CleanRounds rounds = rounds_of_span(2);
  const fact::SettlesBy warm{{45}};
  EXPECT_FALSE(proves({rounds}, {Claim::error_monotone})) << "a measure that was not asked for is not zero";
  EXPECT_FALSE(proves({rounds, warm}, {Claim::lemma4}));
  EXPECT_FALSE(proves({rounds}, {Claim::lemma6}));
  EXPECT_TRUE(proves({rounds, fact::PatternsHold{}}, {Claim::lemma6}));
  EXPECT_TRUE(proves({rounds_of_span(3), warm}, {Claim::corollary1}));
  EXPECT_FALSE(proves({rounds_of_span(4), warm}, {Claim::corollary1}));

  rounds.link_lag = {1};
  rounds.error_growth = {0};
  EXPECT_TRUE(proves({rounds}, {Claim::error_monotone}));
  for (const Claim claim : {Claim::lemma1, Claim::lemma2, Claim::lemma3, Claim::lemma4, Claim::corollary1}) {
    EXPECT_TRUE(proves({rounds, warm}, {claim})) << info(claim).name;
    EXPECT_FALSE(proves({rounds, fact::SettlesBy{{46}}}, {claim})) << info(claim).name;
    EXPECT_FALSE(proves({rounds, warm}, {claim}, false)) << "a changed cell may ignore signals";
  }
  rounds.link_lag = {2};
  rounds.error_growth = {1};
  EXPECT_FALSE(proves({rounds, warm}, {Claim::lemma4}));
  EXPECT_FALSE(proves({rounds}, {Claim::error_monotone}));
}

TEST(Judge, CountsTheRoundsOfAChangedCellOnlyIfItIsLive) {
  fact::CleanRounds rounds = rounds_of_span(2);
  rounds.needs_liveness = true;
  EXPECT_EQ(proved_by({rounds}, false), "");
  EXPECT_FALSE(judge(judged_system(false), found({rounds}), safety_properties()).rounds);
  EXPECT_EQ(
      judge(judged_system(false), found({rounds, fact::Live{}, fact::SettlesBy{{9}}}), safety_properties()).verdict,
      Status::proved);
}

TEST(Judge, ARunRefutesOnlyItsOwnPropertyAndNeverStandsBesideAProof) {
  const Counterexample spider =
      Counterexample::confirm(corpus_trace("lemma5-convergence"), {Claim::convergence}).value();
  const Circumstances system{spider.system().timing};
  const Answer answer = judge(system, found({fact::Replays{spider}}), safety_properties());
  EXPECT_EQ(answer.verdict, Status::violated);
  EXPECT_TRUE(answer.never_settles && answer.counterexample);
  EXPECT_EQ(std::ranges::count(answer.rulings, Status::unknown, &Ruling::status), 4);
  EXPECT_THROW(judge(system, found({fact::Replays{spider}, fact::SettlesBy{{99}}}), safety_properties()),
               InternalError);
  EXPECT_THROW(judge(system, found({fact::UnquietUntil{{9}}, fact::SettlesBy{{8}}}), safety_properties()),
               InternalError);
  EXPECT_THROW(judge(judged_system(), found({fact::Replays{spider}}), safety_properties()), InternalError)
      << "a run at another timing";
}

TEST(Judge, GivesTheBestBoundsAndJoinsSystemsByTheWorst) {
  const auto answer = [](const std::vector<Fact>& facts) {
    return judge(judged_system(), found(facts), safety_properties());
  };
  const Answer tight = answer({fact::SettlesBy{{30}}, fact::SettlesBy{{20}}, fact::UnquietUntil{{12}},
                               rounds_of_span(3), rounds_of_span(1), fact::Live{}});
  EXPECT_EQ(tight.settle_upper, Time(20));
  EXPECT_EQ(tight.rounds.value().span, 1);
  const Answer both = judge_both(tight, answer({fact::SettlesBy{{25}}, rounds_of_span(2), fact::Live{}}));
  EXPECT_EQ(both.verdict, Status::proved);
  EXPECT_EQ(std::tuple(both.settle_lower, both.settle_upper.value()), std::tuple(12, 25));
  EXPECT_EQ(std::tuple(both.rounds.value().span, both.rounds.value().gap), std::tuple(2, 18));
  for (const Answer& partial : {judge_both(tight, answer({})), judge_both(answer({}), tight)}) {
    EXPECT_EQ(std::ranges::count(partial.rulings, Status::unknown, &Ruling::status), 5);
    EXPECT_FALSE(partial.settle_upper || partial.rounds);
  }
}

TEST(Judge, RulesOnRegions) {
  const auto holds = [](const std::vector<Fact>& facts, Claim claim) {
    return judge_region(found(facts), claim).status == Status::proved;
  };
  using Settles = fact::RegionSettles;
  for (const ClaimInfo& entry : all_claims())
    EXPECT_FALSE(holds({fact::SettlesBy{{1}}, rounds_of_span(0)}, entry.claim)) << "those are about one system";
  EXPECT_TRUE(holds({Settles{Settles::kEver}}, Claim::convergence));
  EXPECT_FALSE(holds({Settles{Settles::kEver}}, Claim::lemma5_deadline));
  EXPECT_FALSE(holds({fact::RegionRoundsKeep{Claim::closure}}, Claim::precision));
  EXPECT_FALSE(holds({Settles{Settles::kEver}, fact::RegionRoundsKeep{Claim::lemma4}}, Claim::lemma4));
  EXPECT_TRUE(holds({Settles{Settles::kWarmUp}, fact::RegionRoundsKeep{Claim::lemma4}}, Claim::lemma4));
}

TEST(Judge, ClaimsNothingForCasesThatWereLeftOut) {
  using enum Status;
  EXPECT_EQ(judge_every({proved, proved}, 2), proved);
  EXPECT_EQ(judge_every({proved}, 2), unknown);
  EXPECT_EQ(judge_every({}, 0), unknown);
  EXPECT_EQ(judge_every({violated}, 2), violated);
  EXPECT_EQ(judge_impossible({{violated}, true}), violated);
  EXPECT_EQ(judge_impossible({{violated, unknown}, true}), unknown);
  EXPECT_EQ(judge_impossible({{violated}, false}), unknown);
}

}  // namespace
}  // namespace mepcheck
