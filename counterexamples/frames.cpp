#include "mepcheck/counterexamples/frames.hpp"

#include <algorithm>

namespace mepcheck {
namespace {

/// The ticks for which `cell` stays excited from `tick`, going round the frames if `wraps`.
Ticks excited_ticks(const Frames& frames, Ticks tick, CellId cell, bool wraps) {
  const Ticks count = std::ssize(frames);
  Ticks length = 1;
  while ((wraps || tick + length < count) && frames[(tick + length) % count][cell] == Mark::excited) ++length;
  return length;
}

}  // namespace

Cycle cycle_from(const Frames& frames, const Grid& grid) {
  Cycle cycle{{}, grid.unit * std::ssize(frames)};
  for (Ticks tick = 0; tick < std::ssize(frames); ++tick) {
    for (CellId cell = 0; cell < std::ssize(frames[tick]); ++cell) {
      if (frames[tick][cell] != Mark::triggered) continue;
      cycle.triggers.push_back({cell, grid.unit * tick, grid.unit * (tick + excited_ticks(frames, tick, cell, true))});
    }
  }
  return cycle;
}

Run run_from(const Graph& graph, const Frames& frames, std::size_t origin, const Grid& grid) {
  const TickBounds& b = grid.ticks;
  const Ticks zero = static_cast<Ticks>(origin) - b.d;
  std::vector<Trigger> triggers;
  const auto add = [&](CellId cell, Ticks tick, Ticks length) {
    triggers.push_back({cell, grid.unit * (tick - zero), grid.unit * (tick + length - zero),
                        tick <= zero ? Cause::initial : Cause::timeout});
  };
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    auto tick = static_cast<Ticks>(origin);
    while (frames[tick][cell] != Mark::triggered) --tick;
    if (tick > zero) add(cell, tick - b.excited_min, b.excited_min);  // restored just in time for its stray
    for (; tick < std::ssize(frames); ++tick) {
      if (frames[tick][cell] == Mark::triggered)
        add(cell, tick, std::max(b.excited_min, excited_ticks(frames, tick, cell, false)));
    }
  }
  return opened(graph, grid.bounds(), std::move(triggers), grid.unit * (std::ssize(frames) - zero));
}

}  // namespace mepcheck
