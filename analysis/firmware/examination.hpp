#pragma once

#include <map>
#include <memory>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/counterexamples/firmware/scenario.hpp"
#include "mepcheck/firmware/firmware.hpp"
#include "mepcheck/smt/firmware/conduct.hpp"
#include "mepcheck/smt/firmware/contract.hpp"

namespace mepcheck::firmware {

/// What Z3 finds of the code for one number of ports. It does not depend on the graph, so the firmware remembers it.
struct Examination {
  Conduct conduct;
  ContractProof proof;     ///< attempted only if the conduct is clean
  bool cut_short = false;  ///< the budget ended during the proof
};

/// What to do about a remembered proof that was cut short.
enum class CutShort { keep, try_again };

Wiring wiring_for(const Question& question);

/// For each number of ports that a live cell has. It stops at the first that has a fault.
std::map<std::size_t, std::shared_ptr<const Examination>> examine(const Question& question, const Budget& budget,
                                                                  CutShort cut_short = CutShort::keep);

}  // namespace mepcheck::firmware
