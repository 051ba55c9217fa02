// Work in a process of its own, which can crash, hang or grow without taking us along.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct ChildResult {
  int status = 0;  ///< its exit status, if `signal` is 0
  int signal = 0;  ///< the signal that ended it
  std::string output, errors;
};

/// Runs a program, which is looked for on the PATH. Its status is `kCannotRun` if it cannot be started.
/// Throws `GaveUp` when the budget ends, after it has stopped the child and whatever that started.
ChildResult run_program(const std::vector<std::string>& command, const Budget& budget);
inline constexpr int kCannotRun = 127;

/// Runs `work` in a copy of this process, and returns its result as `output`. The copy's own standard output goes to
/// `errors`. `watch` is called every few milliseconds, and may throw to stop the child.
ChildResult run_forked(const std::function<std::string()>& work, const Budget& budget,
                       const std::function<void()>& watch);

}  // namespace mepcheck
