// The fuzzer's adversary. It has no memory, so a run that stays unquiet must come to repeat itself, and it lives on
// extremes and ties, where the faults are.
#pragma once

#include <cstdint>
#include <vector>

#include "mepcheck/model/engine.hpp"

namespace mepcheck {

/// Any numbers make a valid strategy, so the fuzzer can change them freely.
struct Strategy {
  struct Cell {
    std::uint32_t state = 0;  ///< at time 0
    std::uint32_t left = 0;   ///< decides how much of its first alarm is left
    std::uint32_t clock = 0;  ///< bit 0: slow while excited; bit 1: slow while restored; bit 2: its alarm loses ties
    std::uint32_t stray = 0;  ///< when its stray arrives; mostly none does
  };
  /// A link's habit, modulo `kHabits`.
  enum Habit : std::uint32_t { kSlow, kFast, kDodgeOrSlow, kDodgeOrFast, kChase, kMiddle, kHabits };

  std::vector<Cell> cells;
  std::vector<std::uint32_t> habits;  ///< for each cell in turn, one for each of its ports
  bool from_quiet = false;            ///< start every cell restored, with no strays
};

class StrategicAdversary {
 public:
  StrategicAdversary(const Graph& graph, const Strategy& strategy);

  [[nodiscard]] Moment alarm(CellId cell, const CellView& view, Ticks now, TickSpan span) const;
  [[nodiscard]] Moment arrival(CellId from, CellId to, const CellView& receiver, Ticks now, TickSpan span) const;
  [[nodiscard]] static bool loses(CellId /*cell*/) { return false; }

 private:
  const Graph& graph_;
  const Strategy& strategy_;
};

/// Puts the engine into the strategy's initial state, and returns each cell's.
std::vector<StateId> start_engine(Engine<StrategicAdversary>& engine, const Strategy& strategy,
                                  const Population& population, const CellGrid& grid);

}  // namespace mepcheck
