// Ticks alone lead each state to the end of its phase, in a number that can be counted. If every state also reacts as
// the stock cell does, and a rejected signal leaves both that count and the length of the next phase as they are, then
// signals cannot bend a phase. Every state of the table counts, since a tabulated cell gets no time to recover.
#include "mepcheck/model/cell/table_contract.hpp"

#include <vector>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr int kPortsInMask = 32;

/// For each state, the ticks that its phase has left, and the state that then follows.
struct PhaseEnds {
  std::vector<std::uint32_t> ticks;
  std::vector<StateId> following;
  std::optional<StateId> endless;
};

PhaseEnds phase_ends(const CellTable& table) {
  const std::size_t count = table.states.size();
  PhaseEnds ends{std::vector<std::uint32_t>(count), std::vector<StateId>(count)};
  for (StateId first = 0; first < count; ++first) {
    std::vector<StateId> chain;
    StateId state = first;
    while (ends.ticks[state] == 0) {
      const StateId next = table.states[state].on_alarm.next;
      if (table.states[next].excited != table.states[state].excited) {
        ends.ticks[state] = 1;
        ends.following[state] = next;
        break;
      }
      chain.push_back(state);
      state = next;
      if (chain.size() > count) return {{}, {}, state};
    }
    for (; !chain.empty(); chain.pop_back()) {
      ends.ticks[chain.back()] = ends.ticks[state] + 1;
      ends.following[chain.back()] = ends.following[state];
      state = chain.back();
    }
  }
  return ends;
}

/// How `state` reacts otherwise than the stock cell, or null.
const char* wrong_reaction(const CellTable& table, const CellState& state, int ports) {
  const auto excited_after = [&](const Reaction& reaction) { return table.states[reaction.next].excited; };
  for (const Reaction& reaction : {state.on_alarm, state.on_signal}) {
    for (int port = 0; reaction.triggers && port < std::min(ports, kPortsInMask); ++port) {
      if (!reaction.sends_to(port)) return "it skips a port when it triggers";
    }
    if (reaction.triggers && !excited_after(reaction)) return "a trigger does not make it excited";
  }
  if (!state.excited) {
    if (!state.on_signal.triggers) return "it is restored, but a signal does not make it trigger";
    return !state.on_alarm.triggers && excited_after(state.on_alarm) ? "a tick makes it excited without a trigger"
                                                                     : nullptr;
  }
  if (state.on_signal.triggers) return "it is excited, but a signal makes it trigger";
  if (state.on_alarm.triggers) return "it is excited, but a tick makes it trigger";
  if (!excited_after(state.on_signal)) return "a rejected signal restores it";
  return state.on_signal.restarts ? "a rejected signal restarts its timer" : nullptr;
}

}  // namespace

TableContract contract_of(const CellTable& table, int ports) {
  invariant(table.alarms.size() == 1 && table.shortfalls.empty(), "the only alarm of a user's code is its tick");
  const auto breach = [&](StateId state, const char* what) {
    return TableContract{std::nullopt, fmt::format("In {}, {}.", table.describe(state), what)};
  };
  for (StateId state = 0; state < table.states.size(); ++state) {
    if (const char* what = wrong_reaction(table, table.states[state], ports)) return breach(state, what);
  }
  const PhaseEnds ends = phase_ends(table);
  if (ends.endless) return breach(*ends.endless, "ticks never end its phase");

  constexpr std::uint32_t kNoBound = ~std::uint32_t{0};
  std::uint32_t excited_least = kNoBound;
  std::uint32_t excited_most = 0;
  std::uint32_t restored_least = kNoBound;
  std::uint32_t restored_most = 0;
  std::uint32_t timeout_most = 0;
  for (StateId id = 0; id < table.states.size(); ++id) {
    const CellState& state = table.states[id];
    const StateId signalled = state.on_signal.next;
    if (state.excited) {
      const std::uint32_t restored = ends.ticks[ends.following[id]];
      if (ends.ticks[signalled] != ends.ticks[id] || ends.ticks[ends.following[signalled]] != restored)
        return breach(id, "a rejected signal changes how long a phase lasts");
      excited_most = std::max(excited_most, ends.ticks[id]);
      restored_least = std::min(restored_least, restored);
      timeout_most = std::max(timeout_most, ends.ticks[id] + restored);
      continue;
    }
    // A signal may come just before a tick, unless it restarts the timer.
    const std::uint32_t by_signal = ends.ticks[signalled] - (state.on_signal.restarts ? 0 : 1);
    if (by_signal == 0) return breach(id, "the excited phase after a signal may end at once");
    excited_least = std::min({excited_least, by_signal, ends.ticks[ends.following[id]]});
    restored_most = std::max(restored_most, ends.ticks[id]);
    timeout_most = std::max(timeout_most, ends.ticks[id]);
  }
  const Time& tick = table.alarms[0];
  return {PhaseBounds{tick * excited_least, tick * excited_most, tick * restored_least, tick * restored_most,
                      tick * timeout_most}};
}

}  // namespace mepcheck
