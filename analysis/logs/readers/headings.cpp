#include "mepcheck/analysis/logs/readers/headings.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/analysis/logs/readers/names.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

using Headings = std::vector<std::string>;

const std::map<std::string, std::string>& spelt_units() {
  static const std::map<std::string, std::string> units{
      {"sec", "s"},    {"seconds", "s"},      {"millis", "ms"},       {"milliseconds", "ms"},
      {"msec", "ms"},  {"micros", "us"},      {"microseconds", "us"}, {"usec", "us"},
      {"nanos", "ns"}, {"nanoseconds", "ns"}, {"nsec", "ns"},         {"picoseconds", "ps"}};
  return units;
}

struct SplitHeading {
  std::string name;  // simplified
  std::optional<Time> unit;
};

/// A heading that only spells out a unit keeps it as its name too.
SplitHeading split_heading(const std::string& heading) {
  const std::string text = lower_case(trimmed(heading.substr(0, heading.find_last_not_of(")]") + 1)));
  const auto cut = text.find_last_of(" _([/.");
  const std::string word = cut == std::string::npos ? text : text.substr(cut + 1);
  const auto spelt = spelt_units().find(word);
  const std::optional<Time> unit = unit_length(spelt == spelt_units().end() ? word : spelt->second);
  return {simplified(unit ? text.substr(0, cut) : text), unit};
}

std::size_t log_column_in(const Headings& header, const std::string& chosen, const Headings& usual) {
  Headings names;
  for (const std::string& heading : header) {
    names.push_back(chosen.empty() ? split_heading(heading).name : lower_case(heading));
  }
  for (const std::string& wanted : chosen.empty() ? usual : Headings{lower_case(chosen)}) {
    const auto found = std::ranges::find(names, wanted);
    if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  }
  return kNoLogColumn;
}

const Headings& sample_headings() {
  static const Headings headings{"sample", "samples", "samplenumber"};
  return headings;
}

const Headings& event_headings() {
  static const Headings headings{"event", "cause", "eventtype", "type", "kind", "action", "message", "msg"};
  return headings;
}

}  // namespace

std::optional<Time> heading_unit(const std::string& heading) { return split_heading(heading).unit; }

std::optional<Time> unit_in_field(const std::string& field) {
  if (std::ranges::any_of(field, is_digit)) return std::nullopt;
  return heading_unit("time " + field);
}

bool counts_samples(const std::string& heading) {
  return std::ranges::count(sample_headings(), simplified(heading)) > 0;
}

std::size_t time_column_in(const Headings& header, const std::string& chosen) {
  static const Headings usual = [] {
    Headings headings{"time", "timestamp", "t", "ts", "triggertime", "datetime", "elapsed", "uptime", "ms", "us", "ns"};
    for (const auto& [spelt, unit] : spelt_units()) headings.push_back(spelt);
    headings.insert(headings.end(), sample_headings().begin(), sample_headings().end());
    return headings;
  }();
  return log_column_in(header, chosen, usual);
}

std::size_t cell_column_in(const Headings& header, const std::string& chosen) {
  return log_column_in(header, chosen, cell_headings());
}

std::size_t event_column_in(const Headings& header) { return log_column_in(header, "", event_headings()); }

bool may_name_times(const std::string& heading) {
  const std::string name = split_heading(heading).name;
  if (name.ends_with("time") || name.ends_with("timestamp")) return true;
  return !counts_samples(heading) && time_column_in({heading}, "") == 0;
}

bool may_name_events(const std::string& heading) {
  static const Headings others{"edge", "level", "state", "value", "direction", "dir", "ev", "evt", "op", "what"};
  const std::string name = simplified(heading);
  return std::ranges::count(event_headings(), name) > 0 || std::ranges::count(others, name) > 0;
}

bool names_a_channel(const std::string& heading) {
  static const Headings stems{"channel", "ch", "d", "logic", "level", "pin", "gpio"};
  std::string stem = simplified(heading);
  std::erase_if(stem, is_digit);
  return std::ranges::count(stems, stem) > 0;
}

std::optional<Time> period_of_rate(std::string_view text) {
  static const std::map<std::string, long> multiples{
      {"hz", 1}, {"khz", 1'000}, {"mhz", 1'000'000}, {"ghz", 1'000'000'000}};
  text = trimmed(text);
  const std::string_view number = text.substr(0, text.find_first_not_of("0123456789."));
  const auto multiple = multiples.find(lower_case(trimmed(text.substr(number.size()))));
  if (multiple == multiples.end() || parse_real(number).value_or(0) <= 0) return std::nullopt;
  return 1 / (parse_number(number) * multiple->second);
}

}  // namespace mepcheck
