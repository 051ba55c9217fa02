// The evidence is tried from the strongest down: the user's pattern or column numbers, a header that names the time and
// the cell, one that names the time beside channels, and last the values themselves. Where the values allow a second
// reading, it is kept as a rival.
#include "mepcheck/analysis/logs/readers/layout.hpp"

#include <algorithm>

#include "mepcheck/analysis/logs/readers/channels.hpp"
#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kLatestLogHeader = 30;
/// Without a header, only so many columns are tried as the time or the cell.
constexpr std::size_t kMostGuessedLogColumns = 32;
constexpr const char* kLogColumnAdvice =
    "name or number the columns with --time-column and --cell-column, or read free text with --pattern";

using LogRow = std::vector<std::string>;

bool starts_like_a_time(std::string_view field) {
  const auto first = field.find_first_not_of("[( +-.,");
  return first != std::string_view::npos && is_digit(field[first]);
}

bool has_time_in(const LogRow& row, std::size_t column) {
  return column < row.size() && starts_like_a_time(row[column]);
}

bool holds_only_levels(const LogRow& row) {
  return !row.empty() && std::ranges::all_of(row, [](const std::string& field) { return level_in(field).has_value(); });
}

/// The comma in Zephyr's `[00:00:01.005,000]` is no separator.
std::string_view after_bracketed_time(std::string_view line) {
  const auto close = line.find(']');
  return line.starts_with('[') && close != std::string_view::npos ? line.substr(close) : line;
}

/// Pandas heads nameless columns with 0, 1, 2 and so on.
bool counts_its_columns(const LogRow& row) {
  const std::size_t first = !row.empty() && row[0] == "1" ? 1 : 0;
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (row[column] != std::to_string(first + column)) return false;
  }
  return true;
}

class LogLayoutFinder {
 public:
  LogLayoutFinder(LogLines& lines, LogReading& reading, LogOwner owner)
      : rows_(lines.read_ahead()), reading_(reading), format_(reading.format), owner_(owner) {
    layout_.unit = format_.unit;
  }

  LogLayout find() {
    if (rows_.empty()) refuse("the log is empty");
    if (!format_.pattern.empty()) {
      read_pattern();
    } else if (trimmed(rows_[0].text).starts_with('{')) {
      read_json_keys();
    } else {
      read_table();
    }
    if (owner_.stated) layout_.cell = kNoLogColumn;
    if (!layout_.has_channels) layout_.event = event_column_in(layout_.header);
    if (layout_.event == layout_.time || layout_.event == layout_.cell) layout_.event = kNoLogColumn;
    add_rival_time_heading();
    find_unit();
    find_decimal_mark();
    return std::move(layout_);
  }

 private:
  [[nodiscard]] bool has_owner() const { return owner_.cell != kNoCell; }
  [[nodiscard]] bool names_cell(const std::string& name) const { return reading_.names.find(name) != kNoCell; }

  void use_separator(char separator) {
    layout_.separator = separator;
    layout_.fields = separated_fields(separator);
  }

  /// Empty for a row beyond the sample, and for a title with a stray quotation mark.
  [[nodiscard]] LogRow fields_of(std::size_t row) const {
    LogRow fields;
    if (row < rows_.size() && std::ranges::count(rows_[row].text, '"') % 2 == 0) {
      located(fmt::format("line {}", rows_[row].line), [&] { layout_.fields->split(rows_[row].text, fields); });
    }
    return fields;
  }

  /// The sampled rows that `--where` keeps.
  [[nodiscard]] std::vector<LogRow> sample() const {
    RowFilter filter = located("--where", [&] { return RowFilter(format_.where); });
    located("--where", [&] { filter.bind(layout_.header); });
    std::vector<LogRow> kept;
    for (const LogLines::Row& row : rows_) {
      located(fmt::format("line {}", row.line), [&] {
        LogRow fields;
        if (layout_.fields->split(row.text, fields) && filter.keeps(fields)) kept.push_back(std::move(fields));
      });
    }
    return kept;
  }

  void read_pattern() {
    if (!format_.time_column.empty() || !format_.cell_column.empty()) {
      refuse("--pattern names the time and the cell by its groups, so leave out --time-column and --cell-column");
    }
    layout_.form = LogLayout::Form::pattern;
    layout_.fields = located("--pattern", [&] { return pattern_fields(format_.pattern, layout_.header); });
    layout_.time = time_column_in(layout_.header, "");
    layout_.cell = cell_column_in(layout_.header, "cell");
    if (layout_.time == kNoLogColumn) refuse("--pattern needs a group (?P<time>…)");
    if (layout_.cell == kNoLogColumn && !has_owner()) {
      refuse("--pattern needs a group (?P<cell>…), unless the file is one cell's and is given as CELL=FILE");
    }
  }

