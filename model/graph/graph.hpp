#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace mepcheck {

using CellId = int;
using Link = std::pair<CellId, CellId>;
inline constexpr CellId kNoCell = -1;

inline constexpr std::size_t kMostCells = std::size_t{1} << 22U;
inline constexpr std::size_t kMostLinks = std::size_t{1} << 24U;

/// A simple undirected graph of named cells.
class Graph {
 public:
  Graph() = default;
  /// Drops self-loops and repeated links.
  Graph(std::vector<std::string> names, std::vector<Link> links);
  /// Cells named 0, 1, 2 and so on.
  static Graph numbered(int cells, std::vector<Link> links);

  [[nodiscard]] int size() const { return static_cast<int>(names_.size()); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::string& name(CellId cell) const { return names_[cell]; }
  /// Sorted, with the smaller cell first.
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  /// Sorted. A neighbour's position here is its port.
  [[nodiscard]] std::span<const CellId> neighbours(CellId cell) const {
    return {adjacent_.data() + first_[cell], adjacent_.data() + first_[cell + 1]};
  }
  [[nodiscard]] int degree(CellId cell) const { return first_[cell + 1] - first_[cell]; }
  [[nodiscard]] bool linked(CellId a, CellId b) const;
  /// A second name: the file's identifier for a cell that is named by its label. Without one, it is the name.
  [[nodiscard]] const std::string& id(CellId cell) const { return ids_.empty() ? names_[cell] : ids_[cell]; }
  /// One for each cell. None may be the name of another cell.
  void set_ids(std::vector<std::string> ids) { ids_ = std::move(ids); }
  [[nodiscard]] bool has_ids() const { return !ids_.empty(); }
  bool operator==(const Graph& other) const { return names_ == other.names_ && links_ == other.links_; }

 private:
  std::vector<std::string> names_;
  std::vector<Link> links_;
  std::vector<int> first_;
  std::vector<CellId> adjacent_;
  std::vector<std::string> ids_;
};

/// A breadth-first forest. Cells out of reach have distance −1 and are missing from `order`.
struct Forest {
  std::vector<CellId> order;
  std::vector<CellId> parent;
  std::vector<int> distance;
};
Forest breadth_first(const Graph& graph, const std::vector<CellId>& roots);

/// Largest first.
std::vector<std::vector<CellId>> components(const Graph& graph);
bool is_connected(const Graph& graph);

/// The subgraph on `cells`, numbered in that order.
Graph induced(const Graph& graph, const std::vector<CellId>& cells);
/// The cells that are not in `cells`.
std::vector<CellId> complement(const Graph& graph, const std::vector<CellId>& cells);

/// `kept` cells, each standing for itself and the cells nearest to it.
struct Contraction {
  Graph graph;
  std::vector<CellId> image;  ///< for each original cell, the cell of `graph` that it merged into
};
Contraction contracted(const Graph& graph, const std::vector<CellId>& kept);

/// Looks cells up by name or identifier, and refuses unknown ones.
std::vector<CellId> cells_named(const Graph& graph, const std::vector<std::string>& names);
/// "a, b, c and 4 more"
std::string listed(const Graph& graph, const std::vector<CellId>& cells, std::size_t most = 6);

}  // namespace mepcheck
