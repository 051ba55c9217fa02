#pragma once

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// Rules on each property of one connected system, and stops once the verdict is known. Ignores dead cells, and leaves
/// counterexamples as the engines found them.
Answer decide(const Question& question, const Budget& budget);

}  // namespace mepcheck
