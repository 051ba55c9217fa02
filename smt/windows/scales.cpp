// Why a small drift costs nothing. Round each time x of a real window to ⌊(x − φ)/unit⌋, with one offset φ for all.
// This keeps the order of events. A duration of n + δ ticks, with 0 ≤ δ < 1, becomes n + 1 for a share δ of the
// offsets, and n for the others. So a duration that is within whole-number bounds stays within them, and one that
// passes a bound by δ spoils a share δ of the offsets. If all such excesses in the window add up to less than one tick,
// some offset is left for which the rounded window keeps every bound of the grid. What the grid refutes, no real window
// can do.
//
// A phase is too long or too short, never both. So the grid is stretched a little, until a whole number of its ticks is
// midway between E⁻ and E⁺, which halves the excess.
#include "mepcheck/smt/windows/scales.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "mepcheck/model/grid.hpp"

namespace mepcheck {
namespace {

constexpr int kMostTicksInPhase = 1024;
constexpr int kFewTicksInPhase = 80;  // up to here, a coarser grid seldom saves more than it loses
constexpr int kTicksInCoarsestPhase = 12;
constexpr int kRefinement = 3;
constexpr int kMostPartsOfDelay = 64;
constexpr int kNearIsOneIn = 20;  // of a tick; a larger excess uses up the allowance on the smallest graphs

/// The nearest whole number if `ticks` is within `tolerance` of it, and otherwise the one below, or above.
Time whole_below(const Time& ticks, const Rational& tolerance) { return floor_of(ticks + tolerance); }
Time whole_above(const Time& ticks, const Rational& tolerance) { return ceil_of(ticks - tolerance); }

/// By how many ticks a duration from `least` to `most` can leave the range from `low` to `high`.
Rational overshoot(const Time& least, const Time& most, const Time& low, const Time& high, const Time& unit) {
  return std::max<Rational>({0, low - least / unit, most / unit - high});
}

/// Adds the grid of `unit` on which nearly whole bounds count as whole, if there are any, and then the plain one.
void add_scales(std::vector<Scale>& scales, const Bounds& real, const std::optional<Time>& chain, const Time& unit) {
  const std::optional<Scale> outer = grid_scale(real, chain, unit, 0);
  const Rational tolerance = fraction(1, kNearIsOneIn);
  const std::optional<Scale> near = grid_scale(real, chain, unit, tolerance);
  const auto key = [](const TriggerBounds& b) { return std::tie(b.dmin, b.excited_min, b.excited_max, b.timeout_min); };
  if (near && (!outer || key(near->bounds) != key(outer->bounds))) {
    const Time centred = (real.excited_min + real.excited_max) / (near->bounds.excited_min + near->bounds.excited_max);
    const std::optional<Scale> stretched = grid_scale(real, chain, centred, tolerance);
    const bool keeps_bounds =
        stretched && key(stretched->bounds) == key(near->bounds) && stretched->bounds.d == near->bounds.d;
    scales.push_back(keeps_bounds ? *stretched : *near);
  }
  if (outer) scales.push_back(*outer);
}

/// The coarsest fraction of d, or of a phase if there are no delays, on which all bounds are nearly whole.
std::optional<Time> natural_unit(const Bounds& real) {
  const Rational tolerance = fraction(1, kNearIsOneIn);
  const Time base = real.d > 0 ? real.d : real.excited_min;
  for (int parts = 1; parts <= kMostPartsOfDelay && real.excited_min * parts <= base * kMostTicksInPhase; ++parts) {
    const Time unit = base / parts;
    const std::array bounds{real.dmin, real.excited_min, real.excited_max, real.timeout_min()};
    const auto is_near = [&](const Time& bound) {
      return whole_below(bound / unit, tolerance) == whole_above(bound / unit, tolerance);
    };
    if (std::ranges::all_of(bounds, is_near)) return unit;
  }
  return std::nullopt;
}

}  // namespace

Time Scale::length_within(const Time& time) const {
  if (kind == Kind::dense) return time;
  return floor_of(time / unit) + (kind == Kind::exact ? 1 : -1);
}

Time proved_gap(const Bounds& real, const Scale& scale) {
  return std::min<Time>(real.timeout_min(), scale.bounds.timeout_min * scale.unit);
}

Scale dense_scale(const Bounds& real, const std::optional<Time>& chain) {
  return {Scale::Kind::dense,
          1,
          {real.dmin, real.d, real.excited_min, real.excited_max, real.timeout_min(), real.timeout_max(), chain,
           real.timeout_min(), true}};
}

std::optional<Scale> grid_scale(const Bounds& real, const std::optional<Time>& chain, const Time& unit,
                                const Rational& tolerance) {
  const bool exact = Rational(exact_unit(real) / unit).get_den() == 1;
  TriggerBounds ticks{
      whole_below(real.dmin / unit, tolerance),          whole_above(real.d / unit, tolerance),
      whole_below(real.excited_min / unit, tolerance),   whole_above(real.excited_max / unit, tolerance),
      whole_below(real.timeout_min() / unit, tolerance), ceil_of(real.timeout_max() / unit)};
  if (chain) ticks.chain = ceil_of(*chain / unit);
  ticks.early_gap = ticks.timeout_min;
  ticks.strictly = exact;
  if (ticks.excited_min <= ticks.d || ticks.excited_max > kMostTicksInPhase) return std::nullopt;
  return Scale{exact ? Scale::Kind::exact : Scale::Kind::rounded, unit, ticks};
}

std::vector<Scale> grid_scales(const Bounds& real, const std::optional<Time>& chain) {
  const std::optional<Time> natural = natural_unit(real);
  std::vector<Scale> scales;
  if (!natural || real.excited_min > *natural * kFewTicksInPhase) {
    for (int ticks = kTicksInCoarsestPhase; ticks * kRefinement <= kMostTicksInPhase; ticks *= kRefinement) {
      Time unit = real.excited_min / ticks;
      if (unit < real.d * 2) unit = real.d / ceil_of(real.d / unit);  // so that d is whole
      if (natural && unit < *natural * 2) break;
      add_scales(scales, real, chain, unit);
    }
  }
  if (natural) add_scales(scales, real, chain, *natural);
  // A scale must be able to use what those before it have proved.
  Time gap = 0;
  for (Scale& scale : scales) {
    gap = std::max(gap, proved_gap(real, scale));
    scale.bounds.early_gap = ceil_of(gap / scale.unit);
  }
  return scales;
}

Rational excess(const System& system, const Scale& scale, const Time& length) {
  const Bounds real = system.timing.bounds();
  const TriggerBounds& grid = scale.bounds;
  // One more phase than start in the window is under way at its start, and one more timeout is due at its end.
  const Rational phases = floor_of(scale.span(length) / real.excited_min) + 2;
  const Rational timeouts = floor_of(scale.span(length) / real.timeout_min()) + 2;
  const Rational in_phase =
      overshoot(real.excited_min, real.excited_max, grid.excited_min, grid.excited_max, scale.unit);
  const Rational in_delay = overshoot(real.dmin, real.d, grid.dmin, grid.d, scale.unit);
  const Rational in_timeout =
      overshoot(real.timeout_min(), real.timeout_max(), grid.timeout_min, grid.timeout_max, scale.unit);
  const auto ends_of_links = static_cast<long>(2 * system.graph.links().size());
  return system.graph.size() * (phases * in_phase + timeouts * in_timeout) + ends_of_links * phases * in_delay;
}

}  // namespace mepcheck
