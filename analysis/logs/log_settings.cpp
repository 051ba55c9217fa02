#include "mepcheck/analysis/logs/log_settings.hpp"

#include "mepcheck/analysis/logs/readers/headings.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// The items of a list flag, each cut at its last `=`.
std::vector<std::pair<std::string, std::string>> read_named_values(const Settings& settings, const std::string& flag,
                                                                   const char* form) {
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const std::string& item : settings.list(flag)) {
    const auto sign = item.rfind('=');
    if (sign == std::string::npos || sign == 0 || sign + 1 == item.size()) {
      refuse("{}: {} is not of the form {}", settings.label(flag), cited(item), form);
    }
    pairs.emplace_back(trimmed(item.substr(0, sign)), trimmed(item.substr(sign + 1)));
  }
  return pairs;
}

Time read_signed_time(std::string_view text, const std::string& label, TimeParser& parser) {
  return text.starts_with('-') ? Time(-parser.parse(text.substr(1), label)) : parser.parse(text, label);
}

Time read_log_unit(const Settings& settings, TimeParser& parser) {
  const std::string text = settings.text("time-unit");
  std::optional<Time> unit = unit_length(text);
  if (!unit) unit = period_of_rate(text);
  if (!unit) unit = settings.time("time-unit", parser);
  if (!parser.seconds() || *unit == 0)
    refuse("--time-unit must be positive, and needs units on --d and the thresholds");
  return *unit;
}

LogFormat read_log_format(const Settings& settings, TimeParser& parser) {
  constexpr std::array kDecimalMarks{'\0', '.', ','};
  LogFormat format;
  format.time_column = settings.text("time-column");
  format.cell_column = settings.text("cell-column");
  if (settings.has("time-unit")) format.unit = read_log_unit(settings, parser);
  format.decimal_mark = kDecimalMarks.at(settings.choice("decimal", {"auto", "point", "comma"}));
  format.pattern = settings.text("pattern");
  if (settings.has("pattern") && format.pattern.empty()) refuse("--pattern: it is empty");
  format.where = settings.list("where");
  located("--where", [&] { return RowFilter(format.where); });
  format.all_rows = settings.on("all-rows");
  if (settings.has("edge"))
    format.edge = static_cast<TriggerEdge>(settings.choice("edge", {"rising", "falling", "both"}));
  format.names = read_named_values(settings, "map", "NAME=CELL");
  for (const std::string& name : settings.list("dead")) format.dead.emplace_back(trimmed(name));
  return format;
}

/// `65536`, `32bit` or `24h`
void read_log_wrap(const Settings& settings, TimeParser& parser, LogOptions& options) {
  constexpr int kWidestCounter = 64;
  const std::string text = lower_case(trimmed(settings.text("wrap")));
  options.wrap_is_count = true;
  if (text.ends_with("bit") || text.ends_with("bits")) {
    const std::optional<std::int64_t> bits = parse_integer(trimmed(text.substr(0, text.rfind("bit"))));
    if (!bits || *bits < 1 || *bits > kWidestCounter) refuse("--wrap: a counter has from 1 to {} bits", kWidestCounter);
    options.wrap = Time(mpz_class(1) << static_cast<unsigned>(*bits));
  } else if (!text.empty() && is_digit(text.back())) {
    options.wrap = located("--wrap", [&] { return parse_number(text); });
  } else {
    options.wrap = settings.time("wrap", parser);
    options.wrap_is_count = false;
  }
}

void read_allowed_causes(const Settings& settings, LogOptions& options) {
  for (const std::string& cause : settings.list("allow")) {
    if (cause == "lost-lines") {
      options.allow_lost_lines = true;
    } else if (cause == "reboots") {
      options.allow_reboots = true;
    } else {
      refuse("--allow: unknown value {}{}", cited(cause), suggestion(cause, {"lost-lines", "reboots"}));
    }
  }
}

}  // namespace

SettingTable log_settings() {
  return {
      {"dead", "CELLS", "Cells that are known to be silent", SettingInfo::kList},
      {"tolerance", "T", "How far each timestamp may be off (default 0)"},
      {"time-unit", "UNIT", "What the log's bare numbers count: ms, or a tick such as 62.5ns or 32768Hz"},
      {"time-column", "NAME", "The column or key with the time: a name, or a number from 1"},
      {"cell-column", "NAME", "The column or key with the cell: a name, or a number from 1"},
      {"decimal", "MARK", "point or comma, if the log does not show it"},
      {"where", "CONDITIONS", "Only the log's rows that meet these are triggers: event=fire", SettingInfo::kList},
      {"all-rows", "", "Every row is a trigger, however the rows differ", SettingInfo::kSwitch},
      {"pattern", "REGEX", "The lines that are triggers, with the groups (?P<time>...) and (?P<cell>...)"},
      {"map", "NAME=CELL", "The cell that a channel or another name in the log stands for", SettingInfo::kList},
      {"edge", "EDGE", "Which edge of a capture is a trigger: rising (default), falling or both"},
      {"clocks", "MODE", "shared, or separate to estimate the offset of each cell's clock"},
      {"offset", "NAME=T", "How far the clock of a cell or a file is ahead", SettingInfo::kList},
      {"wrap", "LENGTH", "The log's clock starts again from zero after this: 32bit, 65536 or 24h"},
      {"until", "T", "Leave out the triggers after this time of the log"},
      {"allow", "CAUSES", "lost-lines or reboots: these make the verdict unknown, not violated", SettingInfo::kList}};
}

LogOptions read_log_options(const Settings& settings, TimeParser& parser) {
  LogOptions options;
  if (settings.has("tolerance")) options.tolerance = settings.time("tolerance", parser);
  options.format = read_log_format(settings, parser);
  if (settings.has("clocks")) {
    options.clocks = settings.choice("clocks", {"shared", "separate"}) == 0 ? LogClocks::shared : LogClocks::separate;
  }
  for (const auto& [name, offset] : read_named_values(settings, "offset", "NAME=TIME")) {
    options.offsets.emplace_back(name, read_signed_time(offset, settings.label("offset"), parser));
  }
  if (settings.has("wrap")) read_log_wrap(settings, parser, options);
  if (settings.has("until")) options.until = read_signed_time(settings.text("until"), settings.label("until"), parser);
  read_allowed_causes(settings, options);
  return options;
}

}  // namespace mepcheck
