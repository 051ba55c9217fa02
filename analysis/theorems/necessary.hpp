// Conditions that thresholds must meet, whatever else is true of them. They are what `impossible` rests on, so they use
// only what the graph is known to contain. docs/tune.md has the run that shows each to be necessary.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/analysis/bound.hpp"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/properties/property.hpp"

namespace mepcheck {

/// Which values one threshold may take.
struct ThresholdRange {
  std::optional<Time> fixed;
  std::optional<Time> below;
};

struct ThresholdSpace {
  Timing network;  ///< its thresholds are ignored
  Time step;       ///< a threshold that is not fixed is a whole number of this; zero allows any real number
  ThresholdRange tau0, tau2;
  std::vector<Timing> excluded;
};

struct Admission {
  /// Thresholds that no necessary condition rules out. That does not make them safe.
  std::optional<Timing> candidate;
  /// If there are none: conditions that cannot all be met, in words.
  std::vector<std::string> conflict;
};

/// Has Z3 look through all of `space`, for stock cells. Throws `GaveUp` if it cannot tell.
Admission find_admissible(const ThresholdSpace& space, const ShapeAtLeast& shape,
                          const std::vector<Property>& properties, const Budget& budget);

}  // namespace mepcheck
