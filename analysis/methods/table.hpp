// Every way that mepcheck has of finding something out is one row of one table.
#pragma once

#include <string>
#include <vector>

#include "mepcheck/analysis/methods/inquiry.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

enum class MethodId {
  saved_traces,
  scope,
  stock_rules,
  steady_state,
  settling_theorems,
  extreme_rounds,
  table_contract,
  firmware_contract,
  dense_liveness,
  explored_liveness,
  dense_rounds,
  explored_rounds,
  explored_patterns,
  boolean_elimination,
  boolean_limits,
  boolean_horizon,
  boolean_lasso,
  long_runs,
  dense_elimination,
  dense_limits,
  dense_horizon,
  dense_lasso,
  timer_vectors,
  explicit_signals,
  brief_fuzzing,
  fuzzing,
  firmware_runs,
};

/// What a method can find, which tells the scheduler when it is worth running.
enum class Yield {
  arguments,  ///< whatever takes no search
  contract,   ///< that a user's code is a stock cell, and what follows from that
  liveness,
  rounds,
  patterns,
  settling,  ///< bounds on the settle time, and runs that never settle; posted on the board
  runs,      ///< counterexamples to anything, and no proof
};

/// The systems for which a method is sound.
struct Premise {
  bool (*holds)(const Question&);
  const char* statement;  ///< completes "it needs …"
};

struct Method {
  MethodId id;
  const char* name;
  Yield yield;
  std::vector<EngineChoice> engines;  ///< the values of `--engine` that use it
  Premise premise;
  /// Records its findings in the inquiry. Throws `GaveUp` with the reason if it can do no more.
  void (*run)(Inquiry&, const Budget&);
};

/// Those that need no search come in the order in which they should run.
const std::vector<Method>& all_methods();

/// Those that can find `yield`, among the ones that the engine of `question` uses.
std::vector<const Method*> methods_for(const Question& question, Yield yield);

/// Runs `method` unless its premise fails, so no schedule can make it unsound. Returns why it gave up, or nothing.
std::string run_method(const Method& method, Inquiry& inquiry, const Budget& budget);

}  // namespace mepcheck
