#include "mepcheck/counterexamples/replay.hpp"

#include <utility>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// Order at one instant matters only where a cell is restored: to a signal, and to whether the system is quiet.
std::optional<std::string> first_tie(const System& system, const History& history) {
  const auto place = [&](CellId cell, const Time& time, const char* what) {
    return fmt::format("at {}, cell {} {}", system.timing.show(time), printable(system.graph.name(cell)), what);
  };
  std::vector<const Trigger*> previous(system.graph.size(), nullptr);
  const Time* busy_until = nullptr;
  for (const Trigger& trigger : history.triggers) {
    const Trigger* before = std::exchange(previous[trigger.cell], &trigger);
    if (trigger.cause == Cause::signal && before != nullptr && before->restore == trigger.time) {
      return place(trigger.cell, trigger.time, "accepts a signal at the instant that it is restored");
    }
    if (trigger.cause == Cause::timeout && busy_until != nullptr && *busy_until == trigger.time && trigger.time > 0) {
      return place(trigger.cell, trigger.time, "times out at the instant that the last excited cell is restored");
    }
    if (busy_until == nullptr || trigger.restore > *busy_until) busy_until = &trigger.restore;
  }
  for (const Signal& signal : history.signals) {
    if (signal.accepted || signal.sender == kNoTrigger || signal.met == kNoTrigger) continue;
    const Time& restore = history.triggers[signal.met].restore;
    if (restore < history.end && restore == history.triggers[signal.sender].time + system.timing.dmin) {
      return place(signal.to, restore, "rejects a signal at the instant that it is restored");
    }
  }
  return std::nullopt;
}

}  // namespace

Replayed replay(Trace trace) {
  const System& system = trace.system;
  const Bounds bounds = system.timing.bounds();
  const std::optional<Loop>& loop = trace.cell.stock() ? trace.run.loop : trace.script.loop;
  Time until = 0;
  if (loop && trace.property.subject() == Subject::association) {
    until = warm_up(bounds) + 3 * loop->period + bounds.d * (system.graph.size() + 1);
  }
  History history = trace.cell.stock()
                        ? reconstruct(system.graph, bounds, trace.run, until)
                        : enact(system, trace.cell.populate(system.graph, system.timing), trace.script, until);
  std::optional<Violation> violation = monitor(system, trace.property, history);
  std::optional<std::string> tie = first_tie(system, history);
  return {std::move(trace), std::move(history), std::move(violation), std::move(tie)};
}

std::optional<Counterexample> Counterexample::confirm(Trace trace) {
  try {
    Replayed replayed = replay(std::move(trace));
    if (replayed.violation) return Counterexample(std::move(replayed));
  } catch (const InputError&) {
    // An impossible run, or one too long to check, proves nothing.
  }
  return std::nullopt;
}

std::optional<Counterexample> Counterexample::confirm(Trace trace, const Property& property) {
  trace.property = property;
  return confirm(std::move(trace));
}

}  // namespace mepcheck
