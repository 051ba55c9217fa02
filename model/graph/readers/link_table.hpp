// A table that is taken for a list of links, and the doubts that such a reading must survive.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/table.hpp"
#include "mepcheck/model/graph/readers/vocabulary.hpp"

namespace mepcheck {

/// A header may have this many rows of titles above it, less one.
inline constexpr std::size_t kLatestHeader = 10;

enum class FirstRow { kUnsaid, kHeader, kCounts, kData };
FirstRow first_row_option(const GraphOptions& options);

/// The position of a column that `--columns` gives by name, or by number from 1.
std::size_t chosen_column(const std::string& column, const std::vector<std::string>& header);
/// Whether `names` has every column that `--columns` gives by name, and there is one.
bool has_chosen_names(const std::vector<std::string>& columns, const std::vector<std::string>& names);

struct LinkTable {
  const Table& table;
  std::vector<TableRow> rows;  ///< without titles, counts and headers
  std::vector<std::string> header;
  EndColumns ends;
  bool ends_named = false;   ///< by the header
  bool ends_chosen = false;  ///< by the user
  std::optional<std::size_t> declared_cells;
  Notes notes;

  [[nodiscard]] Word source(const TableRow& row) const { return table.at(row, ends.source); }
  [[nodiscard]] Word target(const TableRow& row) const { return table.at(row, ends.target); }
  /// For each word, whether it is an end of one of `some`.
  [[nodiscard]] std::vector<bool> ends_of(TableRows some) const;
  /// "--columns 2,3"
  [[nodiscard]] std::string columns_flag() const;
};

/// Tells titles, counts and the header from the links, and finds the columns of the ends.
LinkTable lay_out_links(const Table& table, const GraphOptions& options);

/// Refuses a table whose first two columns are not clearly the links. `named_as_edges` is the word of its file name.
void doubt_columns(const LinkTable& links, bool named_as_edges);
/// Refuses a table whose other headings say that its rows are routes or mere pairs, or that its ends are ports.
void doubt_headings(const LinkTable& links);
/// Refuses a row that lacks an end.
void require_ends(const LinkTable& links, const TableRow& row);
/// Refuses rows and names that show that something else has been taken for a cell.
void doubt_rows(const LinkTable& links);
/// Refuses a name that is another cell's with punctuation left on it, or a list of other cells' names.
void doubt_names(const Table& table, const std::vector<bool>& is_cell, const std::string& way_out);

}  // namespace mepcheck
