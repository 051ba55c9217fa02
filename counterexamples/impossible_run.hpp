#pragma once

#include <cstddef>
#include <string>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

/// The message starts with the rule that the run breaks.
struct ImpossibleRun : InputError {
  ImpossibleRun(const std::string& rule, const std::string& detail)
      : InputError(fmt::format("impossible run ({} rule): {}", rule, detail)), rule(rule) {}
  std::string rule;
};

inline constexpr std::size_t kMostUnrolled = 2'000'000;

}  // namespace mepcheck
