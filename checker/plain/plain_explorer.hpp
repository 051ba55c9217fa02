// The plain explorer is the yardstick: it takes any cell, keeps every signal explicit, and is exhaustive on one grid.
#pragma once

#include "mepcheck/checker/plain/world.hpp"
#include "mepcheck/counterexamples/findings.hpp"

namespace mepcheck {

/// The grids for the plain explorer, coarsest first. Throws `GaveUp` if there are none.
std::vector<CellGrid> plain_grids(const Timing& timing, const Population& population);

void explore_settling(SettleBoard& board, const PlainSetting& setting, const Budget& budget);

/// Patterns are left to `explore_patterns`. Its closure covers the runs in which a trigger comes at all; liveness says
/// that one does.
RoundFindings explore_rounds(const PlainSetting& setting, const RoundQuestion& question, const Budget& budget);

/// Whether Lemma 6 holds for every way of giving each cell a pioneer without a circle, and so in every one-shot round.
bool explore_patterns(const Graph& graph, const Budget& budget);

struct SilenceFindings {
  bool bounded = false;  ///< liveness is proved
  std::optional<Trace> suspect;
};
SilenceFindings explore_silence(const PlainSetting& setting, const Budget& budget);

/// Whether some cell triggers within τ2 of its own clock from every state, whatever signals it gets. That proves
/// liveness on any graph.
bool live_alone(const Population& population, const Timing& timing);

}  // namespace mepcheck
