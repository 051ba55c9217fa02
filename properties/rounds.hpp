#pragma once

#include <optional>

#include "mepcheck/model/run.hpp"
#include "mepcheck/properties/property.hpp"
#include "mepcheck/properties/violation.hpp"

namespace mepcheck {

/// The part of `monitor` for claims about closure, measures and patterns.
std::optional<Violation> monitor_rounds(const System& system, const Property& property, const History& history);

}  // namespace mepcheck
