// Tells which cell a name in a log stands for.
#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "mepcheck/analysis/logs/trigger_log.hpp"

namespace mepcheck {

/// What `LogNames::find` gives for a cell of `--dead`.
inline constexpr CellId kDeadCell = -2;

/// The headings of a cell column, the likeliest first.
const std::vector<std::string>& cell_headings();

class LogNames {
 public:
  LogNames(const Graph& graph, const LogFormat& format);

  /// A cell, `kDeadCell` or `kNoCell`. It tries `--map`, the exact name, and then the forms that loggers give a name.
  CellId find(const std::string& name);
  /// The same, by `--map` alone.
  CellId find_mapped(const std::string& name);
  /// The cell of a trigger. Refuses one that is unknown or dead.
  CellId live_cell(const std::string& name);
  /// The names of `--map` that were never looked up.
  [[nodiscard]] std::vector<std::string> unused() const;
  [[nodiscard]] const Graph& graph() const { return graph_; }

 private:
  struct Mapped {
    CellId cell;
    bool used = false;
  };

  [[nodiscard]] CellId find_in_graph(const std::string& name) const;

  const Graph& graph_;
  std::unordered_map<std::string, CellId> exact_, loose_;
  std::unordered_map<std::string, CellId> seen_;  // earlier answers of `find`
  std::map<std::string, Mapped> mapped_;
};

}  // namespace mepcheck
