#pragma once

#include "mepcheck/counterexamples/impossible_run.hpp"
#include "mepcheck/counterexamples/trace.hpp"

namespace mepcheck {

/// Runs the cells through `script`, checking every delay and alarm.
History enact(const System& system, const Population& population, const Script& script, const Time& until = 0);

}  // namespace mepcheck
