#include "mepcheck/checker/fast/tick_rules.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

/// The places that a tick brings to one from `first` to `last`.
PlaceSet places_aging_into(Ticks first, Ticks last) { return (PlaceSet{1} << last) - (PlaceSet{1} << (first - 1)); }

/// Removes the groups that `cell` is a neighbour of, and returns all their neighbours.
CellSet take_groups_beside(std::vector<CellSet>& groups, CellSet cell) {
  const auto beside = [cell](CellSet group) { return (group & cell) != 0; };
  CellSet neighbours = 0;
  for (const CellSet group : groups) {
    if (beside(group)) neighbours |= group;
  }
  std::erase_if(groups, beside);
  return neighbours;
}

}  // namespace

bool TickRules::Context::operator<(const Context& other) const {
  const auto fields = [](const Context& c) {
    return std::tie(c.next_cell, c.unquiet, c.beside_due, c.beside_exposed, c.beside_cause, c.waiting);
  };
  return fields(*this) < fields(other);
}

TickRules::TickRules(const Ring& ring, std::vector<CellSet> neighbours)
    : ring_(ring), neighbours_(std::move(neighbours)), contexts_(1), choices_(1) {
  const ContextId start = number({});
  invariant(start == kStart, "the start is numbered after the broken context");
}

const TickRules::Choices& TickRules::learn(ContextId context) {
  auto choices = std::make_unique<Choices>();
  Role triggered = role_at(0);
  choices->timeout = after(context, triggered);
  triggered.needs_cause = true;
  choices->signal = after(context, triggered);

  std::vector<Band>& bands = choices->bands;
  ContextId next = kBroken;
  for (int place = 1; place < ring_.size(); ++place) {
    if (place == 1 || role_at(place) != role_at(place - 1)) next = after(context, role_at(place));
    if (next == kBroken) continue;
    const bool restores_early = place == ring_.restoration() && ring_.may_restore(place - 1);
    const bool adjoins = !bands.empty() && bands.back().end == place && bands.back().context == next;
    if (adjoins && !restores_early && !bands.back().restores_early) {
      ++bands.back().end;
    } else {
      bands.push_back({place, place + 1, next, restores_early});
    }
  }
  if (ring_.size() <= kMostLeafPlaces) add_place_sets(*choices);
  choices_[context] = std::move(choices);
  return *choices_[context];
}

void TickRules::add_place_sets(Choices& choices) const {
  const TickBounds& b = ring_.b;
  for (const Band& band : choices.bands) {
    choices.aging |= places_aging_into(band.first, band.end - 1);
    if (band.restores_early) choices.restoring = places_aging_into(b.excited_min, b.excited_max);
  }
  if (choices.timeout != kBroken) choices.triggering |= places_aging_into(b.excited_max + b.restored_min, ring_.size());
  if (choices.signal != kBroken) choices.triggering |= places_aging_into(b.excited_min, ring_.size());
}

TickRules::Role TickRules::role_at(int place) const {
  return {ring_.restored(place), ring_.exposed(place), ring_.signalling(place), ring_.due(place)};
}

TickRules::ContextId TickRules::after(ContextId context, Role role) {
  const std::optional<Context> next = read(contexts_[context], role);
  return next ? number(*next) : kBroken;
}

std::optional<TickRules::Context> TickRules::read(Context context, Role role) const {
  invariant(context.next_cell < std::ssize(neighbours_), "each cell is read once");
  const CellSet self = CellSet{1} << context.next_cell;
  if (role.exposed && (context.beside_due & self) != 0) return std::nullopt;
  if (role.due && (context.beside_exposed & self) != 0) return std::nullopt;
  if (role.due) context.beside_due |= neighbours_[context.next_cell];
  if (role.exposed) context.beside_exposed |= neighbours_[context.next_cell];
  if (!role.restored) context.unquiet = true;
  follow_causes(context, role);

  ++context.next_cell;
  const CellSet later = ~CellSet{0} << context.next_cell;
  context.beside_due &= later;
  context.beside_exposed &= later;
  context.beside_cause &= later;
  for (CellSet& group : context.waiting) {
    group &= later;
    if (group == 0) return std::nullopt;
  }
  if (context.next_cell == std::ssize(neighbours_) && !context.unquiet) return std::nullopt;
  // Groups with the same neighbours have the same fate.
  std::ranges::sort(context.waiting);
  context.waiting.erase(std::unique(context.waiting.begin(), context.waiting.end()), context.waiting.end());
  return context;
}

void TickRules::follow_causes(Context& context, Role role) const {
  const CellSet self = CellSet{1} << context.next_cell;
  const CellSet neighbours = neighbours_[context.next_cell];
  const bool waits = role.needs_cause && (context.beside_cause & self) == 0;
  if (!role.signalling) {
    if (waits) context.waiting.push_back(neighbours);
    return;
  }
  const CellSet beside_groups = take_groups_beside(context.waiting, self);
  if (waits) {
    context.waiting.push_back(neighbours | beside_groups);
    return;
  }
  context.beside_cause |= neighbours;
  if (ring_.signalling(0)) context.beside_cause |= beside_groups;
}

TickRules::ContextId TickRules::number(const Context& context) {
  const auto [entry, is_new] = numbers_.try_emplace(context, static_cast<ContextId>(contexts_.size()));
  if (is_new) {
    contexts_.push_back(context);
    choices_.emplace_back();
  }
  return entry->second;
}

}  // namespace mepcheck
