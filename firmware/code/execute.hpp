#pragma once

#include "mepcheck/firmware/code/memory.hpp"
#include "mepcheck/firmware/code/outcome.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck::firmware {

/// What a handler can see of its board.
struct BoardTerms {
  Term now, alarm;  ///< as wide as the counter
  unsigned ports;
};

/// Runs `handler` on every state at once, and leaves in `memory` what it holds afterwards.
Outcome execute(const Program& program, const Function& handler, const std::vector<Term>& arguments,
                const BoardTerms& board, Terms& terms, Memory& memory, const Budget& budget);

}  // namespace mepcheck::firmware
