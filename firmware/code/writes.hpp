#pragma once

#include <optional>
#include <set>

#include "mepcheck/firmware/code/memory.hpp"
#include "mepcheck/firmware/code/outcome.hpp"

namespace mepcheck::firmware {

struct Writes {
  /// The bytes of variables for which any code but that of `mep_init` has a store, whether or not a run gets there.
  std::set<Address> bytes;
  std::set<Address> surely;  ///< those of them that do not rest on a guess at how far a pointer goes
  /// Code that cannot be modelled gets the address of some other byte that the handlers read, and might write it.
  std::optional<Fault> doubt;
};

/// Pointers in variables are taken from `initialised`.
Writes writes_of(const Program& program, const Memory& initialised, Terms& terms);

}  // namespace mepcheck::firmware
