// The two halves of `conform`. Both take triggers in order of time, and give every doubt to the log.
#pragma once

#include <deque>
#include <list>
#include <memory>

#include "mepcheck/analysis/logs/conform.hpp"

namespace mepcheck {

struct LogContext {
  const System& system;
  LogScale scale;
  BasicBounds<WideTicks> b;
  WideTicks slack;  ///< by how much the difference of two timestamps may be off
  WideTicks start = 0;

  /// What estimated offsets add to `slack` between two neighbours, and between any two cells.
  WideTicks link_doubt = 0, clock_doubt = 0;
  bool clocks_agree = true;  ///< if that is not known, only what one clock shows is a violation
  bool offsets_are_estimated = false;
  std::size_t files = 1;
  bool allow_lost_lines = false, allow_reboots = false;

  [[nodiscard]] WideTicks link_slack() const { return slack + link_doubt; }
  [[nodiscard]] WideTicks clock_slack() const { return slack + clock_doubt; }
  [[nodiscard]] std::string show(WideTicks length) const { return system.timing.show(scale.time(length)); }
  [[nodiscard]] LogFault fault(const LoggedTrigger& trigger, std::string rule, std::string what) const {
    return {std::move(rule), std::move(what), trigger.line, trigger.cell, scale.time(trigger.time), trigger.file};
  }
};

struct LogAbsence;
class LogAbsences;
class LogAnomalies;
class LogRounds;

/// A trigger is judged once all that could explain it, and all that it must cause, have been seen.
class LogRules {
 public:
  explicit LogRules(const LogContext& context);
  /// Passes each trigger on to `rounds` once it has been judged.
  LogRules(const LogContext& context, LogRounds& rounds);
  LogRules(LogRules&& other) noexcept;
  ~LogRules();

  void take(const LoggedTrigger& trigger);
  /// At the end of the log, where signals may still be in flight.
  void finish();
  /// The first, if the log is complete and no cell reboots.
  [[nodiscard]] const std::optional<LogFault>& fault() const { return fault_; }
  /// Whether no earlier fault can still come to light.
  [[nodiscard]] bool conclusive() const;
  /// Sets `unexplained`, the anomalies and their counts.
  void add_findings(Conformance& result) const;

 private:
  static constexpr std::size_t kNone = 0;  // triggers are numbered from 1
  struct Recent {
    LoggedTrigger trigger;
    WideTicks time_before;  // of the cell's trigger before, or else the log's start
    std::size_t previous;   // the number of that trigger
    bool explained;
    bool ends_absence;
    bool delivered = false;  // its signals have been followed
  };
  /// Where among a cell's logged triggers an unlogged one would fit, from the least likely to the most.
  enum class Room { none, before_latest, after_latest, in_absence };
  struct CellRecord {
    std::size_t latest = kNone, line = 0;
    WideTicks time = 0;
    WideTicks free_from = 0;  // the earliest that it can have triggered unlogged, between its latest two
    WideTicks estimated_offset = 0;
    std::optional<WideTicks> restored_from;  // the earliest that its excited phase can have ended
    std::optional<WideTicks> first_chance;   // the earliest that a logged signal can have triggered it since
    std::uint32_t file = 0;
    bool unsure = false;  // its latest trigger broke a rule, so its timer is not known
    bool absent = false;

    [[nodiscard]] WideTicks own_time() const { return time + estimated_offset; }
  };

  [[nodiscard]] WideTicks last_time(CellId cell) const {
    return cells_[cell].latest == kNone ? c_.start : cells_[cell].time;
  }
  [[nodiscard]] Recent& recent(std::size_t number) { return recent_[number - first_recent_]; }
  [[nodiscard]] std::size_t next_number() const { return first_recent_ + recent_.size(); }
  [[nodiscard]] bool could_cause(const Recent& sender, const Recent& receiver) const;
  template <class Visit>
  void for_each_nearby(CellId cell, Visit visit);
  void explain_from(Recent& first);

