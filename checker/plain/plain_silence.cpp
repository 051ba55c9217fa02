// Liveness: how long the system can go without a trigger.
//
// One cell that triggers in time whatever it hears keeps the whole system live. That is a question about its table
// alone: follow each state through the alarms that bring no trigger, with any signals in between, and add up their
// lengths. If that fails, the whole system is searched with a clock that every trigger resets.
#include <algorithm>

#include "mepcheck/checker/plain/plain_explorer.hpp"

namespace mepcheck {
namespace {

/// The states that the cell can be in once its alarm has rung without a trigger, whatever signals came first. Nothing
/// if signals can put the alarm off.
std::optional<std::vector<StateId>> after_silent_alarm(const CellTable& table, StateId state) {
  constexpr std::size_t kLongestChain = 256;
  std::vector<StateId> next;
  for (std::vector<StateId> chain; std::ranges::count(chain, state) == 0; state = table.states[state].on_signal.next) {
    chain.push_back(state);
    const CellState& now = table.states[state];
    if (!now.on_alarm.triggers) next.push_back(now.on_alarm.next);
    if (now.on_signal.triggers) {
      if (!now.on_signal.restarts && table.alarms.size() > 1) return std::nullopt;  // another state's alarm runs on
      break;
    }
    if (now.on_signal.restarts || chain.size() > kLongestChain) return std::nullopt;
  }
  return next;
}

/// A depth-first search for the longest silence from each state.
bool triggers_within(const CellTable& table, const Time& limit) {
  enum Status : std::uint8_t { kNew, kOpen, kDone };
  std::vector<Status> status(table.states.size(), kNew);
  std::vector<Time> longest(table.states.size());
  std::vector<StateId> stack;
  for (StateId root = 0; root < table.states.size(); ++root) {
    for (stack = {root}; !stack.empty() && status[root] != kDone;) {
      const StateId state = stack.back();
      const auto next = after_silent_alarm(table, state);
      if (!next || table.states[state].alarm == CellState::kNoAlarm) return false;
      status[state] = kOpen;
      if (const auto open = std::ranges::find_if(*next, [&](StateId s) { return status[s] != kDone; });
          open != next->end()) {
        if (status[*open] == kOpen) return false;
        stack.push_back(*open);
        continue;
      }
      for (const StateId later : *next) longest[state] = std::max(longest[state], longest[later]);
      longest[state] += table.alarms[table.states[state].alarm];
      if (longest[state] > limit) return false;
      status[state] = kDone;
      stack.pop_back();
    }
  }
  return true;
}

}  // namespace

bool live_alone(const Population& population, const Timing& timing) {
  return triggers_within(*population.tables[0], timing.tau2());  // the first table is always in use
}

SilenceFindings explore_silence(const PlainSetting& setting, const Budget& budget) {
  const auto allowed = to_ticks(floor_of(setting.system.timing.bounds().timeout_max() / setting.grid.unit), 1 << 30);
  if (!allowed) throw GaveUp("the time grid is too fine");
  std::optional<std::pair<WorldSearch::Id, Move>> overdue;
  WorldSearch search(setting, budget, [&](WorldSearch::Id from, const World&, const Move& move, World& after) {
    std::int32_t& silence = after.watch[0];
    if (move.tick && ++silence > *allowed) {
      if (!overdue) overdue = {from, move};
      search.stop();
      return false;
    }
    if (std::ranges::any_of(move.events, &Event::triggered)) silence = 0;
    return true;
  });
  search.add_initial(false, {0});
  search.run();
  if (!overdue) return {setting.grid.proves, std::nullopt};
  const auto [from, move] = *overdue;
  return {false, search.trace(search.path_to(from), move)};
}

}  // namespace mepcheck
