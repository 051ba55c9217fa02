// The paper's experiments: the reference engine under chance instead of an adversary.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "mepcheck/analysis/settings.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct Experiment {
  System system;
  CellChoice cell;
  std::int64_t periods = 100;  ///< it runs for this many times τ2
  Rational omission;           ///< the chance that a cell misses a signal that it would accept
  CellId babbler = kNoCell;    ///< this cell ignores the rules, and signals at random
  Time babble_every;           ///< on average
  std::optional<Graph> whole;  ///< with the dead cells, which number the ports of firmware
};

/// From the flags of `simulate`. Dead cells are taken out of the graph.
Experiment read_experiment(const Settings& settings);

inline constexpr std::array kPatternNames{"source", "sink", "flow", "united", "bank", "ridge", "flat"};

struct RoundRecord {
  Ticks start = 0, skew = 0;
  double e1 = 0;  ///< in ticks
  std::int64_t triggers = 0;
  bool one_shot = false;
  std::array<int, kPatternNames.size()> patterns{};  ///< how many cells are of each kind, if it is a one-shot MEP
};

struct Trial {
  std::uint64_t seed = 0;
  Time unit;  ///< of the ticks
  Ticks end = 0;
  std::optional<Ticks> settled;  ///< when it first became quiet
  std::optional<Ticks> stable;   ///< the start of the first round from which all are one-shot
  std::uint64_t triggers = 0;
  std::vector<RoundRecord> rounds;
  bool complete = true;
};

using EventListener = std::function<void(const Event&, bool excited)>;

class Simulator {
 public:
  explicit Simulator(const Experiment& experiment);

  [[nodiscard]] const Time& unit() const { return grid_.unit; }
  /// Exactly, and quickly where the unit is a power of ten.
  [[nodiscard]] std::string time_text(Ticks time) const;
  /// `listener` hears each initial state, at time −1, and then the events, of which rejected signals only with
  /// `all_signals`. The same seed gives the same run on every machine.
  [[nodiscard]] Trial run(std::uint64_t seed, const Budget& budget, const EventListener& listener = nullptr,
                          bool all_signals = false) const;
  /// The first few periods of that run, to draw.
  [[nodiscard]] History opening(std::uint64_t seed, const Budget& budget) const;

 private:
  [[nodiscard]] Trial run_firmware(std::uint64_t seed, const Budget& budget, const EventListener& listener) const;

  const Experiment& experiment_;
  Population population_;
  CellGrid grid_;
  std::optional<int> places_;
  Ticks end_ = 0;
};

struct Estimate {
  double value = 0, low = 0, high = 0;  ///< with its 95% confidence interval
};

/// Of the trials that settled, in the timing's own unit.
struct SettleStatistics {
  std::vector<double> times;  ///< sorted
  Estimate mean, median, percentile95;
  Estimate share;  ///< of all trials, those that settled
};
SettleStatistics settle_statistics(const std::vector<Trial>& trials);

struct Simulation {
  std::vector<Trial> trials;  ///< only the first keeps its rounds
  SettleStatistics settle;
  std::optional<Answer> worst_case;  ///< where the model covers the experiment
};

/// Runs `seeds` trials from `first_seed` on, and gives the search for the worst case `proof_seconds`.
Simulation simulate(const Experiment& experiment, std::uint64_t first_seed, std::size_t seeds, double proof_seconds,
                    const Budget& budget, const EventListener& first_listener = nullptr);

}  // namespace mepcheck
