#include "mepcheck/analysis/logs/readers/lines.hpp"

#include <istream>

#include "mepcheck/analysis/logs/trigger_log.hpp"
#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kOpeningLogLines = 3;
constexpr std::size_t kSampledLogRows = 200;
/// The budget goes by bytes, since a file may hold any number of lines without a trigger.
constexpr std::size_t kLogBytesPerBudgetCheck = std::size_t{1} << 18U;
constexpr std::string_view kTerminalCode = "\x1b[";

/// Such a code runs to its first letter.
std::string without_terminal_codes(std::string_view line) {
  std::string plain;
  for (auto start = line.find(kTerminalCode); start != std::string_view::npos; start = line.find(kTerminalCode)) {
    plain += line.substr(0, start);
    const auto letter = line.find_first_not_of("0123456789;?", start + kTerminalCode.size());
    line.remove_prefix(letter == std::string_view::npos ? line.size() : letter + 1);
  }
  return plain.append(line);
}

}  // namespace

LogLines::LogLines(std::unique_ptr<std::istream> input, std::optional<Budget> budget)
    : reader_(std::move(input), kLongestLogLine), budget_(std::move(budget)) {
  std::size_t filled = 0;
  for (std::string_view text; filled < kOpeningLogLines && opening_.size() < kSampledLogRows && read_line(text);) {
    const bool blank = trimmed(text).empty();
    if (blank && filled == 0) continue;
    opening_.push_back({line_, std::string(text)});
    if (!blank) ++filled;
  }
}

bool LogLines::read_line(std::string_view& text) {
  if (!reader_.next(text)) return false;
  line_ = reader_.line_number();
  unchecked_bytes_ += text.size() + 1;
  if (unchecked_bytes_ >= kLogBytesPerBudgetCheck && budget_) {
    unchecked_bytes_ = 0;
    budget_->progress(fmt::format("conform: line {}", line_));
    budget_->check();
  }
  if (text.find(kTerminalCode[0]) != std::string_view::npos) {
    plain_ = without_terminal_codes(text);
    text = plain_;
  }
  return true;
}

bool LogLines::take_from(std::deque<Row>& rows, std::string_view& text) {
  if (rows.empty()) return false;
  line_ = rows.front().line;
  held_ = std::move(rows.front().text);
  rows.pop_front();
  text = held_;
  return true;
}

bool LogLines::next_line(std::string_view& text) { return take_from(opening_, text) || read_line(text); }

bool LogLines::read_row(std::string_view& text) {
  while (next_line(text)) {
    if (!table_) return true;
    const std::size_t first_line = line_;
    join_quoted_lines(text, joined_, [&](std::string_view& more) { return next_line(more); });
    line_ = first_line;
    if (!is_filler(text)) return true;
  }
  return false;
}

std::deque<LogLines::Row>& LogLines::read_ahead() {
  for (std::string_view text; ahead_.size() < kSampledLogRows && read_row(text);) {
    ahead_.push_back({line_, std::string(text)});
  }
  return ahead_;
}

bool LogLines::next_row(std::string_view& text) { return take_from(ahead_, text) || read_row(text); }

}  // namespace mepcheck
