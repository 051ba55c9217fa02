// RapidCheck generators, for the fuzzer and for users' own property tests.
#pragma once

#include <rapidcheck.h>

#include "mepcheck/checker/fuzz/strategy.hpp"
#include "mepcheck/model/run.hpp"

namespace mepcheck::gen {

/// Trees half of the time, and otherwise with up to as many further links as cells.
rc::Gen<Graph> connected_graph(int fewest_cells, int most_cells);
/// Timing that meets the paper's constraint on `graph`, but not by much.
rc::Gen<Timing> paper_timing(const Graph& graph);
rc::Gen<Strategy> strategy(const Graph& graph);

}  // namespace mepcheck::gen
