// Reads a log that has a row for each event.
#include <algorithm>
#include <array>

#include "mepcheck/analysis/logs/readers/layout.hpp"
#include "mepcheck/analysis/logs/readers/row_kinds.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

enum class LogEventWord { other, boot, phase };

LogEventWord event_word_in(const std::vector<std::string>& fields, std::size_t column) {
  // The first letter rules out most rows, and this runs for every one.
  constexpr std::string_view kFirstLetters = "bBiIrR";
  static constexpr std::array kBootWords{"boot", "booted", "booting", "reboot", "rebooted"};
  if (column >= fields.size() || fields[column].empty()) return LogEventWord::other;
  if (std::ranges::count(kFirstLetters, fields[column][0]) == 0) return LogEventWord::other;
  const std::string word = lower_case(fields[column]);
  if (word == "initial" || word.starts_with("restore")) return LogEventWord::phase;
  return std::ranges::count(kBootWords, word) > 0 ? LogEventWord::boot : LogEventWord::other;
}

class LogEventTable : public LogSource {
 public:
  LogEventTable(LogLines lines, LogLayout layout, LogReading& reading, LogOwner owner)
      : lines_(std::move(lines)),
        layout_(std::move(layout)),
        reading_(reading),
        owner_(owner),
        times_(layout_.timestamp_parser(reading)),
        filter_(bound_filter(reading.format.where)),
        kinds_(layout_, filter_.columns()) {
    for (const std::string& condition : reading.format.where) conditions_.push_back(bound_filter({condition}));
    filtered_columns_ = filter_.columns();
  }

  bool next(LoggedTrigger& entry) override {
    for (std::string_view row; lines_.next_row(row);) {
      try {
        if (read_row(row, entry)) return true;
      } catch (const InputError& error) {
        refuse("line {}: {}", lines_.line(), error.what());
      }
    }
    return false;
  }

  [[nodiscard]] bool rounded() const override { return times_.rounded(); }

  [[nodiscard]] LogAccount account() const override {
    LogAccount account = layout_.account(reading_, lines_, times_.saw_bare());
    account.shape = shape();
    if (layout_.cell == kNoLogColumn) account.cells = {owner_.cell};
    for (RivalReading& rival : kinds_.rivals()) account.rivals.push_back(std::move(rival));
    if (repeated_line_ != 0) {
      account.rivals.push_back(
          {RivalReading::When::extra_triggers,
           fmt::format("line {} has the time and the cell of the trigger before it, so the log has two readings:\n"
                       "  one trigger was logged twice: remove such lines, as with uniq\n"
                       "  every row is a trigger: pass --all-rows",
                       repeated_line_)});
    }
    const auto note_skipped = [&](std::size_t count, const char* noun, const std::string& reason) {
      if (count > 0) account.notes.push_back(fmt::format("skipped {} {}", counted(count, noun), reason));
    };
    note_skipped(unmatched_, "line", "that --pattern does not match");
    note_skipped(filtered_, "row", "by --where " + filter_.text());
    note_skipped(phases_, "row", "whose event is 'initial' or 'restore'");
    return account;
  }

 private:
  [[nodiscard]] RowFilter bound_filter(const std::vector<std::string>& conditions) const {
    return located("--where", [&] {
      RowFilter filter(conditions);
      filter.bind(layout_.header);
      return filter;
    });
  }

  [[nodiscard]] std::string shape() const {
    if (layout_.form == LogLayout::Form::pattern) return "lines that match --pattern";
    const std::string cell =
        layout_.cell == kNoLogColumn ? "" : " and the cell in " + layout_.column_label(layout_.cell);
    return fmt::format("{} with the time in {}{}", layout_.form == LogLayout::Form::json ? "JSON Lines" : "a table",
                       layout_.column_label(layout_.time), cell);
  }

