#include <random>
#include <set>
#include "mepcheck/analysis/check.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/analysis/theorems/theorem_engine.hpp"
#include "mepcheck/analysis/theorems/theorems.hpp"
#include "mepcheck/model/graph/catalogue.hpp"
#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/boolean/wave_run.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

Answer ask(const System& system, EngineChoice engine, std::vector<Property> properties = safety_properties(),
           bool exact = true) {
  return decide({system, {}, std::move(properties), engine, exact}, Budget(600));
}

std::string settle_of(const Answer& answer) {
  if (answer.never_settles) return "never";
  return answer.settle_upper == answer.settle_lower ? exact_text(answer.settle_lower) : "open";
}

std::string outcome_of(const Answer& answer) { return settle_of(answer) + " " + verdict_name(answer.verdict); }

class KnownCases : public testing::TestWithParam<std::pair<EngineChoice, int>> {};

TEST_P(KnownCases, AreAllDecidedRightly) {
  const auto [engine, cells] = GetParam();
  for (const KnownCase& known : known_cases(cells)) {
    if (known.system.timing.rho != 0 && engine != EngineChoice::automatic && engine != EngineChoice::smt) continue;
    EXPECT_EQ(outcome_of(ask(known.system, engine)), known.settle + " " + known.verdict) << known.text;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, KnownCases,
                         testing::Values(std::pair(EngineChoice::automatic, 6), std::pair(EngineChoice::explorer, 5),
                                         std::pair(EngineChoice::plain, 3), std::pair(EngineChoice::sat, 4),
                                         std::pair(EngineChoice::smt, 3)),
                         [](const auto& entry) { return engine_names()[static_cast<int>(entry.param.first)]; });

TEST(Engines, AgreeOnTheSettleTimeAndTheVerdict) {
  Tally outcomes;
  Tally timers;
  for_random_cases([&] {
    const System system = small_system(3);
    const Answer plain = ask(system, EngineChoice::plain);
    RC_ASSERT(settle_of(plain) != "open");
    for (const EngineChoice engine :
         {EngineChoice::explorer, EngineChoice::sat, EngineChoice::smt, EngineChoice::automatic}) {
      RC_ASSERT(outcome_of(ask(system, engine)) == outcome_of(plain));
    }
    outcomes.add(plain.never_settles ? "never settles" : verdict_name(plain.verdict));
    timers.add(timer_kind(system.timing));
  });
  outcomes.require({{"never settles", 0.2}, {"safe", 0.15}});
  timers.require({{"ideal", 0.3}, {"drift", 0.05}, {"counter", 0.05}});
}

TEST(Engines, NeverContradictEachOtherOnAnyClaim) {
  std::map<EngineChoice, Tally> verdicts;
  for_random_cases([&] {
    const System system = small_system(3);
    for (int draw = 0; draw < 4; ++draw) {
      const Property property{all_claims()[pick(1, static_cast<int>(all_claims().size()) - 1)].claim, pick(0, 12)};
      RC_LOG() << property.name() << ' ' << property.limit << '\n';
      std::set<Status> seen;
      for (const EngineChoice engine : {EngineChoice::theorem, EngineChoice::explorer, EngineChoice::smt}) {
        const Status verdict = ask(system, engine, {property}, false).verdict;
        seen.insert(verdict);
        verdicts[engine].add(verdict_name(verdict));
      }
      RC_ASSERT(!seen.contains(Status::proved) || !seen.contains(Status::violated));
    }
  });
  verdicts[EngineChoice::theorem].require({{"safe", 0.3}, {"unsafe", 0.15}});
  verdicts[EngineChoice::explorer].require({{"safe", 0.35}, {"unsafe", 0.15}});
  verdicts[EngineChoice::smt].require({{"safe", 0.35}, {"unsafe", 0.15}});
}

TEST(Engines, EachDecidesEveryClaimOfThePaper) {
  for (const char* graph : {"path:2", "ring:3"}) {
    for (const ClaimInfo& entry : all_claims()) {
      if (!is_paper_claim(entry.claim)) continue;
      for (const EngineChoice engine : {EngineChoice::explorer, EngineChoice::smt}) {
        EXPECT_EQ(ask(system_of(graph, "4", "13"), engine, {{entry.claim}}, false).verdict,
                  entry.claim == Claim::lemma5_separation ? Status::violated : Status::proved)
            << entry.name;
      }
    }
  }
}

std::string worst_of(const std::optional<RoundMeasure<Time>>& rounds) {
  return rounds ? exact_text(rounds->span) + " " + exact_text(rounds->gap) + " " + exact_text(rounds->period) : "open";
}

TEST(Engines, AgreeOnTheWorstRound) {
  Tally tally;
  for_random_cases([&] {
    const System system = small_system(4);
    const auto argued = argue_rounds(system.timing.bounds(), shape_of(system.graph));
    const Answer dense = ask(system, EngineChoice::smt, {{Claim::closure}}, false);
    RC_ASSERT(dense.verdict != Status::unknown);
    if (argued) RC_ASSERT(worst_of(argued) == worst_of(dense.rounds));
    // The explorer stops at the first grid that decides, so limits make it go on to the exact one.
    std::vector<Property> claims{{Claim::closure}};
    if (dense.rounds) {
      const RoundMeasure<Time>& worst = *dense.rounds;
      claims.insert(claims.end(),
                    {{Claim::max_skew, worst.span}, {Claim::min_gap, worst.gap}, {Claim::max_period, worst.period}});
    }
    const Answer plain = ask(system, EngineChoice::plain, claims, false);
    RC_ASSERT(plain.verdict == dense.verdict || plain.verdict == Status::unknown);
    if (plain.verdict == Status::proved) RC_ASSERT(worst_of(plain.rounds) == worst_of(dense.rounds));
    tally.add(std::string(verdict_name(plain.verdict)) + (argued ? " by theorem too" : ""));
  });
  tally.require({{"safe by theorem too", 0.25}, {"unsafe", 0.15}});
}

RC_GTEST_PROP(Engines, IgnoreLabelsAndTheUnitOfTime, ()) {
  const System system = small_system(5);
  std::vector<CellId> order = complement(system.graph, {});
  std::shuffle(order.begin(), order.end(), std::mt19937(pick(0, 1000)));
  const Rational factor = fraction(pick(1, 1000), pick(1, 1000));
  const Answer original = ask(system, EngineChoice::automatic);
  const Answer changed = ask({induced(system.graph, order), system.timing.scaled(factor)}, EngineChoice::automatic);
  RC_ASSERT(changed.verdict == original.verdict && changed.never_settles == original.never_settles);
  if (!original.never_settles) RC_ASSERT(changed.settle_upper == Time(original.settle_upper.value() * factor));
}

/// Whether an answer of the theorem engine holds the exact one.
bool search_confirms(const System& system, const Answer& argued) {
  const Answer searched = ask(system, EngineChoice::explorer, {{Claim::convergence}});
  if (argued.never_settles || searched.never_settles) return argued.never_settles == searched.never_settles;
  return argued.settle_lower <= searched.settle_lower && searched.settle_upper.value() <= argued.settle_upper.value();
}

Answer argue_convergence(const System& system) {
  return ask(system, EngineChoice::theorem, {{Claim::convergence}}, false);
}

TEST(Theorems, NeverContradictASearch) {
  Tally tally;
  for_random_cases([&] {
    const System system = small_system(5);
    const Answer argued = argue_convergence(system);
    if (argued.verdict != Status::unknown) RC_ASSERT(search_confirms(system, argued));
    tally.add(verdict_name(argued.verdict));
  });
  tally.require({{"safe", 0.05}, {"unsafe", 0.15}});
}

/// Raises τ1 by `step` until the theorems apply, and holds their bounds there against the exact settle time.
void expect_sound_at_threshold(System system, const Time& step) {
  system.timing.tau1 = system.timing.fastest(system.timing.tau0);
  for (int steps = 0; steps < 100; ++steps) {
    system.timing.tau1 += step;
    const Answer argued = argue_convergence(system);
    if (argued.verdict != Status::proved) continue;
    EXPECT_TRUE(search_confirms(system, argued)) << to_graph6(system.graph) << ' ' << as_flags(system.timing);
    return;
  }
  ADD_FAILURE() << "the theorems never apply to " << to_graph6(system.graph) << ' ' << as_flags(system.timing);
}

TEST(Theorems, HoldRightAtTheirThreshold) {
  for (const Graph& graph : catalogue(5, 6)) {
    for (const int extra : {1, 3}) expect_sound_at_threshold({graph, {1, 0, 0, shape_of(graph).k().upper + extra}}, 1);
  }
}

TEST(Theorems, HoldRightAtTheirThresholdWithDriftAndOnACounter) {
  for (const Graph& graph : catalogue(4, 5)) {
    const int cycle = shape_of(graph).k().upper;
    // With ρ = 1/5 the slowest clock takes half as long again as the fastest, so even phases keep the grid coarse.
    const int excited = (cycle / 2 + 1) * 2;
    for (const int dmin : {0, 1}) {
      expect_sound_at_threshold({graph, {1, dmin, fraction(1, 5), fraction(6, 5) * excited}}, 2);
      expect_sound_at_threshold({graph, on_counter({1, dmin, 0, cycle + 1}, 1)}, 1);
    }
  }
}

TEST(Theorems, UseOnlyUpperBoundsOnTheGraph) {
  const Bounds bounds = system_of("ring:4", "5", "18").timing.bounds();
  const auto settle_times = [&](const Range& diameter, const Range& cycle, const Range& path) {
    std::vector<Time> times;
    for (const SettleArgument& argument : settle_arguments(bounds, {{diameter}, {cycle}, path}))
      times.push_back(argument.time);
    return times;
  };
  EXPECT_EQ(settle_times({2, 2}, {4, 4}, {3, 3}), (std::vector<Time>{20, 29}));
  EXPECT_EQ(settle_times({2, 2}, {4, 4}, {3, 4}), (std::vector<Time>{21, 31}));
  EXPECT_TRUE(settle_times({2, 2}, {4, 5}, {3, 3}).empty());
  EXPECT_TRUE(settle_times({2, 4}, {4, 4}, {3, 4}).empty());
}

TEST(Theorems, TakeTheSilentWindowOnlyBeyondItsBoundary) {
  const auto is_argued = [](const char* tau1) {
    const std::vector<SettleArgument> arguments =
        settle_arguments(system_of("path:3", "3", tau1).timing.bounds(), shape_of(family("path:3")));
    return !arguments.empty() && std::string(arguments[0].name) == "silent window";
  };
  EXPECT_FALSE(is_argued("11"));
  EXPECT_TRUE(is_argued("11.001"));
}

TEST(Theorems, AreSharpOnTheSpidersWithoutDelays) {
  for (const auto& [graph, tau1, verdict] : {std::tuple("spider:4x2", "3", Status::violated),
                                             {"spider:4x2", "3.001", Status::proved},
                                             {"spider:4x3", "4", Status::violated},
                                             {"spider:4x3", "4.001", Status::proved}}) {
    const EngineChoice engine = verdict == Status::proved ? EngineChoice::theorem : EngineChoice::sat;
    EXPECT_EQ(ask(system_of(graph, "1", tau1, "0", "0", "0"), engine, {{Claim::convergence}}, false).verdict, verdict)
        << graph << ' ' << tau1;
  }
}

RC_GTEST_PROP(Theorems, ProveWhatTheyRecommend, ()) {
  const Graph graph = *gen::connected_graph(1, 30);
  const Timing wish{pick(0, 3), 0, fraction(pick(0, 3), 10), pick(1, 40), 41};
  RC_ASSERT(ask({graph, nearest_proved(wish, shape_of(graph), fraction(1, pick(1, 50)))}, EngineChoice::theorem,
                safety_properties(), false)
                .verdict == Status::proved);
}

RC_GTEST_PROP(Theorems, RefuteEveryExcitedPhaseWithinTwoDelays, ()) {
  const int d = pick(2, 12);
  const int tau0 = pick(1, 2 * d);
  const System system{*gen::connected_graph(2, 6), {d, pick(0, d), fraction(pick(0, 1), 10), tau0, tau0 + pick(1, 20)}};
  RC_LOG() << to_graph6(system.graph) << ' ' << as_flags(system.timing) << '\n';
  RC_ASSERT(ask(system, EngineChoice::theorem).never_settles);
}

// Every timer vector must be a possible start. These runs need the oldest timer, which is about to time out.
TEST(BooleanEngine, StartsFromEveryTimer) {
  EXPECT_EQ(settle_of(ask(system_of("path:3", "3", "6", "0", "1"), EngineChoice::sat)),
            settle_of(ask(system_of("path:3", "3", "6", "0", "1"), EngineChoice::plain)));
  const System spider = system_of("spider:4x2", "1", "3", "0", "0", "0");
  for (const bool anchored : {false, true}) {
    SettleBoard board(spider, {}, false, {});
    if (anchored) board.post_wave_length(1);
    attempt([&] { bound_settling(board, Budget(600)); });
    EXPECT_FALSE(board.findings().upper);
  }
}

TEST(BooleanEngine, MatchesTheExplorerOnEverySmallTiming) {
  for (const Graph& graph : catalogue(4, 4)) {
    for (int code = 0; graph.size() > 1 && code < 3 * 4 * 8; ++code) {
      const int delays = code % 3;  // none, up to 1, exactly 1
      const int tau0 = code / 3 % 4 + 1 + std::min(delays, 1);
      const System system{graph, {std::min(delays, 1), delays / 2, 0, tau0, tau0 + 1 + code / 12}};
      EXPECT_EQ(settle_of(ask(system, EngineChoice::sat, {{Claim::convergence}})),
                settle_of(ask(system, EngineChoice::explorer, {{Claim::convergence}})))
          << to_graph6(graph) << ' ' << as_flags(system.timing);
    }
  }
}

/// The bound that the Boolean engine finds by asking for a timeout at a fixed tick. Where there is no bound it would
/// go on for long, so it is stopped after `most_questions` horizons.
std::optional<Time> anchored_bound(const System& system, int most_questions) {
  SettleBoard board(system, {}, false, {});
  board.post_wave_length(theorem::wave_length(system.timing.bounds(), longest_path(system.graph).upper));
  Budget budget(600);
  int questions = 0;
  budget.on_progress([&](const std::string&) {
    if (++questions > most_questions) budget.cancel();
  });
  attempt([&] { bound_settling(board, budget); });
  RC_ASSERT(board.upper() || questions > most_questions);
  return board.upper();
}

// Anchoring is a shortcut, so its bound is held against the plain one. On a system that never settles, any bound at
// all would be a wrong `safe`.
TEST(BooleanEngine, AnchoredBoundsHoldTheExactTime) {
  Tally tally;
  for_random_cases([&] {
    const int timer = pick(0, 2);
    const Graph graph = *gen::connected_graph(2, timer == 1 ? 4 : 5);
    const int excited = shape_of(graph).k().upper + pick(1, 2);
    System system{graph, {1, pick(0, 1), 0, excited, excited + pick(2, 2 * excited + 3)}};
    if (timer == 1) {
      const int even = (excited + 1) / 2 * 2;
      system.timing = {1, system.timing.dmin, fraction(1, 5), fraction(6, 5) * even, even + 2 * pick(1, even + 3)};
    }
    if (timer == 2) system.timing = on_counter(system.timing, 1);
    RC_LOG() << to_graph6(graph) << ' ' << as_flags(system.timing) << '\n';
    const Answer exact = ask(system, EngineChoice::explorer, {{Claim::convergence}});
    tally.add(timer_kind(system.timing) + (exact.never_settles ? " never" : " settles"));
    if (exact.never_settles) {
      RC_ASSERT(!anchored_bound(system, 5));
    } else {
      RC_ASSERT(anchored_bound(system, 100).value() >= exact.settle_upper.value());
    }
  });
  for (const std::string timer : {"ideal", "drift", "counter"})
    tally.require({{timer + " never", 0.03}, {timer + " settles", 0.03}});
}

// A real drift has no exact grid, so the bounds are rounded outwards. It has every run of the clocks without it.
TEST(BooleanEngine, AnchoredBoundsWithARealDriftHoldTheTimeWithout) {
  for (const char* graph : {"path:3", "ring:4", "star:4"}) {
    System system{family(graph), {fraction(2, 1000), 0, 0, fraction(12, 1000), fraction(40, 1000), true}};
    const Time without = ask(system, EngineChoice::explorer, {{Claim::convergence}}).settle_upper.value();
    system.timing.rho = parse_ratio("40ppm");
    system.timing.tau1 = system.timing.fastest(system.timing.tau1);
    EXPECT_GT(anchored_bound(system, 100).value(), without) << graph;
  }
}

// Whatever the wave formula allows must be a real run, for any extra delays, with and without dmin.
TEST(BooleanEngine, SpacedWavesAreRealRuns) {
  int found = 0;
  for (const char* graph : {"spider:4x2", "spider:5x4", "tree:3x3", "grid:3x12"}) {
    for (int code = 0; code < 2 * 2 * 2; ++code) {
      const int dmin = code % 2;
      const int extra = code / 2 % 2 + 1;
      const int phases = code / 4 + 2;
      const System system{family(graph), {1, dmin, 0, 40, 40 * phases + extra}};
      const Grid grid = make_grid(system.timing.bounds(), 1, Rounding::inner, 1000).value();
      Cnf cnf(Cnf::Aim::satisfy);
      const WaveRun waves(cnf, system.graph, Acyclicity(system.graph), grid.ticks, phases + 1, phases * extra + 1);
      if (!cnf.solve(Budget(600), kTrue, 3000).value_or(false)) continue;
      ++found;
      EXPECT_TRUE(Counterexample::confirm({system, {}, looped(system.graph, grid.bounds(), waves.cycle(1))}))
          << graph << ' ' << as_flags(system.timing);
    }
  }
  EXPECT_GE(found, 8);
}

TEST(Search, RefutesThePapersConstraint) {
  for (const System& system : {system_of("spider:4x2", "6", "19"), system_of("spider:4x3", "8", "32"),
                               system_of("spider:4x6", "14", "45"), system_of("grid:10x10", "101", "404", "1e-4")}) {
    EXPECT_TRUE(meets_paper_constraint(system.timing.bounds(), longest_path(system.graph).upper));
    EXPECT_TRUE(ask(system, EngineChoice::automatic, {{Claim::convergence}}, false).never_settles)
        << as_flags(system.timing);
  }
  EXPECT_FALSE(check({system_of("spider:4x2", "6.25", "19")}, Budget(600)).counterexample.value().needs_tie());
  EXPECT_EQ(ask(system_of("spider:4x2", "6", "21"), EngineChoice::automatic, safety_properties(), false).verdict,
            Status::proved);
}

TEST(Search, GetsTheCornersRight) {
  for (const EngineChoice engine : {EngineChoice::automatic, EngineChoice::explorer, EngineChoice::smt}) {
    EXPECT_EQ(outcome_of(ask(system_of("path:1", "1/2", "2"), engine)), "1/2 safe");
    EXPECT_EQ(outcome_of(ask(system_of("path:3", "1", "4", "0", "0", "0"), engine)), "3 safe");
    EXPECT_EQ(outcome_of(ask(system_of("path:2", "1", "4"), engine)), "never unsafe");
  }
  EXPECT_EQ(outcome_of(ask(system_of("path:2", "3e300", "1e900"), EngineChoice::automatic)),
            exact_text(parse_number("6e300") + 1) + " safe");
  EXPECT_EQ(ask(system_of("ring:4", "4.000000000000000000000000000001", "1e30"), EngineChoice::automatic,
                safety_properties(), false)
                .verdict,
            Status::proved);
  EXPECT_EQ(ask(system_of("ring:4", "3.999999999999999999999999999999", "1e30"), EngineChoice::automatic,
                safety_properties(), false)
                .verdict,
            Status::violated);
}

}  // namespace
}  // namespace mepcheck
