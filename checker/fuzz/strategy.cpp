#include "mepcheck/checker/fuzz/strategy.hpp"

#include <algorithm>

namespace mepcheck {
namespace {

// Places among the events of one instant.
constexpr std::uint8_t kDodging = 0;
constexpr std::uint8_t kEarlyAlarm = 1;
constexpr std::uint8_t kUsual = 2;
constexpr std::uint8_t kLateAlarm = 3;
constexpr std::uint8_t kChasing = 4;

std::uint8_t alarm_order(const Strategy::Cell& cell) { return (cell.clock & 4U) != 0 ? kLateAlarm : kEarlyAlarm; }

}  // namespace

StrategicAdversary::StrategicAdversary(const Graph& graph, const Strategy& strategy)
    : graph_(graph), strategy_(strategy) {}

Moment StrategicAdversary::alarm(CellId cell, const CellView& view, Ticks now, TickSpan span) const {
  const Strategy::Cell& plan = strategy_.cells[cell];
  return {now + ((plan.clock & (view.excited ? 1U : 2U)) != 0 ? span.high : span.low), alarm_order(plan)};
}

Moment StrategicAdversary::arrival(CellId from, CellId to, const CellView& receiver, Ticks now, TickSpan span) const {
  const auto link = &*std::ranges::lower_bound(graph_.neighbours(from), to) - graph_.neighbours(0).data();
  const Moment fast{now + span.low, kUsual};
  const Moment slow{now + span.high, kUsual};
  switch (strategy_.habits[link] % Strategy::kHabits) {
    case Strategy::kFast:
      return fast;
    case Strategy::kDodgeOrSlow:
      return receiver.excited ? Moment{fast.time, kDodging} : slow;
    case Strategy::kDodgeOrFast:
      return receiver.excited ? Moment{fast.time, kDodging} : fast;
    case Strategy::kChase:  // just as the receiver is restored
      return receiver.excited ? Moment{std::clamp(receiver.alarm, fast.time, slow.time), kChasing} : slow;
    case Strategy::kMiddle:
      return {now + (span.low + span.high) / 2, kUsual};
    default:
      return slow;
  }
}

std::vector<StateId> start_engine(Engine<StrategicAdversary>& engine, const Strategy& strategy,
                                  const Population& population, const CellGrid& grid) {
  std::vector<StateId> states;
  for (CellId cell = 0; cell < std::ssize(strategy.cells); ++cell) {
    const Strategy::Cell& plan = strategy.cells[cell];
    const std::vector<CellState>& table = population.table(cell).states;
    auto state = static_cast<StateId>(plan.state % table.size());
    for (std::size_t tried = 0; strategy.from_quiet && table[state].excited && tried < table.size(); ++tried) {
      state = static_cast<StateId>((state + 1) % table.size());
    }
    const Ticks length =
        table[state].alarm == CellState::kNoAlarm ? 0 : grid.alarms[population.kind(cell)][table[state].alarm].high;
    const Ticks step = std::max<Ticks>({1, grid.delay.high / 4, length / 256});
    const Ticks left = length - plan.left % (length / step + 1) * step;
    engine.start(cell, state, {strategy.from_quiet ? std::max<Ticks>(left, 1) : left, alarm_order(plan)});
    if (!strategy.from_quiet && strategy.cells.size() > 1 && plan.stray % 4 == 1) {
      engine.add_stray(cell, {plan.stray / 4 % 2 == 0 ? grid.delay.high : 0, kUsual});
    }
    states.push_back(state);
  }
  return states;
}

}  // namespace mepcheck
