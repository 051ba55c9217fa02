// Integer time. Every constraint is closed, so rounding all times of a run to a grid that divides every bound gives
// another run (digitisation): a search on that grid is exact. On any other grid the bounds are rounded outwards, which
// only adds runs, or inwards, which only removes them.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/model/cell/cell.hpp"
#include "mepcheck/model/run.hpp"

namespace mepcheck {

enum class Rounding { outer, inner };

struct TickSpan {
  Ticks low = 0, high = 0;
};

/// Nothing if the rounded interval is empty, or beyond `most` ticks.
std::optional<TickSpan> on_grid(const Time& low, const Time& high, const Time& unit, Rounding rounding, Ticks most);

using TickBounds = BasicBounds<Ticks>;

/// The stock rules' bounds in whole ticks.
struct Grid {
  Time unit;
  TickBounds ticks;
  bool proves = false;   ///< it has every real run
  bool refutes = false;  ///< it has only real runs

  [[nodiscard]] Bounds bounds() const;
};

/// Grids on which the timers are the whole state (E⁻ > d), with periods of at most `most_ticks`, coarsest first. An
/// exact grid ends the list.
std::vector<Grid> grid_ladder(const Bounds& bounds, Ticks most_ticks);
std::optional<Grid> make_grid(const Bounds& bounds, const Time& unit, Rounding rounding, Ticks most_ticks);
Time exact_unit(const Bounds& bounds);

/// The delays, and the alarms of any cells, in whole ticks.
struct CellGrid {
  Time unit;
  TickSpan delay;
  std::vector<std::vector<TickSpan>> alarms;  ///< for each table of the population
  bool proves = false, refutes = false;
};

std::optional<CellGrid> make_cell_grid(const Timing& timing, const Population& population, const Time& unit,
                                       Rounding rounding, Ticks most_ticks);
std::vector<CellGrid> cell_grid_ladder(const Timing& timing, const Population& population, Ticks most_ticks);
Time exact_unit(const Timing& timing, const Population& population);

}  // namespace mepcheck
