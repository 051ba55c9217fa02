#include <sstream>
#include "mepcheck/analysis/check.hpp"
#include "mepcheck/analysis/guard/suite.hpp"
#include "mepcheck/analysis/logs/conform.hpp"
#include "mepcheck/analysis/ranges.hpp"
#include "mepcheck/analysis/simulate/simulate.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

TEST(Variants, NeverInheritTheStockCellsProof) {
  const System system = system_of("path:3", "4", "15");
  EXPECT_EQ(check({system, {{Compensation::none, 2}}}, Budget()).verdict, Status::violated);
  const Answer paced = check({system, {{Compensation::none, 1, {"0"}}}}, Budget());
  EXPECT_EQ(paced.verdict, Status::proved);
  for (const Ruling& ruling : paced.rulings) EXPECT_EQ(ruling.engine, "explorer");
  EXPECT_REFUSED(check({system, {{Compensation::none, 2}}, safety_properties(), EngineChoice::theorem}, Budget()),
                 "only the stock cell");
}

TEST(Variants, AdvancingTheTimerRemovesTheLagOfDmin) {
  const auto final_skew = [](Compensation mode) {
    const Experiment experiment{system_of("path:6", "8", "40", "0", "1"), {{mode}}, 50};
    const Trial trial = Simulator(experiment).run(1, Budget());
    return Time(trial.unit * trial.rounds.back().skew);
  };
  EXPECT_GE(final_skew(Compensation::none), 1);
  EXPECT_LT(final_skew(Compensation::advance), final_skew(Compensation::none));
  EXPECT_GE(final_skew(Compensation::delay), final_skew(Compensation::none));
}

TEST(Suite, ReadsDefaultsRangesAndExactDecimals) {
  const auto cases = parse_suite(
      "[defaults]\nd = 1\nrecipe = 'paper'\n[[case]]\ngraph = ['ring:3..4', 'net.gml']\ntau0 = "
      "6.000_000_000_000_000_000_1 # é\ntau1 = 30\nMax_Skew = 2",
      "folder");
  ASSERT_EQ(cases.size(), 3U);
  EXPECT_EQ(cases[1].settings.text("graph"), "ring:4");
  EXPECT_EQ(cases[2].settings.text("graph"), "folder/net.gml");
  EXPECT_EQ(cases[0].settings.text("tau0"), "6.0000000000000000001");
  EXPECT_EQ(cases[0].settings.text("max-skew"), "2");
  EXPECT_FALSE(cases[0].settings.has("recipe"));
}

TEST(Suite, RefusesMistakes) {
  EXPECT_REFUSED(parse_suite("[[case]]\ngraph = 'ring:3'\ntua0 = 4"),
                 "line 3: unknown key 'tua0'; did you mean 'tau0'?");
  EXPECT_REFUSED(parse_suite("[[cases]]"), "did you mean 'case'");
  EXPECT_REFUSED(parse_suite("[defaults]"), "no [[case]]");
  EXPECT_REFUSED(parse_suite("format = 'mep-suite/2'"), "this release reads");
  EXPECT_REFUSED(parse_suite("[[case]]\ngraph = 'ring:3'\nexpect = 'unknown'"), "expect");
  EXPECT_REFUSED(parse_suite("[[case]]\ngraph = ['ring:3', 'ring:3']"), "two cases are named");
  EXPECT_REFUSED(parse_suite("x = " + std::string(1000, '[')), "line 1");
}

TEST(Ranges, Expand) {
  EXPECT_EQ(expand_times({"1", "3..4", "1..2:1/2"}, "t"), (std::vector<std::string>{"1", "3", "4", "1", "1.5", "2"}));
  EXPECT_EQ(expand_family("grid:2..3x4..5"),
            (std::vector<std::string>{"grid:2x4", "grid:2x5", "grid:3x4", "grid:3x5"}));
  EXPECT_EQ(expand_times({"0..100ppm:50ppm"}, "--rho").size(), 3U);
  EXPECT_REFUSED(expand_times({"1ms..2ms"}, "t"), "STEP");
  EXPECT_REFUSED(expand_times({"0..0.01"}, "t"), "needs a step");
  EXPECT_REFUSED(expand_times({"1..1e9"}, "t"), "limit");
}

Conformance conform_log(const std::string& log, const System& system, const Time& tolerance = 0) {
  return conform(std::make_unique<std::istringstream>(log), {}, {system}, tolerance, Budget());
}