  void take_trigger(const LoggedTrigger& trigger);
  void take_notice(const LoggedTrigger& notice);
  void check_timeouts(const LoggedTrigger& trigger);
  bool check_own_clock(const LoggedTrigger& trigger);
  [[nodiscard]] bool could_time_out(const LoggedTrigger& trigger) const;
  void judge_until(WideTicks now);
  void deliver(Recent& sender, bool signals_are_due);
  void miss_signal(const Recent& sender, CellId neighbour);
  void judge_oldest(bool signals_are_due);
  void take_as_given(Recent& uncaused);
  void excuse(Recent& unexplained);
  [[nodiscard]] Room room_for_unlogged_cause(const LoggedTrigger& trigger, CellId neighbour) const;
  bool blame_unlogged_trigger(const LoggedTrigger& trigger);

  [[nodiscard]] WideTicks earliest_unlogged_trigger(CellId cell, CellId to_explain = kNoCell) const;
  void mark_absent(CellId cell);
  void suspect_absence(CellId cell, const LoggedTrigger& shown_by, const char* rule, WideTicks due);
  LogAbsence* absence_ended_by(const Recent& judged);
  void disturb_from(WideTicks time);
  template <class Describe>
  void report(const LoggedTrigger& trigger, const char* rule, Describe describe);
  void report_no_signal(const LoggedTrigger& trigger);

  const LogContext& c_;
  const Graph& graph_;
  LogRounds* rounds_ = nullptr;
  std::vector<CellRecord> cells_;
  std::list<CellId> by_age_, absent_;                // each cell is in one of them
  std::vector<std::list<CellId>::iterator> places_;  // and there
  std::deque<Recent> recent_;
  std::size_t first_recent_ = 1, first_undelivered_ = 1, first_unexcused_ = 1;
  std::size_t latest_unexplained_ = kNone;  // once it has been judged, no trigger waits for a cause
  std::vector<Recent*> stack_;
  std::optional<LoggedTrigger> newest_, capture_end_;
  std::vector<WideTicks> file_ends_;
  std::optional<WideTicks> disturbed_until_;
  std::unique_ptr<LogAnomalies> anomalies_;
  std::unique_ptr<LogAbsences> absences_;
  std::optional<LogFault> fault_;
  WideTicks fault_time_ = 0;
  bool fault_is_excused_ = false;  // a later line may have announced it
};

/// Cuts the log into rounds where it is quiet, and measures them.
class LogRounds {
 public:
  LogRounds(const LogContext& context, const std::vector<Property>& properties, Conformance& result);
  void take(const LoggedTrigger& trigger);
  /// Counts a trigger near an anomaly. Rounds are judged again from the next quiet.
  void skip(const LoggedTrigger& trigger);
  /// The same, for one that comes out of turn.
  void count_unjudged();
  /// An anomaly has come to light that may have begun at `time`, so no property is blamed for what followed.
  void withdraw_from(WideTicks time);
  void finish();

 private:
  void judge_settling(const LoggedTrigger& trigger);
  void start_round(const LoggedTrigger& trigger);
  void judge(const LoggedTrigger& trigger, bool between_rounds);
  void report(const LoggedTrigger& trigger, Claim claim, const std::string& what);
  [[nodiscard]] bool maybe_quiet_before(const LoggedTrigger& trigger) const;

  const LogContext& c_;
  std::vector<std::pair<Claim, WideTicks>> limits_;
  Conformance& result_;
  int diameter_;
  std::vector<std::size_t> round_of_;
  std::size_t round_ = 0;
  bool started_ = false, in_round_ = false;
  int fired_ = 0;
  WideTicks first_ = 0, last_ = 0;
  bool maybe_settled_ = false;
  bool has_gap_ = false;
  RoundMeasure<WideTicks> worst_{};
  WideTicks violation_time_ = 0;
  RoundMeasure<WideTicks> before_violation_{};  // what to go back to if the violation is withdrawn
  bool had_gap_before_violation_ = false;
};

}  // namespace mepcheck
