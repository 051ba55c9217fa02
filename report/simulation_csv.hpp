#pragma once

#include <string>
#include <vector>

#include "mepcheck/analysis/simulate/simulate.hpp"
#include "mepcheck/model/support/output.hpp"

namespace mepcheck {

/// One row for each round of `trial`.
std::string rounds_csv(const Trial& trial);

/// Streams a run's triggers to a file in the form that `conform` reads.
class TriggerLogWriter {
 public:
  TriggerLogWriter(const std::string& path, const Experiment& experiment);
  void add(const Event& event);
  void commit() { file_.commit(); }

 private:
  AtomicFile file_;
  Simulator clock_;
  std::vector<std::string> names_;
};

}  // namespace mepcheck
