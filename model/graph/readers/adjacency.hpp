#pragma once

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/table.hpp"

namespace mepcheck {

/// NetworkX's other list: a cell and its degree, and then a row for each neighbour with a dictionary of attributes.
bool is_multiline_adjacency(const Table& table);
LoadedGraph multiline_adjacency_graph(const Table& table, const GraphOptions& options);

}  // namespace mepcheck
