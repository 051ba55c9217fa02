#pragma once

#include <string>

#include "mepcheck/counterexamples/replay.hpp"

namespace mepcheck {

/// An account in words, and a timeline with one lane a cell.
std::string run_text(const Replayed& replayed, int most_lanes = 12);

}  // namespace mepcheck
