// Which searches for settling take part in the race, and when each starts.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/analysis/methods/table.hpp"

namespace mepcheck {

struct Racer {
  const Method* method;
  double delay = 0;                  ///< seconds to wait, unless the racers before it give up sooner
  std::optional<MethodId> relieves;  ///< it also starts as soon as this one gives up
};

/// In the order in which they start.
std::vector<Racer> racers_for(const Inquiry& inquiry, const Budget& budget);

}  // namespace mepcheck
