// C lets a pointer move only within its array. But a pointer to bytes may cross all of its variable, and one that is
// cast from a struct looks just like one to the struct's first member. In any such doubt the pointer may point anywhere
// in the variable. So may one into an array of at most one element, which is how a struct is given an open end.
#include "mepcheck/firmware/code/spots.hpp"

#include <algorithm>

namespace mepcheck::firmware {
namespace {

/// `spot` with the bounds within which steps of `element` bytes keep it.
Spot in_its_array(const Program& program, Spot spot, std::uint32_t element) {
  const Global* const variable = variable_at(program, spot);
  if (variable == nullptr || element <= 1) return spot.whole();
  const std::uint32_t here = offset_of(spot.address);
  const bool moved_before = spot.to > 0;
  std::uint32_t from = here;
  std::uint32_t to = here;
  std::uint32_t longest_from_here = 0;
  for (const Extent& one : variable->extents) {
    if (one.offset == here && one.size == 0) return spot.whole();
    if (one.offset == here) longest_from_here = std::max(longest_from_here, one.size);
    // The end of one array is also the start of the next member.
    if (one.element != element || here < one.offset || here > one.offset + one.size) continue;
    if (one.size == element) return spot.whole();
    // A pointer that has moved in a struct's first member may since have been cast to the struct.
    if (moved_before && one.offset <= spot.from && spot.to <= one.offset + one.size) {
      spot.from = one.offset;
      spot.to = one.offset + one.size;
    }
    from = std::min(from, one.offset);
    to = std::max(to, one.offset + one.size);
  }
  if (from == to) return spot.whole();
  if (moved_before) return spot;
  return here + longest_from_here > to ? spot.whole() : Spot{nullptr, spot.address, false, from, to};
}

void add_elements(const Spot& one, std::uint32_t element, Spots& all) {
  const std::uint32_t here = offset_of(one.address);
  for (std::uint32_t offset = here - (here - one.from) / element * element; offset <= one.to; offset += element)
    all.insert({one.local, one.address - here + offset, false, one.from, one.to});
}

}  // namespace

const Global* variable_at(const Program& program, const Spot& spot) {
  const std::size_t index = slot_of(spot.address) - kFirstGlobalSlot;
  return spot.local == nullptr && index < program.globals.size() ? &program.globals[index] : nullptr;
}

std::uint32_t size_at(const Program& program, const Spot& spot) {
  if (spot.local != nullptr) return spot.local->size;
  const Global* const variable = variable_at(program, spot);
  return variable == nullptr ? 0 : static_cast<std::uint32_t>(variable->bytes.size());
}

void add_moved(const Program& program, const Spot& base, const Instruction& at, Spots& all) {
  const Operand& index = at.operands[1];
  const bool fixed = index.number == Operand::kConstant;
  const bool typed = at.text == "member" || at.count > 0;
  const std::int64_t bytes = fixed ? as_signed(index.value, index.width) * at.size : 0;
  const std::int64_t here = offset_of(base.address);
  const std::int64_t size = size_at(program, base);
  if (base.anywhere || at.size == 0 || (fixed && bytes == 0 && !typed)) {
    all.insert(base);
    return;
  }
  if (at.count == 1 && !fixed) {
    all.insert(base.whole());
    return;
  }
  if (typed) {
    if (here >= (base.to > 0 ? base.to : size)) return;  // just past an array there is no member
    const auto end = static_cast<std::uint32_t>(std::min(here + std::int64_t{at.count} * at.size, size));
    if (!fixed) add_elements({base.local, base.address, false, static_cast<std::uint32_t>(here), end}, at.size, all);
    if (fixed && here + bytes >= 0 && here + bytes <= size) all.insert(base.plus(bytes));
    return;
  }
  Spot moving = in_its_array(program, base, at.size);
  if (moving.anywhere) {
    all.insert(moving);
  } else if (!fixed) {
    add_elements(moving, at.size, all);
  } else if (here + bytes >= moving.from && here + bytes <= moving.to) {
    moving.address += static_cast<Address>(bytes);
    all.insert(moving);
  }
}

}  // namespace mepcheck::firmware
