// One cell with its counter and alarm, run on actual values and without Z3.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/firmware/board/trend.hpp"
#include "mepcheck/firmware/code/machine.hpp"

namespace mepcheck::firmware {

/// A call of a handler, with all that it depends on.
struct Call {
  enum Kind { kInit, kAlarm, kSignal };
  Kind kind = kAlarm;
  State state;
  Bits now = 0;
  unsigned port = 0;
};

const Handler& handler_of(const Machine& machine, Call::Kind kind);

struct Effect {
  State next;
  std::vector<unsigned> sends;  ///< for each port
  bool triggers = false, sends_to_all = false, sets_alarm = false;
  const Fault* fault = nullptr;  ///< then the rest means nothing
};

/// All that `call` does, statistics included. `visits` gets the lines that it runs.
Effect effect_of(const Machine& machine, const Call& call, std::vector<Visit>* visits = nullptr);

/// Steps of the counter in which the cell sends nothing and stays excited or restored, and each variable moves evenly.
struct Stretch {
  Bits steps = 0;
  bool rings = false;  ///< the alarm rings at each of them; otherwise at none
  State slopes;
};

/// It follows only the variables that matter, and meets only the faults that its handlers have `watched`.
class Board {
 public:
  Board(const Machine& machine, State state, Bits now);
  /// Just after `mep_init`.
  static Board powered_on(const Machine& machine, Bits now);

  [[nodiscard]] const Machine& machine() const { return *machine_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] Bits now() const { return now_; }
  /// Steps until the alarm rings: from 1 to a whole turn.
  [[nodiscard]] Bits until_alarm() const;
  /// Whether a signal on some port would make it trigger.
  [[nodiscard]] bool restored() const;
  /// Whether no event can ever make it send, or change a variable that matters.
  [[nodiscard]] bool dormant() const;

  /// The counter steps once. Returns what the alarm's handler did, if it ran.
  std::optional<Effect> step();
  Effect signal(unsigned port);

  /// As long as can be seen from here, which may be no step at all.
  [[nodiscard]] Stretch stretch() const;
  /// The same as `steps` calls of `step`, within a stretch that starts here.
  void skip(const Stretch& stretch, Bits steps);

 private:
  Effect run(Call::Kind kind, unsigned port);
  const std::vector<Trend>& trends(const Handler& handler, const State& slopes, Trend now, Trend port) const;
  /// Whether it is restored, and for how many steps that is sure to stay so while the variables move by `slopes`.
  [[nodiscard]] Trend restoration(const State& slopes) const;
  [[nodiscard]] Bits ringing_steps(State& slopes) const;

  const Machine* machine_;
  State state_;
  Bits now_;
};

}  // namespace mepcheck::firmware
