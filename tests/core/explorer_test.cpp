#include <set>

#include "mepcheck/checker/fast/costs.hpp"
#include "mepcheck/checker/fast/diagram_layer.hpp"
#include "mepcheck/checker/fast/fast_explorer.hpp"
#include "mepcheck/checker/fast/kernel.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/checker/plain/plain_explorer.hpp"
#include "mepcheck/checker/plain/transitions.hpp"
#include "mepcheck/model/cell/minimise.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

std::string fast_settle(const System& system, const Budget& budget = Budget()) {
  SettleBoard board(system, {}, true, {});
  explore_fast(board, budget);
  return settle_of(board);
}

Grid finest_grid(const System& system) { return grid_ladder(system.timing.bounds(), 2048).back(); }

std::string settle_as(LayerForm form, const System& system, const Budget& budget = Budget()) {
  SettleBoard board(system, {}, true, {});
  sweep_layers_as(form, board, finest_grid(system), budget);
  return settle_of(board);
}

struct PlainCase {
  explicit PlainCase(System given, CellChoice choice = {})
      : system(std::move(given)),
        cell(std::move(choice)),
        population(cell.populate(system.graph, system.timing)),
        grid(cell_grid_ladder(system.timing, population, PlainSetting::kMostTicks).back()) {}

  [[nodiscard]] std::string settle(bool prune = true) const {
    SettleBoard board(system, cell, true, {});
    explore_settling(board, {system, cell, population, grid, prune}, Budget());
    return settle_of(board);
  }

  [[nodiscard]] std::string rounds(bool prune = true) const {
    const RoundFindings found = explore_rounds({system, cell, population, grid, prune}, {}, Budget());
    return found.worst ? exact_text(found.worst->span) + " " + exact_text(found.worst->gap) + " " +
                             exact_text(found.worst->period)
                       : "not closed";
  }

  System system;
  CellChoice cell;
  Population population;
  CellGrid grid;
};

TEST(Explorers, MatchTheKnownSettleTimes) {
  for (const KnownCase& known : known_cases(4)) {
    if (known.system.timing.rho != 0) continue;
    EXPECT_EQ(fast_settle(known.system), known.settle) << known.text;
    EXPECT_EQ(settle_as(LayerForm::bitmap, known.system), known.settle) << known.text;
    if (known.system.graph.size() > 2) continue;
    EXPECT_EQ(PlainCase(known.system).settle(false), known.settle) << known.text;
  }
}

RC_GTEST_PROP(Explorers, TimersAloneAgreeWithExplicitSignals, ()) {
  const PlainCase plain(small_system(3));
  const std::string settle = plain.settle();
  RC_ASSERT(settle_as(LayerForm::diagram, plain.system) == settle);
  RC_ASSERT(settle_as(LayerForm::bitmap, plain.system) == settle);
}

RC_GTEST_PROP(Explorers, PruningIgnoredSignalsLosesNothing, ()) {
  const PlainCase plain(small_system(pick(0, 5) == 0 ? 3 : 2));
  RC_ASSERT(plain.settle(true) == plain.settle(false));
  RC_ASSERT(plain.rounds(true) == plain.rounds(false));
}

RC_GTEST_PROP(Explorers, ShowARunForEveryLimitBelowTheSettleTime, ()) {
  const PlainCase plain(small_system(3));
  const std::string settle = fast_settle(plain.system);
  if (settle == "never") return;
  const Time limit = parse_number(settle) - fraction(1, 7);
  SettleBoard fast(plain.system, {}, false, {limit});
  SettleBoard slow(plain.system, {}, false, {limit});
  explore_fast(fast, Budget());
  explore_settling(slow, {plain.system, plain.cell, plain.population, plain.grid}, Budget());
  RC_ASSERT(exact_text(fast.findings().longest_until) == settle);
  RC_ASSERT(exact_text(slow.findings().longest_until) == settle);
}