  void read_json_keys() {
    layout_.form = LogLayout::Form::json;
    for (const LogLines::Row& row : rows_) {
      located(fmt::format("line {}", row.line), [&] { collect_json_keys(row.text, layout_.header); });
    }
    layout_.fields = json_fields(layout_.header);
    layout_.time = time_column_in(layout_.header, format_.time_column);
    layout_.cell = cell_column_in(layout_.header, format_.cell_column);
    const bool needs_cell = !has_owner() || !format_.cell_column.empty();
    if (layout_.time == kNoLogColumn || (layout_.cell == kNoLogColumn && needs_cell)) {
      refuse("line {}: no keys for the time and the cell; name them with --time-column and --cell-column",
             rows_[0].line);
    }
  }

  void read_table() {
    read_analyzer_comments();
    std::vector<std::string_view> lines;
    for (const LogLines::Row& row : rows_) lines.push_back(after_bracketed_time(row.text));
    usual_separator_ = detect_separator(lines);
    use_separator(usual_separator_);
    read_column_numbers();

    if (needs_listed_channels()) {
      read_listed_channels();
    } else if (time_number_) {
      read_numbered_header();
      guess_columns();
    } else if (!find_header(&LogLayoutFinder::heads_events) && !find_header(&LogLayoutFinder::heads_times) &&
               !find_header(&LogLayoutFinder::heads_samples)) {
      use_separator(usual_separator_);
      guess_columns();
    }
  }

  /// sigrok and its relatives start with lines such as `; Samplerate: 1 MHz` and `; Channels (2/8): D0, D1`.
  void read_analyzer_comments() {
    std::size_t comments = 0;
    for (; comments < rows_.size() && rows_[comments].text.starts_with("; "); ++comments) {
      const std::string_view text = rows_[comments].text;
      const auto colon = text.find(':');
      if (colon == std::string_view::npos) continue;
      const std::string key = simplified(text.substr(0, colon));
      if (key == "samplerate") layout_.sample_period = period_of_rate(text.substr(colon + 1));
      if (key.starts_with("channels")) split_fields(text.substr(colon + 1), ',', channel_names_);
    }
    if (!layout_.sample_period && channel_names_.empty()) return;
    drop_rows(comments);
    if (rows_.empty()) refuse("the capture has no samples");
  }

  void read_column_numbers() {
    const LogRow first = fields_of(0);
    const bool are_names = counts_its_columns(first) && std::ranges::count(first, format_.time_column) > 0 &&
                           std::ranges::count(first, format_.cell_column) > 0;
    if (are_names) return;
    if (parse_integer(format_.time_column)) {
      time_number_ = located("--time-column", [&] { return find_column(format_.time_column, {}); });
    }
    if (parse_integer(format_.cell_column)) {
      cell_number_ = located("--cell-column", [&] { return find_column(format_.cell_column, {}); });
    }
  }

