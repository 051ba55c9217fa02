// Proves that one cell's code, once it has recovered, keeps the stock rules against any signals on any port.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/firmware/board/course.hpp"
#include "mepcheck/smt/firmware/symbolic.hpp"

namespace mepcheck::firmware {

/// After a trigger, in steps of the counter.
struct Thresholds {
  Bits restored = 0, timeout = 0;
};

struct Contract {
  Thresholds by_alarm, by_signal;
  Bits recovery = 0;             ///< from any state, in steps
  std::optional<Bits> power_on;  ///< the same from `mep_init`, if that is known
};

/// What could not be proved.
struct Breach {
  std::string what;
  std::optional<Call> call;   ///< in which it went wrong, from a state that may be out of reach
  std::vector<Bits> moments;  ///< ticks after a trigger at which a signal may show it
};

struct ContractProof {
  std::optional<Contract> contract;
  Breach breach;
};

/// It holds only if `examine_conduct` finds nothing.
ContractProof prove_contract(SymbolicCell& cell);

/// Just after a timeout, or else as near to one as the code gets from power-on.
Board after_timeout(const Machine& machine);

}  // namespace mepcheck::firmware
