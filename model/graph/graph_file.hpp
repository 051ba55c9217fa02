#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/support/text.hpp"

namespace mepcheck {

/// How a file was read, so that a user can tell whether that is what it means.
struct GraphReading {
  std::string format;                ///< empty for a family
  std::vector<std::string> columns;  ///< the columns or keys that gave the links or positions
  std::vector<std::string> details;

  /// "edges, columns src and dst, 12 of 20 links where rssi>-80"
  [[nodiscard]] std::string text() const;
};

struct LoadedGraph {
  Graph graph;
  Notes notes;  ///< what was dropped or assumed
  GraphReading reading;
};

/// What a user can say about a file. Each is the text of the flag of that name, or empty.
struct GraphOptions {
  std::string format;
  std::vector<std::string> columns;
  std::vector<std::string> where;
  std::string range;
  std::string first_row;
};

/// `spec` is a family, a file or `-`. Without a `format`, the file's ending or else its content decides.
LoadedGraph load_graph(const std::string& spec, const std::string& format = "");
LoadedGraph load_graph_with(const std::string& spec, const GraphOptions& options);

/// `format` is one of `graph_formats()`, or empty to go by the content.
LoadedGraph parse_graph(std::string_view text, const std::string& format = "");
/// The ending of `path`, if there is one, is evidence of the format.
LoadedGraph parse_graph_with(std::string_view text, const GraphOptions& options, const std::string& path = "");

std::vector<std::string> graph_formats();

/// The format that a file's ending stands for, or empty. A last `.gz` is passed over.
std::string format_by_ending(const std::string& path);

/// Refuses a disconnected graph and names its components, or with `keep_largest` cuts it down to one.
void require_connected(LoadedGraph& loaded, bool keep_largest);

}  // namespace mepcheck
