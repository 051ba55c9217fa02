// The ways to space waves evenly, so that both an excited phase and a timeout last nearly a whole number of them.
#pragma once

#include <vector>

#include "mepcheck/model/run.hpp"

namespace mepcheck {

/// All that the formula of evenly spaced waves knows of the timing. A cell's *lag* is how long after the start of its
/// wave it triggers, in ticks.
struct Beats {
  Ticks in_phase = 1;  ///< so many spacings are an excited phase and `extra` ticks
  Ticks extra = 0;
  Ticks in_timeout = 0;  ///< so many spacings are a timeout and `gained` ticks
  Ticks gained = 0;
  Ticks dmin = 0, d = 0;
  Ticks width = 1;  ///< every lag is below this

  /// A cell that times out has been kept from the waves since its last by so many cells in a row, each of which was
  /// restored just as the next wave came.
  [[nodiscard]] Ticks ties() const { return (in_timeout - 1) / in_phase; }
};

/// Beats, and the real times for which they stand. They are all within the bounds, except that delays may be below
/// dmin.
struct Rhythm {
  Beats beats;
  Time tick, spacing, excited;
  double odds = 1;  ///< against a lasso in this rhythm, beside the others

  [[nodiscard]] Trigger trigger(CellId cell, Ticks wave, Ticks lag) const {
    const Time time = spacing * wave + tick * lag;
    return {cell, time, time + excited};
  }
};

/// `most_links` is the longest chain of signals over which a lag could build up.
std::vector<Rhythm> rhythms_for(const Bounds& bounds, int most_links);

}  // namespace mepcheck
