// Holds a log of triggers against the stock rules and the properties, in one pass and in memory that does not grow.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "mepcheck/analysis/logs/trigger_log.hpp"
#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

inline constexpr std::size_t kMostLogFiles = 1000;
/// Further anomalies are only counted.
inline constexpr std::size_t kMostListedAnomalies = 1000;

struct LogFile {
  std::string name;  ///< for messages; if no column gives the cell, so does this without its folder and endings
  std::unique_ptr<std::istream> input;
  std::string cell;  ///< if the user has said whose file it is
};

enum class LogClocks {
  unstated,  ///< one clock; but where several files disagree, that is blamed on the clocks
  shared,    ///< one clock, once the given offsets are taken off
  separate,  ///< each cell stamps by its own clock, whose offset is estimated from the rounds
};

struct LogOptions {
  LogFormat format;
  Time tolerance;  ///< how far each timestamp may be off
  LogClocks clocks = LogClocks::unstated;
  /// A cell or a file, and how far its clock is ahead.
  std::vector<std::pair<std::string, Time>> offsets;
  std::optional<Time> wrap;    ///< the clock starts again from zero after this
  bool wrap_is_count = false;  ///< of the log's bare numbers, rather than a time
  std::optional<Time> until;   ///< later triggers are left out
  /// These turn an anomaly of that cause from a violation into a doubt.
  bool allow_lost_lines = false, allow_reboots = false;
};

struct LogFault {
  std::string rule;  ///< a rule of the model, or a property
  std::string what;
  std::size_t line = 0;
  CellId cell = 0;
  Time time;
  std::size_t file = 0;
};

/// The simplest account that fits an anomaly.
enum class AnomalyCause {
  broken_rule,
  lost_line,  ///< triggers are missing, and the cell goes on as if it had made them
  reboot,     ///< the log says so, or the cell misses a round and comes back out of step
  silent,     ///< the cell never comes back
};
inline constexpr std::array kAnomalyCauseNames{"broken rule", "lost line", "reboot", "silent cell"};

struct LogAnomaly {
  LogFault fault;
  AnomalyCause cause = AnomalyCause::broken_rule;
  /// It makes the verdict `violated`. Otherwise it is allowed, announced by the log, or may be the clocks' doing.
  bool violates = true;
};

struct EstimatedOffset {
  CellId cell = 0;
  Time offset, uncertainty;
};

struct Conformance {
  std::size_t triggers = 0, rounds = 0;
  Time start, end;
  std::optional<Time> settled;  ///< by when the system was surely quiet, on the log's clock
  std::optional<Time> widest, shortest_gap, longest_period;
  std::optional<LogFault> unexplained;  ///< the first trigger that no delay or drift can explain
  std::optional<LogFault> violation;    ///< the first violated property
  bool complete = true;                 ///< false if it was interrupted
  Notes notes;

  std::vector<std::string> files;
  std::vector<std::string> shapes;    ///< how the files were read, without repeats
  std::vector<LogAnomaly> anomalies;  ///< in order of time
  std::array<std::size_t, kAnomalyCauseNames.size()> anomaly_counts{};
  std::size_t lost_triggers = 0;         ///< at least this many, if the lost lines are just that
  std::size_t unmeasured_triggers = 0;   ///< after settling, yet in rounds that an anomaly kept from being judged
  std::vector<EstimatedOffset> offsets;  ///< at the start of the log
  std::optional<Time> skew_uncertainty;  ///< what estimated offsets add to the error of a time between two cells
  std::vector<std::string> doubts;       ///< why a log that violates nothing cannot be said to conform

  /// Unknown if the log keeps the rules, but ends before it shows the system quiet, or leaves a doubt.
  [[nodiscard]] Status verdict() const;
};

/// Each timestamp may be off by `tolerance`.
Conformance conform(std::unique_ptr<std::istream> log, const LogFormat& format, const Question& question,
                    const Time& tolerance, const Budget& budget);
/// The files together are one log. Errors name the file.
Conformance conform(std::vector<LogFile> files, const LogOptions& options, const Question& question,
                    const Budget& budget);

}  // namespace mepcheck
