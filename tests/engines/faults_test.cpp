#include "mepcheck/analysis/faults.hpp"

#include "mepcheck/analysis/check.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

TEST(Faults, NameTheSetThatBreaksOrSplits) {
  Question question{system_of("ring:6", "7", "15")};
  EXPECT_EQ(check(question, Budget()).verdict, Status::proved);
  question.tolerate = 1;  // a dead cell leaves a path, whose rounds are wider
  EXPECT_EQ(check(question, Budget()).faults.value().dead.size(), 1U);
  EXPECT_EQ(check(question, Budget()).counterexample.value().system().graph.size(), 5);
  question.system.timing.tau1 = 40;
  EXPECT_EQ(check(question, Budget()).verdict, Status::proved);
  EXPECT_EQ(check(question, Budget()).faults.value().sets, 7U);
  question.dead = {0};
  const Answer split = check(question, Budget());
  EXPECT_EQ(split.verdict, Status::violated);
  EXPECT_TRUE(split.faults.value().splits);
  EXPECT_EQ(split.faults.value().dead, (std::vector<std::string>{"2", "0"}));
}

TEST(Faults, NoEngineSeesADisconnectedGraph) {
  EXPECT_REFUSED(check({{Graph::numbered(2, {}), system_of("path:2", "5", "50").timing}}, Budget()), "not connected");
}

TEST(Faults, AnEarlyStopClaimsNothingForTheSetsAfterIt) {
  Question question{system_of("ring:5", "4", "12")};
  question.tolerate = 1;  // the whole ring never settles; with a cell dead the skew is 3, and separation fails
  const Answer answer = check(question, Budget());
  EXPECT_EQ(answer.rulings[0].status, Status::violated);
  EXPECT_EQ(std::ranges::count(answer.rulings, Status::proved, &Ruling::status), 0);
  EXPECT_FALSE(answer.rounds);
}

TEST(Faults, ASplitBreaksOnlyWhatItBreaks) {
  const auto verdict = [](Claim claim) {
    Question question{system_of("path:3", "4", "15"), {}, {{claim}}};
    question.dead = {1};
    const Answer answer = check(question, Budget());
    EXPECT_EQ(answer.verdict, answer.rulings[0].status);
    EXPECT_TRUE(answer.verdict == Status::violated || answer.faults.value().sets == 1);
    return answer.verdict;
  };
  EXPECT_EQ(verdict(Claim::liveness), Status::proved);
  EXPECT_EQ(verdict(Claim::closure), Status::violated);
  EXPECT_EQ(verdict(Claim::complete), Status::violated);
  EXPECT_EQ(verdict(Claim::convergence), Status::unknown);
  EXPECT_EQ(verdict(Claim::simple), Status::unknown);
}

TEST(Faults, WithoutALivePacemakerNothingTriggers) {
  Question question{system_of("path:3", "4", "15"), {{Compensation::none, 1, {"0"}}}, {{Claim::liveness}}};
  question.dead = {0};
  EXPECT_EQ(check(question, Budget()).rulings[0].status, Status::violated);
  question.properties = {{Claim::convergence}};
  EXPECT_EQ(check(question, Budget()).verdict, Status::unknown);
}

/// Whatever `joint` claims must hold for the graph without `dead`, decided on its own.
void assert_claims_hold_without(const Question& question, const Answer& joint, const std::vector<CellId>& dead) {
  const System rest{survivors(question.system.graph, dead), question.system.timing};
  if (!is_connected(rest.graph)) {
    RC_ASSERT(joint.verdict == Status::violated && !joint.rounds && !joint.settle_upper);
    return;
  }
  std::vector<Property> claimed;
  for (const Ruling& ruling : joint.rulings) {
    if (ruling.status == Status::proved) claimed.push_back(ruling.property);
  }
  if (joint.settle_upper) claimed.push_back({Claim::max_settle, *joint.settle_upper});
  if (joint.rounds) {
    claimed.push_back({Claim::max_skew, joint.rounds->span});
    claimed.push_back({Claim::min_gap, joint.rounds->gap});
    claimed.push_back({Claim::max_period, joint.rounds->period});
  }
  RC_ASSERT(decide({rest, {}, claimed}, Budget(600)).verdict == Status::proved);
}

TEST(Faults, WhatIsClaimedHoldsForEverySet) {
  Tally tally;
  for_random_cases([&] {
    const int tau0 = pick(3, 7);
    Question question{{family(*rc::gen::element<std::string>("ring:4", "ring:5", "complete:4", "grid:2x3", "path:3")),
                       {1, 0, 0, tau0, 2 * tau0 + pick(1, 16)}}};
    question.tolerate = 1;
    const Answer joint = decide_with_faults(question, Budget(600));
    RC_ASSERT(joint.verdict == std::ranges::max(joint.rulings, {}, &Ruling::status).status);
    for (const auto& dead : fault_sets(question)) assert_claims_hold_without(question, joint, dead);
    tally.add(joint.faults.value().splits ? "split" : verdict_name(joint.verdict));
  });
  tally.require({{"safe", 0.1}, {"unsafe", 0.2}, {"split", 0.05}});
}

}  // namespace
}  // namespace mepcheck
