#pragma once

#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

/// Cells with the same neighbours can swap roles, so one of them stands for all. Those nearest the middle come first.
std::vector<std::vector<CellId>> twin_classes(const Graph& graph);

}  // namespace mepcheck