RC_GTEST_PROP(Conform, ExplainsEveryLegalRunWhateverTheJitter, ()) {
  const System system = small_system(6);
  const Time tolerance = fraction(pick(0, 1), 8);
  std::string log = "time,cell\n";
  for (const Trigger& trigger : play(system, {}, *gen::strategy(system.graph), 5 * system.timing.tau2()).run.triggers) {
    if (trigger.cause != Cause::initial)
      log += fmt::format("{},{}\n", exact_text(1000 + trigger.time + pick(-1, 1) * tolerance), trigger.cell);
  }
  RC_LOG() << log;
  RC_ASSERT(!conform_log(log, system, tolerance).unexplained);
}

TEST(Conform, NamesTheFirstTriggerThatCannotBeExplained) {
  const System system = system_of("path:2", "3", "10");
  const auto fault = [&](const std::string& rest, const Time& tolerance = 0) {
    const auto found = conform_log("time,cell\n0,0\n1,1\n" + rest, system, tolerance).unexplained;
    return found ? fmt::format("{} {}", found->line, found->rule) : "none";
  };
  EXPECT_EQ(fault("10,0\n10.5,1\n20,0\n"), "none");
  EXPECT_EQ(fault("2.5,0\n10,1\n"), "4 excitation");
  EXPECT_EQ(fault("7,0\n7,1\n17,0\n"), "4 signal") << "two cells cannot explain each other";
  EXPECT_EQ(fault("10,0\n20,0\n"), "4 delivery");
  EXPECT_EQ(fault("10.2,0\n10.5,1\n20.2,0\n"), "4 timeout");
  EXPECT_EQ(fault("10.2,0\n10.5,1\n20.2,0\n", fraction(1, 10)), "none");
  EXPECT_EQ(fault("10.5,1\n10,0\n20,0\n"), "none") << "lines may be a little out of order";
  EXPECT_REFUSED(fault("10,0\n10,1\n20,0\n20,1\n5,0\n"), "line 8: this time is");
}

TEST(Conform, ReportsSettlingAndProperties) {
  const std::string log = "time,cell\n0,0\n0,1\n0,2\n8,0\n8,1\n8,2\n16,0\n";
  const Conformance clean = conform_log(log, system_of("path:3", "3", "8"));
  EXPECT_EQ(clean.verdict(), Status::proved);
  EXPECT_EQ(clean.settled, Time(3));
  EXPECT_EQ(clean.shortest_gap, Time(8));
  EXPECT_EQ(conform_log("time,cell\n0,0\n1,1\n2,2\n8,0\n9,1\n10,2\n16,0\n", system_of("path:3", "3", "8"))
                .violation.value()
                .rule,
            "separation");
  EXPECT_EQ(conform_log("time,cell\n0,0\n3,1\n6,0\n9,1\n12,0\n", system_of("path:2", "3", "6")).verdict(),
            Status::unknown);
}

TEST(Conform, ReadsLogsAsTheyAreReallyWritten) {
  System system{Graph({"Pump, left", "07"}, {{0, 1}}), system_of("path:2", "0.003", "0.010", "0", "0", "0.001").timing};
  system.timing.seconds = true;
  for (const char* log :
       {"time,cell\n1,\"Pump, left\"\n1.0005,07\n1.01,\"Pump, left\"\n1.0105,07\n1.02,\"Pump, left\"",
        "\xEF\xBB\xBFsep=;\r\nBench 4;;\r\n;;\r\nNode;Time (ms);rssi\r\nPUMP, LEFT;1.000,0;3\r\n7;1.000,5;3\r\nPump, "
        "left;1.010;1\r\n7;1.010,5;\r\nPump, left;1.020;2\r\n",
        "device\ttimestamp\tevent\nPump, left\t2026-02-28T23:59:59.995Z\ttrigger\n07\t2026-03-01 "
        "00:59:59.9955+01:00\ttrigger\n07\t2026-02-28T23:59:59.999Z\trestore\n"
        "Pump, left\t2026-03-01T00:00:00,005\ttrigger\n07\t2026-03-01T00:00:00.0055\ttrigger\nPump, "
        "left\t2026-03-01T00:00:00.015\ttrigger",
        "{\"cell\": \"Pump, left\", \"t_us\": 0}\n{\"t_us\": 5e2, \"cell\": 7}\n{\"cell\": \"Pump, left\", \"t_us\": "
        "\"10ms\"}\n{\"cell\": \"07\", \"t_us\": 10500.0}\n{\"cell\": \"Pump, left\", \"t_us\": 20000}"}) {
    const Conformance result = conform_log(log, system);
    EXPECT_EQ(result.verdict(), Status::proved) << log;
    EXPECT_EQ(result.triggers, 5U);
    EXPECT_EQ(result.shortest_gap, fraction(95, 10000)) << log;
  }
  EXPECT_EQ(conform_log("time,cell,remark\n[ms],,\n0,07,\"a\nb\"\n2,07,", system).unexplained.value().line, 5U);
  EXPECT_REFUSED(conform_log("time,cell\n1,07\n#VALUE!,07", system), "line 3: '#VALUE!' is not a time");
  EXPECT_REFUSED(conform_log("time\tcell\n1,234\t07", system), "could be a decimal mark or group thousands");
  EXPECT_REFUSED(conform_log("time,cell\n01/02/2026 10:00:00,07", system), "day or month first");
  EXPECT_REFUSED(conform_log("time,cell\n1,07\n2,08", system), "line 3: no cell is named '08'");
  EXPECT_REFUSED(conform_log("time,cell\n1,07\n2", system), "line 3: expected a time and a cell");
}

