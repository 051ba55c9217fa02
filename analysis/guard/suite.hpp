#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/analysis/settings.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

struct SuiteCase {
  std::string name;
  std::size_t line = 0;
  Status expected = Status::proved;
  Settings settings{""};
  std::map<std::string, std::size_t> key_lines;  ///< of the case's own keys, and of those from [defaults]
  /// `unknown` passes too, if runs were tried and none broke a property.
  bool may_stay_unproved = false;
};

/// `message` behind the line of the key that it is about, or else behind that of the case.
std::string placed_in_suite(const SuiteCase& entry, const std::string& message);

/// Calls `work`, and puts the line in front of any input error.
template <class Work>
auto located_in_suite(const SuiteCase& entry, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(placed_in_suite(entry, error.what()));
  }
}

inline constexpr std::size_t kLargestSuite = std::size_t{4} << 20U;
inline constexpr std::size_t kMostCases = 10000;

/// Reads a suite's TOML. A case that lists several graphs becomes one case for each, and paths are taken from `folder`.
std::vector<SuiteCase> parse_suite(std::string_view text, const std::string& folder = "");

}  // namespace mepcheck
