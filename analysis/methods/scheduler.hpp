// The scheduler chooses which methods run, in what order and for how long. It asks the judge what is still open, and
// rules on nothing itself, so a mistake here can cost time but not truth.
#pragma once

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// Rules on each property of one connected system, and stops once the verdict is known. Ignores dead cells, and leaves
/// counterexamples as the engines found them.
Answer decide(const Question& question, const Budget& budget);

/// Runs the search engines that `engine` stands for until `board` is answered. If it is not, returns why.
std::string search_settling(SettleBoard& board, EngineChoice engine, const Budget& budget);

}  // namespace mepcheck
