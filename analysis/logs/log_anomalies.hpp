// The list of a log's anomalies, and which of them make it violate the rules.
#pragma once

#include "mepcheck/analysis/logs/log_rules.hpp"

namespace mepcheck {

inline constexpr const char* kNoSignalText = "it is too soon for a timeout, and no neighbour's signal can have arrived";

/// What an anomaly rests on.
enum class AnomalyEvidence {
  one_clock,       ///< the times of a single cell
  several_clocks,  ///< times of different cells, which must be comparable
  announced,       ///< the log itself says that it has a hole here
};

class LogAnomalies {
 public:
  explicit LogAnomalies(const LogContext& context) : c_(context) {}

  /// `describe` is called only for an anomaly that is kept, since a long log may have millions.
  template <class Describe>
  void add(const LoggedTrigger& where, const char* rule, AnomalyCause cause, AnomalyEvidence evidence,
           Describe describe) {
    const bool violates = count(cause, evidence);
    const bool is_first_violation = violates && (!first_violation_ || where.time < first_violation_time_);
    if (!is_first_violation && listed_.size() >= kMostListedAnomalies) return;
    LogAnomaly anomaly{c_.fault(where, rule, describe()), cause, violates};
    if (is_first_violation) {
      first_violation_ = anomaly.fault;
      first_violation_time_ = where.time;
    }
    if (listed_.size() < kMostListedAnomalies) listed_.push_back(std::move(anomaly));
  }

  void add_lost_triggers(std::size_t count) { lost_triggers_ += count; }
  /// `first_fault` is the first trigger that is unexplained if the log is taken as it stands.
  void add_to(Conformance& result, const std::optional<LogFault>& first_fault) const;

 private:
  /// Whether such an anomaly violates the rules.
  bool count(AnomalyCause cause, AnomalyEvidence evidence);

  const LogContext& c_;
  std::vector<LogAnomaly> listed_;
  std::array<std::size_t, kAnomalyCauseNames.size()> counts_{};
  std::size_t announced_ = 0, allowed_ = 0, between_clocks_ = 0;  // those that violate nothing, by the reason
  std::size_t lost_triggers_ = 0;
  std::optional<LogFault> first_violation_;
  WideTicks first_violation_time_ = 0;
};

}  // namespace mepcheck
