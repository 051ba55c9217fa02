// Scenarios that tend to show faults. They claim nothing: each is performed, and counts only if a monitor objects.
#pragma once

#include <map>
#include <random>

#include "mepcheck/counterexamples/firmware/perform.hpp"
#include "mepcheck/firmware/board/course.hpp"

namespace mepcheck::firmware {

/// On a clock that does not drift.
Time ticks_time(Bits count, const Timing& timing);
/// `delay` rounded down to whole ticks, unless that is less than the least delay.
Time in_whole_ticks(const Time& delay, const Timing& timing);

/// A first round in which every cell recovers, and some more rounds in which a fault can count.
struct WavePlan {
  CellId source = 0;        ///< it times out at once
  std::optional<Bits> lag;  ///< the others would, so many ticks later; by default they have only just been restored
  Time first_delay, delay;  ///< in the first round, and afterwards
  bool before_step = false;
  int source_drift = 0, drift = 0;  ///< −1, 0 or 1 times ρ
  bool kicked = false;              ///< the source starts like the others, and a stray triggers it
};

class ScenarioMaker {
 public:
  ScenarioMaker(const System& system, const Firmware& code, Wiring wiring, const Budget& budget);

  [[nodiscard]] std::size_t port_count(CellId cell) const { return wiring_[cell].size(); }
  [[nodiscard]] const Machine& machine(CellId cell) const { return sample(cell).timed_out.machine(); }
  /// The cell so many ticks after a timeout, and so many before the next.
  [[nodiscard]] Board after(CellId cell, Bits ticks) const { return advanced(sample(cell).timed_out, ticks); }
  [[nodiscard]] Bits timeout(CellId cell) const { return sample(cell).timeout; }
  [[nodiscard]] Bits restored(CellId cell) const { return sample(cell).restored; }

  [[nodiscard]] Scenario wave(const WavePlan& plan) const;
  /// Every cell has just missed its alarm.
  [[nodiscard]] Scenario missed_alarms() const;
  /// `call` is the first thing that happens, at `cell`.
  [[nodiscard]] Scenario single_call(CellId cell, const Call& call) const;
  /// The endless run of stock cells in `history`, whose unit of time is `unit` ticks of clocks that all run at `rate`.
  [[nodiscard]] Scenario following(History history, const Rational& unit, const Rational& rate) const;
  Scenario adversarial(std::mt19937_64& random) const;
  /// As `simulate` has it: timers, clock rates and delays are uniform.
  Scenario by_chance(std::mt19937_64& random, std::int64_t periods) const;

 private:
  /// How the code goes for one number of ports, as far as one run shows.
  struct Sample {
    Board timed_out;
    Bits restored, timeout;
    bool times_out;
  };
  [[nodiscard]] const Sample& sample(CellId cell) const { return samples_.at(port_count(cell)); }
  /// The wiring, the longest delays, and time for a few rounds.
  [[nodiscard]] Scenario blank() const;
  [[nodiscard]] Board powered_on_for(CellId cell, Bits counter, Bits ticks) const;

  const System& system_;
  Wiring wiring_;
  std::map<std::size_t, Sample> samples_;
};

}  // namespace mepcheck::firmware
