// The result of `conform`, in words and as JSON.
#include <array>

#include "mepcheck/model/support/json.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/json_report.hpp"
#include "mepcheck/report/summaries.hpp"

namespace mepcheck {
namespace {

std::string fault_text(const System& system, const LogFault& fault) {
  return fmt::format("line {}, cell {} at {} ({}): {}", fault.line, printable(system.graph.name(fault.cell)),
                     flag_text(fault.time, system.timing.seconds), fault.rule, fault.what);
}

Json logged_time_json(const std::optional<Time>& time) { return time ? Json(exact_text(*time)) : Json(); }

}  // namespace

std::string conform_text(const System& system, const Conformance& result, const Style& style) {
  const Timing& timing = system.timing;
  const char* headline =
      result.unexplained
          ? "does not conform"
          : (result.violation ? "violated" : (result.verdict() == Status::proved ? "conforms" : "unknown"));
  Facts facts{{"Log", fmt::format("{} over {}{}", counted(result.triggers, "trigger"),
                                  timing.show(result.end - result.start), result.complete ? "" : " (interrupted)")}};
  if (result.unexplained) facts.emplace_back("Unexplained", fault_text(system, *result.unexplained));
  if (result.violation) facts.emplace_back("Violation", fault_text(system, *result.violation));
  facts.emplace_back("Settled", result.settled ? fmt::format("by {}, which is {} after the first trigger",
                                                             flag_text(*result.settled, timing.seconds),
                                                             timing.show(*result.settled - result.start))
                                               : "not within what was checked");
  if (result.widest)
    facts.emplace_back("Rounds", fmt::format("{}, the widest {}", result.rounds, timing.show(*result.widest)));
  if (result.shortest_gap && result.longest_period) {
    facts.back().second += fmt::format(", the shortest gap {}, the longest period {}",
                                       timing.show(*result.shortest_gap), timing.show(*result.longest_period));
  }
  return style.paint(headline, result.verdict()) + "\n" + facts_text(facts) + notes_text(result.notes);
}

std::string conform_json(const Graph& graph, const Conformance& result) {
  const auto fault = [&](const std::optional<LogFault>& found) -> Json {
    if (!found) return nullptr;
    return {{"line", found->line},
            {"cell", graph.name(found->cell)},
            {"time", exact_text(found->time)},
            {"rule", found->rule},
            {"message", found->what}};
  };
  return pretty({{"verdict", std::array{"conforms", "unknown", "violated"}[static_cast<std::size_t>(result.verdict())]},
                 {"triggers", result.triggers},
                 {"rounds", result.rounds},
                 {"start", exact_text(result.start)},
                 {"settled", logged_time_json(result.settled)},
                 {"skew", logged_time_json(result.widest)},
                 {"gap", logged_time_json(result.shortest_gap)},
                 {"period", logged_time_json(result.longest_period)},
                 {"unexplained", fault(result.unexplained)},
                 {"violation", fault(result.violation)},
                 {"notes", result.notes}});
}

}  // namespace mepcheck
