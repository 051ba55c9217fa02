// One tick backwards, to rebuild a run from the layers. No verdict rests on it, since the run is then replayed.
#pragma once

#include "mepcheck/checker/fast/diagram_layer.hpp"
#include "mepcheck/checker/fast/layer.hpp"

namespace mepcheck {

/// Timers in `before` that lead to `after`, which must be in the next layer.
Timers predecessor(const Graph& graph, const Ring& ring, const Snapshot& before, const Timers& after,
                   const Budget& budget);
Timers predecessor(const Graph& graph, const Ring& ring, const DiagramSnapshot& before, const Timers& after,
                   const Budget& budget);

}  // namespace mepcheck
