#pragma once

#include "mepcheck/counterexamples/impossible_run.hpp"
#include "mepcheck/model/run.hpp"

namespace mepcheck {

/// Checks `run` against the stock rules and works out its signals. A rejected signal arrives as late as it can.
/// A loop is unrolled for at least three turns, and up to `until`.
History reconstruct(const Graph& graph, const Bounds& bounds, const Run& run, const Time& until = 0);

}  // namespace mepcheck
