// Where the lifted code's objects lie. The lifter and the executor share this, and the code cannot tell: turning a
// pointer into a number is refused.
#pragma once

#include <cstdint>

namespace mepcheck::firmware {

using Address = std::uint32_t;

/// Each object has a slot of its own, far larger than itself, so an address names its object. Slot 0 holds null.
inline constexpr unsigned kSlotBits = 20;
inline constexpr std::uint32_t kLargestObject = 1U << 16U;
inline constexpr std::uint32_t kFirstGlobalSlot = 1;
inline constexpr std::uint32_t kFirstStackSlot = 2048;
inline constexpr std::uint32_t kFunctionSlot = 4095;
inline constexpr unsigned kPointerBits = 32;

constexpr Address slot_address(std::uint32_t slot) { return slot << kSlotBits; }
constexpr std::uint32_t slot_of(Address address) { return address >> kSlotBits; }
constexpr std::uint32_t offset_of(Address address) { return address - slot_address(slot_of(address)); }

}  // namespace mepcheck::firmware
