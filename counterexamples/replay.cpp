#include "mepcheck/counterexamples/replay.hpp"

#include <map>
#include <utility>

#include "mepcheck/counterexamples/firmware/perform.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// Order at one instant matters only where a cell is restored: to a signal, and to whether the system is quiet.
std::optional<std::string> first_tie(const System& system, const History& history) {
  const auto place = [&](CellId cell, const Time& time, const char* what) {
    return fmt::format("at {}, cell {} {}", system.timing.show(time), printable(system.graph.name(cell)), what);
  };
  std::vector<const Trigger*> previous(system.graph.size(), nullptr);
  const Trigger* last_restored = nullptr;
  for (const Trigger& trigger : history.triggers) {
    const Trigger* before = std::exchange(previous[trigger.cell], &trigger);
    if (trigger.cause == Cause::signal && before != nullptr && !before->cut_short && before->restore == trigger.time) {
      return place(trigger.cell, trigger.time, "accepts a signal at the instant that it is restored");
    }
    if (trigger.cause == Cause::timeout && last_restored != nullptr && !last_restored->cut_short &&
        last_restored->restore == trigger.time && trigger.time > history.recovered.value_or(0)) {
      return place(trigger.cell, trigger.time, "times out at the instant that the last excited cell is restored");
    }
    if (last_restored == nullptr || trigger.restore > last_restored->restore) last_restored = &trigger;
  }
  for (const Signal& signal : history.signals) {
    if (signal.accepted || signal.sender == kNoTrigger || signal.met == kNoTrigger) continue;
    if (history.triggers[signal.met].cut_short) continue;
    const Time& restore = history.triggers[signal.met].restore;
    if (restore < history.end && restore == history.triggers[signal.sender].time + system.timing.dmin) {
      return place(signal.to, restore, "rejects a signal at the instant that it is restored");
    }
  }
  return std::nullopt;
}

/// How far a loop must be unrolled for `property`, beyond the turns that checking the rules takes.
///
/// Those turns show the whole of the loop with a turn on either side, and so every quiet interval, round and gap that
/// the endless run has. A limit on the settle time needs no more, since a loop is quiet within them or never.
/// Association speaks of triggers after the warm-up, and of chains that may cross the graph. The length chosen here
/// decides only what can be found. Whatever a monitor reports of a prefix holds of the endless run too, since it
/// reports nothing that a continuation could mend.
Time unrolled_until(const Trace& trace, const Property& property) {
  constexpr int kTurnsAfterWarmUp = 3;
  const std::optional<Loop>& loop = trace.cell.stock() ? trace.run.loop : trace.script.loop;
  if (!loop || property.subject() != Subject::association) return 0;
  const Bounds bounds = trace.system.timing.bounds();
  return warm_up(bounds) + kTurnsAfterWarmUp * loop->period + bounds.d * (trace.system.graph.size() + 1);
}

/// Only a claim about the code itself needs its statistics.
History checked_history(const Trace& trace, const Time& until, bool statistics) {
  const System& system = trace.system;
  if (trace.scenario) return perform(system, *trace.cell.firmware, *trace.scenario, {statistics, until});
  if (trace.cell.stock()) return reconstruct(system.graph, system.timing.bounds(), trace.run, until);
  return enact(system, trace.cell.populate(system.graph, system.timing), trace.script, until);
}

/// Nothing if the run is impossible, or too long to check: either way it proves nothing.
std::optional<History> history_if_legal(const Trace& trace, const Time& until, bool statistics) {
  try {
    return checked_history(trace, until, statistics);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

Replayed replay(Trace trace) {
  History history =
      checked_history(trace, unrolled_until(trace, trace.property), trace.property.subject() == Subject::conduct);
  std::optional<Violation> violation = monitor(trace.system, trace.property, history);
  std::optional<std::string> tie = first_tie(trace.system, history);
  return {std::move(trace), std::move(history), std::move(violation), std::move(tie)};
}

std::vector<Counterexample> Counterexample::confirm_each(const Trace& trace, const std::vector<Property>& properties) {
  std::map<std::pair<Time, bool>, std::optional<History>> histories;
  std::vector<Counterexample> confirmed;
  for (const Property& property : properties) {
    const std::pair extent(unrolled_until(trace, property), property.subject() == Subject::conduct);
    // Any fault shows in one call, so a longer run is not worth following with all its statistics.
    if (extent.second && trace.scenario && trace.scenario->end > 0) continue;
    if (!histories.contains(extent)) histories[extent] = history_if_legal(trace, extent.first, extent.second);
    const std::optional<History>& history = histories.at(extent);
    std::optional<Violation> violation = history ? monitor(trace.system, property, *history) : std::nullopt;
    if (!violation) continue;
    Replayed replayed{trace, *history, std::move(violation), first_tie(trace.system, *history)};
    replayed.trace.property = property;
    confirmed.push_back(Counterexample(std::move(replayed)));
  }
  return confirmed;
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
