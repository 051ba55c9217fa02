#include "mepcheck/firmware/code/access.hpp"

#include <algorithm>

namespace mepcheck::firmware {
namespace {

constexpr std::size_t kMostAddresses = 4096;

std::uint32_t bytes_of(unsigned width) { return (width + 7) / 8; }

bool is_global(Address address) { return slot_of(address) >= kFirstGlobalSlot && slot_of(address) < kFirstStackSlot; }

void note_bytes(std::set<Address>& list, Address address, std::uint32_t bytes) {
  for (std::uint32_t byte = 0; is_global(address) && byte < bytes; ++byte) list.insert(address + byte);
}

}  // namespace

void Accesses::fault(Way& way, Term condition, Fault::Kind kind, const std::string& what, const Instruction& at) {
  const Term when = terms_.both(way.guard, condition);
  if (!terms_.is(when, 0)) outcome_.faults.push_back({kind, when, what, at.place});
  // Otherwise the guard stays as it is. That costs nothing, since what follows a fault means nothing.
  if (terms_.is(condition, 1)) way.guard = terms_.truth(false);
}

Term Accesses::allocate(Way& way, const Instruction& at) {
  if (kFirstStackSlot + way.memory.stack_depth() == kFunctionSlot) {
    fault(way, terms_.truth(true), Fault::kUnmodelled, "so many local variables at once", at);
    return terms_.constant(0, kPointerBits);
  }
  // Unset bytes may be copied, and hold anything. To read a plain scalar that is unset is a fault of its own.
  std::vector<Term> unset;
  while (unset.size() < at.size) unset.push_back(at.text == "aggregate" ? terms_.input(8) : terms_.constant(0, 8));
  // Slots are taken in turn, so that a pointer to a local that has gone leads nowhere.
  do {
    last_slot_ = last_slot_ + 1 == kFunctionSlot ? kFirstStackSlot : last_slot_ + 1;
  } while (way.memory.is_live(last_slot_));
  way.memory.push(last_slot_, unset);
  local_kinds_[last_slot_] = at.text;
  return terms_.constant(slot_address(last_slot_), kPointerBits);
}

void Accesses::forget(Way& way, Address address) {
  const std::uint32_t slot = slot_of(address);
  if (terms_.is(way.memory.was_set(slot), 0)) return;
  for (std::uint32_t byte = 0; local_kinds_.at(slot) == "aggregate" && byte < way.memory.size_of(slot); ++byte)
    way.memory.store(address + byte, terms_.input(8));
  way.memory.forget(slot);
}

const std::set<Address>& Accesses::addresses(Term pointer) {
  if (const auto found = addresses_.find(pointer); found != addresses_.end()) return found->second;
  const Node node = terms_[pointer];
  std::set<Address> all;
  if (node.op == Op::constant) all.insert(static_cast<Address>(node.value));
  if (node.op == Op::select) {
    all = addresses(node.operands[1]);
    all.merge(std::set(addresses(node.operands[2])));
  }
  return addresses_.emplace(pointer, std::move(all)).first->second;
}

Term Accesses::index(Way& way, Term base, Term index, const Instruction& at) {
  const Term wide_index = terms_.resized(index, kPointerBits, Op::sext);
  const Term distance = terms_.binary(Op::mul, wide_index, terms_.constant(at.size, kPointerBits));
  const Term result = terms_.binary(Op::add, base, distance);
  if (result == base) return base;

  // No object is so large that a longer step could stay within it, and such a step could reach another object here.
  const auto farthest = static_cast<Bits>(kLargestObject / std::max(at.size, 1U));
  const Term shifted = terms_.binary(Op::add, wide_index, terms_.constant(farthest, kPointerBits));
  fault(way, terms_.binary(Op::ult, terms_.constant(2 * farthest, kPointerBits), shifted), Fault::kUndefined,
        "a pointer that leaves its variable", at);
  if (terms_.known(result)) return result;

  auto lowest = -static_cast<std::int64_t>(farthest);
  auto highest = static_cast<std::int64_t>(farthest);
  if (at.count > 0 || terms_.most(wide_index) <= farthest) lowest = 0;
  if (at.count > 0) highest = at.count - 1;
  if (lowest == 0) highest = std::min(highest, static_cast<std::int64_t>(terms_.most(wide_index)));
  if (const auto step = terms_.known(wide_index)) lowest = highest = as_signed(*step, kPointerBits);
  std::set<Address> reached;
  for (const Address start : addresses(base)) {
    for (std::int64_t step = lowest; step <= highest && reached.size() < kMostAddresses; ++step) {
      const auto address = static_cast<Address>(start + step * at.size);
      if (slot_of(address) == slot_of(start) && way.memory.holds(address, 0)) reached.insert(address);
    }
  }
  addresses_[result].merge(reached);
  return result;
}

bool Accesses::is_usable(const Way& way, Address address, Access access) const {
  if (!way.memory.holds(address, access.bytes) || address % access.alignment != 0) return false;
  return !access.writes || !is_global(address) || !program_.globals[slot_of(address) - kFirstGlobalSlot].constant;
}

Term Accesses::within_objects(const Way& way, Term pointer, Access access) {
  Term inside = terms_.truth(false);
  for (const std::uint32_t slot : way.memory.live_slots()) {
    if (!is_usable(way, slot_address(slot), access)) continue;
    const Term offset = terms_.binary(Op::sub, pointer, terms_.constant(slot_address(slot), kPointerBits));
    const Term starts = terms_.constant(way.memory.size_of(slot) - access.bytes + 1, kPointerBits);
    inside = terms_.either(inside, terms_.binary(Op::ult, offset, starts));
  }
  const Term remainder = terms_.binary(Op::bit_and, pointer, terms_.constant(access.alignment - 1, kPointerBits));
  return terms_.both(inside, terms_.equals(remainder, 0));
}

std::vector<Address> Accesses::usable(Way& way, Term pointer, Access access, const Instruction& at) {
  // A wider alignment than that of any scalar is only a hint, which our own addresses need not meet.
  access.alignment = std::clamp<std::uint32_t>(access.alignment, 1, sizeof(Bits));
  std::vector<Address> found;
  Term listed = terms_.truth(false);
  for (const Address address : addresses(pointer)) {
    if (!is_usable(way, address, access)) continue;
    found.push_back(address);
    if (!access.writes) note_bytes(outcome_.loaded, address, access.bytes);
    listed = terms_.either(listed, terms_.equals(pointer, address));
    const std::string problem =
        is_global(address) ? program_.globals[slot_of(address) - kFirstGlobalSlot].unmodelled : "";
    if (!problem.empty()) fault(way, terms_.equals(pointer, address), Fault::kUnmodelled, problem, at);
  }
  if (terms_.is(listed, 1)) return found;
  const std::string kind = access.writes ? "a write" : "a read";
  const Term null = terms_.binary(Op::ult, pointer, terms_.constant(slot_address(kFirstGlobalSlot), kPointerBits));
  fault(way, null, Fault::kUndefined, kind + " through a null pointer", at);
  fault(way, terms_.negation(within_objects(way, pointer, access)), Fault::kUndefined,
        kind + " that is outside every variable that allows it, or is not aligned", at);
  fault(way, terms_.negation(listed), Fault::kUnmodelled, "a pointer whose target is not known", at);
  return found;
}

void Accesses::require_value(Way& way, Term pointer, Address address, const Instruction& at) {
  if (is_global(address)) return;
  const std::string& kind = local_kinds_.at(slot_of(address));
  const Term unset =
      terms_.both(terms_.equals(pointer, address), terms_.negation(way.memory.was_set(slot_of(address))));
  if (kind == "variable") fault(way, unset, Fault::kUndefined, "a read of a local variable that has no value", at);
  // That is undefined only if the caller uses the result.
  if (kind == "unnamed") fault(way, unset, Fault::kUnmodelled, "a function that ends without a value to return", at);
}

Term Accesses::load(Way& way, Term pointer, const Instruction& at) {
  const unsigned width = at.results[0].width;
  std::optional<Term> value;
  for (const Address address : usable(way, pointer, {bytes_of(width), at.size, false}, at)) {
    require_value(way, pointer, address, at);
    const Term here = way.memory.load(address, bytes_of(width));
    value = value ? terms_.select(terms_.equals(pointer, address), here, *value) : here;
  }
  return value ? terms_.resized(*value, width) : terms_.constant(0, width);
}

void Accesses::store(Way& way, Term pointer, Term value, const Instruction& at) {
  const std::uint32_t bytes = bytes_of(terms_.width(value));
  const std::vector<Address> targets = usable(way, pointer, {bytes, at.size, true}, at);
  for (const Address address : targets) {
    const Term hit = targets.size() == 1 ? terms_.truth(true) : terms_.equals(pointer, address);
    const Term whole = terms_.resized(value, 8 * bytes);
    way.memory.store(address, targets.size() == 1 ? whole : terms_.select(hit, whole, way.memory.load(address, bytes)));
    note_bytes(outcome_.stored, address, bytes);
  }
}

std::optional<std::uint32_t> Accesses::known_length(Way& way, Term bytes, const Instruction& at) {
  const std::optional<Bits> length = terms_.known(bytes);
  if (!length)
    fault(way, terms_.truth(true), Fault::kUnmodelled, "a copy or fill whose length depends on the state", at);
  if (!length || *length == 0) return std::nullopt;
  return static_cast<std::uint32_t>(*length);
}

void Accesses::copy(Way& way, Term to, Term from, Term bytes, const Instruction& at) {
  const auto length = known_length(way, bytes, at);
  if (!length) return;
  if (at.text == "apart") {
    const auto just_above = [&](Term high, Term low) {
      const Term gap = terms_.binary(Op::sub, terms_.binary(Op::sub, high, low), terms_.constant(1, kPointerBits));
      return terms_.binary(Op::ult, gap, terms_.constant(*length - 1, kPointerBits));
    };
    fault(way, terms_.either(just_above(to, from), just_above(from, to)), Fault::kUndefined,
          "a memcpy between places that overlap", at);
  }
  const std::vector<Address> sources = usable(way, from, {*length, 1, false}, at);
  const std::vector<Address> targets = usable(way, to, {*length, 1, true}, at);
  if (sources.size() * targets.size() > kMostAddresses) {
    fault(way, terms_.truth(true), Fault::kUnmodelled, "a copy between so many possible places", at);
    return;
  }
  const Memory before = way.memory;
  for (const Address source : sources) {
    for (const Address target : targets) {
      Memory after = before;
      after.copy(target, source, *length);
      if (source != sources[0] || target != targets[0])
        after.join(terms_.both(terms_.equals(from, source), terms_.equals(to, target)), way.memory);
      way.memory = std::move(after);
      note_bytes(outcome_.stored, target, *length);
    }
  }
}

void Accesses::fill(Way& way, Term to, Term value, Term bytes, const Instruction& at) {
  const auto length = known_length(way, bytes, at);
  if (!length) return;
  const std::vector<Address> targets = usable(way, to, {*length, 1, true}, at);
  const Memory before = way.memory;
  for (const Address target : targets) {
    Memory after = before;
    for (std::uint32_t byte = 0; byte < *length; ++byte) after.store(target + byte, terms_.resized(value, 8));
    if (target != targets[0]) after.join(terms_.equals(to, target), way.memory);
    way.memory = std::move(after);
    note_bytes(outcome_.stored, target, *length);
  }
}

}  // namespace mepcheck::firmware
