#pragma once

#include <string>
#include <vector>

#include "mepcheck/counterexamples/replay.hpp"

namespace mepcheck {

/// A few sentences on what happens in a run, what it violates, and whether it needs a tie.
std::vector<std::string> explain(const Replayed& replayed, std::size_t most_waves = 4);

/// The time up to which a picture of the run should go.
Time shown_until(const Replayed& replayed);

}  // namespace mepcheck
