// Many questions, one JSON line each. Every line names its sweep and its place in it, so files can be resumed and
// merged.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mepcheck/analysis/settings.hpp"

namespace mepcheck {

inline constexpr const char* kSweepFormat = "mep-sweep/1";
inline constexpr std::size_t kMostSweepResults = 100'000'000;

struct SweepTally {
  std::size_t safe = 0, unsafe = 0, unknown = 0;
  std::size_t skipped = 0;  ///< a disconnected graph, or timing that makes no sense
  std::size_t resumed = 0;  ///< how many of all these were in the file already
  std::size_t missing = 0;

  void add(const std::string& verdict);
  [[nodiscard]] Status outcome() const;
};

/// The settings that take lists and ranges.
const std::vector<std::string>& swept_settings();

/// `graphs` holds families, files, folders and `-`. With an `output`, appends what that file lacks; without, calls
/// `emit`.
SweepTally sweep(const Settings& settings, const Budget& budget, const std::function<void(const std::string&)>& emit);

struct Merged {
  SweepTally tally;
  std::string lines;     ///< in order, each result once
  std::string absentee;  ///< which results and shards are missing, if any are
};

/// Refuses files of different sweeps, and results that contradict each other.
Merged merge_sweeps(const std::vector<std::string>& paths);

}  // namespace mepcheck