TEST(Explorers, RoundsAreClosedOnlyWhereTheyAre) {
  EXPECT_EQ(PlainCase(system_of("path:3", "3", "9")).rounds(), "2 7 9");
  EXPECT_EQ(PlainCase(system_of("path:3", "2", "9")).rounds(), "not closed") << "an echo";
  EXPECT_EQ(PlainCase(system_of("path:2", "3", "9"), {{Compensation::none, 2}}).rounds(), "not closed") << "no wave";
  PlainCase inner(system_of("path:2", "4", "12", "0.2"));
  inner.grid = make_cell_grid(inner.system.timing, inner.population, 1, Rounding::inner, 100).value();
  EXPECT_EQ(inner.rounds(), "not closed") << "an inner grid has only some of the runs";
}

/// The moves of the plain explorer, on two stock cells.
class PlainMoves : public testing::Test {
 protected:
  [[nodiscard]] std::vector<World> after(const World& world) const {
    std::vector<World> worlds;
    transitions.for_each_move(world, [&](const Move&, World& next) { worlds.push_back(next); });
    return worlds;
  }

  PlainCase plain{system_of("path:2", "5", "15")};
  PlainSetting setting{plain.system, plain.cell, plain.population, plain.grid};
  Transitions transitions{setting};
  World restored{{{kRestored, 0, 1, false}, {kRestored, 0, 1, false}}, {}, World::kNoStrays};
};

TEST_F(PlainMoves, ASignalInFlightIsNotQuiet) {
  EXPECT_TRUE(transitions.quiet(restored));
  World with_signal = restored;
  with_signal.flights = {{0, 1, 0}};
  EXPECT_FALSE(transitions.quiet(with_signal));
  World with_stray = restored;
  with_stray.stray_clock = 0;
  EXPECT_FALSE(transitions.quiet(with_stray));
}

TEST_F(PlainMoves, ARunMayStartWithAnyNumberOfStrays) {
  int starts_with_strays = 0;
  transitions.for_each_start(false, [&](World& world) { starts_with_strays += world.stray_clock == 0 ? 1 : 0; });
  EXPECT_EQ(starts_with_strays, 4);
  restored.stray_clock = 0;
  std::set<std::int32_t> clocks;
  for (const World& world : after(restored)) {
    if (world.cells[0].state == kExcited) clocks.insert(world.stray_clock);
  }
  EXPECT_EQ(clocks, (std::set<std::int32_t>{World::kNoStrays, 0}));
}

TEST_F(PlainMoves, ASignalThatChangesItsReceiverIsNotPruned) {
  CellTable table = *plain.population.tables[0];
  table.states[kExcited].on_signal.restarts = true;
  restored.cells[0] = {kExcited, 0, 0, false};
  restored.cells[1].first_alarm = true;
  const auto waits_after_the_timeout = [&] { return !after(restored).at(0).flights.empty(); };
  EXPECT_FALSE(waits_after_the_timeout());
  plain.population.tables[0] = std::make_shared<const CellTable>(table);
  EXPECT_TRUE(waits_after_the_timeout());
}

TEST(Explorers, RoundsAreNotClosedIfOneMissesACell) {
  const PlainCase deaf(system_of("path:2", "3", "9"), {{Compensation::none, 2, {"0"}}});
  const RoundFindings found = explore_rounds({deaf.system, deaf.cell, deaf.population, deaf.grid}, {}, Budget());
  const auto names_the_cell = [](const Trace& trace) {
    const auto run = Counterexample::confirm(trace, {Claim::closure});
    return run && run->violation().what.starts_with("the round ends without") && run->history().triggers.size() == 3;
  };
  EXPECT_TRUE(std::ranges::any_of(found.suspects, names_the_cell));
}

