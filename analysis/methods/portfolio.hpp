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

/// Calls `work`, and returns why it gave up, or nothing.
std::string attempt(const std::function<void()>& work);

/// The grids for the plain explorer, coarsest first. Throws `GaveUp` if there are none.
std::vector<CellGrid> plain_grids(const Timing& timing, const Population& population);

}  // namespace mepcheck
