#pragma once

#include <string>
#include <string_view>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/support/text.hpp"

namespace mepcheck {

struct LoadedGraph {
  Graph graph;
  Notes notes;  ///< what was dropped or assumed
};

/// `spec` is a family, a file or `-`. Without a `format`, the file's ending or else its content decides.
LoadedGraph load_graph(const std::string& spec, const std::string& format = "");

/// `format` is `graphml`, `gml`, `dot`, `edges`, `json`, `graph6`, or empty to go by the content.
LoadedGraph parse_graph(std::string_view text, const std::string& format = "");

/// The format that a file's ending stands for, or empty.
std::string format_by_ending(const std::string& path);

/// Refuses a disconnected graph and names its components, or with `keep_largest` cuts it down to one.
void require_connected(LoadedGraph& loaded, bool keep_largest);

}  // namespace mepcheck
