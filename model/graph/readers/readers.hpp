// One reader a format. Each takes decoded text, and throws `InputError` with the line and the cause.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "mepcheck/model/graph/graph_file.hpp"

namespace mepcheck {

LoadedGraph read_graphml(std::string_view text);
LoadedGraph read_gml(std::string_view text);
LoadedGraph read_dot(std::string_view text);
LoadedGraph read_edge_list(std::string_view text);
LoadedGraph read_node_link(std::string_view text);

/// Collects cells and links by the file's own identifiers, and keeps the limits and notes the same for all formats.
class GraphBuilder {
 public:
  /// The cell is named by its label, or without one by its identifier. Refuses a repeated identifier.
  void declare(const std::string& id, std::string_view label = "");
  /// Refuses an identifier that was not declared.
  void link(const std::string& from, const std::string& to);
  /// Declares the cells as needed.
  void link_implicitly(const std::string& from, const std::string& to);
  void mark_directed() { directed_ = true; }
  void note(std::string text) { notes_.push_back(std::move(text)); }
  /// Notes the first two identifiers that differ only in case, blanks or accents.
  void note_lookalikes();
  LoadedGraph finish();

 private:
  void make_names_unique();

  std::unordered_map<std::string, CellId> cells_;
  std::vector<std::string> ids_, names_;
  std::vector<Link> links_;
  bool directed_ = false;
  Notes notes_;
};

}  // namespace mepcheck
