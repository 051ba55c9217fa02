// A network of firmware, run through a scenario. Delays and clock rates are checked against their bounds once, and
// every run that follows from them is legal. At one instant, signals from earlier that are `before_step` come first,
// then the steps that time out, then the other signals in the order in which they were sent, and last the other steps.
// A signal that is not `before_step` has its receiver take its step first.
//
// Why a few turns validate an endless run. What happens next depends only on a snapshot: each board, the time to its
// next step, where each link is in its deliveries, and the signals in flight. If the last turn that is played ends in
// the snapshot that it started in, with boards that `repeats` accepts, it can be played again for ever.
//
// Why signals may be merged. The adversary can give a copy the delay of its original, and deliver it just after. It is
// checked that a copy then changes nothing, and sends at most more copies. So the run with all the copies has the same
// states and the same quiet intervals, and only more triggers at instants that already have one of that cell.
#include "mepcheck/counterexamples/firmware/perform.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "mepcheck/counterexamples/impossible_run.hpp"
#include "mepcheck/firmware/board/shift.hpp"
#include "mepcheck/firmware/board/story.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck::firmware {
namespace {

constexpr int kFewestScenarioLaps = 3;
constexpr std::size_t kMostPerformedEvents = 10 * kMostUnrolled;
/// For each port, far more than any run has in which time goes on.
constexpr std::size_t kMostEventsAtOneInstant = 64;
constexpr std::size_t kEventsBetweenChecks = 1024;

void require_legal(const Deliveries& deliveries, const Timing& timing) {
  for (const auto* list : {&deliveries.first, &deliveries.then}) {
    for (const Delivery& delivery : *list) {
      if (delivery.delay < timing.dmin || delivery.delay > timing.d)
        throw ImpossibleRun("delivery", "a signal takes from dmin to d, not " + flag_text(delivery.delay));
    }
  }
}

void require_legal(const System& system, const Scenario& scenario) {
  const auto& [graph, timing] = system;
  invariant(std::ssize(scenario.cells) == graph.size(), "a scenario starts every cell");
  require_legal(scenario.sending, timing);
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    const CellStart& start = scenario.cells[cell];
    const std::string name = "cell " + printable(graph.name(cell));
    std::vector<CellId> live = start.ports;
    std::erase(live, kNoCell);
    std::ranges::sort(live);
    if (!std::ranges::equal(live, graph.neighbours(cell)))
      throw ImpossibleRun("ports", name + " has one port for each neighbour");
    if (abs(start.rate - 1) > timing.rho) throw ImpossibleRun("drift", name + ": its rate is not within ρ of 1");
    if (start.phase < 0 || start.phase > 1) throw ImpossibleRun("drift", name + ": its phase is from 0 to 1");
    for (const auto& entry : start.sending) require_legal(entry.second, timing);
  }
  for (const StraySignal& stray : scenario.strays) {
    if (stray.delivery.delay < 0 || stray.delivery.delay > timing.d)
      throw ImpossibleRun("stray", "a stray signal arrives by d");
  }
  if (scenario.end < 0 || (scenario.loop && (scenario.loop->start < 0 || scenario.loop->period <= 0)))
    throw ImpossibleRun("loop", "a run starts at time 0, and a loop has a positive period");
}

struct Pending {
  enum Order { kEarlySignal, kStep, kSignal, kLateStep };
  Time time;
  Order order;
  std::size_t number;  ///< of the signal, or of the cell that steps
  unsigned port = 0;
  bool before_step = false;
  mutable bool has_copies = false;

  [[nodiscard]] bool is_step() const { return order == kStep || order == kLateStep; }

  bool operator<(const Pending& other) const {
    const int later = cmp(time, other.time);
    return later != 0 ? later < 0 : std::tie(order, number) < std::tie(other.order, other.number);
  }
};

struct Prefix {
  Time end;
  std::size_t triggers, signals;
};

struct Snapshot {
  std::vector<Time> values;
  std::vector<Board> boards;
};

