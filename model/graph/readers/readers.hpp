// Readers take decoded text, and throw `InputError` with the line and the cause. `parse_graph` reaches them all.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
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
  /// Notes the first two identifiers that differ only in case, blanks, accents or the width of their letters.
  void note_lookalikes();
  LoadedGraph finish();

  /// Declares a cell whose identifier is known to be new. Links reach it only through `link_cells`.
  CellId add_cell(std::string id);
  /// Adds cells with the identifiers 1 to `count`.
  void add_numbered_cells(std::size_t count);
  void set_label(CellId cell, std::string_view label);
  void link_cells(CellId a, CellId b);
  /// A box that a drawing puts around cells. It is no cell, and a link to it is refused.
  void declare_box(const std::string& id);
  /// A declared node that holds others is taken for a box, unless it has a link of its own.
  void mark_container(const std::string& id);
  /// Identifiers go on naming the cells, beside their labels.
  void keep_ids() { keeps_ids_ = true; }
  /// For formats that may list each link from both of its ends, which is then no repetition.
  void expect_both_ways() { both_ways_ = true; }
  GraphReading& reading() { return reading_; }

 private:
  void make_names_unique();
  void drop_boxes();
  void give_way_to_ids();
  void merge_both_ways();

  std::unordered_map<std::string, CellId> cells_;
  std::vector<std::string> ids_, names_;
  std::vector<Link> links_;
  bool directed_ = false;
  Notes notes_;
  std::unordered_set<std::string> boxes_;
  std::vector<CellId> containers_;
  bool labelled_ = false;
  bool keeps_ids_ = false;
  bool both_ways_ = false;
  GraphReading reading_;
};

}  // namespace mepcheck
