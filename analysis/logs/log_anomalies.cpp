#include "mepcheck/analysis/logs/log_anomalies.hpp"

#include <algorithm>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

std::string anomalies_counted(std::size_t count) { return fmt::format("{} anomal{}", count, count == 1 ? "y" : "ies"); }

}  // namespace

bool LogAnomalies::count(AnomalyCause cause, AnomalyEvidence evidence) {
  ++counts_[static_cast<std::size_t>(cause)];
  // A cell that never comes back may have lost all its further lines.
  const bool allowed =
      cause == AnomalyCause::reboot ? c_.allow_reboots : cause != AnomalyCause::broken_rule && c_.allow_lost_lines;
  if (evidence == AnomalyEvidence::announced) {
    ++announced_;
  } else if (allowed) {
    ++allowed_;
  } else if (evidence == AnomalyEvidence::several_clocks && !c_.clocks_agree) {
    ++between_clocks_;
  } else {
    return true;
  }
  return false;
}

void LogAnomalies::add_to(Conformance& result, const std::optional<LogFault>& first_fault) const {
  result.anomalies = listed_;
  std::ranges::stable_sort(result.anomalies,
                           [](const LogAnomaly& a, const LogAnomaly& b) { return a.fault.time < b.fault.time; });
  result.anomaly_counts = counts_;
  result.lost_triggers = lost_triggers_;

  const bool all_violate = announced_ + allowed_ + between_clocks_ == 0;
  result.unexplained =
      all_violate && first_violation_ && first_fault && c_.clocks_agree ? first_fault : first_violation_;
  if (announced_ > 0) {
    result.doubts.push_back(
        fmt::format("the log cannot show that the rules held around {}, where a cell boots or is "
                    "not recorded",
                    anomalies_counted(announced_)));
  }
  if (allowed_ > 0) {
    result.doubts.push_back(
        fmt::format("--allow excuses {}, but a cell that skips a trigger or is late would look "
                    "the same",
                    anomalies_counted(allowed_)));
  }
  if (between_clocks_ > 0) {
    const char* remedy =
        c_.offsets_are_estimated
            ? "only --offset or a shared clock can tell"
            : "pass --clocks shared if all times are by one clock, or else --offset or --clocks separate";
    result.doubts.push_back(fmt::format("the clocks rather than the cells may be behind {}; {}",
                                        anomalies_counted(between_clocks_), remedy));
  }
}

}  // namespace mepcheck
