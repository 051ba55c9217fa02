#include "mepcheck/firmware/board/board.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck::firmware {
namespace {

constexpr Bits kLongestStretch = Bits{1} << 40U;

/// Room for the value of every term. Inputs that nobody sets, such as a struct's unset bytes, are 0.
std::vector<Trend>& scratch_for(const Machine& machine, const std::vector<Term>& order) {
  thread_local std::vector<Trend> scratch;
  if (scratch.size() < machine.terms.size()) scratch.resize(machine.terms.size());
  for (const Term term : order) scratch[term] = {};
  return scratch;
}

/// For how many n, from 0 on, `actual` is sure to be `wanted`.
Bits agrees_for(const Trend& actual, const Trend& wanted) {
  if (actual.value != wanted.value) return 0;
  return actual.slope == wanted.slope ? actual.horizon : std::min<Bits>(actual.horizon, 1);
}

/// For how many n the handler is sure to meet nothing that cannot be modelled.
Bits modelled_for(const Handler& handler, const std::vector<Trend>& trends) {
  Bits count = kEndless;
  for (const std::size_t fault : handler.watched)
    count = std::min(count, agrees_for(trends[handler.outcome.faults[fault].when], {}));
  return count;
}

Effect read_effect(const Machine& machine, const Handler& handler, const State& before,
                   const std::vector<Trend>& values, bool everything) {
  Effect effect{before};
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (everything || machine.variables[i].matters) effect.next[i] = values[handler.next[i]].value;
  }
  for (const Term count : handler.outcome.sends) effect.sends.push_back(static_cast<unsigned>(values[count].value));
  effect.triggers = values[handler.triggers].value != 0;
  effect.sends_to_all = values[handler.sends_to_all].value != 0;
  effect.sets_alarm = values[handler.outcome.sets_alarm].value != 0;
  const std::vector<Fault>& faults = handler.outcome.faults;
  for (std::size_t i = 0; i < (everything ? faults.size() : handler.watched.size()) && effect.fault == nullptr; ++i) {
    const Fault& fault = faults[everything ? i : handler.watched[i]];
    if (values[fault.when].value != 0) effect.fault = &fault;
  }
  return effect;
}

}  // namespace

const Handler& handler_of(const Machine& machine, Call::Kind kind) {
  if (kind == Call::kInit) return machine.init;
  return kind == Call::kAlarm ? machine.on_alarm : machine.on_signal;
}

Effect effect_of(const Machine& machine, const Call& call, std::vector<Visit>* visits) {
  const Handler& handler = handler_of(machine, call.kind);
  std::vector<Term> roots;
  for (const Visit& visit : handler.outcome.visits) roots.push_back(visit.when);
  std::vector<Trend> values(machine.terms.size());
  for (std::size_t i = 0; i < call.state.size(); ++i) values[machine.variables[i].term] = {call.state[i]};
  if (call.kind == Call::kInit) values[machine.variables[Machine::kBoot].term] = {call.now};
  values[machine.now] = {call.now};
  values[machine.port] = {call.port};
  evaluate(machine.terms, handler.everything, values);
  if (visits != nullptr) {
    evaluate(machine.terms, machine.terms.cone(roots), values);
    std::ranges::copy_if(handler.outcome.visits, std::back_inserter(*visits),
                         [&](const Visit& visit) { return values[visit.when].value != 0; });
  }
  return read_effect(machine, handler, call.state, values, true);
}

Board::Board(const Machine& machine, State state, Bits now) : machine_(&machine), state_(std::move(state)), now_(now) {
  invariant(state_.size() == machine.variables.size() && now <= machine.counter_mask(), "a state fits its machine");
}

Board Board::powered_on(const Machine& machine, Bits now) {
  return {machine, effect_of(machine, {Call::kInit, State(machine.variables.size()), now}).next, now};
}

Bits Board::until_alarm() const { return ((state_[Machine::kAlarm] - now_ - 1) & machine_->counter_mask()) + 1; }

