#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/properties/patterns.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

bool violates(const Trace& trace, Claim claim, const Time& limit = 0) {
  return Counterexample::confirm(trace, {claim, limit}).has_value();
}

/// From quiet, a wave crosses a path of three cells in 2, and its source times out again after `tau1`.
Trace slow_wave(const char* tau1) {
  const System system = system_of("path:3", "3", tau1);
  const Time again = 1 + system.timing.tau1;
  return {system,
          {},
          {{{0, 2 - again, 5 - again, Cause::initial},
            {1, -3, 0, Cause::initial},
            {2, -3, 0, Cause::initial},
            {0, 1, 4, Cause::timeout},
            {1, 2, 5, Cause::signal},
            {2, 3, 6, Cause::signal},
            {0, again, again + 3, Cause::timeout}},
           {},
           std::nullopt,
           again}};
}

TEST(Monitors, DrawEachLineInTheRightPlace) {
  const Trace run = slow_wave("9");
  for (const Property& property : safety_properties()) EXPECT_FALSE(violates(run, property.claim)) << property.name();
  EXPECT_TRUE(violates(slow_wave("8"), Claim::separation));
  EXPECT_TRUE(violates(run, Claim::lemma5_separation));
  const Time hair = fraction(1, 1000);
  for (const auto& [claim, exact, beyond] :
       {std::tuple(Claim::max_skew, 2, -1), {Claim::min_gap, 7, 1}, {Claim::max_period, 9, -1}}) {
    EXPECT_FALSE(violates(run, claim, exact));
    EXPECT_TRUE(violates(run, claim, exact + beyond * hair));
  }
}

TEST(Monitors, TheSpiderBreaksSomeClaimsAndKeepsOthers) {
  const Trace spider = corpus_trace("spider-without-ties");
  for (const Claim claim :
       {Claim::convergence, Claim::lemma5_deadline, Claim::lemma2, Claim::lemma4, Claim::corollary1})
    EXPECT_TRUE(violates(spider, claim)) << info(claim).name;
  for (const Claim claim : {Claim::liveness, Claim::lemma1, Claim::closure})
    EXPECT_FALSE(violates(spider, claim)) << info(claim).name;
}

TEST(Monitors, AnEchoIsStronglyAssociatedButNotOneShot) {
  const Trace echo{system_of("path:2", "2", "10"),
                   {},
                   {{{0, -9, -7, Cause::initial},
                     {1, -2, 0, Cause::initial},
                     {0, 1, 3, Cause::timeout},
                     {1, 2, 4, Cause::signal},
                     {0, 3, 5, Cause::signal},
                     {1, 4, 6, Cause::signal}},
                    {},
                    Loop{3, 2}}};
  for (const Claim claim :
       {Claim::closure, Claim::simple, Claim::propagative, Claim::precision, Claim::lemma3, Claim::corollary1})
    EXPECT_TRUE(violates(echo, claim)) << info(claim).name;
  for (const Claim claim : {Claim::convergence, Claim::lemma4, Claim::lemma2, Claim::valid, Claim::exclusive})
    EXPECT_FALSE(violates(echo, claim)) << info(claim).name;
}

/// Two cells trigger `lag` apart, again and again, and each rejects the other's signal or accepts it.
Trace two_cells_apart(const Time& lag, const char* tau1) {
  const System system = system_of("path:2", "3", tau1);
  const Cycle cycle{{{0, 0, 3}, {1, lag, lag + 3}}, system.timing.tau1};
  return {system, {}, looped(system.graph, system.timing.bounds(), cycle)};
}

TEST(Monitors, Lemma3DrawsItsLineAtOneDelay) {
  ASSERT_FALSE(out_of_scope(Claim::lemma3, 2, 0));
  EXPECT_FALSE(replay({two_cells_apart(1, "10").system, {Claim::lemma3}, two_cells_apart(1, "10").run}).violation);
  EXPECT_TRUE(violates(two_cells_apart(fraction(5, 2), "5"), Claim::lemma3));
}

/// Runs two cells of `table` through `steps`, which are alarms unless they name a sender.
History enacted(const CellTable& table, const std::vector<Script::Step>& steps, const Time& end) {
  const Population population{{std::make_shared<const CellTable>(table)}};
  return enact(system_of("path:2", "3", "10"), population, {{kRestored, kRestored}, steps, std::nullopt, 0, end});
}

TEST(Monitors, ASignalThatARestoredCellIgnoresAssociatesNothing) {
  const System system = system_of("path:2", "3", "10");
  CellTable deaf = *populate(system.graph, system.timing).tables[0];
  deaf.states[kRestored].on_signal = {kRestored};
  // The cells time out in turn, and each signal comes 2 after its receiver was restored.
  std::vector<Script::Step> steps;
  for (int time = 0; time < 60; time += 5) {
    const CellId cell = time / 5 % 2;
    steps.push_back({time, Event::kAlarm, cell});
    steps.push_back({time, Event::kSignal, 1 - cell, cell});
    steps.push_back({time + 3, Event::kAlarm, cell});
  }
  const History history = enacted(deaf, steps, 59);
  EXPECT_TRUE(std::ranges::all_of(history.signals, &Signal::ignored));
  for (const Claim claim : {Claim::lemma2, Claim::lemma3, Claim::lemma4, Claim::corollary1})
    EXPECT_FALSE(monitor(system, {claim}, history)) << info(claim).name;
  EXPECT_TRUE(monitor(system, {Claim::lemma1}, history)) << "no trigger is associated with the other cell";
}

