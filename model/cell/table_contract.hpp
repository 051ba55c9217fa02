#pragma once

#include <optional>
#include <string>

#include "mepcheck/model/cell/cell.hpp"
#include "mepcheck/model/cell/phase_bounds.hpp"

namespace mepcheck {

struct TableContract {
  std::optional<PhaseBounds> phases;
  std::string breach;  ///< otherwise, where it leaves the stock rules
};

/// For the table of a user's code, whose only alarm is the tick, in cells with up to `ports`.
TableContract contract_of(const CellTable& table, int ports);

}  // namespace mepcheck
