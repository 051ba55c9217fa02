#pragma once

#include <string>
#include <vector>

#include "mepcheck/model/time.hpp"

namespace mepcheck {

inline constexpr std::size_t kLongestRange = 1'000'000;

/// Expands `6`, `6..9` or `1ms..2ms:250us` into single values, as text for a `TimeParser`. Without a step, it is
/// `default_step`, or 1 if that is zero and there are no units.
std::vector<std::string> expand_times(const std::vector<std::string>& items, const std::string& label,
                                      const Time& default_step = 0);

/// Expands `ring:4..8` or `grid:2..4x3` into single families.
std::vector<std::string> expand_family(const std::string& spec);

}  // namespace mepcheck
