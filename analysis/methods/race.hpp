#pragma once

#include <string>

#include "mepcheck/analysis/methods/table.hpp"

namespace mepcheck {

/// Runs the methods for settling side by side, until the inquiry's board is answered. If it is not, returns why.
std::string race_for_settling(Inquiry& inquiry, const Budget& budget);

}  // namespace mepcheck
