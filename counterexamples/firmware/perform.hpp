#pragma once

#include <limits>
#include <vector>

#include "mepcheck/counterexamples/firmware/device.hpp"
#include "mepcheck/firmware/firmware.hpp"

namespace mepcheck::firmware {

struct Direction {
  bool statistics = false;  ///< follow every variable, and stop at the first fault of the code
  Time until;               ///< unroll a loop at least this far
  /// A search may stop early, after so many triggers. The history then ends with the last whole instant.
  std::size_t most_triggers = std::numeric_limits<std::size_t>::max();
  const Budget* budget = nullptr;
  CellId logged = kNoCell;
  std::vector<Logged>* log = nullptr;
};

/// Runs the code on every cell. Throws `ImpossibleRun`.
History perform(const System& system, const Firmware& code, const Scenario& scenario, const Direction& direction = {});

}  // namespace mepcheck::firmware
