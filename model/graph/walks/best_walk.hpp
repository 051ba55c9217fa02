#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

struct BestWalk {
  int upper = 0;  ///< on the score of any walk
  Walk walk;      ///< checked, and empty if none was found
};

/// Uses all techniques, until the bounds meet or `effort` runs out. `known` is as for `WalkRecord`.
BestWalk best_walk(const WalkProblem& problem, Range known, Effort& effort);

/// Calls `work` with `share` of `effort`, and charges what it has used.
template <class Work>
void spend(Effort& effort, Effort share, Work&& work) {
  Effort left = share;
  work(left);
  effort -= share - left;
}

}  // namespace mepcheck::walks