TEST(Monitors, AnExcitedPhaseWithoutATriggerIsNoLateTrigger) {
  const System system = system_of("path:2", "3", "10");
  CellTable mute = *populate(system.graph, system.timing).tables[0];
  mute.states[kRestored].on_signal.triggers = false;
  // Cell 0 times out, and its signal only excites cell 1.
  std::vector<Script::Step> steps;
  for (int time = 0; time < 60; time += 10) {
    steps.push_back({time, Event::kAlarm, 0});
    steps.push_back({time, Event::kSignal, 1, 0});
    steps.push_back({time + 3, Event::kAlarm, 0});
    steps.push_back({time + 3, Event::kAlarm, 1});
  }
  History history = enacted(mute, steps, 59);
  EXPECT_TRUE(monitor(system, {Claim::lemma1}, history)) << "cell 1 never triggers";
  // Even if a signal were counted as meeting a much later such phase, that is no trigger to be far from.
  history.signals[3].met = static_cast<int>(history.triggers.size()) - 1;
  ASSERT_EQ(history.triggers.back().cause, Cause::initial);
  for (const Claim claim : {Claim::lemma3, Claim::lemma4, Claim::corollary1})
    EXPECT_FALSE(monitor(system, {claim}, history)) << info(claim).name;
}

// The stock rules cannot break these claims, so the histories are made up.
TEST(Monitors, CatchWhatOnlyABrokenCellCanDo) {
  const System system = system_of("path:2", "3", "10");
  const auto catches = [&](Claim claim, const std::vector<Trigger>& triggers, const std::vector<Signal>& signals = {}) {
    return monitor(system, {claim}, {triggers, signals, 60}).has_value();
  };
  for (const Claim claim : {Claim::closure, Claim::complete, Claim::lemma1, Claim::liveness})
    EXPECT_TRUE(catches(claim, {{0, 40, 43}})) << info(claim).name;
  EXPECT_TRUE(catches(Claim::valid, {{0, 1, 4, Cause::stray}}));
  EXPECT_TRUE(catches(Claim::exclusive, {{0, 1, 4}, {1, 2, 5}, {0, 3, 6, Cause::signal}}, {{1, 0, 3, 2, true}}));
  EXPECT_TRUE(catches(Claim::error_monotone, {{0, 1, 4}, {1, 1, 4}, {0, 11, 14}, {1, 12, 15}}));
  EXPECT_FALSE(catches(Claim::error_monotone, {{0, 1, 4}, {1, 2, 5}, {0, 11, 14}, {1, 12, 15}}));
}

TEST(Patterns, ClassifyCellsAsThePaperDoes) {
  // A triangle 0–1–2 fed from 0, and a separate source 3 beside 2.
  const Graph graph = Graph::numbered(4, {{0, 1}, {0, 2}, {1, 2}, {2, 3}});
  std::vector<CellPattern> patterns = patterns_of(graph, {kNoCell, 0, 0, kNoCell});
  EXPECT_TRUE(patterns[0].source && !patterns[0].sink() && patterns[0].border == Border::flat);
  EXPECT_TRUE(patterns[1].sink() && patterns[1].border == Border::ridge);
  EXPECT_TRUE(patterns[2].border == Border::bank);
  EXPECT_TRUE(patterns[3].united());
  EXPECT_TRUE(patterns_of(graph, {kNoCell, 0, 1, 2})[1].flow());
  EXPECT_FALSE(lemma6_fault(graph, patterns));
  patterns[1].border = Border::flat;
  EXPECT_EQ(lemma6_fault(graph, patterns).value_or("").substr(0, 3), "BP5");
  patterns[1].children = 1;
  EXPECT_EQ(lemma6_fault(graph, patterns).value_or("").substr(0, 3), "BP6");
}

// Engines judge association by a local form: in one-shot rounds, only the lag across a link matters.
RC_GTEST_PROP(Monitors, AssociationAgreesWithItsLocalForm, ()) {
  const Graph graph = *gen::connected_graph(2, 5);
  const System system{graph, *gen::paper_timing(graph)};
  const Bounds bounds = system.timing.bounds();
  Strategy strategy = *gen::strategy(graph);
  strategy.from_quiet = true;
  History history = replay(play(system, {}, strategy, warm_up(bounds) + 3 * bounds.timeout_max())).history;
  const Round round = rounds_of(history).end()[-2];
  const bool delayed = pick(0, 1) == 1;
  if (delayed) history.triggers[round.triggers.back()].time += 2 * bounds.d + fraction(1, 8);
  RoundMeasure<Time> measure;
  for (const int a : round.triggers) {
    for (const int b : round.triggers) {
      const Time lag = history.triggers[a].time - history.triggers[b].time;
      if (graph.linked(history.triggers[a].cell, history.triggers[b].cell))
        measure.link_lag = std::max(measure.link_lag, lag);
    }
  }
  const bool locally = rounds_satisfy(Claim::lemma4, Time(0), measure, bounds, 0, 0);
  RC_ASSERT(locally == !delayed);
  RC_ASSERT(locally == !monitor(system, {Claim::lemma4}, history));
  for (const Claim claim : {Claim::lemma1, Claim::lemma2, Claim::lemma3, Claim::corollary1})
    RC_ASSERT(delayed || !monitor(system, {claim}, history));
}

}  // namespace
}  // namespace mepcheck
