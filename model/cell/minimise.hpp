#pragma once

#include "mepcheck/model/cell/cell.hpp"

namespace mepcheck {

/// Merges the states that no sequence of alarms and signals can tell apart. No run is lost or gained, and a correct
/// cell on a free-running 16-bit counter shrinks from a million states to one for each tick of its period.
CellTable minimised(const CellTable& table);

}  // namespace mepcheck