TEST(Grids, RoundOutwardsToProveAndInwardsToRefute) {
  const System system = system_of("path:2", "9", "30", "0.1", "1/2", "5/2");  // E is 8.2 to 10, and W 21.8 to 26.7
  const auto describe = [&](Rounding rounding) {
    const Grid grid = make_grid(system.timing.bounds(), 1, rounding, 100).value();
    const CellGrid cells =
        make_cell_grid(system.timing, populate(system.graph, system.timing), 1, rounding, 100).value();
    EXPECT_EQ(std::pair(cells.proves, cells.refutes), std::pair(grid.proves, grid.refutes));
    const TickBounds& b = grid.ticks;
    return fmt::format("{}-{} {}-{} {}-{}{}{}", b.dmin, b.d, b.excited_min, b.excited_max, b.restored_min,
                       b.restored_max, grid.proves ? " proves" : "", grid.refutes ? " refutes" : "");
  };
  EXPECT_EQ(describe(Rounding::outer), "0-3 8-10 21-27 proves");
  EXPECT_EQ(describe(Rounding::inner), "1-2 9-10 22-26 refutes");
}

// Each cell of a ring has another job in the bitmap, so a rule that one job lacks shows here.
TEST(FastExplorer, KeepsEveryRotationOfAState) {
  const Budget budget;
  for (const char* name : {"ring:4", "ring:5"}) {
    for (const TickBounds& bounds :
         {TickBounds{0, 0, 2, 3, 1, 2}, TickBounds{0, 1, 2, 2, 4, 4}, TickBounds{0, 1, 3, 3, 3, 3}}) {
      const Graph graph = family(name);
      const Layout layout(graph, bounds);
      const int places = layout.ring.size();
      Layer layer(layout, budget);
      for (int step = 0; step < places; ++step) {
        layer.step();
        const Snapshot states = layer.snapshot();
        for (Timers timers(graph.size()); timers.back() < places;) {
          Timers rotated = timers;
          std::rotate(rotated.begin(), rotated.begin() + 1, rotated.end());
          ASSERT_EQ(states.contains(timers), states.contains(rotated)) << name << " " << step;
          for (std::size_t cell = 0; ++timers[cell] == places && cell + 1 < timers.size(); ++cell) timers[cell] = 0;
        }
      }
    }
  }
}

TEST(FastExplorer, GivesOneAnswerOnEveryInstructionSet) {
  for (std::size_t target = 0; target < vector_targets(); ++target) {
    force_vector_target(target);
    EXPECT_EQ(settle_as(LayerForm::bitmap, system_of("path:4", "3", "9")), "15") << target;
    EXPECT_EQ(settle_as(LayerForm::bitmap, system_of("path:2", "3", "13", "0.25")), "9") << target;
  }
  force_vector_target(0);
}

// The expected values are the Boolean engine's.
TEST(FastExplorer, GivesTheRightAnswerOnEveryThreadCount) {
  for (const auto& [system, settle] : {std::pair(system_of("path:5", "8", "26"), "36"),
                                       {system_of("ring:5", "8", "26", "0", "1"), "25"},
                                       {system_of("g6:EEzo", "4", "16", "0", "1"), "never"}}) {
    const Ticks period = to_ticks(system.timing.tau1, 100).value();
    ASSERT_GE(Layout::words_for(system.graph.size(), period), Layout::kParallelWords) << "it would use one thread";
    for (const int threads : {1, 4}) {
      EXPECT_EQ(settle_as(LayerForm::bitmap, system, Budget(600, 0, threads)), settle) << threads;
    }
    EXPECT_EQ(settle_as(LayerForm::diagram, system), settle);
  }
}

TEST(FastExplorer, BracketsTheSettleTimeWhereTheExactGridIsTooFine) {
  const System system = system_of("path:2", "3", "10", "0.01");
  SettleBoard board(system, {}, true, {});
  for (const Grid& grid : grid_ladder(system.timing.bounds(), 300)) sweep_layers(board, grid, Budget());
  const SettleFindings found = board.findings();
  EXPECT_LE(found.lower, fraction(233, 33));
  EXPECT_GE(found.upper.value(), fraction(233, 33));
  EXPECT_LT(found.upper.value() - found.lower, fraction(1, 4));
}

