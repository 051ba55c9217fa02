// The lines of a log, with a look ahead for working out its shape.
#pragma once

#include <deque>
#include <optional>

#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/support/text.hpp"

namespace mepcheck {

class LogLines {
 public:
  struct Row {
    std::size_t line;
    std::string text;
  };

  /// Reading throws `GaveUp` once `budget` has expired.
  LogLines(std::unique_ptr<std::istream> input, std::optional<Budget> budget);

  /// The first few lines, from the first that is not blank. They are still to be read.
  [[nodiscard]] const std::deque<Row>& opening() const { return opening_; }
  /// The next line, without a terminal's colour codes. It is valid until the next call.
  bool next_line(std::string_view& text);

  /// From now on, a row goes on in the next line while a quoted field does, and comments are no rows.
  void read_as_table() { table_ = true; }
  /// Reads the first rows, which `next_row` gives again unless the caller removes them.
  std::deque<Row>& read_ahead();
  bool next_row(std::string_view& text);

  /// Where the latest line or row starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] const Notes& notes() const { return reader_.notes(); }

 private:
  bool read_line(std::string_view& text);
  bool read_row(std::string_view& text);
  bool take_from(std::deque<Row>& rows, std::string_view& text);

  LineReader reader_;
  std::optional<Budget> budget_;
  std::size_t unchecked_bytes_ = 0;
  std::deque<Row> opening_, ahead_;
  std::string held_, joined_, plain_;
  std::size_t line_ = 0;
  bool table_ = false;
};

}  // namespace mepcheck
