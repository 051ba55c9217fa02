// A user's shared library is only ever loaded in a child process, so that it cannot take us down.
#pragma once

#include <string>

#include "mepcheck/model/cell/cell.hpp"
#include "mepcheck/model/cell_abi.h"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// Refuses a library that does not load, or that exports no cell.
void require_library(const std::string& path);

/// Throws `CellCrash` if the code crashes, and `GaveUp` if it hangs or the budget ends.
CellTable tabulate_library(const std::string& path, const mep_config& config, const Time& tick, const Budget& budget);

}  // namespace mepcheck
