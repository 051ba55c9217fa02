// The two halves of `conform`. Both take triggers in order of time, and give every doubt to the log.
#pragma once

#include <deque>
#include <list>

#include "mepcheck/analysis/logs/conform.hpp"

namespace mepcheck {

struct LogContext {
  const System& system;
  LogScale scale;
  BasicBounds<WideTicks> b;
  WideTicks slack;  ///< by how much the difference of two timestamps may be off
  WideTicks start = 0;

  [[nodiscard]] std::string show(WideTicks length) const { return system.timing.show(scale.time(length)); }
  [[nodiscard]] LogFault fault(const LoggedTrigger& trigger, std::string rule, std::string what) const {
    return {std::move(rule), std::move(what), trigger.line, trigger.cell, scale.time(trigger.time)};
  }
};

/// A trigger is judged once all that could explain it, and all that it must cause, have been seen.
class LogRules {
 public:
  explicit LogRules(const LogContext& context);

  void take(const LoggedTrigger& trigger);
  /// At the end of the log, where signals may still be in flight.
  void finish();
  [[nodiscard]] const std::optional<LogFault>& fault() const { return fault_; }
  /// Whether no earlier fault can still come to light.
  [[nodiscard]] bool conclusive() const;

 private:
  static constexpr std::size_t kNone = 0;  // triggers are numbered from 1
  struct Recent {
    LoggedTrigger trigger;
    std::size_t previous;  // of the same cell
    bool explained;
  };
  struct CellRecord {
    std::size_t latest = kNone;
    WideTicks time = 0;
    std::optional<WideTicks> restored_from;  // the earliest that its excited phase can have ended
    std::list<CellId>::iterator place;
  };

  [[nodiscard]] WideTicks last_time(CellId cell) const {
    return cells_[cell].latest == kNone ? c_.start : cells_[cell].time;
  }
  [[nodiscard]] bool could_cause(const Recent& sender, const Recent& receiver) const;
  template <class Visit>
  void for_each_nearby(CellId cell, Visit visit);
  void explain_from(Recent& first);
  void judge_oldest(bool signals_are_due);
  void report(const LoggedTrigger& trigger, const char* rule, const std::string& what);

  const LogContext& c_;
  const Graph& graph_;
  std::vector<CellRecord> cells_;
  std::list<CellId> by_age_;
  std::deque<Recent> recent_;
  std::size_t first_recent_ = 1;
  std::vector<Recent*> stack_;
  std::optional<LogFault> fault_;
  WideTicks fault_time_ = 0;
};

/// Cuts the log into rounds where it is quiet, and measures them.
class LogRounds {
 public:
  LogRounds(const LogContext& context, const std::vector<Property>& properties, Conformance& result);
  void take(const LoggedTrigger& trigger);
  void finish();

 private:
  void start_round(const LoggedTrigger& trigger);
  void judge(const LoggedTrigger& trigger, bool between_rounds);
  void report(const LoggedTrigger& trigger, Claim claim, const std::string& what);

  const LogContext& c_;
  std::vector<std::pair<Claim, WideTicks>> limits_;
  Conformance& result_;
  int diameter_;
  std::vector<std::size_t> round_of_;
  std::size_t round_ = 0;
  int fired_ = 0;
  WideTicks first_ = 0, last_ = 0;
  bool maybe_settled_ = false;
  RoundMeasure<WideTicks> worst_{};
};

}  // namespace mepcheck
