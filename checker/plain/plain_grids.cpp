#include "mepcheck/checker/plain/plain_explorer.hpp"

namespace mepcheck {

std::vector<CellGrid> plain_grids(const Timing& timing, const Population& population) {
  std::vector<CellGrid> grids = cell_grid_ladder(timing, population, PlainSetting::kMostTicks);
  if (grids.empty()) throw GaveUp("no time grid is coarse enough to explore");
  return grids;
}

}  // namespace mepcheck
