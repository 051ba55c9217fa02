#include "mepcheck/analysis/theorems/theorems.hpp"
#include "mepcheck/smt/dense/prover.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

// Z3 checks each step of the proofs in docs/theorems.md, with the bounds, the sizes and all times left unknown.
class TheoremSteps : public testing::Test {
 protected:
  z3::expr real(const char* name) { return context.real_const(name); }

  bool satisfiable(const Formulas& formulas) {
    z3::solver solver(context, "QF_NRA");
    solver.add(b.dmin >= 0 && b.dmin <= b.d && b.excited_min > 0 && b.excited_min <= b.excited_max &&
               b.restored_min > 0 && b.restored_min <= b.restored_max);
    solver.add(diameter >= 1 && path >= diameter);
    for (const z3::expr& formula : formulas) solver.add(formula);
    const z3::check_result result = solver.check();
    EXPECT_NE(result, z3::unknown);
    return result == z3::sat;
  }

  /// The step is valid, it is not vacuous, and it fails once `key` is weakened.
  void expect_step(const z3::expr& premises, const z3::expr& key, const z3::expr& weaker, const z3::expr& conclusion) {
    EXPECT_FALSE(satisfiable({premises, key, !conclusion})) << "invalid";
    EXPECT_TRUE(satisfiable({premises, key})) << "vacuous";
    EXPECT_FALSE(satisfiable({premises, key, !weaker})) << "not weaker";
    EXPECT_TRUE(satisfiable({premises, weaker, !conclusion})) << "the key premise is not needed";
  }

  /// A signal sent at `sent` meets the excited phase of a trigger at `met`.
  z3::expr meets(const z3::expr& sent, const z3::expr& met) {
    const z3::expr arrival = real("arrival");
    return arrival >= sent + b.dmin && arrival <= sent + b.d && met <= arrival && arrival <= met + b.excited_max;
  }

  /// A cell at distance j ≥ 1 from one that times out at t has no trigger between these.
  z3::expr silent_from(const z3::expr& steps) {
    return z3::max(t - b.timeout_min() + steps * b.excited_max, (steps - 1) * b.excited_max);
  }
  z3::expr silent_until(const z3::expr& steps) { return t - steps * b.d; }

  z3::context context;
  SymbolicBounds b{real("dmin"), real("d"), real("e_min"), real("e_max"), real("w_min"), real("w_max")};
  z3::expr diameter = real("D"), path = real("L"), cycle = real("K"), reach = real("r");
  z3::expr j = real("j"), t = real("t"), x = real("x"), y = real("y");
};

TEST_F(TheoremSteps, AChainCannotReturnToACell) {
  // The chain starts at t, and reaches x after j links and y after one more.
  expect_step(x <= t + j * b.d, y <= x + b.d, y <= x + 2 * b.d, y <= t + (j + 1) * b.d);
  expect_step(j <= cycle && y <= t + j * b.d, theorem::chains_end(b, cycle), b.excited_min >= cycle * b.d,
              y < t + b.excited_min);
}

TEST_F(TheoremSteps, SilenceSpreadsByOneLink) {
  // x is a real trigger of a neighbour within its window, and y the trigger or initial entry that its signal meets.
  const z3::expr inside = x > silent_from(j + 1);
  expect_step(j >= 1 && meets(x, y) && x<silent_until(j + 1), inside, x >= silent_from(j + 1), y> 0 &&
              y > silent_from(j) && y < silent_until(j));
  const z3::expr one = context.real_val(1);
  expect_step(meets(x, y) && x > silent_from(one),
              x<silent_until(one), x <= silent_until(one), y> t - b.timeout_min() && y < t);
}

TEST_F(TheoremSteps, TheSilentWindowOutlastsAnExcitedPhase) {
  const z3::expr late = t > diameter * (b.excited_max + b.d);
  const z3::expr nested = silent_from(j) <= silent_from(diameter) && silent_until(j) >= silent_until(diameter);
  const z3::expr window = theorem::silent_window(b, diameter);
  expect_step(late && j >= 1 && j <= diameter, b.timeout_min() > window, b.timeout_min() >= window,
              nested && silent_from(diameter) + b.excited_max < silent_until(diameter));
}

TEST_F(TheoremSteps, TheSilentWindowBoundsTheSettleTime) {
  // Either the waves of all earlier timeouts die out by `last`, or there is a late timeout by then.
  const z3::expr last = diameter * (b.excited_max + b.d) + theorem::wave_length(b, path);
  const z3::expr bound = theorem::silent_window_settle(b, diameter, path);
  expect_step(b.timeout_min() > theorem::silent_window(b, diameter), t <= last,
              t <= last + b.excited_max * diameter * 2, silent_from(diameter) + b.excited_max <= bound);
  expect_step(x <= diameter * (b.excited_max + b.d), y <= x + theorem::wave_length(b, path),
              y <= x + theorem::wave_length(b, path + 1), y <= bound);
}

TEST_F(TheoremSteps, AWaveCrossesItsReach) {
  // x is the wave's trigger at distance j−1 from the timeout at t, and y the trigger that its signal meets.
  const z3::expr outside = y <= silent_from(j) || y >= silent_until(j);
  const z3::expr crosses = theorem::wave_crosses(b, reach);
  expect_step(j >= 1 && j <= reach && t > theorem::wave_clears_start(b, reach) && x >= silent_until(j - 1) &&
                  meets(x, y) && outside,
              b.timeout_min() > crosses, b.timeout_min() >= crosses, y >= silent_until(j) && y > 0);
}

