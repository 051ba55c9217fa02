#include "mepcheck/analysis/logs/log_review.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// Units are at least 1000 times apart, and no choice of thresholds is wrong by this much.
constexpr int kImplausiblyManyTimeouts = 30;

bool finds_any_fault(const Conformance& result) { return result.violation || !result.anomalies.empty(); }

/// Rows of other events mostly show as triggers too many.
bool finds_extra_triggers(const Conformance& result) {
  const auto is_extra = [](const LogAnomaly& anomaly) {
    return anomaly.fault.rule == "excitation" || anomaly.fault.rule == "signal" || anomaly.fault.rule == "closure";
  };
  return result.violation || std::ranges::any_of(result.anomalies, is_extra);
}

/// On average, from one trigger of a cell to its next.
Time mean_logged_period(const System& system, const Conformance& result) {
  if (result.triggers == 0) return 0;
  return (result.end - result.start) * std::min(system.graph.names().size(), result.triggers) / result.triggers;
}

bool rival_matters(const RivalReading& rival, const System& system, const Conformance& result) {
  switch (rival.when) {
    case RivalReading::When::always:
      return true;
    case RivalReading::When::extra_triggers:
      return finds_extra_triggers(result);
    case RivalReading::When::any_fault:
      return finds_any_fault(result);
    case RivalReading::When::crowded_triggers:
      return finds_any_fault(result) && 2 * mean_logged_period(system, result) < system.timing.bounds().excited_min;
  }
  return true;
}

void require_plausible_unit(const System& system, const Conformance& result) {
  const Time period = mean_logged_period(system, result);
  const Time timeout = system.timing.bounds().timeout_max();
  if (!finds_any_fault(result) || period < kImplausiblyManyTimeouts * timeout) return;
  refuse(
      "the log names no unit, and has two readings:\n"
      "  it counts a smaller unit: pass it, as with --time-unit ms\n"
      "  it counts seconds, so that a cell triggers about every {} where the timeout is {}: pass --time-unit s",
      system.timing.show(period), system.timing.show(timeout));
}

}  // namespace

void review_reading(const LogFiles& files, const System& system, const LogOptions& options, const Time& step,
                    Conformance& result) {
  Notes notes;
  std::map<std::string, std::vector<std::size_t>> files_with;  // by note
  bool is_sampled = false;
  for (std::size_t file = 0; file < files.size(); ++file) {
    LogAccount account = files.account(file);
    try {
      for (const RivalReading& rival : account.rivals) {
        if (rival_matters(rival, system, result)) throw InputError(rival.refusal);
        if (!rival.note.empty()) account.notes.push_back(rival.note);
      }
      if (account.unit_assumed) require_plausible_unit(system, result);
    } catch (const InputError& error) {
      throw InputError(files.about(file, error.what()));
    }
    result.files.push_back(files.name(file));
    if (std::ranges::count(result.shapes, account.shape) == 0) result.shapes.push_back(account.shape);
    for (const std::string& note : account.notes) {
      if (files_with[note].empty()) notes.push_back(note);
      files_with[note].push_back(file);
    }
    is_sampled = is_sampled || account.sample_period > 0;
  }

  // What holds of every file is said once.
  for (const std::string& note : notes) {
    const std::vector<std::size_t>& about = files_with[note];
    if (about.size() == files.size()) {
      result.notes.push_back(note);
    } else {
      for (const std::size_t file : about) result.notes.push_back(files.about(file, note));
    }
  }

  const bool breaks_rules = result.anomaly_counts[static_cast<std::size_t>(AnomalyCause::broken_rule)] > 0;
  const bool step_is_a_tolerance = step > 0 && 4 * step < system.timing.bounds().excited_min;
  if (system.timing.seconds && breaks_rules && !is_sampled && options.tolerance == 0 && step_is_a_tolerance) {
    result.notes.push_back(fmt::format(
        "the times were taken as exact; if they are rounded to {0}, pass --tolerance {0}", system.timing.show(step)));
  }
}

}  // namespace mepcheck
