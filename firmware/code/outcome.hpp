#pragma once

#include <set>
#include <string>
#include <vector>

#include "mepcheck/firmware/code/addresses.hpp"
#include "mepcheck/firmware/code/term.hpp"

namespace mepcheck::firmware {

/// Where a handler goes wrong. Of those that hold in some state, the first in the list is the one that happens, and all
/// else that the handler is said to do in that state means nothing.
struct Fault {
  enum Kind {
    kUndefined,
    kNeverReturns,
    kUnmodelled,  ///< no fault of the code, but it keeps the code from being proved
  };
  Kind kind;
  Term when;
  std::string what;
  std::string place;
};

/// A line of the source, and when the handler runs it.
struct Visit {
  Term when;
  std::string place;
  bool decides = false;  ///< it branches on the state
  bool sends = false;
};

inline constexpr unsigned kSendCountBits = 16;

/// What one call of a handler does to the board.
struct Outcome {
  std::vector<Term> sends;  ///< for each port, how many signals
  Term sets_alarm = 0;
  Term alarm = 0;  ///< the register afterwards
  std::vector<Fault> faults;
  std::vector<Visit> visits;  ///< in the order in which they happen
  std::set<Address> stored;   ///< the bytes of variables that it may store to
  std::set<Address> loaded;   ///< and those that it may read
};

}  // namespace mepcheck::firmware
