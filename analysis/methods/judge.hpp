// The judge is the only code that says "proved". It is pure: it runs nothing, and knows only the findings that it is
// shown. Which methods ran, and for how long, can therefore change a ruling only to or from `unknown`.
#pragma once

#include <vector>

#include "mepcheck/analysis/methods/facts.hpp"
#include "mepcheck/analysis/question.hpp"

namespace mepcheck {

/// What the statement of a property needs to know of the system.
struct Circumstances {
  Timing timing;
  ShapeAtLeast shape;
  bool stock = true;
};

/// Throws `InternalError` if the findings both prove and refute `property`.
Ruling judge(const Circumstances& system, const Findings& findings, const Property& property);

/// A ruling on each property, the verdict, and the bounds that the findings guarantee.
Answer judge(const Circumstances& system, const Findings& findings, const std::vector<Property>& properties);

/// The answer for two systems together, such as two sets of dead cells: it claims only what holds for both.
Answer judge_both(Answer first, const Answer& second);

/// The same as `judge`, for findings about every configuration of a region.
Ruling judge_region(const Findings& findings, Claim claim);

/// A claim about `cases` systems, of which those in `decided` have been looked at.
Status judge_every(const std::vector<Status>& decided, std::size_t cases);

/// A search for thresholds that recommends none.
struct ThresholdSearch {
  std::vector<Status> tried;
  /// All the thresholds that were not tried break a necessary condition.
  bool rest_ruled_out = false;
};

/// Violated if no thresholds at all can keep the properties, and otherwise unknown.
Status judge_impossible(const ThresholdSearch& search);

}  // namespace mepcheck
