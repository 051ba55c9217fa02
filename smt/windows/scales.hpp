// How real time is put to a solver: as it is, or in ticks of a grid.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/smt/windows/slot_window.hpp"

namespace mepcheck {

struct Scale {
  enum class Kind {
    dense,    ///< the real bounds
    exact,    ///< a grid that divides every bound
    rounded,  ///< any other grid
  };
  Kind kind;
  Time unit;
  TriggerBounds bounds;  ///< in units

  /// The real time that a window of `length` units may need. Rounding can move its ends a tick apart.
  [[nodiscard]] Time span(const Time& length) const { return unit * (kind == Kind::rounded ? length + 1 : length); }
  /// By when every run is quiet, if none starts with a window of `length`. On an exact grid the settle time is whole.
  [[nodiscard]] Time quiet_by(const Time& length) const { return span(kind == Kind::exact ? length - 1 : length); }
  /// The longest window for which that is no later than `time`.
  [[nodiscard]] Time length_within(const Time& time) const;
};

/// `chain` is as in `TriggerBounds`.
Scale dense_scale(const Bounds& real, const std::optional<Time>& chain);
/// Rounds each bound outwards, unless it is within `tolerance` of a whole number of ticks.
/// Nothing if the timers are not the whole state on that grid.
std::optional<Scale> grid_scale(const Bounds& real, const std::optional<Time>& chain, const Time& unit,
                                const Rational& tolerance);
/// The grids that are worth trying, in that order.
std::vector<Scale> grid_scales(const Bounds& real, const std::optional<Time>& chain);

/// A cell that is due at the end of no window of `scale` triggers again within less than this real time.
Time proved_gap(const Bounds& real, const Scale& scale);

/// By how many ticks in all the phases and signals of one window of a real run can pass the bounds of `scale`.
Rational excess(const System& system, const Scale& scale, const Time& length);
/// Whether every real window has a rounding that keeps the bounds of `scale`, so that a refutation there is a proof.
inline bool transfers(const System& system, const Scale& scale, const Time& length) {
  return excess(system, scale, length) < 1;
}

}  // namespace mepcheck