const std::vector<Trend>& Board::trends(const Handler& handler, const State& slopes, Trend now, Trend port) const {
  std::vector<Trend>& trends = scratch_for(*machine_, handler.behaviour);
  for (std::size_t i = 0; i < state_.size(); ++i)
    trends[machine_->variables[i].term] = {state_[i], slopes.empty() ? 0 : slopes[i]};
  trends[machine_->now] = now;
  trends[machine_->port] = port;
  evaluate(machine_->terms, handler.behaviour, trends);
  return trends;
}

Effect Board::run(Call::Kind kind, unsigned port) {
  const Handler& handler = handler_of(*machine_, kind);
  Effect effect = read_effect(*machine_, handler, state_, trends(handler, {}, {now_}, {port}), false);
  state_ = effect.next;
  return effect;
}

std::optional<Effect> Board::step() {
  now_ = (now_ + 1) & machine_->counter_mask();
  return now_ == state_[Machine::kAlarm] ? std::optional(run(Call::kAlarm, 0)) : std::nullopt;
}

Effect Board::signal(unsigned port) { return run(Call::kSignal, port); }

Trend Board::restoration(const State& slopes) const {
  const Handler& handler = machine_->on_signal;
  const unsigned ports =
      std::ranges::binary_search(handler.behaviour, machine_->port) ? machine_->configuration.ports : 1;
  Trend all;
  for (unsigned port = 0; port < ports; ++port) {
    const Trend one = trends(handler, slopes, {now_, 1}, {port})[handler.triggers];
    all = {all.value | one.value, 0, std::min(all.horizon, agrees_for(one, {one.value}))};
  }
  return all;
}

bool Board::restored() const { return restoration({}).value != 0; }

bool Board::dormant() const {
  constexpr Trend kAnything{0, 0, 0};
  for (const Handler* handler : {&machine_->on_alarm, &machine_->on_signal}) {
    const std::vector<Trend>& after = trends(*handler, {}, kAnything, kAnything);
    if (agrees_for(after[handler->triggers], {}) == 0 || modelled_for(*handler, after) == 0) return false;
    // The alarm may move as it likes, since nothing comes of it.
    for (std::size_t i = Machine::kAlarm + 1; i < state_.size(); ++i) {
      if (machine_->variables[i].matters && agrees_for(after[handler->next[i]], {state_[i]}) == 0) return false;
    }
  }
  return true;
}

/// The first step suggests the slopes. If, for every n below some count, the handler takes the n-th state of that trend
/// to the next one and sends nothing, then by induction the cell follows the trend for that many steps.
Bits Board::ringing_steps(State& slopes) const {
  const Handler& handler = machine_->on_alarm;
  Board ahead = *this;
  ahead.step();
  if (ahead.until_alarm() != 1) return 0;
  for (std::size_t i = 0; i < state_.size(); ++i)
    slopes[i] = (ahead.state_[i] - state_[i]) & mask_of(machine_->width(i));
  const std::vector<Trend>& after = trends(handler, slopes, {ahead.now_, 1}, {});
  Bits steps = std::min(agrees_for(after[handler.triggers], {}), modelled_for(handler, after));
  for (std::size_t i = 0; i < state_.size(); ++i) {
    if (machine_->variables[i].matters)
      steps = std::min(steps, agrees_for(after[handler.next[i]], {ahead.state_[i], slopes[i]}));
  }
  return steps;
}

Stretch Board::stretch() const {
  Stretch stretch{until_alarm() - 1, until_alarm() == 1, State(state_.size())};
  if (stretch.rings) stretch.steps = std::min(ringing_steps(stretch.slopes), kLongestStretch);
  if (stretch.steps > 0) stretch.steps = std::min(stretch.steps, restoration(stretch.slopes).horizon - 1);
  return stretch;
}

void Board::skip(const Stretch& stretch, Bits steps) {
  invariant(steps <= stretch.steps, "a board skips no further than its stretch");
  if (steps == 0) return;
  now_ = (now_ + steps) & machine_->counter_mask();
  for (std::size_t i = 0; i < state_.size(); ++i)
    state_[i] = (state_[i] + stretch.slopes[i] * steps) & mask_of(machine_->width(i));
}

}  // namespace mepcheck::firmware
