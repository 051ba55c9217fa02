// Matrix Market: a banner, a line of sizes, then `ROW COLUMN VALUE` for each entry, or in an array the values alone.
#include <optional>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/link_sieve.hpp"
#include "mepcheck/model/graph/readers/matrix.hpp"
#include "mepcheck/model/graph/readers/word_lines.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class MatrixMarketReader {
 public:
  explicit MatrixMarketReader(const GraphSource& source) : text_(source.text), sieve_(source.options) {
    const std::string_view start = trimmed(text_);
    const std::string banner = start.starts_with('%') ? lower_case(start.substr(0, start.find('\n'))) : "";
    const auto says = [&](const char* word) { return banner.find(word) != std::string::npos; };
    array_ = says(" array");
    complex_ = says(" complex");
    triangle_ = says("symmetric") || says("hermitian");
    skips_diagonal_ = says("skew");
  }

  LoadedGraph read() {
    for_each_line(text_, "%", [&](const Words& words) { cells_ ? read_entry(words, *cells_) : read_sizes(words); });
    if (!cells_) refuse("no line 'ROWS COLUMNS ENTRIES' found");
    if (entries_ < declared_) {
      refuse("the file declares {} entries, but has {}; is it cut off?", declared_, entries_);
    }
    if (array_) dense_.require_gap(sieve_);
    if (!array_ && zeros_ > 0) builder_.note(fmt::format("read {} as no link", counted(zeros_, "listed zero")));
    builder_.expect_both_ways();
    sieve_.report(builder_);
    return builder_.finish();
  }

 private:
  void read_sizes(const Words& words) {
    if (words.size() != (array_ ? 2 : 3)) refuse("expected 'ROWS COLUMNS{}'", array_ ? "" : " ENTRIES");
    const std::size_t rows = declared_count(words[0], kMostCells, "cells");
    if (rows != declared_count(words[1], kMostCells, "cells")) {
      refuse("the matrix is {} by {}, but an adjacency matrix is square", words[0], words[1]);
    }
    if (!array_) {
      declared_ = declared_count(words[2], kMostLinks, "links");
    } else {
      declared_ = triangle_ ? rows * (skips_diagonal_ ? rows - 1 : rows + 1) / 2 : rows * rows;
    }
    if (declared_ > text_.size()) refuse("the file is too short for its {} entries; is it cut off?", declared_);
    builder_.add_numbered_cells(rows);
    cells_ = rows;
    row_ = first_row_of(0);
  }

  [[nodiscard]] CellId first_row_of(CellId column) const { return triangle_ ? column + (skips_diagonal_ ? 1 : 0) : 0; }

  void read_entry(const Words& words, std::size_t cells) {
    if (++entries_ > declared_) refuse("more than the {} entries that the file declares", declared_);
    if (array_) {
      if (words.size() != (complex_ ? 2 : 1)) refuse("expected one entry of the array on each line");
      dense_.see(row_, column_, words[0]);
      take(row_, column_, words);
      if (static_cast<std::size_t>(++row_) == cells) row_ = first_row_of(++column_);
      return;
    }
    if (words.size() < 2) refuse("expected 'ROW COLUMN VALUE'; is the file cut off?");
    const CellId row = numbered_cell(words[0], cells);
    take(row, numbered_cell(words[1], cells), std::span(words).subspan(2));
  }

  /// `value` is empty in a pattern, and has two parts if it is complex.
  void take(CellId row, CellId column, std::span<const std::string_view> value) {
    if (!value.empty() && !entry_is_link(value[0]) && !(complex_ && entry_is_link(value.back()))) {
      ++zeros_;
    } else if (sieve_.keeps_weighted(std::to_string(row + 1), std::to_string(column + 1),
                                     value.empty() ? "" : value[0])) {
      builder_.link_cells(row, column);
    }
  }

  std::string_view text_;
  LinkSieve sieve_;
  GraphBuilder builder_;
  DenseMatrixCheck dense_;
  bool array_ = false;
  bool complex_ = false;
  bool triangle_ = false;  // only the lower one is listed
  bool skips_diagonal_ = false;
  std::optional<std::size_t> cells_;
  std::size_t declared_ = 0;
  std::size_t entries_ = 0;
  std::size_t zeros_ = 0;
  CellId row_ = 0;  // of an array's next entry, which goes column by column
  CellId column_ = 0;
};

}  // namespace

LoadedGraph matrix_market_graph(const GraphSource& source) { return MatrixMarketReader(source).read(); }

}  // namespace mepcheck
