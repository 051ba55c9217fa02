#include "mepcheck/counterexamples/explain.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// A timeout or stray, and all the triggers that follow from it.
struct Wave {
  std::vector<int> triggers;
  std::vector<CellId> blockers;  // still excited from an earlier wave, so that this one dies there
};

std::map<int, Wave> waves_of(const History& history) {
  std::vector<int> source = causes_of(history);
  std::map<int, Wave> waves;
  for (int index = 0; index < std::ssize(source); ++index) {
    source[index] = source[index] == kNoTrigger ? index : source[source[index]];
    if (history.triggers[index].cause != Cause::initial) waves[source[index]].triggers.push_back(index);
  }
  for (const Signal& signal : history.signals) {
    if (signal.accepted || signal.sender == kNoTrigger || signal.met == kNoTrigger) continue;
    const int wave = source[signal.sender];
    std::vector<CellId>& blockers = waves[wave].blockers;
    if (history.triggers[signal.met].time < history.triggers[wave].time && blockers.size() < 50 &&
        std::ranges::count(blockers, signal.to) == 0) {
      blockers.push_back(signal.to);
    }
  }
  return waves;
}

std::string tell_wave(const Replayed& replayed, const Wave& wave) {
  const auto& [graph, timing] = replayed.trace.system;
  const Trigger& first = replayed.history.triggers[wave.triggers[0]];
  std::string text = fmt::format("At {}, cell {} {}", timing.show(first.time), printable(graph.name(first.cell)),
                                 first.cause == Cause::timeout ? "times out" : "accepts a stray signal");
  std::vector<CellId> reached;
  for (const int index : std::span(wave.triggers).subspan(1)) reached.push_back(replayed.history.triggers[index].cell);
  if (!reached.empty()) text += "; its wave reaches " + listed(graph, reached, 5);
  if (!wave.blockers.empty()) text += fmt::format("; it dies at {}, still excited", listed(graph, wave.blockers, 3));
  return text + ".";
}

/// The cells round which accepted signals go for ever, if they do.
std::vector<CellId> circuit(const History& history) {
  if (history.per_lap == 0) return {};
  const std::vector<int> causes = causes_of(history);
  std::vector<CellId> cells;
  std::map<CellId, std::size_t> seen;
  for (int index = static_cast<int>(causes.size()) - 1; index != kNoTrigger; index = causes[index]) {
    const auto [place, fresh] = seen.try_emplace(history.triggers[index].cell, cells.size());
    if (!fresh) return {cells.rbegin(), cells.rend() - static_cast<std::ptrdiff_t>(place->second)};
    cells.push_back(history.triggers[index].cell);
  }
  return {};
}

}  // namespace

Time shown_until(const Replayed& replayed) {
  const History& history = replayed.history;
  if (!history.loop) return history.end;
  const Time two_turns = history.loop->start + 2 * history.loop->period;
  return replayed.violation ? std::clamp(replayed.violation->at, two_turns, history.end) : two_turns;
}

std::vector<std::string> explain(const Replayed& replayed, std::size_t most_waves) {
  const auto& [graph, timing] = replayed.trace.system;
  const History& history = replayed.history;
  const std::string property = replayed.trace.property.name();
  std::vector<std::string> lines{replayed.violation
                                     ? fmt::format("This run violates {}: {}.", property, replayed.violation->what)
                                     : fmt::format("This run does not violate {}.", property)};
  if (!history.story.empty()) lines.insert(lines.begin(), history.story);
  if (history.fault) return lines;
  if (history.recovered && *history.recovered < history.end)
    lines.push_back(fmt::format("Every cell has recovered by {}.", timing.show(*history.recovered)));
  if (history.loop) {
    lines.push_back(fmt::format("From time {} it repeats every {}.", timing.show(history.loop->start),
                                timing.show(history.loop->period)));
  }
  if (const std::vector<CellId> cells = circuit(history); !cells.empty()) {
    lines.push_back(fmt::format("A wave circles the {} cells {}: each is restored by the time that it returns.",
                                cells.size(), listed(graph, cells)));
  } else {
    std::size_t waves = 0;
    for (const auto& [source, wave] : waves_of(history)) {
      if (history.loop && history.triggers[source].time >= history.loop->start + history.loop->period) break;
      if (++waves <= most_waves) lines.push_back(tell_wave(replayed, wave));
    }
    if (waves > most_waves) lines.push_back(fmt::format("And {}.", counted(waves - most_waves, "more wave")));
  }
  lines.push_back(replayed.tie ? "It needs an exact tie: " + *replayed.tie + "." : "It needs no exact tie.");
  return lines;
}

}  // namespace mepcheck
