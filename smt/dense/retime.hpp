#pragma once

#include <optional>

#include "mepcheck/model/run.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

enum class Ties { allowed, forbidden };

/// Gives exact times to an unquiet run that was found under other bounds, such as those of a coarse grid. It keeps
/// which excited phase each signal meets, and chooses every time, and the period, afresh. A finite run must stay
/// unquiet beyond `outlast`. Nothing if no times are found.
std::optional<Run> retime(const System& system, const History& skeleton, Ties ties, const Budget& budget,
                          const Time& outlast = 0);

}  // namespace mepcheck