TEST(FastExplorer, GivesUpWhenMemoryOrTimeRunsOut) {
  const System ring = system_of("ring:7", "8", "25");
  EXPECT_THROW(settle_as(LayerForm::bitmap, ring, Budget(60, 500'000'000)), GaveUp);
  EXPECT_THROW(settle_as(LayerForm::diagram, ring, Budget(60, 1'000'000)), GaveUp);
  for (const LayerForm form : {LayerForm::bitmap, LayerForm::diagram}) {
    EXPECT_THROW(settle_as(form, system_of("ring:5", "6", "19"), Budget(0)), GaveUp);
  }
}

/// Any delays and phases, with rings that are short enough for a bitmap of `cells` to be small.
TickBounds random_bounds(int cells) {
  TickBounds bounds;
  bounds.d = pick(0, cells < 6 ? 2 : 1);
  bounds.dmin = pick(0, 1) * pick(0, static_cast<int>(bounds.d));
  bounds.excited_min = bounds.d + pick(1, 2);
  bounds.excited_max = bounds.excited_min + pick(0, 1) * pick(0, cells < 6 ? 2 : 1);
  const std::map<int, int> longest_rest{{2, 60}, {3, 50}, {4, 36}, {5, 9}, {6, 6}, {7, 3}};
  bounds.restored_min = pick(1, longest_rest.at(cells));
  bounds.restored_max = bounds.restored_min + pick(0, 1) * pick(0, 2);
  return bounds;
}

/// Two members of the layers, and all vectors that differ from either in one timer.
void expect_same_members_nearby(const Snapshot& bitmap, const DiagramSnapshot& diagram, int places) {
  for (const Timers& member : {bitmap.any(), diagram.any()}) {
    RC_ASSERT(bitmap.contains(member) && diagram.contains(member));
    bool same = true;
    for (std::size_t cell = 0; cell < member.size(); ++cell) {
      Timers timers = member;
      for (timers[cell] = 0; timers[cell] < places; ++timers[cell]) {
        same = same && bitmap.contains(timers) == diagram.contains(timers);
      }
    }
    RC_ASSERT(same);
  }
}

/// Returns whether the layers run empty.
bool expect_same_layers(const Graph& graph, const TickBounds& bounds) {
  const Budget budget(600, 0, 1);
  const Layout bitmap_layout(graph, bounds);
  const DiagramLayout diagram_layout(graph, bounds);
  Layer bitmap(bitmap_layout, budget);
  DiagramLayer diagram(diagram_layout, budget);
  for (std::uint64_t last = 0; diagram.count() != last && !diagram.empty();) {
    last = diagram.count();
    RC_ASSERT(bitmap.count() == last);
    expect_same_members_nearby(bitmap.snapshot(), diagram.snapshot(), bitmap_layout.ring.size());
    bitmap.step();
    diagram.step();
  }
  RC_ASSERT(bitmap.count() == diagram.count());
  return diagram.empty();
}

TEST(Diagram, HoldsWhatTheBitmapDoesAtEveryTick) {
  constexpr int kSystemsForEachCase = 3;
  Tally tally;
  for_random_cases([&] {
    for (int system = 0; system < kSystemsForEachCase; ++system) {
      const int cells = pick(2, 7);
      const Graph graph = *gen::connected_graph(cells, cells);
      const TickBounds b = random_bounds(cells);
      RC_LOG() << fmt::format("{} {}-{} {}-{} {}-{}\n", to_graph6(graph), b.dmin, b.d, b.excited_min, b.excited_max,
                              b.restored_min, b.restored_max);
      const bool settles = expect_same_layers(graph, b);
      tally.add(std::string(b.timeout_max() <= kMostLeafPlaces ? "leaves" : "no leaves") + (settles ? "" : ", never"));
    }
  });
  tally.require({{"leaves", 0.1}, {"no leaves", 0.05}, {"leaves, never", 0.1}});
}

