#pragma once

#include <optional>
#include <set>

#include "mepcheck/firmware/code/memory.hpp"
#include "mepcheck/firmware/code/outcome.hpp"

namespace mepcheck::firmware {

/// Bytes of variables that the code has a store for after `mep_init`, whether or not a run gets there.
struct Writes {
  /// All that it may have. A proof allows for anything in these.
  std::set<Address> possibly;
  /// The same, but for those that only a later call of `mep_init` writes.
  std::set<Address> outside_init;
  /// Those for which there is a store with no other target. A counterexample may have anything in these.
  std::set<Address> surely;
  /// The address of some other byte that the handlers read goes where it cannot be followed.
  std::optional<Fault> doubt;
};

/// Pointers in variables are taken from `initialised`.
Writes writes_of(const Program& program, const Memory& initialised, Terms& terms);

}  // namespace mepcheck::firmware
