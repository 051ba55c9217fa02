#include <filesystem>
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/counterexamples/shrink.hpp"
#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/model/support/json.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

std::string broken_rule(const Trace& trace) {
  try {
    replay(trace);
  } catch (const ImpossibleRun& error) {
    return error.rule;
  }
  return "none";
}

/// Cell 0 times out at 1 and again at 11; cell 1 follows it 1 later.
Trace two_rounds() {
  return {system_of("path:2", "3", "10"),
          {Claim::closure},
          {{{0, -9, -6, Cause::initial},
            {1, -5, -2, Cause::initial},
            {0, 1, 4, Cause::timeout},
            {1, 2, 5, Cause::signal},
            {0, 11, 14, Cause::timeout},
            {1, 12, 15, Cause::signal}},
           {},
           std::nullopt,
           16}};
}

TEST(Replay, NamesTheRuleThatARunBreaks) {
  const auto rule_after = [](const std::function<void(Trace&, std::vector<Trigger>&)>& change) {
    Trace trace = two_rounds();
    change(trace, trace.run.triggers);
    return broken_rule(trace);
  };
  EXPECT_EQ(rule_after([](auto&, auto&) {}), "none");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[2].restore = 5; }), "restore");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[3] = {1, 3, 6, Cause::signal}; }), "signal");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[3].pioneer = 1; }), "signal");
  EXPECT_EQ(rule_after([](auto& trace, auto&) { trace.system.timing.d = fraction(1, 2); }), "signal");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[3].cause = Cause::timeout; }), "timeout");
  EXPECT_EQ(rule_after([](auto& trace, auto&) { trace.run.end = 22; }), "timeout");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[3].cause = Cause::stray; }), "stray");
  EXPECT_EQ(rule_after([](auto& trace, auto&) { trace.run.strays = {{1, 1}}; }), "stray");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[1] = {1, 1, 4, Cause::initial}; }), "initial");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t.erase(t.begin()); }), "initial");
  EXPECT_EQ(rule_after([](auto&, auto& t) { t[1] = {1, 0, 3, Cause::initial}; }), "excitation");
  EXPECT_EQ(rule_after([](auto& trace, auto& t) { t.resize(3), trace.run.end = 3; }), "delivery");
  EXPECT_EQ(rule_after([](auto& trace, auto& t) { t.resize(3), trace.run.end = 2; }), "none")
      << "the signal may still be in flight";
  EXPECT_EQ(rule_after([](auto& trace, auto&) { trace.run.end = 11; }), "order");
  EXPECT_EQ(rule_after([](auto& trace, auto& t) { t.resize(4), trace.run.loop = Loop{0, 10}; }), "none");
  EXPECT_EQ(rule_after([](auto& trace, auto& t) { t.resize(4), trace.run.loop = Loop{0, 9}; }), "timeout");
}

TEST(Replay, RefusesCellsThatTriggerEachOther) {
  Trace trace = two_rounds();
  trace.run = {
      {{0, -5, -2, Cause::initial}, {1, -5, -2, Cause::initial}, {0, 2, 5, Cause::signal}, {1, 2, 5, Cause::signal}},
      {},
      std::nullopt,
      6};
  EXPECT_EQ(broken_rule(trace), "signal");
}

TEST(Replay, LetsATimerBeyondTau2TimeOutAtOnce) {
  Trace trace{system_of("path:1", "3", "10"),
              {},
              {{{0, -99, -96, Cause::initial}, {0, 0, 3, Cause::timeout}}, {}, std::nullopt, 5}};
  EXPECT_EQ(broken_rule(trace), "none");
  trace.run.triggers[1] = {0, 1, 4, Cause::timeout};
  EXPECT_EQ(broken_rule(trace), "timeout");
}

TEST(Replay, UsesASignalOnlyOnce) {
  Trace trace{system_of("path:2", "1", "100", "0", "0", "4"),
              {},
              {{{0, -100, -99, Cause::initial},
                {1, -1, 0, Cause::initial},
                {0, 0, 1, Cause::timeout},
                {1, 0, 1, Cause::signal},
                {1, 2, 3, Cause::signal}},
               {},
               std::nullopt,
               3}};
  EXPECT_EQ(broken_rule(trace), "signal");
}

TEST(Corpus, EveryTraceIsACounterexampleAndSurvivesSaving) {
  int traces = 0;
  for (const auto& entry : std::filesystem::directory_iterator(SOURCE_DIR "/counterexamples/corpus")) {
    const Replayed replayed = replay(load_trace(entry.path()));
    EXPECT_TRUE(replayed.violation) << entry.path();
    const std::string saved = pretty(to_json(replayed));
    EXPECT_EQ(pretty(to_json(replay(parse_trace(saved)))), saved);
    ++traces;
  }
  EXPECT_GE(traces, 6);
}

