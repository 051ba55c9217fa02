#pragma once

#include <sstream>

#include "mepcheck/analysis/logs/log_settings.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {

/// Each is a flag's name and one value, or a file's name and its text.
using NamedTexts = std::vector<std::pair<std::string, std::string>>;

/// A line of alder, birch and cedar, with d = 10ms, τ0 = 70ms and τ1 = 400ms.
inline System three_trees() {
  return {Graph({"alder", "birch", "cedar"}, {{0, 1}, {1, 2}}),
          {fraction(1, 100), 0, 0, fraction(7, 100), fraction(4, 10), true}};
}

inline Conformance check_files(const NamedTexts& texts, const NamedTexts& flags = {},
                               const System& system = three_trees()) {
  Settings settings;
  for (const auto& [name, value] : flags) {
    std::vector<std::string> values = settings.list(name);
    values.push_back(value);
    settings.set(name, values);
  }
  std::vector<LogFile> files;
  for (const auto& [name, text] : texts) files.push_back({name, std::make_unique<std::istringstream>(text)});
  TimeParser parser;
  if (system.timing.seconds) parser.parse("1s", "--d");
  return conform(std::move(files), read_log_options(settings, parser), {system}, Budget());
}

inline Conformance check_text(const std::string& text, const NamedTexts& flags = {},
                              const System& system = three_trees()) {
  return check_files({{"log", text}}, flags, system);
}

/// "lost line birch, reboot cedar"
inline std::string anomalies_of(const Conformance& result, const System& system = three_trees()) {
  std::vector<std::string> parts;
  for (const LogAnomaly& anomaly : result.anomalies) {
    parts.push_back(fmt::format("{} {}", kAnomalyCauseNames.at(static_cast<std::size_t>(anomaly.cause)),
                                system.graph.name(anomaly.fault.cell)));
  }
  return joined(parts, ", ");
}

/// Rounds of `three_trees` that start every 400ms from 1s on, with 5ms from one cell to the next. `row` gets the time
/// in milliseconds, the cell's name and the round from 0, and returns the lines of that trigger.
template <class Row>
std::string tree_rounds(int rounds, Row row) {
  std::string text;
  for (int round = 0; round < rounds; ++round) {
    for (CellId cell = 0; cell < 3; ++cell)
      text += row(1000 + 400 * round + 5 * cell, three_trees().graph.name(cell), round);
  }
  return text;
}

/// The same, with the time as `{0}`, the name as `{1}` and the round as `{2}`.
inline std::string tree_rows(const char* form, int rounds = 4) {
  return tree_rounds(rounds, [&](int time, const std::string& name, int round) {
    return fmt::format(fmt::runtime(form), time, name, round);
  });
}

#define EXPECT_HOLDS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

}  // namespace mepcheck
