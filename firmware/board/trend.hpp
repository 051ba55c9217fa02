// Evaluates a handler for a whole sequence of inputs at once, so that a million like ticks cost as much as one.
//
// A trend is the sequence value + slope·n, modulo the width, for n = 0, 1, 2 and so on. Sums of trends are trends. A
// comparison of two is constant until they cross or one of them wraps, and the first n at which that could happen is
// its horizon. Whatever is not linear has a horizon of 1: it is then merely the plain value at n = 0. So each result is
// exact below its own horizon, and the horizons decide only how fast a run goes.
#pragma once

#include <vector>

#include "mepcheck/firmware/code/term.hpp"

namespace mepcheck::firmware {

inline constexpr Bits kEndless = ~Bits{0};

struct Trend {
  Bits value = 0, slope = 0;
  Bits horizon = kEndless;  ///< it is exact for every n below this; with 0, nothing is known of it
};

/// Fills in `trends` for the terms of `order`. The inputs must be there already.
void evaluate(const Terms& terms, const std::vector<Term>& order, std::vector<Trend>& trends);

}  // namespace mepcheck::firmware
