// The methods that prove one cell, and then use what is known of the stock cell.
#pragma once

#include "mepcheck/analysis/methods/inquiry.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

void prove_by_table_contract(Inquiry& inquiry, const Budget& budget);
void prove_by_firmware_contract(Inquiry& inquiry, const Budget& budget);

}  // namespace mepcheck
