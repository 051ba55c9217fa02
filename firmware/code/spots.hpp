// Where a pointer can point, whatever the state.
#pragma once

#include <set>

#include "mepcheck/firmware/code/program.hpp"

namespace mepcheck::firmware {

/// A byte of a variable, or of a local that is named by the instruction which allocates it.
struct Spot {
  const Instruction* local = nullptr;
  Address address = 0;    ///< the offset, for a local
  bool anywhere = false;  ///< it stands for every byte of that variable, and `address` is the first
  /// The offsets of the array that the pointer moves in. Both are 0 if it has not moved.
  std::uint32_t from = 0, to = 0;

  [[nodiscard]] Spot whole() const {
    if (slot_of(address) == kFunctionSlot) return *this;
    return {local, address - offset_of(address), true};
  }
  [[nodiscard]] Spot plus(std::int64_t bytes) const {
    return anywhere ? *this : Spot{local, static_cast<Address>(address + bytes)};
  }
  auto operator<=>(const Spot&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
};
using Spots = std::set<Spot>;

/// Where a pointer leads that comes from a device, or from code that cannot be followed.
inline constexpr Spot kOutside{nullptr, 0, true};

/// Null for a local, a function, or a number that is no address.
const Global* variable_at(const Program& program, const Spot& spot);
/// Of the variable or local, or 0.
std::uint32_t size_at(const Program& program, const Spot& spot);

/// Adds the spots to which the `index` instruction `at` can take `base`.
void add_moved(const Program& program, const Spot& base, const Instruction& at, Spots& all);

}  // namespace mepcheck::firmware
