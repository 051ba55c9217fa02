#pragma once

#include <optional>

#include "mepcheck/model/run.hpp"
#include "mepcheck/properties/property.hpp"
#include "mepcheck/properties/violation.hpp"

namespace mepcheck {

/// The part of `monitor` for Lemmas 1 to 4 and Corollary 1.
std::optional<Violation> monitor_association(const System& system, Claim claim, const History& history);

}  // namespace mepcheck
