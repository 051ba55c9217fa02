// A fold maps the cells onto a smaller graph, so that a cell's neighbours map onto all the neighbours of its image, and
// otherwise only to the image itself. Any run of the small graph is then a run of the large one, in which each cell
// does what its image does: it gets each signal that the image gets, and rejects those of cells that trigger with it.
#pragma once

#include <vector>

#include "mepcheck/model/graph/symmetry.hpp"

namespace mepcheck {

/// One cell for each colour, named after the first that has it.
Contraction merged(const Graph& graph, const Colouring& colours);
bool is_fold(const Graph& graph, const Contraction& map);

/// Merges cells that have the same neighbours, apart from each other.
Contraction twins_merged(const Graph& graph);
/// Different folds by symmetry, of at most `most_cells` and at most two thirds of the graph, smallest first.
std::vector<Contraction> folds(const Graph& graph, int most_cells, const Budget& budget);

}  // namespace mepcheck
