// The inner loop of a layer's step, compiled once for each instruction set.
#pragma once

#include "mepcheck/checker/fast/layer.hpp"

namespace mepcheck {

using Mask = std::vector<Word>;

/// For one of a block's two cells, the members of a block in which it is in a given condition.
struct InnerMasks {
  Mask may_restore, restored, due, exposed;
  Mask may_trigger;  ///< by a timeout, or by a signal from the block's other cell
  bool triggers_alone = false;
};

/// All that one step needs. Index 0 of `inner` is the row cell, and 1 the bit cell.
struct StepPlan {
  const Layout* layout;
  int turn;
  Word* words;
  std::uint8_t* occupied;
  Mask all;
  std::array<InnerMasks, 2> inner;
  std::array<Mask, 4> signalling;  ///< by a set of the two cells: one of them is signalling
  Mask quiet, overdue;             ///< both are restored; one owes the other a trigger

  [[nodiscard]] int slot(int place) const { return place >= turn ? place - turn : place - turn + layout->ring.size(); }
};

/// Steps every block in which the first outer cells are at `prefix`. A block passes its states on to those in which a
/// cell has just been restored or has triggered, so it must be stepped before them: in the order 1, 2, …, last, 0.
void step_blocks(const StepPlan& plan, const std::vector<int>& prefix);

/// How many instruction sets this machine runs, and a way for tests to force one. Number 0 is the best and the default.
std::size_t vector_targets();
void force_vector_target(std::size_t target);

}  // namespace mepcheck
