// A text as rows of words. Equal words share a number, so questions about whole columns are cheap.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace mepcheck {

using Word = std::uint32_t;
inline constexpr Word kNoWord = 0;  ///< an empty or missing field

enum class WordKind : std::uint8_t {
  kEmpty,
  kWhole,    ///< digits alone: a name as well as a number
  kMeasure,  ///< a number with a sign or a fraction, which seldom names a cell
  kText,
};

struct TableRow {
  std::uint32_t line = 0;
  std::uint32_t start = 0;     ///< in the table's fields
  std::uint32_t width = 0;     ///< without the empty fields at its end
  Word dictionary = kNoWord;   ///< NetworkX's `{'weight': 1}`, which is no field
  bool ends_in_empty = false;  ///< so it is not ragged, though it is narrow
};
using TableRows = std::span<const TableRow>;

class Table {
 public:
  /// Finds the separator, and leaves out blank lines and comments. A tuple such as `(0, 1)` is one field.
  explicit Table(std::string_view text);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  [[nodiscard]] TableRows rows() const { return rows_; }
  [[nodiscard]] char separator() const { return separator_; }
  [[nodiscard]] std::span<const Word> fields(const TableRow& row) const {
    return {fields_.data() + row.start, row.width};
  }
  [[nodiscard]] Word at(const TableRow& row, std::size_t column) const {
    return column < row.width ? fields_[row.start + column] : kNoWord;
  }
  [[nodiscard]] std::size_t word_count() const { return words_.size(); }
  /// `kNoWord` if no field is `text`.
  [[nodiscard]] Word find(std::string_view text) const;
  [[nodiscard]] const std::string& text(Word word) const { return words_[word]; }
  [[nodiscard]] WordKind kind(Word word) const { return kinds_[word]; }
  [[nodiscard]] bool is_number(Word word) const {
    return kind(word) == WordKind::kWhole || kind(word) == WordKind::kMeasure;
  }
  [[nodiscard]] std::vector<std::string> texts(const TableRow& row) const;
  /// "line 3, 'a b'"
  [[nodiscard]] std::string cite(const TableRow& row) const;

  /// The fields of the last comment above the first row, if they are as many as that row's.
  [[nodiscard]] const std::vector<std::string>& commented_header() const { return commented_header_; }
  /// Refuses a comment that starts with a word for which `is_cell` holds, such as `#2,b` below `a,#2`.
  void require_true_comments(const std::vector<bool>& is_cell) const;
  /// Refuses LGL's form, in which `# a` heads rows that each hold a neighbour of `a` and a weight.
  void doubt_comments_as_cells(const std::vector<bool>& is_cell) const;
  /// Takes the arrows out of rows such as `a -> b`.
  void drop_arrows();
  /// In a table of tabs, splits the rows that were typed with blanks instead.
  void split_rows_without_tabs();

 private:
  Word intern(std::string_view text);
  void add_row(std::string_view text, std::size_t line, std::vector<std::string>& scratch);
  void read_commented_header(std::string_view comment);

  char separator_;
  std::vector<TableRow> rows_;
  std::vector<Word> fields_;
  std::deque<std::string> words_;
  std::vector<WordKind> kinds_;
  std::unordered_map<std::string_view, Word> numbers_;
  std::vector<std::string> commented_header_;
  std::vector<std::pair<std::size_t, std::string>> comment_starts_;  // the line, and its first field
  std::vector<std::pair<std::size_t, std::string>> comment_words_;   // the next row, and the word of `# word`
};

bool is_arrow(std::string_view word);

/// What is left of a name without its particulars, so that `n1` is like `n22`, and neither is like `eth0` or `Source`.
std::string name_pattern(std::string_view name);

}  // namespace mepcheck
