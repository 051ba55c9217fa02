#pragma once

#include <map>
#include <set>
#include <string>

#include "mepcheck/firmware/code/memory.hpp"
#include "mepcheck/firmware/code/program.hpp"

namespace mepcheck::firmware {

/// Bytes of variables that the code has a store for after `mep_init`, whether or not a run gets there.
struct Writes {
  /// All that it may have. A proof allows for anything in these.
  std::set<Address> possibly;
  /// The same, but for those that only a later call of `mep_init` writes.
  std::set<Address> outside_init;
  /// Those for which there is a store with no other target. A counterexample may have anything in these.
  std::set<Address> surely;
  /// The variables whose address goes where it cannot be followed, and the place at which it does.
  std::map<const Global*, std::string> given_away;
};

/// Pointers in variables are taken from `initialised`.
Writes writes_of(const Program& program, const Memory& initialised, Terms& terms);

}  // namespace mepcheck::firmware
