#include "mepcheck/smt/windows/differences.hpp"

#include <algorithm>

namespace mepcheck {

void Differences::add(std::vector<Literal> clause) {
  if (std::ranges::count(clause, kTrue) > 0) return;
  std::erase(clause, kFalse);
  clauses_.push_back(std::move(clause));
}

Differences::InstantId Differences::instant(Instant range) {
  instants_.push_back(std::move(range));
  return static_cast<InstantId>(instants_.size()) - 1;
}

Literal Differences::both(Literal a, Literal b) {
  if (a == kFalse || b == kTrue || a == b) return a;
  if (b == kFalse || a == kTrue) return b;
  const Literal result = fresh();
  add({-result, a});
  add({-result, b});
  return result;
}

// Most bounds are between instants whose ranges decide them, and those need no arithmetic.
Literal Differences::within(InstantId later, InstantId earlier, const Time& most, bool strictly) {
  const Instant& a = instants_[later];
  const Instant& b = instants_[earlier];
  const Time least_difference = a.from - b.until;
  const Time most_difference = a.until - b.from;
  if (most < least_difference || (most == least_difference && (strictly || !b.closed))) return kFalse;
  const bool always = most > most_difference || (most == most_difference && !(strictly && a.closed));

  const auto [known, added] = guards_.try_emplace({later, earlier, most, strictly});
  if (!added) return known->second;
  if (always) return known->second = both(a.exists, b.exists);
  const Literal guard = fresh();
  add({-guard, a.exists});
  add({-guard, b.exists});
  bounds_.push_back({guard, later, earlier, most, strictly});
  return known->second = guard;
}

}  // namespace mepcheck
