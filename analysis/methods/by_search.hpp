// The exhaustive searches, as findings.
#pragma once

#include "mepcheck/analysis/methods/inquiry.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

/// The plain explorer is a part of the engine `explorer`, and goes by that name unless it was asked for by its own.
const char* plain_explorer_name(const Question& question);

void search_dense_liveness(Inquiry& inquiry, const Budget& budget);
void search_dense_rounds(Inquiry& inquiry, const Budget& budget);
void search_explicit_liveness(Inquiry& inquiry, const Budget& budget);
void search_explicit_rounds(Inquiry& inquiry, const Budget& budget);
void search_explicit_settling(Inquiry& inquiry, const Budget& budget);
void search_forests(Inquiry& inquiry, const Budget& budget);

}  // namespace mepcheck