TEST_F(TheoremSteps, BeyondItsReachAWaveLosesOnePhaseALink) {
  const z3::expr lead = theorem::wave_lead(b, diameter, reach);
  expect_step(reach >= 0 && j >= reach + 1 && j <= diameter && x >= t - theorem::wave_lead(b, j - 1, reach) &&
                  x <= t + (j - 1) * b.d && meets(x, y),
              t > lead, t >= lead,
              y >= t - theorem::wave_lead(b, j, reach) && y >= t - lead && y > 0 && y <= t + j * b.d);
}

TEST_F(TheoremSteps, TimeoutsComeInClustersWithQuietBetween) {
  const z3::expr lead = theorem::wave_lead(b, diameter, reach);
  const z3::expr spacing = b.timeout_min() - lead;
  const z3::expr length = theorem::wave_length(b, path);
  // The wave of a timeout at t leaves a trigger y at a cell that times out at x.
  expect_step(y >= t - lead && y <= t + diameter * b.d, y <= x - b.timeout_min() || y >= x,
              y <= x - b.timeout_min() + b.d || y >= x, x <= t + diameter * b.d || x >= t + spacing);
  // t and y are the first and last timeouts of a cluster, and x is the next.
  const auto apart = [&](const z3::expr& first, const z3::expr& second) {
    return second <= first + diameter * b.d || second >= first + spacing;
  };
  const z3::expr cluster = y >= t && y <= t + diameter * b.d && x > t + diameter * b.d && apart(t, x) && apart(y, x);
  const z3::expr spaced = theorem::timeouts_spaced(b, diameter, path, reach);
  expect_step(cluster, spaced, spacing >= length && spacing > 2 * diameter * b.d, x > y + length);
  expect_step(cluster, spaced, spacing > length, x > y + length);
  const z3::expr start = real("start");
  expect_step(cluster, t <= start + length, t <= start + length + b.d,
              y + length <= theorem::spaced_timeouts_settle(b, diameter, path, start));
}

TEST_F(TheoremSteps, ARoundTriggersEachCellOnce) {
  // Neighbours first trigger at x and y, and the signal of y arrives at t.
  expect_step(y <= x + b.d && t <= y + b.d, theorem::steady(b, diameter), b.excited_min >= 2 * b.d,
              t < x + b.excited_min);
  // The round starts at t, so each cell triggers by x: through the wave, or since its timer was running before.
  const z3::expr weaker = b.timeout_min() >= b.d * diameter + b.excited_max || b.timeout_min() >= b.timeout_max();
  expect_step(x <= t + diameter * b.d && x < t + b.restored_max, theorem::steady(b, diameter), weaker,
              x + b.excited_max < t + b.timeout_min());
}

TEST_F(TheoremSteps, WithoutDriftNoCellFallsFurtherBehind) {
  // A round starts at t, and the next at `next`. A cell triggers at x in the one and at y in the other.
  const z3::expr next = real("next");
  expect_step(next >= t + b.timeout_min() && y <= x + b.timeout_max(), b.timeout_max() == b.timeout_min(),
              b.timeout_max() <= b.timeout_min() + b.d, y - next <= x - t);
}

// The steps above take some formulas on both sides. These tie each to what it stands for.
TEST_F(TheoremSteps, EachFormulaCoversWhatItNames) {
  const z3::expr sane = reach >= 1 && reach <= diameter;
  const auto expect_valid = [&](const z3::expr& premises, const z3::expr& conclusion, const char* what) {
    EXPECT_TRUE(satisfiable({sane, premises})) << what;
    EXPECT_FALSE(satisfiable({sane, premises, !conclusion})) << what;
  };
  expect_valid(x >= silent_until(reach), x >= t - theorem::wave_lead(b, reach, reach), "the lead within the reach");
  expect_valid(x <= t + path * b.d && y <= x + b.excited_max, y <= t + theorem::wave_length(b, path), "a wave's end");
  expect_valid(theorem::timeouts_spaced(b, diameter, path, reach), b.timeout_min() > theorem::wave_crosses(b, reach),
               "spacing needs a wave to cross");
  const z3::expr clear = t > b.d && t > theorem::wave_lead(b, diameter, reach);
  expect_valid(t > theorem::spaced_timeouts_start(b, diameter, reach), clear, "no stray or initial timer is left");
  EXPECT_FALSE(satisfiable({reach == 0, theorem::spaced_timeouts_start(b, diameter, reach) < b.d}));

  // A round starts at t, a cell triggers in it at x, and the next starts at y.
  const z3::expr round =
      x <= t + diameter * b.d && x <= t + b.restored_max && y >= t + b.timeout_min() && y <= t + b.timeout_max();
  expect_valid(round, x - t <= theorem::steady_skew(b, diameter), "skew");
  expect_valid(round, y - x >= theorem::steady_gap(b, diameter), "gap");
  expect_valid(round, y - t <= theorem::steady_period(b), "period");
}

TEST_F(TheoremSteps, AWaveRotates) {
  const z3::expr period = z3::max(b.excited_min, cycle * b.dmin);
  // Each link takes x, and every cell is excited for the whole period, so no other signal is ever accepted.
  expect_step(cycle >= 2 && x * cycle == period, theorem::wave_rotates(b, cycle), b.dmin * cycle <= b.excited_max,
              x >= b.dmin && x <= b.d && period >= b.excited_min && period <= b.excited_max);
}

}  // namespace
}  // namespace mepcheck
