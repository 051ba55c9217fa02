#include "mepcheck/analysis/logs/readers/row_kinds.hpp"

#include <algorithm>
#include <array>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// A column with more values than this holds measurements or identifiers.
constexpr std::size_t kMostRowKinds = 16;
constexpr std::size_t kMostWatchedLogColumns = 64;
constexpr std::size_t kShownRowKinds = 4;

/// Why a cell triggered. Rows that differ only in these are all triggers.
constexpr std::array kTriggerCauses{"timeout", "signal", "stray", "external", "internal"};
constexpr std::array kTriggerWords{"trigger", "fire", "pulse", "flash", "rising"};

bool is_plain_number(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789+-.,") == std::string_view::npos;
}

/// A number stays as it is. In text, each run of digits becomes `#`.
std::string form_of_field(const std::string& field) {
  if (is_plain_number(field)) return field;
  std::string form;
  for (const char c : field) {
    if (!is_digit(c) && c != '-') {
      form += c;
    } else if (!form.ends_with('#')) {
      form += '#';
    }
  }
  return form;
}

template <class Words>
bool is_one_of_words(const std::string& field, const Words& words) {
  return std::ranges::count(words, simplified(field)) > 0;
}

template <class Words>
bool holds_one_of_words(const std::string& field, const Words& words) {
  const std::string text = lower_case(field);
  return std::ranges::any_of(words, [&](const char* word) { return text.find(word) != std::string::npos; });
}

}  // namespace

LogRowKinds::LogRowKinds(const LogLayout& layout, std::vector<std::size_t> picked)
    : layout_(layout), picked_(std::move(picked)) {}

void LogRowKinds::watch_up_to(std::size_t columns, std::size_t line) {
  if (rows_ == 0) first_line_ = line;
  for (; known_columns_ < std::min(columns, kMostWatchedLogColumns); ++known_columns_) {
    const std::size_t position = known_columns_;
    if (position == layout_.time || position == layout_.cell || std::ranges::count(picked_, position) > 0) continue;
    Column& column = columns_.emplace_back(Column{position});
    if (rows_ == 0) continue;
    // The rows so far were shorter.
    column.values.push_back({"", "", first_line_, rows_});
    column.takes_turns = true;
  }
}

void LogRowKinds::see(const std::vector<std::string>& fields, CellId cell, std::size_t line) {
  static const std::string missing;
  if (rows_ == 0 || fields.size() > known_columns_) watch_up_to(fields.size(), line);
  ++rows_;
  for (Column& column : columns_) {
    if (!column.overflowed)
      see(column, column.position < fields.size() ? fields[column.position] : missing, cell, line);
  }
}

void LogRowKinds::see(Column& column, const std::string& field, CellId cell, std::size_t line) {
  std::vector<Value>& values = column.values;
  auto value = std::ranges::find(values, field, &Value::example);
  if (value == values.end()) {
    std::string form = form_of_field(field);
    value = std::ranges::find(values, form, &Value::form);
    if (value != values.end()) {
      value->varies = true;
    } else if (values.size() < kMostRowKinds) {
      value = values.insert(values.end(), {field, std::move(form), line});
    } else {
      column.overflowed = true;
      return;
    }
  }
  ++value->rows;
  if (column.takes_turns) return;

  if (cell >= std::ssize(column.latest)) column.latest.resize(cell + 1, 0);
  const auto number = static_cast<std::uint8_t>(value - values.begin() + 1);
  column.takes_turns = column.latest[cell] != 0 && column.latest[cell] != number;
  column.latest[cell] = number;
}

bool LogRowKinds::may_name_events(const Column& column) const {
  return column.position >= layout_.header.size() || mepcheck::may_name_events(layout_.header[column.position]);
}

bool LogRowKinds::tells_rows_apart(const Column& column) const {
  const auto all_values = [&](auto test) { return std::ranges::all_of(column.values, test, &Value::example); };
  if (column.values.size() < 2 || !column.takes_turns) return false;
  if (all_values([](const std::string& text) { return is_one_of_words(text, kTriggerCauses); })) return false;

  const bool values_repeat = !column.overflowed && rows_ >= 2 * column.values.size();
  if (!all_values(is_plain_number)) return values_repeat || may_name_events(column);
  const bool holds_levels = all_values([](const std::string& text) { return text == "0" || text == "1"; });
  return holds_levels || (values_repeat && may_name_events(column));
}

RivalReading LogRowKinds::rival_for(const Column& column) const {
  const std::vector<Value>& values = column.values;
  const auto names_trigger = [](const Value& value) { return is_one_of_words(value.example, kTriggerWords); };
  const auto hints_at_trigger = [](const Value& value) {
    return holds_one_of_words(value.example, kTriggerWords) || holds_one_of_words(value.example, kTriggerCauses);
  };
  auto likeliest = std::ranges::find_if(values, names_trigger);
  // One value says "trigger" in so many words and another does not, so the log is refused even if it conforms.
  const bool certain = likeliest != values.end() && !std::ranges::all_of(values, hints_at_trigger);
  if (likeliest == values.end()) likeliest = std::ranges::find_if(values, hints_at_trigger);
  if (likeliest == values.end()) likeliest = std::ranges::find(values, "1", &Value::example);
  if (likeliest == values.end()) likeliest = values.begin();

  std::vector<std::string> shown;
  shown.reserve(values.size());
  for (const Value& value : values) shown.push_back(fmt::format("{} (line {})", cited(value.example), value.line));
  const bool has_heading = column.position < layout_.header.size();
  const bool is_rest_of_line = layout_.form == LogLayout::Form::pattern && !has_heading;
  const std::string difference =
      fmt::format("the rows differ in {}: {}", is_rest_of_line ? "their text" : layout_.column_label(column.position),
                  abridged(shown, kShownRowKinds));

  const std::string name = has_heading ? layout_.header[column.position] : std::to_string(column.position + 1);
  std::string remedy = "pick them, as with --where " + cited(name + "=" + likeliest->example);
  if (likeliest->varies) remedy = "pick them with --pattern, or with --where on another column";
  if (is_rest_of_line) remedy = "narrow --pattern to them";
  RivalReading::When when = RivalReading::When::extra_triggers;
  if (may_name_events(column)) when = certain ? RivalReading::When::always : RivalReading::When::any_fault;
  return {when,
          fmt::format("{}, so the log has two readings:\n  only some rows are triggers: {}\n"
                      "  every row is a trigger: pass --all-rows",
                      difference, remedy),
          may_name_events(column) ? difference + ", and all were read as triggers (see --where)" : ""};
}

std::vector<RivalReading> LogRowKinds::rivals() const {
  std::vector<RivalReading> found;
  // The column that is likeliest to tell comes first.
  for (const bool likely : {true, false}) {
    for (const Column& column : columns_) {
      if (may_name_events(column) == likely && tells_rows_apart(column)) found.push_back(rival_for(column));
    }
  }
  return found;
}

}  // namespace mepcheck
