// Streams triggers from CSV or JSON Lines.
#pragma once

#include <deque>
#include <optional>
#include <unordered_map>

#include "mepcheck/analysis/logs/log_time.hpp"
#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/support/text.hpp"

namespace mepcheck {

inline constexpr std::size_t kLongestLogLine = std::size_t{1} << 16U;

/// What the user says of a log. Anything left empty is read off the log itself.
struct LogFormat {
  std::string time_column, cell_column;
  std::optional<Time> unit;
  char decimal_mark = 0;
};

struct LoggedTrigger {
  WideTicks time;
  CellId cell;
  std::size_t line;
};

class TriggerLog {
 public:
  /// `seconds` says whether the timing has units.
  TriggerLog(std::unique_ptr<std::istream> input, const Graph& graph, const LogScale& scale, bool seconds,
             LogFormat format);

  bool next(LoggedTrigger& trigger);
  [[nodiscard]] bool rounded() const { return times_ && times_->rounded(); }
  [[nodiscard]] Notes notes() const;

 private:
  struct Row {
    std::size_t line;
    std::string text;
  };
  static constexpr std::size_t kNoColumn = ~std::size_t{0};

  /// One line, or several if a quoted field has line breaks.
  bool read_row(std::string_view& text);
  void split_row(std::string_view text);
  bool take_header(const std::vector<std::string>& names);
  void find_columns();
  void take_units_row();
  void guess_columns();
  [[nodiscard]] std::vector<std::string> sample(std::size_t column);
  [[nodiscard]] CellId find_cell(const std::string& name) const;
  bool parse_row(std::string_view text, LoggedTrigger& trigger);

  LineReader reader_;
  const Graph& graph_;
  bool seconds_;
  LogFormat format_;
  std::unordered_map<std::string, CellId> cells_, loose_cells_;
  std::deque<Row> ahead_;  // read while working out the layout
  std::string joined_;
  std::size_t row_line_ = 0;
  bool json_ = false;
  char separator_ = ',';
  std::vector<std::string> header_, fields_;
  std::size_t time_ = kNoColumn, cell_ = kNoColumn, kind_ = kNoColumn;
  std::optional<TimestampParser> times_;
  Notes notes_;
};

}  // namespace mepcheck
