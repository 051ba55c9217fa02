// The premises and conclusions of the arguments in docs/theorems.md. They are templates so that these very formulas can
// be handed to Z3, and printed for Coq. `diameter`, `cycle` and `path` may be any upper bounds on D, K and L.
//
// Run scripts/check-proofs after any change here. A new formula that `safe` rests on needs a line in
// tests/proofs/print_formulas.cpp and a theorem in proofs/Tie.v.
#pragma once

#include <algorithm>

#include "mepcheck/model/timing.hpp"

namespace mepcheck::theorem {

/// A chain of accepted signals cannot return to a cell, so it ends within L links.
template <class N, class Count>
auto chains_end(const BasicBounds<N>& b, const Count& cycle) {
  return b.excited_min > b.d * cycle;
}

/// The silent window holds for τ1 above this.
template <class N, class Count>
N silent_window(const BasicBounds<N>& b, const Count& diameter) {
  return b.excited_max * (diameter + 1) + b.d * diameter;
}

template <class N, class Count>
N silent_window_settle(const BasicBounds<N>& b, const Count& diameter, const Count& path) {
  return b.excited_max * (diameter + 1) + b.d * (diameter + path);
}

/// For τ1 above this, a timeout's wave is sure to cross `reach` links.
template <class N, class Count>
N wave_crosses(const BasicBounds<N>& b, const Count& reach) {
  return b.excited_max * (reach + 1) + b.d * (reach - 1);
}

/// Then every cell triggers at most this long before the timeout. So two timeouts are within D·d, or at least τ1 less
/// this apart.
template <class N, class Count>
N wave_lead(const BasicBounds<N>& b, const Count& diameter, const Count& reach) {
  return b.d * reach + b.excited_max * (diameter - reach);
}

/// From a timeout to the last restoration that it can cause.
template <class N, class Count>
N wave_length(const BasicBounds<N>& b, const Count& path) {
  return b.d * path + b.excited_max;
}

/// Timeouts come in clusters, with time between them for every wave to die.
template <class N, class Count>
auto timeouts_spaced(const BasicBounds<N>& b, const Count& diameter, const Count& path, const Count& reach) {
  const N spacing = b.timeout_min() - wave_lead(b, diameter, reach);
  return b.timeout_min() > wave_crosses(b, reach) && spacing > wave_length(b, path) && spacing > b.d * diameter * 2;
}

/// No wave that the argument follows can meet an initial timer if it starts after this, and after `wave_lead`.
template <class N, class Count>
N wave_clears_start(const BasicBounds<N>& b, const Count& reach) {
  return wave_crosses(b, reach) - b.excited_max;
}

/// The timeouts after this are the ones that the argument spaces: no stray is left, and no initial timer is met.
template <class N, class Count>
N spaced_timeouts_start(const BasicBounds<N>& b, const Count& diameter, const Count& reach) {
  using std::max;  // a symbolic number brings its own
  const N clear_of_initial_timers = max(wave_clears_start(b, reach), wave_lead(b, diameter, reach));
  return max(clear_of_initial_timers, b.d);
}

/// From such a `start`: a wait for the next timeout, its cluster, and the last wave of that.
template <class N, class Count>
N spaced_timeouts_settle(const BasicBounds<N>& b, const Count& diameter, const Count& path, const N& start) {
  return start + wave_length(b, path) + b.d * diameter + wave_length(b, path);
}

/// Every signal of a round is rejected or causes a first trigger, and the last cell is restored before any timeout.
template <class N, class Count>
auto steady(const BasicBounds<N>& b, const Count& diameter) {
  return b.excited_min > b.d * 2 &&
         (b.timeout_min() > b.d * diameter + b.excited_max || b.timeout_min() >= b.timeout_max());
}

/// In the steady state, the wave reaches a cell within D·d, unless the cell's own timer runs out sooner.
template <class N, class Count>
N steady_skew(const BasicBounds<N>& b, const Count& diameter) {
  using std::min;  // a symbolic number brings its own
  const N crossing = b.d * diameter;
  return min(crossing, b.restored_max);
}

/// The next round starts with a timeout, so no sooner than τ1 after this one did.
template <class N, class Count>
N steady_gap(const BasicBounds<N>& b, const Count& diameter) {
  return b.timeout_min() - steady_skew(b, diameter);
}

/// And no later than the timeout of the cell that started this one.
template <class N>
N steady_period(const BasicBounds<N>& b) {
  return b.timeout_max();
}

/// Liveness: a cell that nothing triggers sooner times out within this.
template <class N>
N longest_silence(const BasicBounds<N>& b) {
  return b.timeout_max();
}

/// A wave can circle a cycle of `length` links for ever.
template <class N, class Count>
auto wave_rotates(const BasicBounds<N>& b, const Count& length) {
  return b.dmin * length <= b.excited_max && b.excited_min <= b.d * length;
}

}  // namespace mepcheck::theorem
