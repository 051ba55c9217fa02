// Lassos of evenly spaced waves without a solver, on a graph of any size.
#pragma once

#include <optional>

#include "mepcheck/model/run.hpp"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/smt/boolean/rhythms.hpp"

namespace mepcheck {

/// Up to `count` cells, each as far as can be from those before it. Such cells are the likeliest to time out.
std::vector<CellId> outposts(const Graph& graph, std::size_t count);

/// A loop with one wave for each of `origins`, which are one more than the beats in a timeout. Needs one beat in a
/// phase, and no dmin.
std::optional<Cycle> waves_from(const Graph& graph, const Rhythm& rhythm, const std::vector<CellId>& origins);

/// Tries origins that are drawn from the outposts, for a fraction of a second's work. The draws are seeded.
std::optional<Cycle> guess_waves(const Graph& graph, const Rhythm& rhythm, const Budget& budget);

}  // namespace mepcheck
