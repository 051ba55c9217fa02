#include "mepcheck/model/grid.hpp"

#include <algorithm>
#include <array>

namespace mepcheck {
namespace {

constexpr int kTinyDelayRatio = 32;  // from here on, a grid that keeps d exact has long periods
constexpr int kTicksInCoarsestAlarm = 4;
constexpr std::size_t kMostUnitsAboveDelay = 12;
constexpr std::array kPartsOfDelay{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512};

bool divides(const Time& unit, const Time& value) { return Rational(value / unit).get_den() == 1; }

/// Units above `exact`, largest first, and then `exact`. Fractions of d come first, since they keep d itself exact.
std::vector<Time> ladder_units(const Time& d, const Time& shortest_alarm, const Time& exact) {
  const Time base = d > 0 ? d : shortest_alarm;
  std::vector<Time> units;
  // Where d is tiny beside the alarms, only units above it fit.
  if (shortest_alarm >= base * kTinyDelayRatio) {
    for (Time unit = shortest_alarm / kTicksInCoarsestAlarm; unit > base * 2 && units.size() < kMostUnitsAboveDelay;
         unit /= 2)
      units.push_back(unit);
  }
  for (const int parts : kPartsOfDelay) units.emplace_back(base / parts);
  std::erase_if(units, [&](const Time& unit) { return unit <= exact; });
  units.push_back(exact);
  return units;
}

template <class AnyGrid, class Make>
std::vector<AnyGrid> ladder(const std::vector<Time>& units, Make make) {
  std::vector<AnyGrid> grids;
  for (const Time& unit : units) {
    for (const Rounding rounding : {Rounding::outer, Rounding::inner}) {
      const std::optional<AnyGrid> grid = make(unit, rounding);
      if (!grid) continue;
      grids.push_back(*grid);
      if (grid->proves && grid->refutes) return grids;
    }
  }
  return grids;
}

}  // namespace

std::optional<TickSpan> on_grid(const Time& low, const Time& high, const Time& unit, Rounding rounding, Ticks most) {
  const bool outer = rounding == Rounding::outer;
  const auto first = to_ticks(outer ? floor_of(low / unit) : ceil_of(low / unit), most);
  const auto last = to_ticks(outer ? ceil_of(high / unit) : floor_of(high / unit), most);
  if (!first || !last || *first > *last) return std::nullopt;
  return TickSpan{*first, *last};
}

Bounds Grid::bounds() const {
  return {unit * ticks.dmin,         unit * ticks.d,           unit * ticks.excited_min, unit * ticks.excited_max,
          unit * ticks.restored_min, unit * ticks.restored_max};
}

Time exact_unit(const Bounds& b) {
  Time unit = 0;
  for (const Time* bound : {&b.dmin, &b.d, &b.excited_min, &b.excited_max, &b.restored_min, &b.restored_max}) {
    unit = common_unit(unit, *bound);
  }
  return unit;
}

std::optional<Grid> make_grid(const Bounds& b, const Time& unit, Rounding rounding, Ticks most_ticks) {
  const auto delay = on_grid(b.dmin, b.d, unit, rounding, most_ticks);
  const auto excited = on_grid(b.excited_min, b.excited_max, unit, rounding, most_ticks);
  const auto restored = on_grid(b.restored_min, b.restored_max, unit, rounding, most_ticks);
  if (!delay || !excited || !restored || excited->low <= delay->high || restored->low < 1 ||
      excited->high + restored->high > most_ticks) {
    return std::nullopt;
  }
  const bool exact = divides(unit, exact_unit(b));
  return Grid{unit,
              {delay->low, delay->high, excited->low, excited->high, restored->low, restored->high},
              exact || rounding == Rounding::outer,
              exact || rounding == Rounding::inner};
}

std::vector<Grid> grid_ladder(const Bounds& bounds, Ticks most_ticks) {
  return ladder<Grid>(
      ladder_units(bounds.d, bounds.excited_min, exact_unit(bounds)),
      [&](const Time& unit, Rounding rounding) { return make_grid(bounds, unit, rounding, most_ticks); });
}

Time exact_unit(const Timing& timing, const Population& population) {
  Time unit = common_unit(timing.d, timing.dmin);
  for (const auto& table : population.tables) {
    for (std::size_t alarm = 0; alarm < table->alarms.size(); ++alarm) {
      unit = common_unit(unit, timing.fastest(table->shortest(alarm)));
      unit = common_unit(unit, timing.slowest(table->alarms[alarm]));
    }
  }
  return unit;
}

std::optional<CellGrid> make_cell_grid(const Timing& timing, const Population& population, const Time& unit,
                                       Rounding rounding, Ticks most_ticks) {
  const auto delay = on_grid(timing.dmin, timing.d, unit, rounding, most_ticks);
  if (!delay) return std::nullopt;
  const bool exact = divides(unit, exact_unit(timing, population));
  CellGrid grid{unit, *delay, {}, exact || rounding == Rounding::outer, exact || rounding == Rounding::inner};
  for (const auto& table : population.tables) {
    grid.alarms.emplace_back();
    for (std::size_t alarm = 0; alarm < table->alarms.size(); ++alarm) {
      const Time least = timing.fastest(table->shortest(alarm));
      const auto span = on_grid(least, timing.slowest(table->alarms[alarm]), unit, rounding, most_ticks);
      if (!span || span->low < 1) return std::nullopt;  // an alarm of no length would stop time
      grid.alarms.back().push_back(*span);
    }
  }
  return grid;
}

std::vector<CellGrid> cell_grid_ladder(const Timing& timing, const Population& population, Ticks most_ticks) {
  const Time shortest = timing.fastest(std::ranges::min(population.tables[0]->alarms));
  return ladder<CellGrid>(ladder_units(timing.d, shortest, exact_unit(timing, population)),
                          [&](const Time& unit, Rounding rounding) {
                            return make_cell_grid(timing, population, unit, rounding, most_ticks);
                          });
}

}  // namespace mepcheck