  void drop_rows(std::size_t count) { rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(count)); }

  void drop_title(std::size_t rows) {
    if (rows > 0) layout_.notes.push_back(fmt::format("skipped the text above line {}", rows_[rows].line));
    drop_rows(rows);
  }

  /// Data loggers often put the units in a row of their own, under the header.
  [[nodiscard]] std::optional<Time> unit_in_row(std::size_t row, std::size_t column) const {
    const LogRow fields = fields_of(row);
    return column < fields.size() ? unit_in_field(fields[column]) : std::nullopt;
  }

  void take_header(std::size_t row) {
    layout_.header = fields_of(row);
    drop_title(row);
    drop_rows(1);
    if (layout_.time >= layout_.header.size()) return;
    if (!layout_.unit) layout_.unit = heading_unit(layout_.header[layout_.time]);
    if (const std::optional<Time> unit = unit_in_row(0, layout_.time)) {
      if (!layout_.unit) layout_.unit = unit;
      drop_rows(1);
    }
  }

  /// `heads` tells whether a row is the header, and sets the columns if it is.
  bool find_header(bool (LogLayoutFinder::*heads)(std::size_t)) {
    for (std::size_t row = 0; row < std::min(rows_.size(), kLatestLogHeader); ++row) {
      // The header shows the separator best, since it holds no decimal comma.
      for (const char separator : {detect_separator({rows_[row].text}), usual_separator_}) {
        use_separator(separator);
        if (!(this->*heads)(row)) continue;
        take_header(row);
        return true;
      }
    }
    return false;
  }

  /// A message may speak of a time and a node too, after its own timestamp. One digit is rather an index's heading.
  [[nodiscard]] bool is_logged_message(const LogRow& row) const {
    return format_.time_column.empty() && has_time_in(row, 0) && row[0].size() > 1;
  }

  bool heads_events(std::size_t row) {
    const LogRow header = fields_of(row);
    const std::size_t time = time_column_in(header, format_.time_column);
    const std::size_t cell = cell_number_.value_or(cell_column_in(header, format_.cell_column));
    if (time == kNoLogColumn || cell >= header.size()) return false;
    if (is_logged_message(header) || (cell_number_ && !has_times_below(row, time))) return false;
    layout_.time = time;
    layout_.cell = cell;
    return true;
  }

  /// The word "time" alone may as well be part of a title.
  [[nodiscard]] bool has_times_below(std::size_t row, std::size_t column) const {
    // The first of them may hold the units, or be damaged.
    return has_time_in(fields_of(row + 1), column) || has_time_in(fields_of(row + 2), column);
  }

  /// A time without a cell: a capture, or the log of one device.
  bool heads_times(std::size_t row) {
    LogRow others = fields_of(row);
    const std::size_t time = time_column_in(others, format_.time_column);
    if (time == kNoLogColumn || !format_.cell_column.empty() || !has_times_below(row, time)) return false;
    if (is_logged_message(others)) return false;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(time));
    const bool heads_cells = std::ranges::any_of(others, [&](const std::string& name) { return names_cell(name); });
    const bool heads_channels = !others.empty() && std::ranges::all_of(others, names_a_channel);
    layout_.time = time;
    layout_.has_channels = heads_cells || heads_channels;
    if (layout_.has_channels || has_owner()) return true;
    refuse(
        "line {}: found a time, but no column for the cell in {}; name it with --cell-column, or give the cells of a "
        "capture's channels with --map CHANNEL=CELL, or give the file of one cell as CELL=FILE",
        rows_[row].line, cited(rows_[row].text));
  }

  /// A capture with a row for each sample, and no time.
  bool heads_samples(std::size_t row) {
    const LogRow header = fields_of(row);
    const LogRow below = fields_of(row + 1);
    if (!format_.time_column.empty() || !format_.cell_column.empty()) return false;
    if (header.size() != below.size() || !holds_only_levels(below)) return false;
    const auto heads_a_channel = [&](const std::string& name) {
      return !starts_like_a_time(name) && (names_cell(name) || names_a_channel(name));
    };
    layout_.has_channels = std::ranges::all_of(header, heads_a_channel);
    return layout_.has_channels;
  }

  /// Under its list of channels, sigrok may head the columns with `logic`, or not at all.
  [[nodiscard]] bool needs_listed_channels() const {
    if (channel_names_.empty() || !format_.cell_column.empty()) return false;
    const LogRow first = fields_of(0);
    return has_time_in(first, 0) || holds_only_levels(first) || first == channel_names_ ||
           std::ranges::count(first, "logic") > 0;
  }

  void read_listed_channels() {
    layout_.has_channels = true;
    const LogRow first = fields_of(0);
    const bool has_header = first == channel_names_ || std::ranges::count(first, "logic") > 0;
    const bool ends_with_marker = has_header && !first.empty() && first.back() == "Trigger";
    const std::size_t columns = channel_names_.size() + (ends_with_marker ? 1 : 0);
    if (first.size() != columns && first.size() != columns + 1) {
      refuse("line {}: has {}, but the comment above lists {}; remove the comment if it is out of date", rows_[0].line,
             counted(first.size(), "field"), counted(channel_names_.size(), "channel"));
    }
    const std::size_t first_channel = first.size() - columns;
    if (first_channel == 1) layout_.time = 0;
    if (has_header) {
      take_header(0);
    } else {
      layout_.header.assign(first.size(), "time");
    }
    for (std::size_t channel = 0; channel < channel_names_.size(); ++channel) {
      std::string& heading = layout_.header[first_channel + channel];
      if (!has_header || heading == "logic") heading = channel_names_[channel];
    }
  }

  /// With the time's column given by number, the data start at the first row that has a time there.
  void read_numbered_header() {
    layout_.time = time_number_.value_or(0);
    std::size_t data = 0;
    while (data < rows_.size() && !has_time_in(fields_of(data), layout_.time)) ++data;
    if (data == rows_.size()) {
      refuse("line {}: column {} holds no time, here or in the rows that follow; {}", rows_[0].line, layout_.time + 1,
             kLogColumnAdvice);
    }
    if (data == 0) return;
    const std::size_t header = data > 1 && unit_in_row(data - 1, layout_.time) ? data - 2 : data - 1;
    if (fields_of(header).size() < fields_of(data).size()) {
      drop_title(data);
      return;
    }
    layout_.notes.push_back(fmt::format("line {} was read as the header", rows_[header].line));
    take_header(header);
  }

  /// The columns whose field passes `test` in every row.
  template <class Test>
  static std::vector<std::size_t> columns_of(const std::vector<LogRow>& rows, Test test) {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; !rows.empty() && column < kMostGuessedLogColumns; ++column) {
      const auto passes = [&](const LogRow& row) { return column < row.size() && test(row[column]); };
      if (std::ranges::all_of(rows, passes)) columns.push_back(column);
    }
    return columns;
  }

  /// Without a header, the time comes first, unless only the first column holds cells' names.
  void guess_columns() {
    if (!time_number_ && !format_.time_column.empty()) refuse_without_columns();
    layout_.cell = cell_number_.value_or(cell_column_in(layout_.header, format_.cell_column));
    if (layout_.cell == kNoLogColumn && !format_.cell_column.empty()) refuse_without_columns();
    if (layout_.cell != kNoLogColumn && layout_.cell == layout_.time)
      refuse("the time and the cell cannot share a column");
    if (time_number_ && layout_.cell != kNoLogColumn) return;

    const std::vector<LogRow> rows = sample();
    const std::vector<std::size_t> times = columns_of(rows, starts_like_a_time);
    std::vector<std::size_t> cells = columns_of(rows, [&](const std::string& name) { return names_cell(name); });
    if (!time_number_) {
      const bool cell_is_first = std::ranges::count(cells, 0) > 0 && std::ranges::count(cells, 1) == 0 && !has_owner();
      layout_.time = cell_number_ == 0 || (!cell_number_ && cell_is_first) ? 1 : 0;
    }
    std::erase(cells, layout_.time);
    if (!cell_number_ && !has_owner()) {
      layout_.cell = time_number_ && !cells.empty() ? cells[0] : (layout_.time == 0 ? 1 : 0);
    }
    if (!rows.empty()) require_trigger(rows[0]);
    layout_.notes.push_back(
        fmt::format("no header names them, so column {} was read as the time{}", layout_.time + 1,
                    layout_.cell == kNoLogColumn ? "" : fmt::format(" and column {} as the cell", layout_.cell + 1)));
    if (!time_number_) add_rival_column(rows, times, "time", layout_.time);
    if (!cell_number_ && !owner_.stated) add_rival_column(rows, cells, "cell", layout_.cell);
  }

  void require_trigger(const LogRow& row) const {
    const bool has_cell = layout_.cell == kNoLogColumn || (layout_.cell < row.size() && names_cell(row[layout_.cell]));
    if (!has_time_in(row, layout_.time) || !has_cell) refuse_without_columns();
  }

  [[noreturn]] void refuse_without_columns() const {
    refuse("line {}: found no header with the time and the cell, and this is no trigger; {}", rows_[0].line,
           kLogColumnAdvice);
  }

  /// A column that never changes is neither the time nor the cell.
  void add_rival_column(const std::vector<LogRow>& rows, const std::vector<std::size_t>& candidates,
                        const std::string& role, std::size_t taken) {
    for (const std::size_t column : candidates) {
      const auto differs = [&](const LogRow& row) { return row[column] != rows[0][column]; };
      if (column == layout_.time || column == layout_.cell || std::ranges::none_of(rows, differs)) continue;
      const std::string first = taken == kNoLogColumn
                                    ? "the file's name gives the cell: pass it as CELL=FILE"
                                    : fmt::format("the {0} is in column {1}: pass --{0}-column {1}", role, taken + 1);
      layout_.rivals.push_back(
          {RivalReading::When::any_fault,
           fmt::format("the log has no header, and does not conform in the first of two readings:\n"
                       "  {0}\n  the {1} is in column {2}: pass --{1}-column {2}",
                       first, role, column + 1)});
      return;
    }
  }

  /// A gateway's clock may stand beside the device's, and microseconds beside the seconds that they belong to.
  void add_rival_time_heading() {
    if (!format_.time_column.empty() || layout_.has_channels || layout_.form == LogLayout::Form::pattern) return;
    std::optional<std::vector<LogRow>> rows;
    for (std::size_t column = 0; column < layout_.header.size(); ++column) {
      if (column == layout_.time || column == layout_.cell || !may_name_times(layout_.header[column])) continue;
      if (!rows) rows = sample();
      const auto is_other_time = [&](const LogRow& row) {
        const LogRow& first = rows->front();
        return has_time_in(row, column) && has_time_in(row, layout_.time) && row[column] != row[layout_.time] &&
               (column >= first.size() || row[column] != first[column]);
      };
      if (std::ranges::none_of(*rows, is_other_time)) continue;
      const std::string taken = layout_.column_label(layout_.time);
      const std::string other = layout_.column_label(column);
      layout_.rivals.push_back(
          {RivalReading::When::any_fault,
           fmt::format("the log has two columns of times, and does not conform by the first:\n"
                       "  the triggers are at {0}: pass --time-column {0}\n"
                       "  the triggers are at {1}: pass --time-column {1}\n"
                       "  the two are parts of one time: join them in one column",
                       taken, other),
           fmt::format("the time was read from {}, not from {} (see --time-column)", taken, other)});
      return;
    }
  }

  void find_unit() {
    const bool has_heading = layout_.time < layout_.header.size();
    if (!layout_.unit && has_heading) layout_.unit = heading_unit(layout_.header[layout_.time]);
    const bool by_samples =
        layout_.time == kNoLogColumn || (has_heading && counts_samples(layout_.header[layout_.time]));
    if (!by_samples || layout_.unit) return;
    layout_.unit = layout_.sample_period;
    if (!layout_.unit && reading_.seconds) {
      refuse("the log counts samples, but does not give their rate; pass it as --time-unit, such as 1us or 24MHz");
    }
  }

  void add_rival_decimal_mark(const std::vector<std::string>& times) {
    const auto has_point = [](const std::string& time) { return time.find('.') != std::string::npos; };
    const auto may_be_grouped = [&](const std::string& time) {
      const std::size_t point = time.find('.');
      return !has_point(time) || (point <= 3 && time.size() == point + 4 && !time.starts_with('0'));
    };
    const auto example = std::ranges::find_if(times, has_point);
    if (example == times.end() || !std::ranges::all_of(times, may_be_grouped)) return;
    layout_.rivals.push_back(
        {RivalReading::When::crowded_triggers,
         fmt::format("the point in {} has two readings:\n  it groups thousands: pass --decimal comma\n"
                     "  it is a decimal mark, and the cells trigger far too often: pass --decimal point",
                     cited(*example))});
  }

  void find_decimal_mark() {
    std::vector<std::string> times;
    for (LogRow& row : sample()) {
      if (layout_.time < row.size()) times.push_back(std::move(row[layout_.time]));
    }
    if (format_.decimal_mark != 0) {
      layout_.decimal_mark = format_.decimal_mark;
    } else if (layout_.form != LogLayout::Form::json) {
      layout_.decimal_mark = detect_decimal_mark(times, layout_.separator);
      if (layout_.decimal_mark == '.') add_rival_decimal_mark(times);
    }
  }

  std::deque<LogLines::Row>& rows_;
  LogReading& reading_;
  const LogFormat& format_;
  LogOwner owner_;
  LogLayout layout_;
  char usual_separator_ = ',';
  std::optional<std::size_t> time_number_, cell_number_;  // the user's, from 0
  std::vector<std::string> channel_names_;                // from an analyzer's comment
};

}  // namespace

std::string LogLayout::column_label(std::size_t column) const {
  return column < header.size() && !header[column].empty() ? cited(header[column])
                                                           : fmt::format("column {}", column + 1);
}

TimestampParser LogLayout::timestamp_parser(const LogReading& reading) const {
  return {reading.scale, reading.seconds, reading.seconds ? unit.value_or(1) : Time(1), decimal_mark};
}

LogAccount LogLayout::account(const LogReading& reading, const LogLines& lines, bool saw_bare_time) const {
  LogAccount account;
  account.notes = lines.notes();
  account.notes.insert(account.notes.end(), notes.begin(), notes.end());
  account.rivals = rivals;
  if (!reading.seconds) return account;
  account.unit = unit.value_or(1);
  account.sample_period = sample_period.value_or(0);
  account.unit_assumed = !unit && saw_bare_time;
  if (account.unit_assumed) {
    account.notes.emplace_back("the log names no unit, so its times were read as seconds (see --time-unit)");
  }
  return account;
}

LogLayout find_log_layout(LogLines& lines, LogReading& reading, LogOwner owner) {
  if (reading.format.pattern.empty()) lines.read_as_table();
  return LogLayoutFinder(lines, reading, owner).find();
}

}  // namespace mepcheck
