// One cell of a run: its board on its own clock, whether it has recovered, and where it first leaves the stock rules.
#pragma once

#include <string>
#include <vector>

#include "mepcheck/counterexamples/firmware/scenario.hpp"

namespace mepcheck::firmware {

/// One thing that happened to a cell. A search can ask what other start would have made it go differently.
struct Logged {
  enum Kind { kStretch, kStep, kSignal };
  Kind kind = kStep;
  Stretch stretch;  ///< as far as it was taken
  unsigned port = 0;
  bool rang = false, triggered = false;
  Bits until_alarm = 0;  ///< afterwards
  bool restored = false;
};

class Device {
 public:
  /// With `statistics` it follows every variable and meets every fault, but cannot skip alarms.
  Device(const Machine& machine, const CellStart& start, const Time& tick, bool statistics, std::vector<Logged>* log);

  [[nodiscard]] const Board& board() const { return board_; }
  [[nodiscard]] bool restored() const { return restored_; }
  [[nodiscard]] bool armed() const { return armed_; }
  [[nodiscard]] bool recovered() const { return recovered_; }
  /// The fault that the last call met, or null.
  [[nodiscard]] const Fault* fault() const { return fault_; }
  /// How the last event went against the stock rules, or against those of C. Empty if it did not.
  [[nodiscard]] std::string deviation() const;

  /// The next step at which anything may happen.
  [[nodiscard]] Time next_wake() const { return time_of(done_ + static_cast<Ticks>(stretch_.steps) + 1); }
  [[nodiscard]] Time next_step() const { return time_of(done_ + 1); }
  [[nodiscard]] bool wakes_to_trigger() const;
  /// Takes the steps before `time`, or up to it. None of them may be a wake.
  void catch_up(const Time& time, bool inclusive);
  /// These return how many signals it sends on each port, or nothing if it does not trigger.
  std::vector<unsigned> wake();
  std::vector<unsigned> signal(unsigned port);

 private:
  [[nodiscard]] Time time_of(Ticks step) const { return (step - phase_) * period_; }
  void skip(Bits steps);
  std::vector<unsigned> conclude(const std::optional<Call>& call, std::optional<Effect> effect);
  void plan();
  void note(Logged entry) const;

  Board board_;
  Time period_;
  Rational phase_;
  bool statistics_;
  std::vector<Logged>* log_;

  Ticks done_ = 0, triggered_at_ = 0;
  Stretch stretch_;
  bool restored_ = false, armed_ = false, recovered_ = false;
  const Fault* fault_ = nullptr;
  std::optional<Call> last_call_;
  bool called_ = false;                // the last event was that call
  const char* stock_would_ = nullptr;  // if that differs
  Ticks elapsed_ = -1;                 // at the last event, since its last trigger; −1 before it has recovered
};

}  // namespace mepcheck::firmware
