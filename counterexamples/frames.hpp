// Turns what a search on a grid finds into a run.
#pragma once

#include <cstdint>
#include <vector>

#include "mepcheck/model/grid.hpp"

namespace mepcheck {

/// A cell from one tick to the next.
enum class Mark : std::uint8_t { restored, excited, triggered };
/// By tick, then by cell.
using Frames = std::vector<std::vector<Mark>>;

/// `frames` is one period.
Cycle cycle_from(const Frames& frames, const Grid& grid);

/// Frame `origin` is time d, and those before it reach back to every cell's last trigger. Stray signals bring that
/// state about.
Run run_from(const Graph& graph, const Frames& frames, std::size_t origin, const Grid& grid);

}  // namespace mepcheck
