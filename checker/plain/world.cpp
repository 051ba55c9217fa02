#include "mepcheck/checker/plain/world.hpp"

#include <algorithm>
#include <cstring>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr double kMostInitialWorlds = 3e7;
constexpr std::size_t kMostWorlds = 1'000'000'000;

template <class T>
void pack_items(std::string& bytes, const T* items, std::size_t count) {
  if (count > 0) bytes.append(reinterpret_cast<const char*>(items), count * sizeof(T));
}

template <class T>
void unpack_items(std::string_view& bytes, T* items, std::size_t count) {
  if (count > 0) std::memcpy(items, bytes.data(), count * sizeof(T));
  bytes.remove_prefix(count * sizeof(T));
}

void pack(const World& world, std::string& bytes) {
  bytes.clear();
  pack_items(bytes, world.cells.data(), world.cells.size());
  pack_items(bytes, &world.stray_clock, 1);
  pack_items(bytes, world.watch.data(), world.watch.size());
  pack_items(bytes, world.flights.data(), world.flights.size());
}

}  // namespace

WorldSearch::WorldSearch(const PlainSetting& setting, const Budget& budget, Watcher watcher)
    : setting_(setting), budget_(budget), watcher_(std::move(watcher)) {
  if (setting.system.graph.size() > PlainSetting::kMostCells) throw GaveUp("too many cells to explore");
}

const CellState& WorldSearch::state(const World& world, CellId cell) const {
  return setting_.population.table(cell).states[world.cells[cell].state];
}

TickSpan WorldSearch::alarm_span(const World& world, CellId cell) const {
  const World::Cell& running = world.cells[cell];
  if (running.alarm == CellState::kNoAlarm) return {kLastTick, kLastTick};
  const TickSpan span = setting_.grid.alarms[setting_.population.kind(cell)][running.alarm];
  return {running.first_alarm ? 0 : span.low, span.high};
}

bool WorldSearch::quiet(const World& world) const {
  for (CellId cell = 0; cell < std::ssize(world.cells); ++cell) {
    if (state(world, cell).excited) return false;
  }
  return world.flights.empty() && world.stray_clock == World::kNoStrays;
}

bool WorldSearch::time_can_pass(const World& world) const {
  for (CellId cell = 0; cell < std::ssize(world.cells); ++cell) {
    if (world.cells[cell].age == alarm_span(world, cell).high) return false;
  }
  const Ticks d = setting_.grid.delay.high;
  return world.stray_clock != d && std::ranges::count(world.flights, d, &World::Flight::age) == 0;
}

void WorldSearch::apply(World& world, Move& move, Event event) const {
  const Graph& graph = setting_.system.graph;
  const Reaction reaction =
      event.kind == Event::kAlarm ? state(world, event.cell).on_alarm : state(world, event.cell).on_signal;
  world.cells[event.cell].state = reaction.next;
  if (event.kind == Event::kAlarm || reaction.restarts) {
    world.cells[event.cell] = {reaction.next, 0, static_cast<std::int8_t>(state(world, event.cell).alarm), false};
  }
  event.triggered = reaction.triggers;
  move.events.push_back(event);
  if (!reaction.triggers) return;
  int port = 0;
  for (const CellId to : graph.neighbours(event.cell)) {
    const World::Flight flight{static_cast<std::uint8_t>(to), static_cast<std::uint8_t>(event.cell), 0};
    if (reaction.sends_to(port++)) world.flights.insert(std::ranges::lower_bound(world.flights, flight), flight);
  }
  if (world.flights.size() > 16 * graph.links().size()) throw GaveUp("the signals in flight pile up without bound");
}

void WorldSearch::deliver(World& world, Move& move, std::size_t flight) const {
  const World::Flight signal = world.flights[flight];
  world.flights.erase(world.flights.begin() + static_cast<std::ptrdiff_t>(flight));
  apply(world, move, {0, Event::kSignal, signal.to, signal.from});
}

void WorldSearch::deliver_ignored(World& world, Move& move) const {
  for (std::size_t flight = world.flights.size(); setting_.prune && flight-- > 0;) {
    const World::Flight signal = world.flights[flight];
    const World::Cell& receiver = world.cells[signal.to];
    if (signal.age >= setting_.grid.delay.low && state(world, signal.to).excited &&
        state(world, signal.to).on_signal == Reaction{receiver.state} &&
        receiver.age + setting_.grid.delay.high - signal.age < alarm_span(world, signal.to).low) {
      deliver(world, move, flight);
    }
  }
}

void WorldSearch::for_each_move(const World& world, const Visit& visit) const {
  thread_local World next;  // reused, to spare the allocations
  thread_local Move move;
  const auto offer = [&](const auto& change) {
    next = world;
    move.tick = false;
    move.events.clear();
    change();
    deliver_ignored(next, move);
    visit(move, next);
  };
  for (CellId cell = 0; cell < std::ssize(world.cells); ++cell) {
    if (world.cells[cell].age >= alarm_span(world, cell).low)
      offer([&] { apply(next, move, {0, Event::kAlarm, cell}); });
    if (world.stray_clock == World::kNoStrays) continue;
    for (const std::int32_t clock : {World::kNoStrays, world.stray_clock}) {  // it is the last stray, or it is not
      offer([&] {
        next.stray_clock = clock;
        apply(next, move, {0, Event::kStray, cell});
      });
    }
  }
  for (std::size_t flight = 0; flight < world.flights.size(); ++flight) {
    if (world.flights[flight].age >= setting_.grid.delay.low) offer([&] { deliver(next, move, flight); });
  }
  if (!time_can_pass(world)) return;
  offer([&] {
    move.tick = true;
    for (World::Cell& cell : next.cells)
      cell.age = static_cast<std::int16_t>(cell.alarm == CellState::kNoAlarm ? 0 : cell.age + 1);
    for (World::Flight& flight : next.flights) ++flight.age;
    if (next.stray_clock != World::kNoStrays) ++next.stray_clock;
  });
}

