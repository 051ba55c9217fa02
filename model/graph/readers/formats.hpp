// One reader a format. `graph_file.cpp` has the table of them, and refuses the options that a format cannot honour.
//
// A reader never guesses. It reads a file only on evidence of its shape, and where two readings are plausible it calls
// `refuse_readings`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/model/graph/readers/readers.hpp"

namespace mepcheck {

struct GraphSource {
  std::string_view text;
  GraphOptions options;
  std::string ending;  ///< in lower case, with its dot
};

LoadedGraph adjacency_graph(const GraphSource& source);
LoadedGraph cooja_graph(const GraphSource& source);
LoadedGraph dimacs_graph(const GraphSource& source);
LoadedGraph dot_graph(const GraphSource& source);
LoadedGraph gexf_graph(const GraphSource& source);
LoadedGraph gml_graph(const GraphSource& source);
LoadedGraph graph6_graph(const GraphSource& source);
LoadedGraph graphml_graph(const GraphSource& source);
LoadedGraph json_graph(const GraphSource& source);
LoadedGraph matrix_graph(const GraphSource& source);
LoadedGraph matrix_market_graph(const GraphSource& source);
LoadedGraph pajek_graph(const GraphSource& source);
LoadedGraph positions_graph(const GraphSource& source);
LoadedGraph sif_graph(const GraphSource& source);
LoadedGraph sparse6_graph(const GraphSource& source);
/// A list of links, or a table that shows beyond doubt that it is a matrix or an adjacency list.
LoadedGraph table_graph(const GraphSource& source);

/// The format whose mark the text bears, or empty. No list of links bears one.
std::string format_by_mark(std::string_view text);
/// The format that the text starts like, or else `edges`.
std::string format_by_content(std::string_view text);

struct PossibleReading {
  std::string meaning;
  std::string way;  ///< the flag that picks it, or what to change in the file
};
/// Refuses with `cause`, and a line for each reading.
[[noreturn]] void refuse_readings(const std::string& cause, const std::vector<PossibleReading>& readings);

}  // namespace mepcheck