TEST(Corpus, NoTriggerOfTheSpiderLoopCanBeLeftOut) {
  const Trace spider = corpus_trace("spider-without-ties");
  EXPECT_FALSE(replay(spider).tie);
  EXPECT_TRUE(replay(corpus_trace("lemma5-convergence")).tie);
  for (std::ptrdiff_t index = 0; index < std::ssize(spider.run.triggers); ++index) {
    Trace altered = spider;
    altered.run.triggers.erase(altered.run.triggers.begin() + index);
    EXPECT_NE(broken_rule(altered), "none") << index;
  }
}

TEST(TraceFile, RefusesWhatItCannotRead) {
  const std::string text = pretty(to_json(replay(two_rounds())));
  EXPECT_REFUSED(parse_trace(replaced(text, "mep-trace/1", "mep-trace/3")), "this release reads 'mep-trace/1'");
  EXPECT_REFUSED(parse_trace(replaced(text, "\"cell\": 1", "\"cell\": 2")),
                 "triggers[1]: 'cell' must be a whole number below 2");
  EXPECT_REFUSED(parse_trace(replaced(text, "timeout", "timout")), "did you mean 'timeout'");
  EXPECT_EQ(parse_trace(replaced(text, "\"d\": \"1\"", "\"d\": 1.1")).system.timing.d, fraction(11, 10));
}

RC_GTEST_PROP(ReferenceEngine, MakesOnlyRunsThatReplayAccepts, ()) {
  System system = small_system(6);
  if (pick(0, 3) == 0) system.timing.d = 2 * system.timing.tau0;  // signals outlive excited phases
  RC_ASSERT(broken_rule(play(system, {}, *gen::strategy(system.graph), 3 * system.timing.tau2())) == "none");
}

Counterexample rotating_wave(int cells) {
  const System ring = system_of("ring:" + std::to_string(cells), std::to_string(cells * 3 / 4).c_str(), "100000");
  Cycle cycle{{}, cells};
  for (CellId cell = 0; cell < cells; ++cell) cycle.triggers.push_back({cell, cell, cell + ring.timing.tau0});
  return Counterexample::confirm({ring, {}, looped(ring.graph, ring.timing.bounds(), cycle)}).value();
}

TEST(Shrink, TakesALongWaveDownToAFewCells) {
  const Counterexample wave = rotating_wave(200);
  EXPECT_LE(shrink(wave, ShrinkScope::system, Budget()).system().graph.size(), 3);
  const Counterexample kept = shrink(rotating_wave(12), ShrinkScope::run, Budget());
  EXPECT_TRUE(kept.system().graph == family("ring:12"));
  EXPECT_TRUE(kept.system().timing == rotating_wave(12).system().timing);
}

TEST(Shrink, StripsPaddingAndKeepsThePapersConstraint) {
  const Trace spider = corpus_trace("spider-without-ties");
  const Graph& graph = spider.system.graph;
  const CellId hub = std::ranges::max(complement(graph, {}), {}, [&](CellId cell) { return graph.degree(cell); });
  std::vector<Link> links = graph.links();
  links.emplace_back(hub, graph.size());
  const System padded{Graph::numbered(graph.size() + 1, links), spider.system.timing};
  const Cycle once = cycle_of(spider.run);
  Cycle thrice{{}, 3 * once.period};
  for (int turn = 0; turn < 3; ++turn) {
    for (const Trigger& t : once.triggers) {
      thrice.triggers.push_back({t.cell, t.time + turn * once.period, t.restore + turn * once.period});
      if (t.cell == hub)
        thrice.triggers.push_back({graph.size(), t.time + turn * once.period, t.restore + turn * once.period});
    }
  }
  const Counterexample small =
      shrink(Counterexample::confirm({padded, {}, looped(padded.graph, padded.timing.bounds(), thrice)}).value(),
             ShrinkScope::system, Budget());
  EXPECT_EQ(small.system().graph.size(), 9);
  EXPECT_EQ(cycle_of(small.trace().run).triggers.size(), once.triggers.size());
  EXPECT_TRUE(meets_paper_constraint(small.system().timing.bounds(), longest_path(small.system().graph).upper));
  EXPECT_FALSE(small.needs_tie());
}

}  // namespace
}  // namespace mepcheck