TEST(Diagram, HoldsWhatTheBitmapDoesWhereLeavesEnd) {
  for (const Ticks places : {kMostLeafPlaces, kMostLeafPlaces + 1}) {
    EXPECT_NO_THROW(expect_same_layers(family("path:3"), {0, 2, 5, 6, places - 8, places - 6})) << places;
  }
}

// Each run is replayed as it is posted, and a lasso too.
TEST(Diagram, ShowsARunThatLastsAsLongAsAny) {
  Tally tally;
  for_random_cases([&] {
    const System system = small_system(6);
    const std::string settle = settle_as(LayerForm::diagram, system);
    tally.add(settle == "never" ? "never" : "settles");
    if (settle == "never") return;
    for (const LayerForm form : {LayerForm::diagram, LayerForm::bitmap}) {
      if (form == LayerForm::bitmap && system.graph.size() > 4) continue;
      SettleBoard board(system, {}, false, {parse_number(settle) - fraction(1, 7)});
      sweep_layers_as(form, board, finest_grid(system), Budget());
      RC_ASSERT(exact_text(board.findings().longest_until) == settle);
    }
  });
  tally.require({{"never", 0.1}, {"settles", 0.2}});
}

// The expected value is the Boolean engine's.
TEST(Diagram, ReachesBeyondTheBitmap) { EXPECT_EQ(fast_settle(system_of("path:8", "9", "28")), "54"); }

TEST(Diagram, GivesWayToTheBitmapWhereDelaysAreLong) {
  const System system = system_of("ring:6", "5", "14", "0", "0", "3");
  const Grid grid = finest_grid(system);
  const Budget budget;
  const DiagramLayout layout(system.graph, grid.ticks);
  DiagramLayer layer(layout, budget);
  for (int step = 0; !bitmap_is_cheaper(system.graph, grid.ticks, layer.last_operations(), budget); ++step) {
    ASSERT_LT(step, layout.ring.size());
    layer.step();
  }
  EXPECT_FALSE(bitmap_is_cheaper(system.graph, grid.ticks, layer.last_operations(), Budget(60, 1'000'000)));
  EXPECT_EQ(fast_settle(system), "never");
}

TEST(Findings, RefuseToHoldAContradiction) {
  const System system = system_of("path:2", "3", "10");
  SettleBoard board(system, {}, true, {});
  board.post_upper(7, "one");
  EXPECT_THROW(board.post_lower(8), InternalError);
}

template <bool kRestartsTimer>
struct CountingCell {
  std::uint8_t timer;
  std::uint8_t noise;  // no behaviour depends on it

  static std::uint32_t initial_states(const mep_config& config) { return config.tau2; }
  static CountingCell initial(const mep_config& /*config*/, std::uint32_t index) {
    return {static_cast<std::uint8_t>(index), 0};
  }
  [[nodiscard]] bool is_excited(const mep_config& config) const { return timer < config.tau0; }
  mep_action on_tick(const mep_config& config) {
    noise ^= 1U;
    timer = static_cast<std::uint8_t>((timer + 1U) % config.tau2);
    return {timer == 0};
  }
  mep_action on_signal(const mep_config& config) {
    if (is_excited(config)) return {};
    timer = 0;
    return {1, kRestartsTimer};
  }
};

template <bool kRestartsTimer>
CellChoice counting_cell() {
  return {{}, std::make_shared<const CellCode>("counting", cell_interface<CountingCell<kRestartsTimer>>())};
}

