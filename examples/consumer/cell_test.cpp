#include <mepcheck/testing/assertions.hpp>
// After GoogleTest, which it extends.
#include <rapidcheck/gtest.h>

namespace {

template <bool kResetsOnSignal>
struct Cell {
  std::uint8_t timer;

  // Two values beyond the valid ones stand for corruption.
  static std::uint32_t initial_states(const mep_config& config) { return config.tau2 + 2; }
  static Cell initial(const mep_config& /*config*/, std::uint32_t index) { return {static_cast<std::uint8_t>(index)}; }

  [[nodiscard]] bool is_excited(const mep_config& config) const { return timer < config.tau0; }

  mep_action on_tick(const mep_config& config) {
    if (++timer < config.tau2) return {};
    timer = 0;
    return {.triggered = 1};
  }

  mep_action on_signal(const mep_config& config) {
    if (is_excited(config)) return {};
    if (kResetsOnSignal) timer = 0;
    return {.triggered = 1, .restarted_timer = 1};
  }
};

const mepcheck::CellChoice good_cell = mepcheck::cell_of<Cell<true>>();
const mepcheck::CellChoice broken_cell = mepcheck::cell_of<Cell<false>>();

TEST(MyCell, IsSafeOnATriangle) {
  EXPECT_TRUE(mepcheck::is_safe(good_cell, mepcheck::family("ring:3"), {.d = 1, .tau0 = 4, .tau1 = 13}));
}

TEST(MyCell, SurvivesFuzzingOnAGrid) {
  EXPECT_TRUE(
      mepcheck::survives_fuzzing(good_cell, mepcheck::family("grid:3x3"), {.d = 1, .tau0 = 10, .tau1 = 60}, 500));
}

RC_GTEST_PROP(MyCell, KeepsItsRoundsOnAnyGraph, ()) {
  mepcheck::rc_assert_run_is_safe(good_cell, *mepcheck::gen::connected_graph(2, 6), {.d = 1, .tau0 = 7, .tau1 = 50});
}

TEST(MyCell, MustResetItsTimer) {
  EXPECT_FALSE(mepcheck::is_safe(broken_cell, mepcheck::family("path:2"), {.d = 1, .tau0 = 3, .tau1 = 10}));
  EXPECT_FALSE(mepcheck::survives_fuzzing(broken_cell, mepcheck::family("grid:3x3"), {.d = 1, .tau0 = 10, .tau1 = 60}));
}

}  // namespace
