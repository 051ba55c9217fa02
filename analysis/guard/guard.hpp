#pragma once

#include <string>
#include <vector>

#include "mepcheck/analysis/guard/suite.hpp"

namespace mepcheck {

struct GuardPlan {
  std::string suite;
  std::string baseline;         ///< by default SUITE.baseline.json
  std::string counterexamples;  ///< a folder; by default SUITE.counterexamples
  std::string cell;             ///< a library for every case, in place of the suite's
  bool update = false;
  Settings code{""};  ///< those of `firmware_settings` that are for every case, in place of the suite's
};

struct CaseResult {
  SuiteCase entry;
  Question question;
  Answer answer;
  Status outcome = Status::proved;  ///< proved if the case passes
  std::string message;              ///< why it does not
  std::string trace_file;
  double seconds = 0;

  /// It passes, as its suite allows, without a proof.
  [[nodiscard]] bool unproved() const { return outcome == Status::proved && answer.verdict == Status::unknown; }
};

struct GuardResult {
  std::vector<CaseResult> cases;
  Notes notes;
  [[nodiscard]] Status outcome() const;
  [[nodiscard]] std::size_t count(Status status) const;
};

std::string baseline_path(const GuardPlan& plan);

/// Reads every case before it runs any. Each has its own `timeout`; `budget` limits memory, cores and the whole.
GuardResult guard(const GuardPlan& plan, const Budget& budget);

}  // namespace mepcheck
