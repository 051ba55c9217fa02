#include "mepcheck/firmware/code/memory.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck::firmware {

Memory::Memory(const Program& program, Terms& terms) : terms_(&terms) {
  for (const Global& global : program.globals) {
    Object object{{}, terms.truth(true)};
    for (const std::uint8_t byte : global.bytes) object.bytes.push_back({terms.constant(byte, 8), 0});
    globals_.push_back(std::make_shared<Object>(std::move(object)));
  }
}

void Memory::push(std::uint32_t slot, const std::vector<Term>& unset) {
  invariant(slot >= kFirstStackSlot && slot < kFunctionSlot && !is_live(slot),
            "a new local gets a free slot of the stack");
  Object object{{}, terms_->truth(false), slot};
  for (const Term byte : unset) object.bytes.push_back({byte, 0});
  stack_.push_back(std::make_shared<Object>(std::move(object)));
}

const std::shared_ptr<Memory::Object>* Memory::find(std::uint32_t slot) const {
  if (slot >= kFirstStackSlot) {
    const auto found =
        std::find_if(stack_.rbegin(), stack_.rend(), [&](const auto& object) { return object->slot == slot; });
    return found == stack_.rend() ? nullptr : &*found;
  }
  if (slot < kFirstGlobalSlot || slot - kFirstGlobalSlot >= globals_.size()) return nullptr;
  return &globals_[slot - kFirstGlobalSlot];
}

Memory::Object& Memory::own_object(std::uint32_t slot) {
  std::shared_ptr<Object>& shared =
      slot >= kFirstStackSlot ? stack_[find(slot) - stack_.data()] : globals_[slot - kFirstGlobalSlot];
  if (shared.use_count() > 1) shared = std::make_shared<Object>(*shared);
  return *shared;
}

std::uint32_t Memory::size_of(std::uint32_t slot) const {
  return find(slot) == nullptr ? 0 : static_cast<std::uint32_t>(object(slot).bytes.size());
}

bool Memory::holds(Address address, std::uint32_t bytes) const {
  return find(slot_of(address)) != nullptr && std::uint64_t{offset_of(address)} + bytes <= size_of(slot_of(address));
}

std::vector<std::uint32_t> Memory::live_slots() const {
  std::vector<std::uint32_t> slots;
  for (std::uint32_t i = 0; i < globals_.size(); ++i) slots.push_back(kFirstGlobalSlot + i);
  for (const auto& object : stack_) slots.push_back(object->slot);
  return slots;
}

std::uint32_t Memory::run_at(const Object& object, std::uint32_t offset) const {
  const Term whole = object.bytes[offset].whole;
  const std::uint32_t length = terms_->width(whole) / 8;
  for (std::uint32_t place = 0; place < length; ++place) {
    if (offset + place >= object.bytes.size() || object.bytes[offset + place] != Byte{whole, place}) return 1;
  }
  return length;
}

Term Memory::load(Address address, std::uint32_t bytes) const {
  invariant(bytes >= 1 && bytes <= sizeof(Bits) && holds(address, bytes), "a load lies within its object");
  const Object& from = object(slot_of(address));
  const std::uint32_t offset = offset_of(address);
  const Term first = from.bytes[offset].whole;
  if (terms_->width(first) == 8 * bytes && run_at(from, offset) == bytes) return first;
  Term value = terms_->constant(0, 8 * bytes);
  for (std::uint32_t i = 0; i < bytes; ++i) {
    const auto [whole, place] = from.bytes[offset + i];
    const Term lowered = terms_->binary(Op::lshr, whole, terms_->constant(8 * place, terms_->width(whole)));
    const Term byte = terms_->resized(terms_->resized(lowered, 8), 8 * bytes);
    value = terms_->binary(Op::bit_or, value, terms_->binary(Op::shl, byte, terms_->constant(8 * i, 8 * bytes)));
  }
  return value;
}

void Memory::store(Address address, Term value) {
  const std::uint32_t bytes = terms_->width(value) / 8;
  invariant(terms_->width(value) % 8 == 0 && holds(address, bytes), "a store lies within its object");
  Object& to = own_object(slot_of(address));
  for (std::uint32_t place = 0; place < bytes; ++place) to.bytes[offset_of(address) + place] = {value, place};
  to.was_set = terms_->truth(true);
}

void Memory::copy(Address to, Address from, std::uint32_t bytes) {
  invariant(holds(to, bytes) && holds(from, bytes), "a copy lies within its objects");
  const auto first = object(slot_of(from)).bytes.begin() + offset_of(from);
  const std::vector<Byte> moved(first, first + bytes);
  Object& target = own_object(slot_of(to));
  std::ranges::copy(moved, target.bytes.begin() + offset_of(to));
  target.was_set = terms_->truth(true);
}

void Memory::join_object(std::uint32_t slot, Term condition, const Memory& other) {
  const Object ours = object(slot);
  const Object& theirs = other.object(slot);
  invariant(ours.bytes.size() == theirs.bytes.size(), "two ways that meet have the same objects");
  for (std::uint32_t offset = 0; offset < ours.bytes.size();) {
    const std::uint32_t length = std::max(run_at(ours, offset), run_at(theirs, offset));
    const auto same_from = [offset](const Object& object) { return object.bytes.begin() + offset; };
    if (!std::equal(same_from(ours), same_from(ours) + length, same_from(theirs))) {
      const Address address = slot_address(slot) + offset;
      store(address, terms_->select(condition, load(address, length), other.load(address, length)));
    }
    offset += length;
  }
  own_object(slot).was_set = terms_->select(condition, ours.was_set, theirs.was_set);
}

void Memory::join(Term condition, const Memory& other) {
  invariant(stack_.size() == other.stack_.size(), "two ways that meet are in the same function");
  for (const std::uint32_t slot : live_slots()) {
    if (*find(slot) != *other.find(slot)) join_object(slot, condition, other);
  }
}

bool Memory::operator==(const Memory& other) const {
  const auto alike = [](const std::shared_ptr<Object>& a, const std::shared_ptr<Object>& b) {
    return a == b || *a == *b;
  };
  return std::ranges::equal(globals_, other.globals_, alike) && std::ranges::equal(stack_, other.stack_, alike);
}

}  // namespace mepcheck::firmware
