// Replay distrusts the engines. It shares no code with any search, and its arithmetic is exact.
#pragma once

#include <optional>
#include <string>

#include "mepcheck/counterexamples/enact.hpp"
#include "mepcheck/counterexamples/reconstruct.hpp"
#include "mepcheck/counterexamples/trace.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/properties/monitor.hpp"

namespace mepcheck {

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
  /// One for each of `properties` that the run breaks. The rules are checked once for all of them.
  static std::vector<Counterexample> confirm_each(const Trace& trace, const std::vector<Property>& properties);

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