class Network {
 public:
  Network(const System& system, const Firmware& code, const Scenario& scenario, const Direction& direction)
      : graph_(system.graph), timing_(system.timing), scenario_(scenario), direction_(direction) {
    const Budget budget = direction.budget != nullptr ? *direction.budget : Budget();
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      const CellStart& start = scenario.cells[cell];
      const Machine& machine = code.machine(timing_, start.ports.size(), budget);
      cells_.push_back({Device(machine, start, timing_.tick, direction.statistics,
                               cell == direction.logged ? direction.log : nullptr),
                        std::vector<std::size_t>(start.ports.size())});
      open_phase(cell, Cause::initial, kNoCell);
      after_event(cell);
    }
    for (const StraySignal& stray : scenario.strays) post(kNoTrigger, stray.cell, stray.port, stray.delivery, false);
  }

  History play() {
    if (scenario_.loop) {
      repeat(*scenario_.loop);
    } else {
      run_until(scenario_.end, true);
    }
    h_.end = now_;
    for (const Actor& actor : cells_) {
      if (actor.excited) cut_short(actor);
    }
    h_.recovered = recovered_ == graph_.size() ? std::min(last_recovery_, now_) : now_;
    if (h_.story.empty()) tell_late_recovery();
    return std::move(h_);
  }

 private:
  struct Actor {
    Device device;
    std::vector<std::size_t> sent;  // on each port
    int latest = kNoTrigger;
    bool excited = false, excited_without_trigger = false, recovered = false;
    std::optional<std::set<Pending>::iterator> wake;
  };

  [[nodiscard]] const Deliveries& deliveries(CellId cell, unsigned port) const {
    const auto own = scenario_.cells[cell].sending.find(port);
    return own == scenario_.cells[cell].sending.end() ? scenario_.sending : own->second;
  }

  void run_until(const Time& end, bool inclusive) {
    const std::size_t crowd = kMostEventsAtOneInstant * (2 * graph_.links().size() + cells_.size());
    std::optional<Prefix> whole;  // up to the last instant that is over
    std::size_t instant_began = events_;
    while (!h_.fault && (queue_.begin()->time < end || (inclusive && queue_.begin()->time == end))) {
      if (queue_.begin()->time > now_) {
        whole = {now_, h_.triggers.size(), h_.signals.size()};
        instant_began = events_;
      }
      if (triggers_ > direction_.most_triggers && whole) return cut_back(*whole);
      if (events_ - instant_began > crowd)
        throw ImpossibleRun("order", "signals go to and fro without end at time " + flag_text(now_));
      if (++events_ % kEventsBetweenChecks == 0 && direction_.budget != nullptr) direction_.budget->check();
      if (events_ > kMostPerformedEvents || h_.signals.size() + h_.triggers.size() > 2 * kMostUnrolled)
        refuse("the run has more than the limit of {} signals and phases, or {} events", 2 * kMostUnrolled,
               kMostPerformedEvents);
      const Pending event = std::move(queue_.extract(queue_.begin()).value());
      now_ = event.time;
      order_ = event.order;
      if (!event.is_step()) {
        deliver(event);
      } else if (event.order == Pending::kStep && !cells_[event.number].device.wakes_to_trigger()) {
        cells_[event.number].wake = queue_.insert({now_, Pending::kLateStep, event.number}).first;
      } else {
        cells_[event.number].wake.reset();
        step(static_cast<CellId>(event.number));
      }
    }
    if (!h_.fault) now_ = end;
  }

  void cut_back(const Prefix& whole) {
    now_ = whole.end;
    h_.triggers.resize(whole.triggers);
    h_.signals.resize(whole.signals);
    for (Trigger& trigger : h_.triggers) trigger.restore = std::min(trigger.restore, now_);
    for (Signal& signal : h_.signals) {
      if (signal.arrival > now_) signal = {signal.sender, signal.to, signal.arrival};
    }
    for (Actor& actor : cells_) actor.excited = actor.excited && actor.latest < std::ssize(h_.triggers);
  }

  void step(CellId cell) {
    Actor& actor = cells_[cell];
    const std::vector<unsigned> sends = actor.device.wake();
    if (!sends.empty()) trigger(cell, Cause::timeout, kNoCell, sends, {});
    after_event(cell);
  }

  void deliver(const Pending& event) {
    const CellId cell = h_.signals[event.number].to;
    const int sender = h_.signals[event.number].sender;
    Actor& actor = cells_[cell];
    if (scenario_.merges) in_flight_.erase({cell, event.port, event.before_step, event.time});
    if (!event.before_step && actor.wake.value()->time == now_) step(cell);
    if (h_.fault) return;
    actor.device.catch_up(now_, !event.before_step);
    const bool rejects = actor.excited && !actor.excited_without_trigger;
    const std::vector<unsigned> sends = actor.device.signal(event.port);
    const std::vector<unsigned> copies =
        event.has_copies ? sends_of_copies(actor.device.board(), event.port, sends) : std::vector<unsigned>{};
    if (!sends.empty() && sender == kNoTrigger) trigger(cell, Cause::stray, kNoCell, sends, copies);
    if (!sends.empty() && sender != kNoTrigger) trigger(cell, Cause::signal, h_.triggers[sender].cell, sends, copies);
    Signal& arrived = h_.signals[event.number];
    arrived.accepted = !sends.empty();
    arrived.ignored = sends.empty() && !rejects;
    arrived.met = arrived.ignored ? kNoTrigger : actor.latest;
    after_event(cell);
  }

  static std::vector<unsigned> sends_of_copies(const Board& board, unsigned port,
                                               const std::vector<unsigned>& original) {
    Board again = board;
    const Effect effect = again.signal(port);
    const bool only_repeats = !effect.triggers || effect.sends == original;
    if (effect.fault != nullptr || again.state() != board.state() || !only_repeats)
      throw ImpossibleRun("merge", "signals that arrive together cannot count as one, since the second has an effect");
    return effect.triggers ? effect.sends : std::vector<unsigned>{};
  }

  void cut_short(const Actor& actor) {
    h_.triggers[actor.latest].restore = now_;
    h_.triggers[actor.latest].cut_short = true;
  }

  void open_phase(CellId cell, Cause cause, CellId pioneer) {
    Actor& actor = cells_[cell];
    if (actor.excited) cut_short(actor);
    actor.excited = true;
    actor.excited_without_trigger = cause == Cause::initial && actor.latest != kNoTrigger;
    actor.latest = static_cast<int>(h_.triggers.size());
    h_.triggers.push_back({cell, now_, now_, cause, pioneer});
  }

  void trigger(CellId cell, Cause cause, CellId pioneer, const std::vector<unsigned>& sends,
               const std::vector<unsigned>& copies) {
    Actor& actor = cells_[cell];
    if (actor.device.fault() != nullptr) return;
    open_phase(cell, cause, pioneer);
    ++triggers_;
    h_.triggers.back().cut_short = actor.device.restored();
    for (unsigned port = 0; port < sends.size(); ++port) {
      const CellId to = scenario_.cells[cell].ports[port];
      if (to == kNoCell) continue;
      const std::vector<CellId>& back = scenario_.cells[to].ports;
      const auto entrance = static_cast<unsigned>(std::ranges::find(back, cell) - back.begin());
      for (unsigned count = 0; count < sends[port]; ++count)
        post(actor.latest, to, entrance, deliveries(cell, port).of(actor.sent[port]++), !copies.empty());
    }
  }

  void post(int sender, CellId to, unsigned port, const Delivery& delivery, bool has_copies) {
    // Once the steps of this instant have begun, nothing can come before them all.
    const bool early = delivery.before_step && (delivery.delay > 0 || order_ == Pending::kEarlySignal);
    const Pending signal{now_ + delivery.delay, early ? Pending::kEarlySignal : Pending::kSignal,
                         h_.signals.size(),     port,
                         delivery.before_step,  has_copies};
    if (scenario_.merges) {
      const auto original = in_flight_.find({to, port, signal.before_step, signal.time});
      if (original != in_flight_.end()) {
        original->second->has_copies = true;
        return;
      }
    }
    h_.signals.push_back({sender, to, signal.time});
    const auto queued = queue_.insert(signal).first;
    if (scenario_.merges) in_flight_.emplace(std::tuple(to, port, signal.before_step, signal.time), queued);
  }

  /// Brings the history and the queue into line with the device.
  void after_event(CellId cell) {
    Actor& actor = cells_[cell];
    const Device& device = actor.device;
    const Fault* const fault = device.fault();
    if (fault != nullptr && fault->kind == Fault::kUnmodelled) throw ImpossibleRun("code", tell_fault(*fault));
    if (!h_.fault && (fault != nullptr || h_.story.empty())) {
      if (const std::string deviation = device.deviation(); !deviation.empty())
        h_.story = fmt::format("At {}, cell {} {}", timing_.show(now_), printable(graph_.name(cell)), deviation);
    }
    if (!h_.fault && fault != nullptr) h_.fault = tell_fault(*fault);

    if (actor.excited && device.restored()) h_.triggers[actor.latest].restore = now_;
    if (!actor.excited && !device.restored()) open_phase(cell, Cause::initial, kNoCell);
    actor.excited = !device.restored();
    if (device.recovered() && !actor.recovered) {
      actor.recovered = true;
      ++recovered_;
      last_recovery_ = now_;
      last_to_recover_ = cell;
    }
    if (actor.wake) queue_.erase(*actor.wake);
    actor.wake = queue_.insert({device.next_wake(), Pending::kStep, static_cast<std::size_t>(cell)}).first;
  }

  void tell_late_recovery() {
    if (h_.recovered.value() <= timing_.bounds().timeout_max() && (recovered_ == graph_.size() || !h_.loop)) return;
    const auto waiting = std::ranges::find(cells_, false, &Actor::recovered);
    const CellId cell = waiting == cells_.end() ? last_to_recover_ : static_cast<CellId>(waiting - cells_.begin());
    const Machine& machine = cells_[cell].device.board().machine();
    const CellStart& start = scenario_.cells[cell];
    h_.story = fmt::format("Cell {} starts with {}. It {}.", printable(graph_.name(cell)),
                           tell_state(machine, start.state_for(machine), start.counter),
                           h_.loop && waiting != cells_.end()
                               ? "never recovers, which takes setting its alarm and triggering"
                               : "does not recover before " + timing_.show(h_.recovered.value()));
  }

  Snapshot snapshot() {
    Snapshot taken;
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      Actor& actor = cells_[cell];
      actor.device.catch_up(now_, false);
      taken.boards.push_back(actor.device.board());
      taken.values.insert(taken.values.end(),
                          {actor.device.next_step() - now_, actor.device.armed() ? 1 : 0, actor.recovered ? 1 : 0});
      for (unsigned port = 0; port < actor.sent.size(); ++port)
        taken.values.emplace_back(deliveries(cell, port).place(actor.sent[port]));
    }
    for (const Pending& event : queue_) {
      if (event.is_step()) continue;
      taken.values.insert(taken.values.end(), {event.time - now_, event.before_step ? 1 : 0,
                                               h_.signals[event.number].to, event.port, event.has_copies ? 1 : 0});
    }
    return taken;
  }

  void repeat(const Loop& loop) {
    const Rational wanted = std::max<Rational>(kFewestScenarioLaps + floor_of(timing_.d / loop.period),
                                               ceil_of((direction_.until - loop.start) / loop.period));
    const auto laps = to_ticks(wanted, static_cast<Ticks>(kMostUnrolled) / graph_.size());
    if (!laps) refuse("checking the loop would take more than the limit of {} steps", kMostUnrolled);
    run_until(loop.start + loop.period * (*laps - 1), false);
    if (h_.fault) return;
    const Snapshot before = snapshot();
    const std::size_t earlier = h_.triggers.size();
    run_until(loop.start + loop.period * *laps, false);
    if (h_.fault) return;
    const Snapshot after = snapshot();
    if (before.values != after.values || !std::ranges::equal(before.boards, after.boards, repeats))
      throw ImpossibleRun("loop", "a turn of the loop does not end in the state that it starts in");
    h_.per_lap = h_.triggers.size() - earlier;
    h_.loop = loop;
  }

  const Graph& graph_;
  const Timing& timing_;
  const Scenario& scenario_;
  const Direction& direction_;
  std::vector<Actor> cells_;
  std::set<Pending> queue_;  // never empty: each cell has a wake
  std::map<std::tuple<CellId, unsigned, bool, Time>, std::set<Pending>::iterator> in_flight_;
  History h_;
  Time now_, last_recovery_;
  Pending::Order order_ = Pending::kEarlySignal;
  std::size_t events_ = 0, triggers_ = 0;
  int recovered_ = 0;
  CellId last_to_recover_ = 0;
};

}  // namespace

History perform(const System& system, const Firmware& code, const Scenario& scenario, const Direction& direction) {
  require_legal(system, scenario);
  return Network(system, code, scenario, direction).play();
}

}  // namespace mepcheck::firmware
