// Replay distrusts the engines. It shares no code with any search, and its arithmetic is exact.
#pragma once

#include <optional>
#include <string>

#include "mepcheck/counterexamples/trace.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/properties/monitor.hpp"

namespace mepcheck {

/// The message starts with the rule that the run breaks.
struct ImpossibleRun : InputError {
  ImpossibleRun(const std::string& rule, const std::string& detail)
      : InputError(fmt::format("impossible run ({} rule): {}", rule, detail)), rule(rule) {}
  std::string rule;
};

inline constexpr std::size_t kMostUnrolled = 2'000'000;

/// Checks `run` against the stock rules and works out its signals. A rejected signal arrives as late as it can.
/// A loop is unrolled for at least three turns, and up to `until`.
History reconstruct(const Graph& graph, const Bounds& bounds, const Run& run, const Time& until = 0);

/// Runs the cells through `script`, checking every delay and alarm.
History enact(const System& system, const Population& population, const Script& script, const Time& until = 0);

struct Replayed {
  Trace trace;
  History history;
  std::optional<Violation> violation;
  std::optional<std::string> tie;  ///< the first place where the run needs two events at exactly one instant
};

/// Throws `ImpossibleRun`.
Replayed replay(Trace trace);

/// A run that replay has confirmed to be legal and to violate its property. Nothing else is ever shown as one.
class Counterexample {
 public:
  static std::optional<Counterexample> confirm(Trace trace);
  static std::optional<Counterexample> confirm(Trace trace, const Property& property);

  [[nodiscard]] const Replayed& replayed() const { return *replayed_; }
  [[nodiscard]] const Trace& trace() const { return replayed_->trace; }
  [[nodiscard]] const System& system() const { return trace().system; }
  [[nodiscard]] const History& history() const { return replayed_->history; }
  [[nodiscard]] const Violation& violation() const { return replayed_->violation.value(); }
  [[nodiscard]] bool needs_tie() const { return replayed_->tie.has_value(); }

 private:
  explicit Counterexample(Replayed replayed) : replayed_(std::make_shared<const Replayed>(std::move(replayed))) {}
  std::shared_ptr<const Replayed> replayed_;
};

}  // namespace mepcheck
