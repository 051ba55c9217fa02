// One cell's firmware, for given thresholds and ports, as a state machine whose steps are terms.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/firmware/code/outcome.hpp"
#include "mepcheck/firmware/code/program.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck::firmware {

/// The arguments of `mep_init`, and the width of the counter.
struct Configuration {
  std::uint32_t tau0 = 0, tau2 = 0;
  unsigned ports = 0;
  unsigned counter_bits = 32;
  auto operator<=>(const Configuration&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
};

/// A part of the state, which may hold anything at the start.
struct Variable {
  std::string name;
  Term term;  ///< an input
  /// Whether it can ever bear on what is sent or on the alarm. If not, it is a mere statistic.
  bool matters = false;
  /// Those of its bits that can do so if no signal comes.
  Bits timing_bits = 0;
  /// The bits that the code may well never write, and their value after `mep_init`. A proof must allow for any value
  /// there, but a counterexample may not count on another.
  Bits doubtful_bits = 0, kept_value = 0;

  [[nodiscard]] bool times() const { return timing_bits != 0; }
};

/// One value for each variable.
using State = std::vector<Bits>;

struct Handler {
  std::string name;
  Outcome outcome;
  std::vector<Term> next;  ///< for each variable
  Term triggers = 0;       ///< it sends at all
  Term sends_to_all = 0;   ///< exactly one signal on each port

  /// The terms to evaluate, operands first: for all that it does, and for what it does that matters.
  std::vector<Term> everything, behaviour;
  /// Those of its faults of the kind `kUnmodelled` that no statistic bears on. A run watches for these.
  std::vector<std::size_t> watched;
};

/// What a call shows to the world, apart from the alarm's new value: its signals, and whether it can be modelled at
/// all.
std::vector<Term> visible_terms(const Handler& handler);

struct Machine {
  /// The first two variables are not the code's own.
  static constexpr std::size_t kAlarm = 0;
  /// The counter at power-on, on which the variables that keep their values may depend.
  static constexpr std::size_t kBoot = 1;

  Configuration configuration;
  Terms terms;
  Term now = 0, port = 0;  ///< inputs
  std::vector<Variable> variables;
  /// The variables that only `mep_init` writes and that are the same after every power-on, with their values.
  std::vector<std::pair<std::string, Bits>> settings;
  /// `init` reads no variable but `kBoot` and `kAlarm`.
  Handler init, on_alarm, on_signal;
  /// Why the list of variables may be too short, if it may.
  std::optional<Fault> doubt;

  [[nodiscard]] Bits counter_mask() const { return mask_of(configuration.counter_bits); }
  [[nodiscard]] unsigned width(std::size_t variable) const { return terms.width(variables[variable].term); }
};

Machine build_machine(const Program& program, const Configuration& configuration, const Budget& budget);

}  // namespace mepcheck::firmware