TEST(Simulate, KeepsThePapersInvariantsAndTheProvedBound) {
  const Experiment experiment{system_of("grid:2x3", "7", "24"), {}, 60};
  const Simulation simulation = simulate(experiment, 1, 200, 600, Budget(600));
  EXPECT_LE(simulation.settle.times.back(), simulation.worst_case.value().settle_upper.value().get_d());
  EXPECT_LT(simulation.settle.mean.low, simulation.settle.mean.high);
  const std::vector<RoundRecord>& rounds = simulation.trials[0].rounds;
  ASSERT_GT(rounds.size(), 50U);
  for (std::size_t k = 1; k < rounds.size(); ++k) {
    const auto [source, sink, flow, united, bank, ridge, flat] = rounds[k].patterns;
    EXPECT_LE(rounds[k].e1, rounds[k - 1].e1);
    EXPECT_EQ(source + sink + flow - united, 6);
    EXPECT_EQ(bank + ridge + flat, 6);
  }
  EXPECT_EQ(Simulator(experiment).run(1, Budget()).rounds.back().e1, rounds.back().e1);
  EXPECT_NE(Simulator(experiment).run(2, Budget()).rounds.back().e1, rounds.back().e1);
}

TEST(Simulate, SkippingIdleSignalsChangesNothing) {
  for (const int threshold : {1, 2}) {
    const Experiment experiment{system_of("grid:3x3", "3", "14", "0.01"), {{Compensation::none, threshold}}, 50};
    const auto triggers = [&](bool all_signals) {
      std::vector<std::pair<Ticks, CellId>> seen;
      const auto note = [&](const Event& event, bool) {
        if (event.triggered) seen.emplace_back(event.time, event.cell);
      };
      const Trial trial = Simulator(experiment).run(1, Budget(), note, all_signals);
      return std::tuple(seen, trial.settled, trial.rounds.size());
    };
    EXPECT_GT(std::get<0>(triggers(true)).size(), 400U);
    EXPECT_EQ(triggers(false), triggers(true));
  }
}

TEST(Simulate, FaultsSpoilTheRounds) {
  const auto clean_rounds = [](const Experiment& experiment) {
    return std::ranges::count(Simulator(experiment).run(1, Budget()).rounds, true, &RoundRecord::one_shot);
  };
  const System grid = system_of("grid:4x4", "17", "54");
  EXPECT_GT(clean_rounds({grid}), 90);
  EXPECT_LT(clean_rounds({grid, {}, 100, 1}), 10);
  // A babbler sets off rounds long before any timeout is due.
  EXPECT_GT(Simulator({grid, {}, 100, 0, 5, 5}).run(1, Budget()).triggers,
            2 * Simulator({grid}).run(1, Budget()).triggers);
}

TEST(Simulate, IntervalsMatchAWorkedExample) {
  std::vector<Trial> trials;
  for (Ticks time = 1; time <= 100; ++time) trials.push_back({0, 1, 0, time});
  const SettleStatistics settle = settle_statistics(trials);
  EXPECT_NEAR(settle.mean.low, 44.81, 0.01);
  EXPECT_EQ(std::tuple(settle.median.low, settle.median.value, settle.median.high), std::tuple(40, 50, 61));
  EXPECT_NEAR(settle.share.low, 0.963, 0.001);
}

}  // namespace
}  // namespace mepcheck
