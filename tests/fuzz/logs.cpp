// libFuzzer's way into `conform`: its flags, its readers, its clocks and its rules.
#include "logs.hpp"

#include <sstream>

#include "mepcheck/analysis/logs/log_settings.hpp"
#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

Settings take_log_flags(std::string_view& text) {
  Settings settings;
  while (text.starts_with("--")) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::size_t blank = std::min(line.find(' '), line.size());
    const std::string name(line.substr(2, blank - 2));
    std::vector<std::string> values = settings.list(name);
    values.emplace_back(blank == line.size() ? "true" : line.substr(blank + 1));
    settings.set(name, values);
  }
  return settings;
}

std::vector<LogFile> cut_into_log_files(std::string_view text) {
  constexpr std::string_view kMark = "==> ";
  std::vector<LogFile> files;
  do {
    std::string name;
    if (text.starts_with(kMark)) {
      name = text.substr(kMark.size(), text.find('\n') - kMark.size());
      text.remove_prefix(std::min(kMark.size() + name.size() + 1, text.size()));
    }
    const std::string_view content = text.substr(0, text.find(kMark));
    text.remove_prefix(content.size());
    const std::string cell = name.ends_with('=') ? name.substr(0, name.size() - 1) : "";
    files.push_back({name, std::make_unique<std::istringstream>(std::string(content)), cell});
  } while (!text.empty());
  return files;
}

}  // namespace

void fuzz_log(const std::string& bytes) {
  static const Question question{
      {family("path:3"), {fraction(1, 1000), 0, fraction(1, 10000), fraction(3, 1000), fraction(1, 100), true}}};
  std::string_view text = bytes;
  const Settings settings = take_log_flags(text);
  TimeParser parser;
  parser.parse("1ms", "--d");
  const Conformance result = conform(cut_into_log_files(text), read_log_options(settings, parser), question, Budget());

  const bool any_violates = std::ranges::any_of(result.anomalies, &LogAnomaly::violates);
  const bool all_are_listed = result.anomalies.size() < kMostListedAnomalies;
  invariant(!all_are_listed || any_violates == result.unexplained.has_value(),
            "a log is unexplained just if one of its anomalies violates the rules");
  invariant(result.anomalies.empty() || result.unexplained || !result.doubts.empty(),
            "an anomaly that violates nothing leaves a doubt");
}

}  // namespace mepcheck
