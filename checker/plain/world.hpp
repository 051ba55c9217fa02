// The plain explorer's transition system: any cells, explicit signals, and one event or one tick at a time.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "mepcheck/counterexamples/trace.hpp"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/support/interner.hpp"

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

/// A breadth-first search that remembers how it reached each world.
class WorldSearch {
 public:
  using Id = std::uint32_t;
  /// Updates the new world's `watch`, and returns whether the search goes on from it.
  using Watcher = std::function<bool(Id from, const World& before, const Move& move, World& after)>;
  using EdgeListener = std::function<void(Id from, Id to, bool tick)>;

  WorldSearch(const PlainSetting& setting, const Budget& budget, Watcher watcher);

  /// Every combination of states, or with `only_quiet` of restored states and without strays.
  void add_initial(bool only_quiet, const std::vector<std::int32_t>& watch);
  void run(const EdgeListener& on_edge = nullptr);
  void stop() { stopped_ = true; }

  [[nodiscard]] bool quiet(const World& world) const;
  [[nodiscard]] std::size_t size() const { return worlds_.size(); }
  [[nodiscard]] std::size_t initial_count() const { return initial_count_; }
  /// A shortest way from an initial world.
  [[nodiscard]] std::vector<Id> path_to(Id world) const;

  /// The run along `path` and then `last`, or with `loop_from` the one that repeats from that point of the path. The
  /// watcher is called again on the way. Nothing if the grid has allowed a run that is not real.
  [[nodiscard]] std::optional<Trace> trace(const std::vector<Id>& path, const Move& last = {},
                                           std::optional<std::size_t> loop_from = std::nullopt) const;

 private:
  using Visit = std::function<void(const Move&, World&)>;

  [[nodiscard]] const CellState& state(const World& world, CellId cell) const;
  [[nodiscard]] TickSpan alarm_span(const World& world, CellId cell) const;
  [[nodiscard]] bool time_can_pass(const World& world) const;
  void apply(World& world, Move& move, Event event) const;
  void deliver(World& world, Move& move, std::size_t flight) const;
  void deliver_ignored(World& world, Move& move) const;
  void for_each_move(const World& world, const Visit& visit) const;
  [[nodiscard]] World world(Id id) const;
  Id add(const World& world, Id parent);

  PlainSetting setting_;
  const Budget& budget_;
  Watcher watcher_;
  Interner worlds_;
  std::vector<Id> parents_;
  std::size_t initial_count_ = 0, watch_size_ = 0;
  bool stopped_ = false;
  std::string scratch_;
};

}  // namespace mepcheck