  /// `--where event=fire` picks the triggers, and is not meant to hide a boot. Its other conditions still hold.
  [[nodiscard]] bool is_boot_row() const {
    bool boot = event_word_in(fields_, layout_.event) == LogEventWord::boot;
    for (std::size_t condition = 0; condition < conditions_.size(); ++condition) {
      const std::size_t column = filtered_columns_[condition];
      const bool says_boot = column != layout_.cell && event_word_in(fields_, column) == LogEventWord::boot;
      if (!says_boot && !conditions_[condition].keeps(fields_)) return false;
      boot = boot || says_boot;
    }
    return boot;
  }

  [[nodiscard]] bool has_time_and_cell() const {
    const auto filled = [&](std::size_t column) { return column < fields_.size() && !fields_[column].empty(); };
    return filled(layout_.time) && (layout_.cell == kNoLogColumn || filled(layout_.cell));
  }

  [[nodiscard]] bool is_of_live_cell() const {
    return layout_.cell == kNoLogColumn || reading_.names.find(fields_[layout_.cell]) >= 0;
  }

  /// A serial port that drops a line end joins two triggers, and the second must not go unseen.
  void require_one_trigger(std::string_view row) {
    if (!layout_.fields->split_rest(row, further_) || !filter_.keeps(further_)) return;
    if (layout_.cell != kNoLogColumn && reading_.names.find(further_[layout_.cell]) == kNoCell) return;
    refuse("--pattern matches {} twice; give each trigger a line of its own, or if it is one, start the pattern with ^",
           cited(row));
  }

  /// False for a row that holds no entry.
  bool read_row(std::string_view row, LoggedTrigger& entry) {
    if (!layout_.fields->split(row, fields_)) {
      ++unmatched_;
      return false;
    }
    if (layout_.form == LogLayout::Form::pattern) require_one_trigger(row);
    const bool separated = layout_.form == LogLayout::Form::separated;
    if (separated && fields_ == layout_.header) return false;  // logs that were joined

    const LogEventWord word = event_word_in(fields_, layout_.event);
    const bool kept = filter_.empty() || filter_.keeps(fields_);
    const bool boot =
        (word == LogEventWord::boot || !kept) && has_time_and_cell() && is_boot_row() && is_of_live_cell();
    if (!boot && !kept) {
      ++filtered_;
      return false;
    }
    if (word == LogEventWord::phase) {
      ++phases_;
      return false;
    }

    if (!has_time_and_cell()) {
      refuse(
          "expected a time and a cell, but found {}; is the log cut off? --where or --pattern can leave such lines out",
          cited(row));
    }
    if (separated && layout_.separator == ',' && !layout_.header.empty() && fields_.size() > layout_.header.size()) {
      refuse("{} has more fields than the header; does a number have a decimal comma?", cited(row));
    }
    entry = {times_.parse(fields_[layout_.time]), owner_.cell, lines_.line()};
    if (layout_.cell != kNoLogColumn) entry.cell = reading_.names.live_cell(fields_[layout_.cell]);
    if (boot) {
      entry.kind = LoggedTrigger::Kind::boot;
    } else if (!reading_.format.all_rows) {
      kinds_.see(fields_, layout_.cell == kNoLogColumn ? 0 : entry.cell, entry.line);
      if (repeated_line_ == 0 && entry.cell == previous_.cell && entry.time == previous_.time && previous_.line != 0) {
        repeated_line_ = entry.line;
      }
      previous_ = entry;
    }
    return true;
  }

  LogLines lines_;
  LogLayout layout_;
  LogReading& reading_;
  LogOwner owner_;
  TimestampParser times_;
  RowFilter filter_;
  LogRowKinds kinds_;
  std::vector<RowFilter> conditions_;  // those of `filter_`, one by one
  std::vector<std::size_t> filtered_columns_;
  std::vector<std::string> fields_, further_;
  LoggedTrigger previous_{};
  std::size_t repeated_line_ = 0;  // the first
  std::size_t unmatched_ = 0, filtered_ = 0, phases_ = 0;
};

}  // namespace

std::unique_ptr<LogSource> read_event_table(LogLines lines, LogLayout layout, LogReading& reading, LogOwner owner) {
  return std::make_unique<LogEventTable>(std::move(lines), std::move(layout), reading, owner);
}

}  // namespace mepcheck