TEST(CellCode, AFaithfulCounterBehavesAsTheStockCell) {
  for (const char* tau1 : {"6", "8"}) {
    const System system = system_of("path:2", "3", tau1);
    EXPECT_EQ(PlainCase(system, counting_cell<true>()).settle(), PlainCase(system).settle());
    EXPECT_EQ(PlainCase(system, counting_cell<true>()).rounds(), PlainCase(system).rounds());
  }
  EXPECT_EQ(PlainCase(system_of("path:3", "3", "9"), counting_cell<false>()).rounds(), "not closed")
      << "a free-running timer can cut a phase short by a tick";
}

TEST(CellCode, ProvesNothingIfTimeMayNeverPass) {
  mep_cell eager = cell_interface<CountingCell<true>>();
  eager.on_signal = [](const mep_config*, void*) { return mep_action{1}; };
  const System system = system_of("path:2", "3", "8", "0", "0", "0");
  EXPECT_THROW(std::ignore = PlainCase(system, {{}, std::make_shared<const CellCode>("eager", eager)}).settle(),
               GaveUp);
  EXPECT_EQ(PlainCase(system, counting_cell<true>()).settle(), PlainCase(system).settle());
}

TEST(CellCode, MergingStatesKeepsEveryReaction) {
  const CellTable raw = tabulate(cell_interface<CountingCell<true>>(), {3, 8, 0}, 1, false);
  const CellTable merged = minimised(raw);
  EXPECT_EQ(raw.states.size(), 16U);
  EXPECT_EQ(merged.states.size(), 8U);
  for (StateId id = 0; id < raw.states.size(); ++id) {
    CellState state = raw.states[id];
    for (Reaction* reaction : {&state.on_alarm, &state.on_signal}) reaction->next = merged.by_handle[reaction->next];
    const CellState& image = merged.states[merged.by_handle[id]];
    EXPECT_TRUE(image.excited == state.excited && image.on_alarm == state.on_alarm &&
                image.on_signal == state.on_signal);
  }
}

TEST(CellCode, RefusesHiddenStateAndBrokenTicks) {
  mep_cell moody = cell_interface<CountingCell<true>>();
  moody.on_signal = [](const mep_config*, void*) {
    static int calls = 0;
    return mep_action{++calls % 3 == 0};
  };
  EXPECT_REFUSED(tabulate(moody, {3, 8, 0}, 1), "reacts in two ways");
  EXPECT_REFUSED(counting_cell<true>().code->table({1, 0, 0, 3, 8}, 2), "whole numbers");
}

TEST(Liveness, TheLoneCellArgumentAgreesWithSearch) {
  for (const Compensation mode : {Compensation::none, Compensation::advance, Compensation::delay}) {
    const PlainCase plain(system_of("path:2", "5", "16", "0", "1"), {{mode}});
    const SilenceFindings found = explore_silence({plain.system, plain.cell, plain.population, plain.grid}, Budget());
    EXPECT_EQ(found.bounded, mode != Compensation::delay);
    EXPECT_EQ(live_alone(plain.population, plain.system.timing), found.bounded);
  }
}

TEST(Fuzzer, FindsARotatingWaveAndRepeatsItself) {
  const System ring = system_of("ring:8", "7", "40");
  const FuzzPlan plan{ring.graph, ring.timing, {}, safety_properties(), 0, 7, 500000};
  const FuzzOutcome first = fuzz(plan, Budget(600));
  ASSERT_TRUE(first.found);
  EXPECT_EQ(first.found.value().trace().property.claim, Claim::convergence);
  EXPECT_EQ(fuzz(plan, Budget(600)).runs, first.runs);
}

RC_GTEST_PROP(Fuzzer, NeverOutlastsTheProvedSettleTime, ()) {
  const System system = small_system(4);
  const std::string settle = fast_settle(system);
  if (settle == "never") return;
  const FuzzOutcome outcome =
      fuzz({system.graph, system.timing, {}, {{Claim::max_settle, parse_number(settle)}}, 0, 1, 150}, Budget(600));
  RC_ASSERT(!outcome.found);
  RC_ASSERT(outcome.longest_unquiet <= parse_number(settle));
}

}  // namespace
}  // namespace mepcheck
