#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/analysis/settings.hpp"

namespace mepcheck {

struct SuiteCase {
  std::string name;
  std::size_t line = 0;
  Status expected = Status::proved;
  Settings settings{""};
};

inline constexpr std::size_t kLargestSuite = std::size_t{4} << 20U;
inline constexpr std::size_t kMostCases = 10000;

/// Reads a suite's TOML. A case that lists several graphs becomes one case for each, and paths are taken from `folder`.
std::vector<SuiteCase> parse_suite(std::string_view text, const std::string& folder = "");

}  // namespace mepcheck
