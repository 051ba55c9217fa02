// The methods that need no search: the theorems, as findings.
#pragma once

#include "mepcheck/analysis/methods/inquiry.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

void argue_scope(Inquiry& inquiry, const Budget& budget);
void argue_from_stock_rules(Inquiry& inquiry, const Budget& budget);
void argue_steady_state(Inquiry& inquiry, const Budget& budget);
void argue_settling_theorems(Inquiry& inquiry, const Budget& budget);
void try_extreme_rounds(Inquiry& inquiry, const Budget& budget);

/// What the rules of the stock cell give on any graph, connected or not.
Findings stock_rule_findings();

/// Whether the judge finds `properties` proved by the theorems alone, for stock cells on any graph of this shape.
bool theorems_prove(const Timing& timing, const Shape& shape, const std::vector<Property>& properties);

}  // namespace mepcheck
