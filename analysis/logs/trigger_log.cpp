#include "mepcheck/analysis/logs/trigger_log.hpp"

#include <algorithm>
#include <istream>

#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/json.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kSampledRows = 200;
constexpr std::size_t kLatestLogHeader = 30;

/// Splits `Time (ms)` or `time_us` into its name and its unit.
std::pair<std::string, std::optional<Time>> name_and_unit(const std::string& heading) {
  const std::string text = lower_case(trimmed(heading.substr(0, heading.find_last_not_of(")]") + 1)));
  const auto cut = text.find_last_of(" _([/.");
  const std::string word = text.substr(cut + 1);
  static const std::map<std::string, std::string> spelt{
      {"sec", "s"},     {"seconds", "s"},       {"millis", "ms"}, {"milliseconds", "ms"},
      {"micros", "us"}, {"microseconds", "us"}, {"nanos", "ns"},  {"nanoseconds", "ns"}};
  const std::optional<Time> unit =
      cut == std::string::npos ? std::nullopt : unit_length(spelt.contains(word) ? spelt.at(word) : word);
  return {simplified(unit ? text.substr(0, cut) : text), unit};
}

/// The column that the user named, or else the first of `usual` that is there.
std::size_t column_named(const std::vector<std::string>& names, const std::string& chosen,
                         std::initializer_list<const char*> usual) {
  for (const char* name : usual) {
    const auto found = std::ranges::find_if(names, [&](const std::string& heading) {
      return chosen.empty() ? name_and_unit(heading).first == name : lower_case(heading) == lower_case(chosen);
    });
    if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  }
  return ~std::size_t{0};
}

/// Spreadsheets change a name's case, guard it with an apostrophe, and turn 07 into 7 or 7 into 7.0.
std::string loose_name(const std::string& name) {
  std::string text = lower_case(name.starts_with('\'') ? name.substr(1) : name);
  if (const auto point = text.find_first_of(".,");
      point != std::string::npos && text.find_first_not_of('0', point + 1) == std::string::npos) {
    if (parse_integer(text.substr(0, point))) text.resize(point);
  }
  const auto number = parse_integer(text);
  return number ? std::to_string(*number) : text;
}

}  // namespace

TriggerLog::TriggerLog(std::unique_ptr<std::istream> input, const Graph& graph, const LogScale& scale, bool seconds,
                       LogFormat format)
    : reader_(std::move(input), kLongestLogLine), graph_(graph), seconds_(seconds), format_(std::move(format)) {
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    cells_[graph.name(cell)] = cell;
    if (const auto [entry, fresh] = loose_cells_.try_emplace(loose_name(graph.name(cell)), cell); !fresh)
      entry->second = kNoCell;
  }
  for (std::string_view line; ahead_.size() < kSampledRows && read_row(line);) {
    if (!is_filler(line)) ahead_.push_back({row_line_, std::string(line)});
  }
  if (ahead_.empty()) refuse("the log is empty");
  json_ = trimmed(ahead_[0].text).starts_with('{');
  find_columns();
  if (format_.decimal_mark == 0) format_.decimal_mark = json_ ? '.' : detect_decimal_mark(sample(time_), separator_);
  times_.emplace(scale, seconds, seconds ? format_.unit.value_or(1) : Time(1), format_.decimal_mark);
}

bool TriggerLog::read_row(std::string_view& text) {
  if (!reader_.next(text)) return false;
  row_line_ = reader_.line_number();
  if (!ends_within_quotes(text)) return true;
  joined_ = text;
  while (reader_.line_number() < row_line_ + kMostLinesInRow && ends_within_quotes(joined_) && reader_.next(text))
    joined_.append("\n").append(text);
  text = joined_;
  return true;
}

void TriggerLog::split_row(std::string_view text) {
  if (!json_) {
    split_fields(text, separator_, fields_);
    return;
  }
  const Json record = parse_json(text);
  if (!record.is_object()) refuse("expected a JSON object");
  if (header_.empty()) {
    for (const auto& item : record.items()) header_.push_back(item.key());
  }
  fields_.assign(header_.size(), "");
  for (const std::size_t column : {time_, cell_, kind_}) {
    if (column != kNoColumn && record.contains(header_[column]))
      fields_[column] = trimmed(as_text(record[header_[column]]));
  }
}

bool TriggerLog::take_header(const std::vector<std::string>& names) {
  const std::size_t time =
      column_named(names, format_.time_column, {"time", "timestamp", "t", "ts", "triggertime", "datetime", "elapsed"});
  const std::size_t cell =
      column_named(names, format_.cell_column,
                   {"cell", "node", "device", "cellid", "nodeid", "deviceid", "cellname", "nodename", "name", "id"});
  if (time == kNoColumn || cell == kNoColumn) return false;
  header_ = names;
  time_ = time;
  cell_ = cell;
  kind_ = column_named(names, "", {"event", "cause"});
  if (!format_.unit) format_.unit = name_and_unit(names[time]).second;
  return true;
}

