#include "mepcheck/analysis/firmware/scenarios.hpp"

#include <algorithm>

#include "mepcheck/counterexamples/impossible_run.hpp"
#include "mepcheck/model/grid.hpp"
#include "mepcheck/smt/firmware/contract.hpp"

namespace mepcheck::firmware {
namespace {

/// One to recover in, two to measure between, and half a one to see the last of them end.
const Rational kRoundsOfScenario{7, 2};
constexpr std::int64_t kChanceSteps = 1'000'000;

Bits below(std::mt19937_64& random, Bits limit) { return random() % std::max<Bits>(limit, 1); }
bool one_in(std::mt19937_64& random, Bits count) { return below(random, count) == 0; }

/// From 0 to 1, in `steps` steps.
Rational share_of(std::mt19937_64& random, std::int64_t steps) {
  return fraction(static_cast<std::int64_t>(below(random, static_cast<Bits>(steps) + 1)), steps);
}

/// Faults lie at the ends of a range more often than within it.
Rational extreme_share(std::mt19937_64& random) { return share_of(random, one_in(random, 4) ? 8 : 1); }

}  // namespace

Time ticks_time(Bits count, const Timing& timing) { return timing.tick * static_cast<unsigned long>(count); }

Time in_whole_ticks(const Time& delay, const Timing& timing) {
  const Time whole = floor_of(delay / timing.tick) * timing.tick;
  return whole >= timing.dmin ? whole : delay;
}

ScenarioMaker::ScenarioMaker(const System& system, const Firmware& code, Wiring wiring, const Budget& budget)
    : system_(system), wiring_(std::move(wiring)) {
  for (const std::vector<CellId>& ports : wiring_) {
    if (samples_.contains(ports.size())) continue;
    const Machine& machine = code.machine(system.timing, ports.size(), budget);
    const Board timed_out = after_timeout(machine);
    const Course course = follow(timed_out);
    const Bits timeout = course.timeout.value_or(machine.configuration.tau2);
    const Bits restored = std::min<Bits>(course.restored.value_or(machine.configuration.tau0), timeout - 1);
    samples_.emplace(ports.size(), Sample{timed_out, restored, timeout, course.timeout.has_value()});
  }
}

Scenario ScenarioMaker::blank() const {
  const Timing& timing = system_.timing;
  Scenario scenario;
  for (const std::vector<CellId>& ports : wiring_) scenario.cells.push_back({ports});
  scenario.sending.then = {{timing.d}};
  Time period = timing.tau2();
  for (const auto& entry : samples_) period = std::max(period, ticks_time(entry.second.timeout, timing));
  scenario.end = kRoundsOfScenario * timing.slowest(period);
  return scenario;
}

Scenario ScenarioMaker::wave(const WavePlan& plan) const {
  const Timing& timing = system_.timing;
  Scenario scenario = blank();
  scenario.sending = {{{plan.first_delay}}, {{plan.delay, plan.before_step}}};
  std::map<std::size_t, Board> followers;
  for (CellId cell = 0; cell < system_.graph.size(); ++cell) {
    const Bits last = timeout(cell) - 1;
    const std::size_t ports = wiring_[cell].size();
    if (!followers.contains(ports))
      followers.emplace(ports, after(cell, plan.lag ? last - std::min(last, *plan.lag) : restored(cell)));
    scenario.cells[cell].take(cell == plan.source && !plan.kicked ? after(cell, last) : followers.at(ports));
    scenario.cells[cell].rate = 1 + timing.rho * (cell == plan.source ? plan.source_drift : plan.drift);
    scenario.cells[cell].phase = 1;
  }
  if (plan.kicked || !sample(plan.source).times_out) scenario.strays = {{plan.source, 0, {0}}};
  return scenario;
}

Scenario ScenarioMaker::missed_alarms() const {
  const Timing& timing = system_.timing;
  Scenario scenario = blank();
  for (CellId cell = 0; cell < system_.graph.size(); ++cell) {
    const Board& board = sample(cell).timed_out;
    State state = board.state();
    state[Machine::kAlarm] = board.now();
    scenario.cells[cell].take({board.machine(), state, board.now()});
    scenario.cells[cell].rate = 1 - timing.rho;
  }
  scenario.end += timing.slowest(ticks_time(machine(0).counter_mask() + 1, timing));
  return scenario;
}

Scenario ScenarioMaker::single_call(CellId cell, const Call& call) const {
  Scenario scenario = missed_alarms();
  scenario.end = 0;
  for (CellId other = 0; other < system_.graph.size(); ++other) {
    scenario.cells[other].rate = 1;
    if (call.kind == Call::kInit) scenario.cells[other] = {wiring_[other], call.now, {}, true};
  }
  const Machine& own = machine(cell);
  CellStart& start = scenario.cells[cell];
  const bool rings = call.kind == Call::kAlarm;
  start.take({own, call.state, (call.now - (rings ? 1 : 0)) & own.counter_mask()});
  start.phase = rings ? 1 : 0;
  start.powers_on = call.kind == Call::kInit;
  if (call.kind == Call::kSignal) scenario.strays = {{cell, call.port, {0}}};
  return scenario;
}

/// Rounding every time down to a whole tick keeps each delay and phase within bounds that are whole ticks. Events that
/// it brings together keep their order by `before_step`.
Scenario ScenarioMaker::following(History history, const Rational& unit, const Rational& rate) const {
  for (Trigger& trigger : history.triggers) {
    trigger.time *= unit;
    trigger.restore *= unit;
  }
  for (Signal& signal : history.signals) signal.arrival *= unit;
  const Time tick = system_.timing.tick / rate;
  const Loop loop{history.loop.value().start * unit, history.loop.value().period * unit};
  Scenario scenario = blank();
  for (const Trigger& trigger : history.triggers) {
    if (trigger.cause != Cause::initial) continue;
    const auto age = static_cast<Bits>(to_ticks(-floor_of(trigger.time), kLastTick).value_or(kLastTick));
    const Bits elapsed = std::min(age, timeout(trigger.cell));
    CellStart& start = scenario.cells[trigger.cell];
    start.take(after(trigger.cell, elapsed == 0 ? 0 : elapsed - 1));
    start.phase = elapsed == 0 ? 0 : 1;
    start.rate = rate;
  }
  std::vector<Signal> signals = history.signals;
  std::ranges::stable_sort(signals, {}, &Signal::sender);
  for (const Signal& signal : signals) {
    const Time arrival = floor_of(signal.arrival);
    const bool at_restoration =
        !signal.accepted && signal.met != kNoTrigger && arrival == floor_of(history.triggers[signal.met].restore);
    if (signal.sender == kNoTrigger) {
      scenario.strays.push_back({signal.to, 0, {arrival * tick, at_restoration}});
      continue;
    }
    const Trigger& sender = history.triggers[signal.sender];
    if (sender.time >= loop.start + 2 * loop.period) continue;
    const std::vector<CellId>& ports = wiring_[sender.cell];
    Deliveries& link =
        scenario.cells[sender.cell].sending[static_cast<unsigned>(std::ranges::find(ports, signal.to) - ports.begin())];
    std::vector<Delivery>& list = sender.time < loop.start + loop.period ? link.first : link.then;
    list.push_back({(arrival - floor_of(sender.time)) * tick, at_restoration});
  }
  for (CellStart& start : scenario.cells)
    std::erase_if(start.sending, [](const auto& link) { return link.second.then.empty(); });
  scenario.loop = Loop{ceil_of(loop.start + loop.period) * tick, loop.period * tick};
  scenario.end = scenario.loop->start + scenario.loop->period;
  return scenario;
}

Board ScenarioMaker::powered_on_for(CellId cell, Bits counter, Bits ticks) const {
  const Board on = Board::powered_on(machine(cell), counter & machine(cell).counter_mask());
  const Course first = follow(on);
  return advanced(first.timeout ? first.end : on, ticks);
}

Scenario ScenarioMaker::adversarial(std::mt19937_64& random) const {
  constexpr Bits kMostListedDelays = 3;
  const Timing& timing = system_.timing;
  Scenario scenario = blank();
  // A run can repeat exactly only if all its clocks keep step.
  const bool in_step = one_in(random, 2);
  const bool corrupt = one_in(random, 4);
  const Bits spread = one_in(random, 2) ? timeout(0) : 2 * restored(0) + 1;
  const auto delivery = [&] {
    const Time delay = timing.dmin + (timing.d - timing.dmin) * extreme_share(random);
    return Delivery{in_step ? in_whole_ticks(delay, timing) : delay, one_in(random, 2)};
  };
  for (CellId cell = 0; cell < system_.graph.size(); ++cell) {
    const Machine& own = machine(cell);
    const Bits counter = one_in(random, 2) ? random() : -below(random, 4 * timeout(cell));  // soon to wrap
    const Board board =
        powered_on_for(cell, counter, timeout(cell) - 1 - below(random, std::min(spread, timeout(cell))));
    State state = board.state();
    for (std::size_t i = Machine::kBoot; corrupt && i < state.size(); ++i) {
      if (own.variables[i].matters && one_in(random, 4))
        state[i] = (one_in(random, 2) ? random() : below(random, 5) - 2) & mask_of(own.width(i));
    }
    CellStart& start = scenario.cells[cell];
    start.take({own, state, board.now()});
    start.rate = in_step ? Rational(1) : 1 + timing.rho * (2 * extreme_share(random) - 1);
    start.phase = in_step ? Rational(0) : extreme_share(random);
    for (unsigned port = 0; port < start.ports.size(); ++port) {
      Deliveries& link = start.sending[port];
      for (Bits count = below(random, kMostListedDelays); count > 0; --count) link.first.push_back(delivery());
      for (Bits count = 1 + below(random, 2); count > 0; --count) link.then.push_back(delivery());
    }
    if (one_in(random, 4))
      scenario.strays.push_back({cell, static_cast<unsigned>(below(random, start.ports.size())), delivery()});
  }
  return scenario;
}

Scenario ScenarioMaker::by_chance(std::mt19937_64& random, std::int64_t periods) const {
  constexpr std::int64_t kSpareDelays = 16;  // for the triggers before it settles
  const Timing& timing = system_.timing;
  const auto signals = 2 * system_.graph.links().size() * static_cast<std::size_t>(periods + kSpareDelays);
  if (signals > kMostUnrolled) refuse("a run of firmware may have up to {} signals; use fewer periods", kMostUnrolled);
  Scenario scenario = blank();
  for (CellId cell = 0; cell < system_.graph.size(); ++cell) {
    CellStart& start = scenario.cells[cell];
    const Bits counter = random();
    start.take(powered_on_for(cell, counter, below(random, timeout(cell))));
    start.rate = 1 + timing.rho * (2 * share_of(random, kChanceSteps) - 1);
    start.phase = share_of(random, kChanceSteps);
    for (unsigned port = 0; port < start.ports.size(); ++port) {
      for (std::int64_t count = 0; count < periods + kSpareDelays; ++count)
        start.sending[port].then.push_back({timing.dmin + (timing.d - timing.dmin) * share_of(random, kChanceSteps)});
    }
  }
  return scenario;
}

}  // namespace mepcheck::firmware
