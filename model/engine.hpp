// The reference engine: event-driven, with explicit signals, for any cell. It makes no choice of its own.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <vector>

#include "mepcheck/model/cell/cell.hpp"
#include "mepcheck/model/grid.hpp"

namespace mepcheck {

/// An instant, and a place among the events of that instant (the lowest goes first).
struct Moment {
  Ticks time = 0;
  std::uint8_t order = 0;
};

inline constexpr Ticks kLastTick = Ticks{1} << 54U;

/// What the adversary may see of a cell.
struct CellView {
  StateId state = 0;
  bool excited = false;
  Ticks alarm = kLastTick;  ///< when it will ring
};

/// Chooses delays, drift and the order of ties. Each answer must be `now` plus a time within the span.
template <class A>
concept Adversary = requires(A adversary, CellId cell, Ticks now, TickSpan span, const CellView& view) {
  { adversary.alarm(cell, view, now, span) } -> std::same_as<Moment>;
  { adversary.arrival(cell, cell, view, now, span) } -> std::same_as<Moment>;  // sender, receiver, the receiver's view
  { adversary.loses(cell) } -> std::same_as<bool>;  // an omission fault: the cell misses a signal that it would accept
};

struct Event {
  enum Kind : std::uint8_t { kAlarm, kSignal, kStray };
  Ticks time = 0;
  Kind kind = kAlarm;
  CellId cell = 0;
  CellId from = kNoCell;
  bool triggered = false;
};

template <Adversary A>
class Engine {
 public:
  Engine(const Graph& graph, const Population& population, const CellGrid& grid, A& adversary)
      : graph_(graph),
        population_(population),
        grid_(grid),
        adversary_(adversary),
        cells_(graph.size()),
        leaves_(std::bit_ceil(cells_.size())),
        tree_(2 * leaves_) {}

  /// Sets a cell's initial state, and when its alarm first rings.
  void start(CellId cell, StateId state, Moment alarm) {
    enter(cell, state);
    cells_[cell].alarm_key =
        population_.table(cell).states[state].alarm == CellState::kNoAlarm ? kNever : key_of(alarm);
    reschedule(cell);
  }

  /// From now on, a signal that is sure to be rejected without effect is no event. Its receiver is excited meanwhile,
  /// so quiet is the same too. Only a tie that the adversary leaves open may fall another way.
  void skip_idle_signals() { skips_idle_ = true; }
  void add_stray(CellId cell, Moment arrival) { post(kNoCell, cell, arrival); }

  /// `kLastTick` if nothing will ever happen again.
  [[nodiscard]] Ticks next_time() const { return time_of(tree_[1].key); }
  /// Whether the system is quiet until the next event.
  [[nodiscard]] bool quiet() const { return excited_ == 0 && in_flight_ == 0; }
  [[nodiscard]] CellView view(CellId cell) const {
    return {cells_[cell].state, cells_[cell].excited, time_of(cells_[cell].alarm_key)};
  }

  /// Calls `visit(sender, arrival)` for each signal on its way to `cell`.
  template <class Visit>
  void for_each_signal(CellId cell, Visit visit) const {
    for (const Pending& signal : cells_[cell].inbox) visit(signal.from, time_of(signal.key));
  }

  Event step() {
    const CellId cell = tree_[1].cell;
    Running& running = cells_[cell];
    Event event{next_time(), Event::kAlarm, cell};
    const CellState& state = population_.table(cell).states[running.state];
    Reaction reaction = state.on_alarm;
    if (!running.inbox.empty() && running.inbox.back().key < running.alarm_key) {
      event.from = running.inbox.back().from;
      event.kind = event.from == kNoCell ? Event::kStray : Event::kSignal;
      running.inbox.pop_back();
      --in_flight_;
      reaction = state.on_signal.triggers && adversary_.loses(cell) ? Reaction{running.state} : state.on_signal;
    }
    enter(cell, reaction.next);
    if (event.kind == Event::kAlarm || reaction.restarts) set_alarm(cell, event.time);
    reschedule(cell);
    event.triggered = reaction.triggers;
    if (reaction.triggers) send(cell, reaction, event.time);
    return event;
  }

 private:
  using Key = std::int64_t;
  static constexpr Key kNever = kLastTick * 256;
  static Key key_of(Moment moment) { return moment.time * 256 + moment.order; }
  static Ticks time_of(Key key) { return key >> 8; }

  struct Pending {
    Key key;
    CellId from;
  };
  struct Running {
    StateId state = 0;
    bool excited = false;
    bool deaf = false;  // signals are skipped until the alarm
    Key alarm_key = kNever;
    std::vector<Pending> inbox;  // the latest first
  };
  struct Node {
    Key key = kNever;
    CellId cell = 0;
  };

  void enter(CellId cell, StateId state) {
    const CellState& entered = population_.table(cell).states[state];
    const bool excited = entered.excited;
    cells_[cell].deaf = skips_idle_ && excited && entered.on_signal == Reaction{state};
    excited_ += static_cast<int>(excited) - static_cast<int>(cells_[cell].excited);
    cells_[cell].state = state;
    cells_[cell].excited = excited;
  }

  void set_alarm(CellId cell, Ticks now) {
    const int alarm = population_.table(cell).states[cells_[cell].state].alarm;
    cells_[cell].alarm_key =
        alarm == CellState::kNoAlarm
            ? kNever
            : key_of(adversary_.alarm(cell, view(cell), now, grid_.alarms[population_.kind(cell)][alarm]));
  }

  void send(CellId cell, const Reaction& reaction, Ticks now) {
    int port = 0;
    for (const CellId to : graph_.neighbours(cell)) {
      if (reaction.sends_to(port++)) post(cell, to, adversary_.arrival(cell, to, view(to), now, grid_.delay));
    }
  }

  void post(CellId from, CellId to, Moment arrival) {
    std::vector<Pending>& inbox = cells_[to].inbox;
    const Pending signal{key_of(arrival), from};
    if (cells_[to].deaf && signal.key < cells_[to].alarm_key) return;
    inbox.push_back(signal);
    std::size_t place = inbox.size() - 1;
    for (; place > 0 && inbox[place - 1].key <= signal.key; --place) inbox[place] = inbox[place - 1];
    inbox[place] = signal;
    ++in_flight_;
    if (signal.key < tree_[leaves_ + to].key) reschedule(to);
  }

  /// A tournament tree over each cell's next event: its updates need no unpredictable branch.
  void reschedule(CellId cell) {
    const Running& running = cells_[cell];
    Node best{running.inbox.empty() ? running.alarm_key : std::min(running.alarm_key, running.inbox.back().key), cell};
    std::size_t node = leaves_ + cell;
    for (; node > 1; node /= 2) {
      tree_[node] = best;
      const Node rival = tree_[node ^ 1U];
      const int beaten = -static_cast<int>(rival.key < best.key);
      best = {std::min(rival.key, best.key), (rival.cell & beaten) | (best.cell & ~beaten)};
    }
    tree_[1] = best;
  }

  const Graph& graph_;
  const Population& population_;
  const CellGrid& grid_;
  A& adversary_;
  std::vector<Running> cells_;
  std::size_t leaves_;
  std::vector<Node> tree_;
  int excited_ = 0;
  long in_flight_ = 0;
  bool skips_idle_ = false;
};

}  // namespace mepcheck
