// Follows a cell whose trigger is missing from the log, and tells from how it comes back what has happened to it.
#pragma once

#include <map>
#include <set>

#include "mepcheck/analysis/logs/log_anomalies.hpp"

namespace mepcheck {

struct LogAbsence {
  /// What the log itself says of it.
  enum class Notice {
    none,
    not_yet,  ///< the cell has had no trigger so far, and its file may start later or it may just have been switched on
    boot,
    blind,
  };

  Notice notice = Notice::none;
  LoggedTrigger shown_by{};  ///< the line that brought it to light
  const char* rule = "";
  WideTicks due = 0;  ///< when the first missing trigger was due
  /// No unlogged trigger can have come before the first of these, and the last one not before the second.
  WideTicks first_possible = 0, last_possible_from = 0;
  bool neighbours_went_on = false;  ///< one of them has triggered since the round of its last trigger

  std::size_t missed_rounds = 0;  ///< in which a neighbour's signal must have triggered it
  WideTicks latest_missed_round = 0;
  CellId witness = kNoCell;  ///< a neighbour whose trigger only this cell's signal explains
  int suspects = 0;          ///< if nothing but that trigger shows the absence: how many cells may have caused it

  std::optional<LoggedTrigger> before, after;  ///< the cell's logged triggers on either side
  bool in_step = true;                         ///< `after` has a cause, if the missing triggers took place
};

class LogAbsences {
 public:
  LogAbsences(const LogContext& context, LogAnomalies& anomalies) : c_(context), anomalies_(anomalies) {}

  [[nodiscard]] bool empty() const { return open_.empty(); }
  [[nodiscard]] bool has_other_than(CellId cell) const { return !empty() && open_.size() > open_.count(cell); }
  /// Null if the cell has none. An absence stays open until the trigger that ends it has been judged.
  LogAbsence* find(CellId cell);
  /// The earliest that any absent cell can have triggered unlogged.
  [[nodiscard]] WideTicks first_possible() const;

  LogAbsence& open(CellId cell, const LogAbsence& absence);
  /// `sender_before` is the time of the sender's trigger before, if none can have been lost in between.
  void add_missed_signal(LogAbsence& absence, const LoggedTrigger& sender,
                         std::optional<WideTicks> sender_before) const;
  void add_lost_lines(CellId cell, const LogAbsence& absence, std::size_t lost, AnomalyEvidence evidence);
  /// For a cell that has come back.
  void close(CellId cell);
  /// `file_ends` holds the last time of each file, and `end` that of the last trigger.
  void close_at_end(const std::vector<WideTicks>& file_ends, WideTicks end);

  /// Late starts, which are no anomalies.
  [[nodiscard]] Notes notes() const;

 private:
  void judge_return(CellId cell, const LogAbsence& absence, const LoggedTrigger& after);
  void judge_announced(CellId cell, const LogAbsence& absence);
  void judge_no_return(CellId cell, const LogAbsence& absence, const std::vector<WideTicks>& file_ends, WideTicks end);
  [[nodiscard]] bool fits_lost_lines(const LogAbsence& absence, const LoggedTrigger& after) const;
  [[nodiscard]] std::string moment(WideTicks time) const;

  const LogContext& c_;
  LogAnomalies& anomalies_;
  std::map<CellId, LogAbsence> open_;
  std::multiset<WideTicks> first_possible_;
  std::vector<CellId> late_starters_;
  WideTicks latest_start_ = 0;
};

}  // namespace mepcheck
