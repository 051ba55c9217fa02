#include "mepcheck/properties/monitor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mepcheck {
namespace {

std::optional<Violation> monitor_settling(const System& system, const Property& property, const History& history) {
  const std::vector<Interval> quiet = quiet_intervals(history);
  if (history.loop && quiet.empty()) {
    return Violation{history.loop->start + history.loop->period, "the system is never quiet", {}};
  }
  const std::optional<Time> limit = settle_limit(property, system.timing);
  const Time& until = quiet.empty() ? history.end : quiet[0].from;
  if (!limit || until <= *limit) return std::nullopt;
  return Violation{until,
                   fmt::format("the system is not quiet before {}, and the limit is {}", system.timing.show(until),
                               system.timing.show(*limit)),
                   {}};
}

/// Time 0 counts as a trigger, since the initial timers stand for earlier ones.
std::optional<Violation> monitor_silence(const System& system, const History& history) {
  const Time longest = system.timing.bounds().timeout_max();
  Time last = 0;
  bool loop_triggers = false;
  for (const Trigger& trigger : history.triggers) {
    if (trigger.cause == Cause::initial) continue;
    if (trigger.time - last > longest) break;
    last = trigger.time;
    loop_triggers = history.loop && last >= history.loop->start;
  }
  if (history.end - last <= longest && (!history.loop || loop_triggers)) return std::nullopt;
  return Violation{
      last + longest,
      fmt::format("no cell triggers within {} after time {}", system.timing.show(longest), system.timing.show(last)),
      {}};
}

}  // namespace

std::vector<Interval> quiet_intervals(const History& history) {
  const Time zero = 0;
  std::vector<std::pair<const Time*, const Time*>> busy;
  for (const Trigger& trigger : history.triggers) busy.emplace_back(&trigger.time, &trigger.restore);
  for (const Signal& signal : history.signals) {
    const Trigger* sender = signal.sender == kNoTrigger ? nullptr : &history.triggers[signal.sender];
    if (sender == nullptr || signal.arrival > sender->restore)
      busy.emplace_back(sender == nullptr ? &zero : &sender->time, &signal.arrival);
  }
  busy.emplace_back(&history.end, &history.end);
  std::stable_sort(busy.begin(), busy.end(), [](const auto& a, const auto& b) { return *a.first < *b.first; });
  std::vector<Interval> quiet;
  const Time* covered = &zero;
  for (const auto& [from, to] : busy) {
    if (*from > *covered) quiet.push_back({*covered, *from});
    if (*to > *covered) covered = to;
  }
  return quiet;
}

std::vector<Round> rounds_of(const History& history) {
  const std::vector<Interval> quiet = quiet_intervals(history);
  std::vector<Round> rounds(quiet.size());
  std::size_t passed = 0;
  for (int index = 0; index < std::ssize(history.triggers); ++index) {
    const Trigger& trigger = history.triggers[index];
    if (trigger.cause == Cause::initial) continue;
    while (passed < quiet.size() && quiet[passed].to <= trigger.time) ++passed;
    if (passed > 0) rounds[passed - 1].triggers.push_back(index);
  }
  for (std::size_t i = 1; i < quiet.size(); ++i) rounds[i - 1].quiet_after = quiet[i];
  std::erase_if(rounds, [](const Round& round) { return round.triggers.empty(); });
  return rounds;
}

std::vector<int> causes_of(const History& history) {
  std::vector<int> causes(history.triggers.size(), kNoTrigger);
  for (const Signal& signal : history.signals) {
    if (signal.accepted) causes[signal.met] = signal.sender;
  }
  return causes;
}

std::optional<Violation> monitor(const System& system, const Property& property, const History& history) {
  if (out_of_scope(property.claim, system.graph.size(), system.timing.rho)) return std::nullopt;
  switch (property.subject()) {
    case Subject::settling:
      return monitor_settling(system, property, history);
    case Subject::silence:
      return monitor_silence(system, history);
    case Subject::association:
      return monitor_association(system, property.claim, history);
    default:
      return monitor_rounds(system, property, history);
  }
}

}  // namespace mepcheck