void TriggerLog::find_columns() {
  if (json_) {
    located(fmt::format("line {}", ahead_[0].line), [&] {
      split_row(ahead_[0].text);
      if (!take_header(std::vector(header_)))
        refuse("no keys for the time and the cell; name them with --time-column and --cell-column");
    });
    return;
  }
  std::vector<std::string_view> lines;
  for (const Row& row : ahead_) lines.emplace_back(row.text);
  const char usual = detect_separator(lines);
  for (std::size_t row = 0; row < std::min(ahead_.size(), kLatestLogHeader); ++row) {
    // The header shows the separator best, since it holds no decimal comma.
    for (const char separator : {detect_separator({lines[row]}), usual}) {
      separator_ = separator;
      if (std::ranges::count(lines[row], '"') % 2 != 0) continue;
      split_row(lines[row]);
      if (!take_header(fields_)) continue;
      if (row > 0) notes_.push_back(fmt::format("skipped the text above line {}", ahead_[row].line));
      ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<std::ptrdiff_t>(row) + 1);
      take_units_row();
      return;
    }
  }
  guess_columns();
}

/// Data loggers often put the units in a row of their own, under the header.
void TriggerLog::take_units_row() {
  if (ahead_.empty()) return;
  located(fmt::format("line {}", ahead_[0].line), [&] { split_row(ahead_[0].text); });
  const std::optional<Time> unit =
      time_ < fields_.size() ? name_and_unit("time " + fields_[time_]).second : std::nullopt;
  if (!unit || fields_[time_].find_first_of("0123456789") != std::string::npos) return;
  if (!format_.unit) format_.unit = unit;
  ahead_.pop_front();
}

/// Without a header, the time comes first, unless only the first column holds cells' names.
void TriggerLog::guess_columns() {
  const auto names_cells = [&](std::size_t column) {
    const std::vector<std::string> values = sample(column);
    return values.size() == ahead_.size() &&
           std::ranges::all_of(values, [&](const std::string& name) { return find_cell(name) != kNoCell; });
  };
  time_ = names_cells(0) && !names_cells(1) ? 1 : 0;
  cell_ = 1 - time_;
  split_row(ahead_[0].text);
  if (fields_.size() < 2 || find_cell(fields_[cell_]) == kNoCell || !format_.time_column.empty() ||
      !format_.cell_column.empty()) {
    refuse(
        "line {}: found no header with the time and the cell, and this is no trigger; name the columns with "
        "--time-column and --cell-column",
        ahead_[0].line);
  }
  notes_.push_back(
      fmt::format("the log has no header, so its columns were read as {}", time_ == 0 ? "time, cell" : "cell, time"));
}

std::vector<std::string> TriggerLog::sample(std::size_t column) {
  std::vector<std::string> values;
  for (const Row& row : ahead_) {
    located(fmt::format("line {}", row.line), [&] { split_row(row.text); });
    if (column < fields_.size()) values.push_back(fields_[column]);
  }
  return values;
}

CellId TriggerLog::find_cell(const std::string& name) const {
  if (const auto found = cells_.find(name); found != cells_.end()) return found->second;
  const auto found = loose_cells_.find(loose_name(name));
  return found == loose_cells_.end() ? kNoCell : found->second;
}

bool TriggerLog::parse_row(std::string_view text, LoggedTrigger& trigger) {
  split_row(text);
  if (!json_ && fields_ == header_) return false;  // logs that were joined
  if (kind_ < fields_.size()) {
    const std::string kind = lower_case(fields_[kind_]);
    if (kind == "initial" || kind.starts_with("restore")) return false;
  }
  if (std::max(time_, cell_) >= fields_.size() || fields_[time_].empty() || fields_[cell_].empty()) {
    refuse("expected a time and a cell, but found {}; is the log cut off?", cited(text));
  }
  if (!json_ && !header_.empty() && fields_.size() > header_.size() && separator_ == ',') {
    refuse("{} has more fields than the header; does a number have a decimal comma?", cited(text));
  }
  trigger.time = times_->parse(fields_[time_]);
  trigger.cell = find_cell(fields_[cell_]);
  if (trigger.cell == kNoCell) cells_named(graph_, {fields_[cell_]});
  return true;
}

bool TriggerLog::next(LoggedTrigger& trigger) {
  for (std::string held;;) {
    std::string_view text;
    if (!ahead_.empty()) {
      trigger.line = ahead_.front().line;
      text = held = std::move(ahead_.front().text);
      ahead_.pop_front();
    } else if (read_row(text)) {
      trigger.line = row_line_;
    } else {
      return false;
    }
    try {
      if (!is_filler(text) && parse_row(text, trigger)) return true;
    } catch (const InputError& error) {
      refuse("line {}: {}", trigger.line, error.what());
    }
  }
}

Notes TriggerLog::notes() const {
  Notes notes = reader_.notes();
  notes.insert(notes.end(), notes_.begin(), notes_.end());
  if (seconds_ && !format_.unit && times_->saw_bare())
    notes.emplace_back("the log names no unit, so its times were read as seconds (see --time-unit)");
  return notes;
}

}  // namespace mepcheck
