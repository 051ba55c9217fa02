// Whether every call of a handler is defined and returns. A run may start in any state, so this asks about one call.
#pragma once

#include <optional>

#include "mepcheck/smt/firmware/symbolic.hpp"

namespace mepcheck::firmware {

/// With neither, no state, counter or port leads to any fault.
struct Conduct {
  std::optional<Call> faulty;
  const Fault* unmodelled = nullptr;
  bool can_be_run = true;  ///< a run notices whenever it meets something that cannot be modelled
};

Conduct examine_conduct(SymbolicCell& cell);

}  // namespace mepcheck::firmware
