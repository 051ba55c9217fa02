// Finds starts from which a cell would go as it did in a logged run up to some event, and then go otherwise. This is
// how a fault at one value of a 32-bit variable is reached. It only suggests: a start counts once its run has been
// replayed.
#pragma once

#include <functional>
#include <vector>

#include "mepcheck/counterexamples/firmware/device.hpp"
#include "mepcheck/smt/firmware/symbolic.hpp"

namespace mepcheck::firmware {

/// Calls `offer` with each start that it finds, until that returns true.
void divert(SymbolicCell& cell, const Board& start, const std::vector<Logged>& log,
            const std::function<bool(const Board&)>& offer);

/// A state that no alarm and no signal changes, and in which the cell never sends, if one turns up.
std::optional<Board> find_dormant(SymbolicCell& cell);

}  // namespace mepcheck::firmware
