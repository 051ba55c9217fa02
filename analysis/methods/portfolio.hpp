#pragma once

#include <functional>
#include <string>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// Runs the search engines that `engine` stands for until `board` is answered. If it is not, returns why.
std::string search_settling(SettleBoard& board, EngineChoice engine, const Budget& budget);

}  // namespace mepcheck
