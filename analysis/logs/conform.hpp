// Holds a log of triggers against the stock rules and the properties, in one pass and in memory that does not grow.
#pragma once

#include <optional>
#include <string>

#include "mepcheck/analysis/logs/trigger_log.hpp"
#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct LogFault {
  std::string rule;  ///< a rule of the model, or a property
  std::string what;
  std::size_t line = 0;
  CellId cell = 0;
  Time time;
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

  /// Unknown if the log keeps the rules, but ends before it shows the system quiet.
  [[nodiscard]] Status verdict() const;
};

/// Each timestamp may be off by `tolerance`.
Conformance conform(std::unique_ptr<std::istream> log, const LogFormat& format, const Question& question,
                    const Time& tolerance, const Budget& budget);

}  // namespace mepcheck
