#pragma once

#include <algorithm>

#include "mepcheck/model/graph/graph_file.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {

inline LoadedGraph read_as(const std::string& text, const GraphOptions& options = {}, const std::string& path = "") {
  return parse_graph_with(decode_text(text), options, path);
}

/// "a-b b-c d": the links and the cells without any, by name and whatever their order in the file.
inline std::string outline(const Graph& graph) {
  std::vector<std::string> parts;
  for (const auto& [a, b] : graph.links()) {
    parts.push_back(std::min(graph.name(a), graph.name(b)) + "-" + std::max(graph.name(a), graph.name(b)));
  }
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    if (graph.degree(cell) == 0) parts.push_back(graph.name(cell));
  }
  std::ranges::sort(parts);
  return joined(parts, " ");
}

inline std::string outline_of(const std::string& text, const GraphOptions& options = {}, const std::string& path = "") {
  return outline(read_as(text, options, path).graph);
}

inline std::string notes_of(const std::string& text, const GraphOptions& options = {}) {
  return joined(read_as(text, options).notes, "; ");
}

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

}  // namespace mepcheck
