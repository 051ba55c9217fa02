#pragma once

#include <vector>

#include "mepcheck/firmware/code/term.hpp"

namespace mepcheck::firmware {

/// `needed` has a mask of bits for each term. This adds every bit that can bear on one of them.
void spread_to_operands(const Terms& terms, std::vector<Bits>& needed);

}  // namespace mepcheck::firmware
