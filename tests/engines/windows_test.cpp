// The slot encoding, the rounding of drift, and the proofs that rest on them, against the explorer and against Z3.
#include "mepcheck/analysis/theorems/theorems.hpp"
#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/smt/boolean/sat_engine.hpp"
#include "mepcheck/smt/boolean/tick_run.hpp"
#include "mepcheck/smt/dense/dense_run.hpp"
#include "mepcheck/smt/windows/slot_engine.hpp"
#include "mepcheck/tests/engines/encoding_support.hpp"

namespace mepcheck {
namespace {

std::optional<Time> chain_of(const System& system) {
  const Shape shape = shape_of(system.graph);
  if (!theorem::chains_end(system.timing.bounds(), shape.k().upper)) return std::nullopt;
  return Time(system.timing.d * shape.longest_path.upper);
}

Scale unit_scale(const System& system) { return grid_scale(system.timing.bounds(), chain_of(system), 1, 0).value(); }

SlotWindow window_of(const Graph& graph, const Scale& scale, const Time& length) {
  return {graph, Acyclicity(graph), scale.bounds, length, Budget(600)};
}

/// The times of a solution in which all of `required` hold.
std::optional<std::vector<std::optional<Time>>> solution_of(const Differences& formula, const Scale& scale,
                                                            const std::vector<Literal>& required = {}) {
  std::optional<std::vector<std::optional<Time>>> times;
  (scale.kind == Scale::Kind::dense ? with_dense_solvers : with_grid_solvers)(
      Budget(600), [&](const SolverMaker& make) {
        const auto solver = make(formula);
        for (const Literal literal : required) solver->require(literal);
        if (solver->solve(kTrue, kUnlimitedConflicts).value()) times = solver->times();
      });
  return times;
}

bool is_possible(const Graph& graph, const Scale& scale, const Time& length) {
  return solution_of(window_of(graph, scale, length).formula(), scale).has_value();
}

void expect_window_ends_at_settle_time(const System& system, const Scale& scale, Tally& tally) {
  SCOPED_TRACE(to_graph6(system.graph) + " " + as_flags(system.timing));
  const std::optional<Time> settle = explored_settle_time(system);
  tally.add(timer_kind(system.timing) + (settle ? " settles" : " never"));
  const Time length = settle.value_or(2 * system.timing.bounds().timeout_max());
  const SlotWindow window = window_of(system.graph, scale, length);
  const auto times = solution_of(window.formula(), scale);
  ASSERT_TRUE(times);
  // The solution is a run, and is unquiet. With one length for a phase, no longer one is left.
  const Bounds loosest = window.loosest_bounds();
  const History run =
      reconstruct(system.graph, loosest, opened(system.graph, loosest, window.triggers(times.value()), length));
  for (const Interval& quiet : quiet_intervals(run)) EXPECT_GE(quiet.from, length);
  EXPECT_FALSE(settle && timer_kind(system.timing) == "ideal" && is_possible(system.graph, scale, length + 1));
}

TEST(SlotEncoding, MatchesTheExplorerOnAGrid) {
  Tally tally;
  for (const char* graph : {"path:2", "path:4", "ring:3", "ring:4"}) {
    for (const Timing& timing : varied_timings()) {
      const System system{family(graph), timing};
      expect_window_ends_at_settle_time(system, unit_scale(system), tally);
    }
  }
  require_every_kind(tally);
}

TEST(SlotEncoding, MatchesTheExplorerInDenseTime) {
  Tally tally;
  for (const Timing& timing : varied_timings()) {
    const System system{family("path:2"), timing};
    expect_window_ends_at_settle_time(system, dense_scale(timing.bounds(), chain_of(system)), tally);
  }
  require_every_kind(tally);
}

/// Fixes every trigger of the window to that of `run` from `start` on, and requires all that is true of it there.
bool has_stretch(const System& system, const History& run, const Time& start, const Time& length) {
  const Scale scale = unit_scale(system);
  const TriggerBounds& b = scale.bounds;
  const SlotWindow window = window_of(system.graph, scale, length);
  Differences formula = window.formula();
  std::vector<Literal> required;
  for (CellId cell = 0; cell < system.graph.size(); ++cell) {
    std::map<int, Time> by_slot;
    for (const Trigger& trigger : run.triggers) {
      const Time time = std::max<Time>(trigger.time - start, -b.timeout_max);
      if (trigger.cell != cell || time >= length) continue;
      const bool is_before = time < 0 || trigger.cause == Cause::initial;
      by_slot[is_before ? -1 : static_cast<int>(floor_of(time / b.excited_min).get_d())] = time;
    }
    Time longest_gap = length - by_slot.rbegin()->second;
    if (longest_gap >= b.timeout_min) required.push_back(window.due_at_end(cell));
    for (int slot = -1; slot * b.excited_min < length; ++slot) {
      const SlotWindow::InstantId instant = window.trigger(cell, slot);
      const auto found = by_slot.find(slot);
      if (found == by_slot.end()) {
        required.push_back(-formula.instants()[instant].exists);
        continue;
      }
      const SlotWindow::InstantId fixed = formula.fixed(found->second);
      required.insert(required.end(), {formula.within(instant, fixed, 0), formula.within(fixed, instant, 0)});
      if (slot >= 0) longest_gap = std::max<Time>(longest_gap, found->second - std::prev(found)->second);
    }
    if (longest_gap < b.timeout_min) required.push_back(window.never_due(cell));
  }
  return solution_of(formula, scale, required).has_value();
}

// A refutation is a proof only if the formula has every run, and not just one that is as long.
TEST(SlotEncoding, HasEveryStretchOfVariedRuns) {
  int stretches = 0;
  for (const char* graph : {"path:3", "ring:3"}) {
    for (const Timing& timing : varied_timings()) {
      const System system{family(graph), timing};
      const Bounds bounds = timing.bounds();
      const Grid grid = make_grid(bounds, 1, Rounding::outer, 100).value();
      const Ticks end = to_ticks(explored_settle_time(system).value_or(2 * bounds.timeout_max()), 1000).value();
      const Acyclicity acyclicity(system.graph);
      Cnf cnf(Cnf::Aim::satisfy);
      TickRun ticks(cnf, system.graph, acyclicity, grid.ticks);
      const Ticks last = end - grid.ticks.d - 1;
      cnf.add({ticks.unquiet_through(last, Budget(600))});
      std::mt19937 random(1);
      for (int draw = 0; draw < 12; ++draw) {
        const auto variable = static_cast<Literal>(2 + random() % static_cast<unsigned>(cnf.variables() - 1));
        if (!cnf.solve(Budget(600), variable).value()) continue;
        const History run =
            reconstruct(system.graph, bounds, run_from(system.graph, ticks.frames(last), ticks.origin(), grid));
        const Ticks start = draw % 3 == 0 ? 0 : static_cast<Ticks>(random() % (end / 2));
        const Ticks length = end - start - static_cast<Ticks>(random() % (end / 2));
        EXPECT_TRUE(has_stretch(system, run, start, length)) << graph << ' ' << as_flags(timing) << " draw " << draw;
        ++stretches;
      }
    }
  }
  EXPECT_GT(stretches, 500);
}

TEST(SlotEncoding, HasEveryStartThatAStrayKeepsUnquietAndNoOther) {
  const System system = system_of("path:2", "6", "20", "0", "0", "2");
  const auto first_triggers_at = [&](int time, int initial) {
    History run;
    run.triggers = {{0, initial, 0, Cause::initial}, {1, -10, 0, Cause::initial}, {0, time}, {1, time}};
    return has_stretch(system, run, 0, 7);
  };
  EXPECT_TRUE(first_triggers_at(2, -10));
  EXPECT_FALSE(first_triggers_at(3, -17)) << "a timeout after a quiet moment";
}

/// Whether Z3 finds a run that is unquiet beyond `time`, in the encoding with one real for each trigger.
bool z3_outlasts(const System& system, const Time& time) {
  return with_prover(Budget(600), [&](Prover& prover) {
    const Bounds bounds = system.timing.bounds();
    const auto slots = static_cast<int>(to_ticks(floor_of(time / bounds.excited_min), 100).value()) + 2;
    const DenseRun run(prover, system.graph, prover.constants(bounds), slots, DenseRun::Start::anywhere);
    return prover.solve({run.rules(), run.never_quiet(), run.horizon() > prover.real(time)}).has_value();
  });
}

/// The grid of the system without its drift, with two more ticks for the latest timeout.
Scale driftless_scale(System system) {
  system.timing.rho = 0;
  Scale scale = unit_scale(system);
  scale.kind = Scale::Kind::rounded;
  scale.bounds.strictly = false;
  scale.bounds.timeout_max += 2;
  return scale;
}

std::optional<Time> bound_from_limit(const System& system, const Scale& scale, const Time& limit) {
  SettleBoard board(system, {}, false, {limit});
  attempt([&] { decide_limits(board, {"sat", with_grid_solvers, {scale}}, Budget(600)); });
  return board.upper();
}

TEST(DriftTransfer, HoldsJustInsideItsAllowanceAndIsRefusedJustOutside) {
  for (System system : {system_of("path:2", "4", "9"), system_of("path:2", "5", "16", "0", "1"),
                        system_of("path:3", "4", "13"), system_of("ring:3", "5", "14", "0", "1")}) {
    SCOPED_TRACE(to_graph6(system.graph) + " " + as_flags(system.timing));
    const Scale scale = driftless_scale(system);
    Time length = 1;
    while (is_possible(system.graph, scale, length)) ++length;
    const Rational step = fraction(1, 10000);
    while (transfers(system, scale, length)) system.timing.rho += step;
    EXPECT_GT(system.timing.rho, fraction(1, 200));
    EXPECT_LT(excess(system, scale, length), fraction(12, 10));
    EXPECT_EQ(scale.span(length), length + 1);
    EXPECT_FALSE(bound_from_limit(system, scale, scale.span(length)));

    system.timing.rho -= step;
    EXPECT_EQ(bound_from_limit(system, scale, scale.span(length)), scale.span(length));
    EXPECT_FALSE(z3_outlasts(system, scale.span(length)));
    EXPECT_TRUE(z3_outlasts(system, length - 2)) << "the question is not empty";
  }
}

TEST(DriftTransfer, CountsEachPhaseTimeoutAndSignal) {
  const auto excess_of = [](const Timing& timing) {
    const System system{family("path:3"), timing};
    return excess(system, driftless_scale(system_of("path:3", "4", "12", "0", "1")), 23);
  };
  // 24 ticks hold 7 phases and 3 timeouts of each of 3 cells, and there is one more of each at the edge.
  EXPECT_EQ(excess_of({1, 1, 0, 4, 12}), 0);
  EXPECT_EQ(excess_of({1, 1, 0, fraction(399, 100), 12}), fraction(3 * 8, 100));
  EXPECT_EQ(excess_of({1, 1, 0, fraction(401, 100), 12}), fraction(3 * 7, 100));
  EXPECT_EQ(excess_of({1, 1, 0, 4, fraction(1199, 100)}), fraction(3 * 4, 100));
  EXPECT_EQ(excess_of({fraction(101, 100), 1, 0, 4, 12}), fraction(4 * 8, 100));
  EXPECT_EQ(excess_of({1, fraction(99, 100), 0, 4, 12}), fraction(4 * 8, 100));
}

std::optional<Time> eliminated_bound(const System& system, bool with_chain,
                                     const std::function<SlotSolving(const SettleBoard&)>& solving) {
  SettleBoard board(system, {}, false, {});
  const std::optional<Time> chain = chain_of(system);
  if (chain && with_chain) board.post_wave_length(*chain + system.timing.bounds().excited_max);
  attempt([&] { eliminate_timeouts(board, solving(board), Budget(600, 0, 2)); });
  return board.upper();
}

// Beyond the allowance the transfer is false: here the grid converges, and the clocks that drift do not.
TEST(DriftTransfer, IsNeededWhereDriftAloneKeepsARunUnquiet) {
  System system = system_of("spider:4x2", "10", "31", "0", "0", "0");
  const Scale scale = driftless_scale(system);
  const auto on_that_grid = [&](const SettleBoard&) { return SlotSolving{"sat", with_grid_solvers, {scale}}; };
  EXPECT_TRUE(eliminated_bound(system, true, on_that_grid));
  system.timing.rho = fraction(1, 10);
  SettleBoard board(system, {}, false, {});
  hunt_lasso(board, Budget(600));
  EXPECT_TRUE(board.findings().lasso);
  EXPECT_FALSE(eliminated_bound(system, true, on_that_grid));
}

TEST(DriftTransfer, TheRecipeWithRealClocksGetsTheGridOfTheIdealOnes) {
  for (const char* drift : {"40ppm", "100ppm"}) {
    const System system{family("ring:16"), with_paper_recipe({fraction(2, 1000), 0, parse_ratio(drift)}, 15)};
    const Scale scale = grid_scales(system.timing.bounds(), std::nullopt).at(0);
    const TriggerBounds& b = scale.bounds;
    EXPECT_EQ((std::vector{b.d, b.excited_min, b.excited_max, b.timeout_min, b.early_gap}),
              (std::vector<Time>{1, 17, 17, 54, 54}));
    EXPECT_TRUE(transfers(system, scale, 17 * 12));
    EXPECT_FALSE(b.strictly) << "rounding can bring a trigger up to the bound";
  }
}

/// One whose chains mostly end, so that timeouts decide whether it settles.
System system_for_elimination() {
  const int timer = pick(0, 2);
  const Graph graph = *gen::connected_graph(2, 4);
  const int excited = std::max(2, shape_of(graph).k().upper + pick(0, 2));
  System system{graph, {1, pick(0, 1), 0, excited, excited + pick(2, 2 * excited + 3)}};
  if (timer == 1) {
    const int even = (excited + 1) / 2 * 2;
    system.timing = {1, system.timing.dmin, fraction(1, 5), fraction(6, 5) * even, even + 2 * pick(1, 2 * even)};
  }
  if (timer == 2) system.timing = on_counter(system.timing, 1);
  RC_LOG() << to_graph6(graph) << ' ' << as_flags(system.timing) << '\n';
  return system;
}

TEST(Elimination, OnAGridHoldsTheExactTimeAndProvesNothingThatNeverSettles) {
  Tally tally;
  Tally delays;
  for_random_cases([&] {
    const System system = system_for_elimination();
    const std::optional<Time> exact = explored_settle_time(system);
    const std::optional<Time> bound = eliminated_bound(system, pick(0, 2) > 0, solving_on_grids);
    const bool holds = !bound || (exact && *bound >= *exact);
    RC_ASSERT(holds);
    const std::string outcome = bound ? " proved" : exact ? " open" : " never";
    tally.add(timer_kind(system.timing) + outcome);
    delays.add((system.timing.dmin > 0 ? "dmin" : "none") + outcome);
  });
  for (const std::string kind : {"ideal", "drift", "counter"})
    tally.require({{kind + " never", 0.01}, {kind + " proved", 0.01}});
  delays.require({{"dmin never", 0.05}, {"dmin proved", 0.05}});
}

TEST(Elimination, InDenseTimeHoldsTheExactTimeAndProvesNothingThatNeverSettles) {
  Tally tally;
  for (const Timing& timing : varied_timings()) {
    if (timing.d != 1 || timing.tau1 == 8) continue;
    const System system{family("path:2"), timing};
    const std::optional<Time> exact = explored_settle_time(system);
    const std::optional<Time> bound = eliminated_bound(system, true, solving_in_dense_time);
    EXPECT_TRUE(!bound || (exact && *bound >= *exact)) << as_flags(timing);
    tally.add(timer_kind(timing) + (bound ? " settles" : exact ? " open" : " never"));
  }
  require_every_kind(tally);
}

TEST(Elimination, WithARealDriftHoldsTheTimeWithoutAndProvesNothingThatNeverSettles) {
  Tally tally;
  for (const char* graph : {"path:3", "path:4", "ring:4"}) {
    for (const int timeout : {9, 11, 13, 17}) {
      const Time d = fraction(2, 1000);
      System system{family(graph), {d, timeout == 13 ? d : Time(0), 0, d * 5, d * timeout, true}};
      const std::optional<Time> without = explored_settle_time(system);
      system.timing.rho = parse_ratio("40ppm");
      system.timing.tau1 = system.timing.fastest(system.timing.tau1);
      const std::optional<Time> bound = eliminated_bound(system, true, solving_on_grids);
      EXPECT_TRUE(!bound || (without && *bound > *without)) << graph << ' ' << as_flags(system.timing);
      tally.add(bound ? "proved" : without ? "open" : "never");
    }
  }
  tally.require({{"proved", 0.25}, {"never", 0.2}});
}

TEST(Elimination, TakesACoarseGridForAPhaseOfHundredsOfDelays) {
  const System system = system_of("path:9", "200", "674", "1e-4");
  const std::vector<Scale> scales = grid_scales(system.timing.bounds(), chain_of(system));
  EXPECT_GT(scales.at(0).unit, 10);
  for (std::size_t later = 1; later < scales.size(); ++later) {
    EXPECT_GE(scales[later].bounds.early_gap * scales[later].unit,
              proved_gap(system.timing.bounds(), scales[later - 1]));
  }
  EXPECT_GT(eliminated_bound(system, true, solving_on_grids).value(), 674);
}

// The middle cell cannot time out, and each orbit after it assumes those before, so each adds a window.
TEST(Elimination, TheBoundIsASumOfWindowsAndAWave) {
  const System system = system_of("path:3", "4", "16");
  SettleBoard board(system, {}, false, {});
  board.post_wave_length(6);
  eliminate_timeouts(board, solving_on_grids(board), Budget(600, 0, 1));
  EXPECT_EQ(board.upper(), Time(2 * 20 + 6));
  EXPECT_EQ(board.progress().value().ruled_out, 3);
}

TEST(SlotLimits, TurnAtTheSettleTime) {
  Tally tally;
  for (const Timing& timing : varied_timings()) {
    const System system{family("path:3"), timing};
    const std::optional<Time> settle = explored_settle_time(system);
    const Time broken = settle ? Time(*settle - fraction(1, 2)) : Time(2 * timing.bounds().timeout_max());
    EXPECT_FALSE(bound_from_limit(system, unit_scale(system), broken)) << as_flags(timing);
    if (!settle) continue;
    const std::optional<Time> bound = bound_from_limit(system, unit_scale(system), *settle);
    EXPECT_TRUE(bound ? *bound == *settle : timer_kind(timing) != "ideal") << as_flags(timing);
    tally.add(timer_kind(timing) + (bound ? " proved" : " open"));
  }
  tally.require({{"ideal proved", 0.2}, {"drift proved", 0.05}, {"counter proved", 0.05}});
}

TEST(SlotLimits, FindLongRunsWithARealDrift) {
  const System system{family("path:6"), with_paper_recipe({fraction(2, 1000), 0, parse_ratio("40ppm")}, 5)};
  SettleBoard board(system, {}, false, {});
  attempt([&] { lengthen_runs(board, Budget(600)); });
  EXPECT_GT(board.findings().longest_until, 3 * system.timing.tau0);
}

}  // namespace
}  // namespace mepcheck
