// The result of `conform`, in words and as JSON.
#include <algorithm>
#include <array>
#include <numeric>

#include "mepcheck/model/support/json.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/json_report.hpp"
#include "mepcheck/report/summaries.hpp"

namespace mepcheck {
namespace {

/// The JSON has the others.
constexpr std::size_t kMostShownAnomalies = 50;
constexpr std::size_t kMostShownOffsets = 12;
constexpr std::size_t kMostShownShapes = 3;

const char* cause_name(AnomalyCause cause) { return kAnomalyCauseNames.at(static_cast<std::size_t>(cause)); }

std::size_t anomalies_in(const Conformance& result) {
  return std::accumulate(result.anomaly_counts.begin(), result.anomaly_counts.end(), std::size_t{0});
}

const char* conform_headline(const Conformance& result) {
  if (result.unexplained) return "does not conform";
  if (result.violation) return "violated";
  return result.verdict() == Status::proved ? "conforms" : "unknown";
}

std::string fault_place(const System& system, const Conformance& result, const LogFault& fault) {
  const std::string file = result.files.size() > 1 ? printable(result.files.at(fault.file)) + " " : "";
  return fmt::format("{}line {}, cell {} at {}", file, fault.line, printable(system.graph.name(fault.cell)),
                     flag_text(fault.time, system.timing.seconds));
}

std::string fault_text(const System& system, const Conformance& result, const LogFault& fault) {
  return fmt::format("{} ({}): {}", fault_place(system, result, fault), fault.rule, fault.what);
}

std::string anomaly_tally(const Conformance& result) {
  std::vector<std::string> parts;
  for (std::size_t cause = 0; cause < kAnomalyCauseNames.size(); ++cause) {
    const std::size_t count = result.anomaly_counts.at(cause);
    if (count > 0) parts.push_back(counted(count, kAnomalyCauseNames.at(cause)));
  }
  std::string text = joined(parts, ", ");
  if (result.lost_triggers > 0) text += fmt::format("; at least {} missing", counted(result.lost_triggers, "trigger"));
  const bool breaks_rules = result.anomaly_counts[static_cast<std::size_t>(AnomalyCause::broken_rule)] > 0;
  if (result.unexplained && !breaks_rules) text += "; if the log may have such holes, see --allow";
  return text;
}

void add_anomaly_facts(const System& system, const Conformance& result, Facts& facts) {
  if (result.anomalies.empty()) return;
  facts.emplace_back("Anomalies", anomaly_tally(result));
  const std::size_t shown = std::min(result.anomalies.size(), kMostShownAnomalies);
  for (std::size_t index = 0; index < shown; ++index) {
    const LogAnomaly& anomaly = result.anomalies[index];
    facts.emplace_back(fmt::format("  {}", index + 1),
                       fmt::format("{}: {}", cause_name(anomaly.cause), fault_text(system, result, anomaly.fault)));
  }
  if (anomalies_in(result) > shown) {
    facts.emplace_back(
        "", fmt::format("and {} more; --json lists up to {}", anomalies_in(result) - shown, kMostListedAnomalies));
  }
}

std::string log_rounds_text(const Timing& timing, const Conformance& result, const Time& widest) {
  std::string text = fmt::format("{}, the widest {}", result.rounds, timing.show(widest));
  if (result.shortest_gap && result.longest_period) {
    text += fmt::format(", the shortest gap {}, the longest period {}", timing.show(*result.shortest_gap),
                        timing.show(*result.longest_period));
  }
  if (result.skew_uncertainty) text += fmt::format(", each ± {}", timing.show(*result.skew_uncertainty));
  if (result.unmeasured_triggers > 0) {
    text += fmt::format("; not counting {} near anomalies", counted(result.unmeasured_triggers, "trigger"));
  }
  return text;
}

std::string offsets_text(const System& system, const Conformance& result) {
  std::vector<std::string> parts;
  parts.reserve(result.offsets.size());
  for (const auto& [cell, offset, uncertainty] : result.offsets) {
    parts.push_back(fmt::format("{} {}{}", printable(system.graph.name(cell)), system.timing.show(offset),
                                uncertainty == 0 ? "" : " ± " + system.timing.show(uncertainty)));
  }
  return abridged(parts, kMostShownOffsets);
}

Json logged_time_json(const std::optional<Time>& time) { return time ? Json(exact_text(*time)) : Json(); }

Json log_fault_json(const Graph& graph, const Conformance& result, const std::optional<LogFault>& fault) {
  if (!fault) return nullptr;
  return {{"line", fault->line},
          {"cell", graph.name(fault->cell)},
          {"time", exact_text(fault->time)},
          {"rule", fault->rule},
          {"message", fault->what},
          {"file", fault->file < result.files.size() ? result.files[fault->file] : ""}};
}

Json anomalies_json(const Graph& graph, const Conformance& result) {
  Json list = Json::array();
  for (const LogAnomaly& anomaly : result.anomalies) {
    Json entry = log_fault_json(graph, result, anomaly.fault);
    entry["cause"] = cause_name(anomaly.cause);
    entry["violates"] = anomaly.violates;
    list.push_back(std::move(entry));
  }
  return list;
}

Json anomaly_counts_json(const Conformance& result) {
  Json counts = Json::object();
  for (std::size_t cause = 0; cause < kAnomalyCauseNames.size(); ++cause) {
    counts[kAnomalyCauseNames.at(cause)] = result.anomaly_counts.at(cause);
  }
  return counts;
}

Json offsets_json(const Graph& graph, const Conformance& result) {
  Json list = Json::array();
  for (const auto& [cell, offset, uncertainty] : result.offsets) {
    list.push_back(
        {{"cell", graph.name(cell)}, {"offset", exact_text(offset)}, {"uncertainty", exact_text(uncertainty)}});
  }
  return list;
}

}  // namespace

std::string conform_text(const System& system, const Conformance& result, const Style& style) {
  const Timing& timing = system.timing;
  Facts facts{{"Log", fmt::format("{} over {}{}", counted(result.triggers, "trigger"),
                                  timing.show(result.end - result.start), result.complete ? "" : " (interrupted)")}};
  if (result.unexplained) facts.emplace_back("Unexplained", fault_text(system, result, *result.unexplained));
  if (result.violation) facts.emplace_back("Violation", fault_text(system, result, *result.violation));
  facts.emplace_back("Settled", result.settled ? fmt::format("by {}, which is {} after the first trigger",
                                                             flag_text(*result.settled, timing.seconds),
                                                             timing.show(*result.settled - result.start))
                                               : "not within what was checked");
  if (result.widest) facts.emplace_back("Rounds", log_rounds_text(timing, result, *result.widest));
  if (!result.offsets.empty()) facts.emplace_back("Offsets", offsets_text(system, result));
  add_anomaly_facts(system, result, facts);
  for (const std::string& doubt : result.doubts) facts.emplace_back("Doubt", doubt);
  if (!result.shapes.empty()) {
    const std::string files = result.files.size() > 1 ? counted(result.files.size(), "file") + ": " : "";
    facts.emplace_back("Read as", files + abridged(result.shapes, kMostShownShapes));
  }
  return style.paint(conform_headline(result), result.verdict()) + "\n" + facts_text(facts) + notes_text(result.notes);
}

std::string conform_json(const Graph& graph, const Conformance& result) {
  constexpr std::array kVerdicts{"conforms", "unknown", "violated"};
  return pretty({{"verdict", kVerdicts.at(static_cast<std::size_t>(result.verdict()))},
                 {"triggers", result.triggers},
                 {"rounds", result.rounds},
                 {"start", exact_text(result.start)},
                 {"settled", logged_time_json(result.settled)},
                 {"skew", logged_time_json(result.widest)},
                 {"gap", logged_time_json(result.shortest_gap)},
                 {"period", logged_time_json(result.longest_period)},
                 {"unexplained", log_fault_json(graph, result, result.unexplained)},
                 {"violation", log_fault_json(graph, result, result.violation)},
                 {"anomalies", anomalies_json(graph, result)},
                 {"anomaly_counts", anomaly_counts_json(result)},
                 {"lost_triggers", result.lost_triggers},
                 {"unmeasured_triggers", result.unmeasured_triggers},
                 {"offsets", offsets_json(graph, result)},
                 {"skew_uncertainty", logged_time_json(result.skew_uncertainty)},
                 {"doubts", result.doubts},
                 {"read_as", result.shapes},
                 {"notes", result.notes}});
}

}  // namespace mepcheck
