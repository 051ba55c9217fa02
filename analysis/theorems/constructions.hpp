// Runs that the theorem engine builds instead of searching for. Replay decides whether each is a counterexample.
#pragma once

#include <vector>

#include "mepcheck/model/run.hpp"

namespace mepcheck {

/// A wave round `cycle` that the other cells follow along a tree, at a few speeds. The last is the theorem's own; the
/// others may do without its ties.
std::vector<Cycle> rotating_waves(const Graph& graph, const Bounds& bounds, const std::vector<CellId>& cycle);

/// For E⁻ ≤ d: all cells trigger together, again and again, with signals always in flight.
std::vector<Cycle> echoes(const Graph& graph, const Bounds& bounds);

/// A stray at time d starts the slowest wave from `source`.
Run late_wave(const Graph& graph, const Bounds& bounds, CellId source);

/// From quiet, the slowest wave from `source`, up to the earliest that `source` can trigger again.
Run widest_round(const Graph& graph, const Bounds& bounds, CellId source);

/// From quiet, two rounds in unison on the slowest clocks.
Run slowest_round(const Graph& graph, const Bounds& bounds);

}  // namespace mepcheck
