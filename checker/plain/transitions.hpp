// The plain explorer's transition system: any cells, explicit signals, and one event or one tick at a time.
//
// It is the rules of the model on a grid, and nothing cleverer. An alarm or a signal may come at any tick within its
// span, events of one instant come in every order, and time passes only if none is due.
#pragma once

#include <functional>
#include <vector>

#include "mepcheck/counterexamples/trace.hpp"

namespace mepcheck {

struct World {
  struct Cell {
    StateId state;
    std::int16_t age;  ///< of its alarm
    std::int8_t alarm;
    bool first_alarm;  ///< which may ring at any time up to its length
  };
  struct Flight {
    std::uint8_t to, from;
    std::int16_t age;
    auto operator<=>(const Flight&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
  };
  static constexpr std::int32_t kNoStrays = -1;

  std::vector<Cell> cells;
  std::vector<Flight> flights;           ///< sorted
  std::int32_t stray_clock = kNoStrays;  ///< the time, for as long as a stray is in flight
  std::vector<std::int32_t> watch;       ///< whatever the search remembers of the run
};

/// The events from one world to the next. A tick comes first, if there is one.
struct Move {
  bool tick = false;
  std::vector<Event> events;
};

struct PlainSetting {
  static constexpr int kMostCells = 64;
  static constexpr Ticks kMostTicks = 30000;

  const System& system;
  const CellChoice& cell;
  const Population& population;
  const CellGrid& grid;
  /// Deliver at once a signal that the receiver must ignore, while excited, wherever in its window it arrives. No
  /// later arrival could change a state or the quiet, so only the orders of such events are lost.
  bool prune = true;
  const char* engine = "explorer";  ///< the name that its findings go by
};

class Transitions {
 public:
  explicit Transitions(const PlainSetting& setting) : setting_(setting) {}

  /// Every combination of states, with and without strays. With `only_quiet`, of restored states and without strays.
  void for_each_start(bool only_quiet, const std::function<void(World&)>& visit) const;
  /// The tick comes last, if time can pass.
  void for_each_move(const World& world, const std::function<void(const Move&, World&)>& visit) const;
  [[nodiscard]] bool quiet(const World& world) const;

 private:
  [[nodiscard]] const CellState& state(const World& world, CellId cell) const;
  [[nodiscard]] TickSpan alarm_span(const World& world, CellId cell) const;
  [[nodiscard]] bool time_can_pass(const World& world) const;
  void apply(World& world, Move& move, Event event) const;
  void deliver(World& world, Move& move, std::size_t flight) const;
  void deliver_ignored(World& world, Move& move) const;

  PlainSetting setting_;
};

}  // namespace mepcheck
