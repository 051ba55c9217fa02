#include "mepcheck/analysis/logs/clocks/pairing.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

WideTicks ticks_apart(WideTicks a, WideTicks b) { return a < b ? b - a : a - b; }

struct TriggerPairing {
  WideTicks offset;
  std::ptrdiff_t pairs;
  std::ptrdiff_t unpaired;  // while both cells are logged

  [[nodiscard]] bool beats(const TriggerPairing& other) const {
    if (pairs - unpaired != other.pairs - other.unpaired) return pairs - unpaired > other.pairs - other.unpaired;
    return ticks_apart(offset, 0) < ticks_apart(other.offset, 0);
  }
};

std::ptrdiff_t triggers_between(TriggerTimes times, WideTicks from, WideTicks to) {
  return std::max<std::ptrdiff_t>(std::ranges::upper_bound(times, to) - std::ranges::lower_bound(times, from), 0);
}

TriggerPairing pairing_under(TriggerTimes times, WideTicks offset, TriggerTimes anchor, WideTicks radius) {
  const std::ptrdiff_t pairs = std::ssize(paired_lags(times, offset, anchor, radius));
  const WideTicks from = std::max(times.front() - offset, anchor.front()) - radius;
  const WideTicks to = std::min(times.back() - offset, anchor.back()) + radius;
  const std::ptrdiff_t both = triggers_between(times, from + offset, to + offset) + triggers_between(anchor, from, to);
  return {offset, pairs, both - 2 * pairs};
}

}  // namespace

std::vector<WideTicks> paired_lags(TriggerTimes times, WideTicks offset, TriggerTimes anchor, WideTicks radius) {
  std::vector<WideTicks> lags;
  std::size_t partner = 0;
  for (const WideTicks own : times) {
    const WideTicks time = own - offset;
    while (partner < anchor.size() && anchor[partner] < time - radius) ++partner;
    if (partner == anchor.size()) break;
    if (anchor[partner] > time + radius) continue;
    lags.push_back(time - anchor[partner]);
    ++partner;
  }
  return lags;
}

WideTicks median_lag(std::vector<WideTicks> lags) {
  invariant(!lags.empty(), "a median needs a value");
  const auto middle = lags.begin() + (std::ssize(lags) - 1) / 2;
  std::ranges::nth_element(lags, middle);
  return *middle;
}

std::optional<WideTicks> pairing_offset(TriggerTimes times, TriggerTimes anchor, WideTicks radius,
                                        std::optional<WideTicks> highest) {
  if (times.empty()) return std::nullopt;
  std::optional<TriggerPairing> best;
  std::optional<TriggerPairing> best_small;
  // Any one trigger may be out of step, or have no partner in the log, so several are tried.
  const std::size_t last = times.size() - 1;
  for (const std::size_t pivot : {std::size_t{0}, last / 4, last / 2, last - last / 4}) {
    for (const WideTicks partner : anchor) {
      const WideTicks offset = times[pivot] - partner;
      if (highest && offset > *highest) continue;
      const TriggerPairing pairing = pairing_under(times, offset, anchor, radius);
      if (!best || pairing.beats(*best)) best = pairing;
      if (ticks_apart(offset, 0) <= radius && (!best_small || pairing.beats(*best_small))) best_small = pairing;
    }
  }
  if (!best) return std::nullopt;
  const bool small_will_do =
      best_small && best_small->unpaired <= best->unpaired && 2 * best_small->pairs > best->pairs;
  return small_will_do ? best_small->offset : best->offset;
}

}  // namespace mepcheck
