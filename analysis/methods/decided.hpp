#pragma once

#include "mepcheck/analysis/methods/facts.hpp"
#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct Decided {
  Answer answer;
  Findings findings;
};

/// The same as `decide`, for a method that builds on the findings about another system.
Decided decide_with_findings(const Question& question, const Budget& budget);

}  // namespace mepcheck
