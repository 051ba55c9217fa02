// Monitors judge one run. They report a violation only when no continuation of the run could mend it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/run.hpp"
#include "mepcheck/properties/association.hpp"
#include "mepcheck/properties/property.hpp"
#include "mepcheck/properties/quiet.hpp"
#include "mepcheck/properties/rounds.hpp"
#include "mepcheck/properties/violation.hpp"

namespace mepcheck {

std::optional<Violation> monitor(const System& system, const Property& property, const History& history);

}  // namespace mepcheck
