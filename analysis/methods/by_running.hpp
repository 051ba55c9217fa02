// The methods that only try runs. They can refute anything, and prove nothing.
#pragma once

#include "mepcheck/analysis/methods/inquiry.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

void try_saved_traces(Inquiry& inquiry, const Budget& budget);
void fuzz_briefly(Inquiry& inquiry, const Budget& budget);
void fuzz_to_the_end(Inquiry& inquiry, const Budget& budget);

}  // namespace mepcheck
