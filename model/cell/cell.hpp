// A cell is a state machine with one alarm clock. Engines that are generic over the cell see it as a `CellTable`.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/timing.hpp"

namespace mepcheck {

using StateId = std::uint32_t;
inline constexpr std::uint32_t kAllPorts = ~std::uint32_t{0};

/// What a cell does when its alarm rings or a signal arrives.
struct Reaction {
  StateId next = 0;
  bool triggers = false;
  bool restarts = false;            ///< after a signal, the alarm starts afresh; after an alarm it always does
  std::uint32_t ports = kAllPorts;  ///< where a trigger's signals go; the top bit stands for ports 31 and up

  [[nodiscard]] bool sends_to(int port) const { return (ports >> (port < 31 ? port : 31) & 1U) != 0; }
  auto operator<=>(const Reaction&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
};

struct CellState {
  static constexpr int kNoAlarm = -1;
  bool excited = false;
  int alarm = kNoAlarm;  ///< an index into `CellTable::alarms`
  Reaction on_alarm, on_signal;
};

/// Any state may be the first, with any part of its alarm left.
struct CellTable {
  std::vector<Time> alarms;  ///< lengths on the cell's own clock
  std::vector<CellState> states;
  /// For each state, a name that means the same after the cell's code has changed.
  std::vector<std::uint32_t> handles;
  /// From such a name to its state.
  std::vector<StateId> by_handle;
  /// For each alarm, how much sooner it may ring on the cell's own clock. Empty if none may.
  std::vector<Time> shortfalls;
  /// For a user's code, the bytes of each state, one state after another.
  std::string images;

  /// "state 25 (bytes 19 00)", by its handle.
  [[nodiscard]] std::string describe(StateId state) const;

  /// The least that `alarm` lasts on the cell's own clock.
  [[nodiscard]] Time shortest(std::size_t alarm) const {
    return shortfalls.empty() ? alarms[alarm] : Time(alarms[alarm] - shortfalls[alarm]);
  }
};

std::string describe_state(std::uint32_t handle, std::string_view bytes);

enum Phase : StateId { kExcited, kRestored };

/// The stock rules.
constexpr CellState stock_state(Phase phase) {
  constexpr Reaction kTrigger{.next = kExcited, .triggers = true, .restarts = true};
  if (phase == kExcited) return {.excited = true, .alarm = 0, .on_alarm = {kRestored}, .on_signal = {kExcited}};
  return {.excited = false, .alarm = 1, .on_alarm = kTrigger, .on_signal = kTrigger};
}

enum class Compensation { none, advance, delay };

/// The paper's variations on the stock rules.
struct Variant {
  /// After an accepted signal the timer starts at dmin (`advance`) or at −dmin (`delay`).
  Compensation compensation = Compensation::none;
  /// How many signals a restored cell needs before it triggers.
  int threshold = 1;
  /// The cells that may time out, by name. Empty means all.
  std::vector<std::string> pacemakers;

  bool operator==(const Variant&) const = default;
};

Compensation parse_compensation(const std::string& name);
std::string to_string(Compensation compensation);

/// The program of each cell of a graph.
struct Population {
  std::vector<std::shared_ptr<const CellTable>> tables;
  std::vector<std::uint8_t> table_of;  ///< empty if all run the first

  [[nodiscard]] std::size_t kind(CellId cell) const { return table_of.empty() ? 0 : table_of[cell]; }
  [[nodiscard]] const CellTable& table(CellId cell) const { return *tables[kind(cell)]; }
};

/// With the default `variant`, stock cells.
Population populate(const Graph& graph, const Timing& timing, const Variant& variant = {});

}  // namespace mepcheck
