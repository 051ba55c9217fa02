#include "mepcheck/checker/plain/transitions.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr double kMostInitialWorlds = 3e7;
constexpr std::size_t kMostFlightsForEachLink = 16;

}  // namespace

const CellState& Transitions::state(const World& world, CellId cell) const {
  return setting_.population.table(cell).states[world.cells[cell].state];
}

TickSpan Transitions::alarm_span(const World& world, CellId cell) const {
  const World::Cell& running = world.cells[cell];
  if (running.alarm == CellState::kNoAlarm) return {kLastTick, kLastTick};
  const TickSpan span = setting_.grid.alarms[setting_.population.kind(cell)][running.alarm];
  return {running.first_alarm ? 0 : span.low, span.high};
}

bool Transitions::quiet(const World& world) const {
  for (CellId cell = 0; cell < std::ssize(world.cells); ++cell) {
    if (state(world, cell).excited) return false;
  }
  return world.flights.empty() && world.stray_clock == World::kNoStrays;
}

bool Transitions::time_can_pass(const World& world) const {
  for (CellId cell = 0; cell < std::ssize(world.cells); ++cell) {
    if (world.cells[cell].age == alarm_span(world, cell).high) return false;
  }
  const Ticks d = setting_.grid.delay.high;
  return world.stray_clock != d && std::ranges::count(world.flights, d, &World::Flight::age) == 0;
}

void Transitions::apply(World& world, Move& move, Event event) const {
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
  if (world.flights.size() > kMostFlightsForEachLink * graph.links().size())
    throw GaveUp("the signals in flight pile up without bound");
}

void Transitions::deliver(World& world, Move& move, std::size_t flight) const {
  const World::Flight signal = world.flights[flight];
  world.flights.erase(world.flights.begin() + static_cast<std::ptrdiff_t>(flight));
  apply(world, move, {0, Event::kSignal, signal.to, signal.from});
}

void Transitions::deliver_ignored(World& world, Move& move) const {
  if (!setting_.prune) return;
  for (std::size_t flight = world.flights.size(); flight-- > 0;) {
    const World::Flight signal = world.flights[flight];
    const World::Cell& receiver = world.cells[signal.to];
    const TickSpan& delay = setting_.grid.delay;
    const CellState& now = state(world, signal.to);
    const bool deaf = now.excited && now.on_signal == Reaction{receiver.state};
    if (!deaf || signal.age < delay.low) continue;
    // No signal moves a deaf cell on, so only its alarm could end that before this signal is due.
    if (receiver.age + delay.high - signal.age < alarm_span(world, signal.to).low) deliver(world, move, flight);
  }
}

void Transitions::for_each_move(const World& world, const std::function<void(const Move&, World&)>& visit) const {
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

void Transitions::for_each_start(bool only_quiet, const std::function<void(World&)>& visit) const {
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
  World start{std::vector<World::Cell>(cells)};
  for (std::size_t number = 0; number < static_cast<std::size_t>(combinations); ++number) {
    // The number's digits, each in its cell's own base, pick the states.
    std::size_t rest = number;
    for (CellId cell = 0; cell < cells; ++cell) {
      start.cells[cell] = choices[cell][rest % choices[cell].size()];
      rest /= choices[cell].size();
    }
    start.stray_clock = World::kNoStrays;
    visit(start);
    start.stray_clock = 0;
    if (!only_quiet && cells > 1) visit(start);
  }
}

}  // namespace mepcheck