World WorldSearch::world(Id id) const {
  std::string_view bytes = worlds_[id];
  World world{std::vector<World::Cell>(setting_.system.graph.size()), {}, 0, std::vector<std::int32_t>(watch_size_)};
  unpack_items(bytes, world.cells.data(), world.cells.size());
  unpack_items(bytes, &world.stray_clock, 1);
  unpack_items(bytes, world.watch.data(), world.watch.size());
  world.flights.resize(bytes.size() / sizeof(World::Flight));
  unpack_items(bytes, world.flights.data(), world.flights.size());
  return world;
}

WorldSearch::Id WorldSearch::add(const World& world, Id parent) {
  pack(world, scratch_);
  const auto [id, fresh] = worlds_.intern(scratch_);
  if (!fresh) return id;
  parents_.push_back(parent);
  if (id % 1024 == 0) budget_.check();
  if (id % 65536 == 65535) {
    if (id > kMostWorlds) throw GaveUp("too many states to explore");
    budget_.reserve(static_cast<double>(id * scratch_.size()),
                    "the explorer's table of states");  // it grows by doubling
    budget_.progress(fmt::format("explorer: {} states", id + 1));
  }
  return id;
}

void WorldSearch::add_initial(bool only_quiet, const std::vector<std::int32_t>& watch) {
  const int cells = setting_.system.graph.size();
  std::vector<std::vector<World::Cell>> choices(cells);
  double combinations = 1;
  for (CellId cell = 0; cell < cells; ++cell) {
    const std::vector<CellState>& states = setting_.population.table(cell).states;
    for (StateId id = 0; id < states.size(); ++id) {
      const auto alarm = static_cast<std::int8_t>(states[id].alarm);
      if (!only_quiet || !states[id].excited) choices[cell].push_back({id, 0, alarm, alarm != CellState::kNoAlarm});
    }
    combinations *= static_cast<double>(choices[cell].size());
    if (combinations > kMostInitialWorlds)
      throw GaveUp("too many initial states to explore (try fewer cells, or a longer --tick)");
  }
  watch_size_ = watch.size();
  World start{std::vector<World::Cell>(cells), {}, World::kNoStrays, watch};
  for (std::size_t number = 0; number < static_cast<std::size_t>(combinations); ++number) {
    std::size_t rest = number;
    for (CellId cell = 0; cell < cells; rest /= choices[cell++].size())
      start.cells[cell] = choices[cell][rest % choices[cell].size()];
    start.stray_clock = World::kNoStrays;
    add(start, 0);
    start.stray_clock = 0;
    if (!only_quiet && cells > 1) add(start, 0);
  }
  initial_count_ = size();
}

void WorldSearch::run(const EdgeListener& on_edge) {
  for (Id id = 0; id < size() && !stopped_; ++id) {
    if (id % 1024 == 0) budget_.check();
    const World before = world(id);
    for_each_move(before, [&](const Move& move, World& after) {
      if (!watcher_(id, before, move, after)) return;
      const Id next = add(after, id);
      if (on_edge) on_edge(id, next, move.tick);
    });
  }
}

std::vector<WorldSearch::Id> WorldSearch::path_to(Id world) const {
  std::vector<Id> path{world};
  while (path.back() >= initial_count_) path.push_back(parents_[path.back()]);
  return {path.rbegin(), path.rend()};
}

std::optional<Trace> WorldSearch::trace(const std::vector<Id>& path, const Move& last,
                                        std::optional<std::size_t> loop_from) const {
  std::vector<Event> events;
  std::optional<std::pair<std::size_t, Ticks>> loop;
  Ticks now = 0;
  const auto record = [&](const Move& move) {
    now += move.tick ? 1 : 0;
    for (Event event : move.events) {
      event.time = now;
      events.push_back(event);
    }
  };
  std::string bytes;
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    if (i == loop_from) loop = {events.size(), now};
    const World before = world(path[i]);
    Move taken;
    for_each_move(before, [&](const Move& move, World& after) {  // the tick comes last, and wins if it fits too
      if (!watcher_(path[i], before, move, after)) return;
      pack(after, bytes);
      if (bytes == worlds_[path[i + 1]]) taken = move;
    });
    record(taken);
  }
  record(last);
  // A run that ends with a stray in flight must still show it, or it would look quiet.
  if (const World end = world(path.back()); !loop && end.stray_clock != World::kNoStrays)
    events.push_back({now, Event::kStray, 0});
  std::vector<StateId> states;
  for (const World::Cell& cell : world(path[0]).cells) states.push_back(cell.state);
  return trace_of(setting_.system, setting_.cell, setting_.population,
                  script_of(setting_.population, states, events, setting_.grid.unit, now, loop));
}

}  // namespace mepcheck
