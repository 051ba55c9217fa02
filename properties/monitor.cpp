#include "mepcheck/properties/monitor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mepcheck {
namespace {

std::optional<Violation> monitor_settling(const System& system, const Property& property, const History& history) {
  const std::vector<Interval> quiet = quiet_intervals(history);
  if (history.loop && quiet.empty()) {
    return Violation{history.loop->start + history.loop->period,
                     history.recovered == history.end ? "some cell never recovers" : "the system is never quiet",
                     {}};
  }
  const std::optional<Time> limit = settle_limit(property, system.timing);
  const Time& until = quiet.empty() ? history.end : quiet[0].from;
  if (!limit || until <= *limit) return std::nullopt;
  return Violation{until,
                   fmt::format("the system is not quiet before {}, and the limit is {}", system.timing.show(until),
                               system.timing.show(*limit)),
                   {}};
}

/// Time 0 counts as a trigger, since the initial timers stand for earlier ones. For firmware, the moment at which it
/// settles takes that place.
std::optional<Violation> monitor_silence(const System& system, const History& history) {
  const Time longest = system.timing.bounds().timeout_max();
  Time last = 0;
  if (history.recovered) {
    const std::vector<Interval> quiet = quiet_intervals(history);
    if (quiet.empty()) return std::nullopt;
    last = quiet[0].from;
  }
  bool loop_triggers = false;
  for (const Trigger& trigger : history.triggers) {
    if (trigger.cause == Cause::initial) continue;
    if (trigger.time - last > longest) break;
    last = std::max(last, trigger.time);
    loop_triggers = history.loop && trigger.time >= history.loop->start;
  }
  if (history.end - last <= longest && (!history.loop || loop_triggers)) return std::nullopt;
  return Violation{
      last + longest,
      fmt::format("no cell triggers within {} after time {}", system.timing.show(longest), system.timing.show(last)),
      {}};
}

}  // namespace

std::optional<Violation> monitor(const System& system, const Property& property, const History& history) {
  if (out_of_scope(property.claim, system.graph.size(), system.timing.rho)) return std::nullopt;
  switch (property.subject()) {
    case Subject::settling:
      return monitor_settling(system, property, history);
    case Subject::silence:
      return monitor_silence(system, history);
    case Subject::conduct:
      return history.fault ? std::optional(Violation{history.end, *history.fault, {}}) : std::nullopt;
    case Subject::association:
      if (history.recovered) return std::nullopt;  // the paper's warm-up allows no time to recover
      return monitor_association(system, property.claim, history);
    case Subject::closure:
    case Subject::measure:
    case Subject::patterns:
      return monitor_rounds(system, property, history);
  }
  throw InternalError("a property has a subject that does not exist");
}

}  // namespace mepcheck
