// Four rules are checked, each with the whole slack, so that whatever they report no true times can explain:
//
//   excitation  a cell does not trigger again while it must be excited;
//   timeout     it triggers again by the time that it must time out;
//   delivery    a neighbour that must be restored triggers within d;
//   signal      a trigger is late enough for a timeout, or follows an explained trigger of a neighbour.
//
// A trigger passes two stages. Once d has gone by, its signals must have had their effects. One slack later, the same
// is known of everything that may truly have come before it, and it is judged.
//
// One anomaly must not drag others after it. So a cell whose trigger is missing counts as absent until its next one.
// Nothing is asked of it meanwhile, and it may be the cause of its neighbours' triggers. A trigger that breaks a rule
// is taken as given from then on.
#include "mepcheck/analysis/logs/log_rules.hpp"

#include <algorithm>

#include "mepcheck/analysis/logs/log_absences.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

LogRules::LogRules(const LogContext& context)
    : c_(context),
      graph_(context.system.graph),
      cells_(graph_.size()),
      file_ends_(context.files),
      anomalies_(std::make_unique<LogAnomalies>(context)),
      absences_(std::make_unique<LogAbsences>(context, *anomalies_)) {
  for (CellId cell = 0; cell < graph_.size(); ++cell) places_.push_back(by_age_.insert(by_age_.end(), cell));
}

LogRules::LogRules(const LogContext& context, LogRounds& rounds) : LogRules(context) { rounds_ = &rounds; }
LogRules::LogRules(LogRules&& other) noexcept = default;
LogRules::~LogRules() = default;

template <class Describe>
void LogRules::report(const LoggedTrigger& trigger, const char* rule, Describe describe) {
  if (fault_ && (fault_time_ < trigger.time || (fault_time_ == trigger.time && fault_->line <= trigger.line))) return;
  fault_ = c_.fault(trigger, rule, describe());
  fault_time_ = trigger.time;
}

bool LogRules::conclusive() const { return fault_ && (recent_.empty() || recent_.front().trigger.time > fault_time_); }

void LogRules::add_findings(Conformance& result) const {
  anomalies_->add_to(result, fault_is_excused_ ? std::nullopt : fault_);
  for (std::string& note : absences_->notes()) result.notes.push_back(std::move(note));
}

bool LogRules::could_cause(const Recent& sender, const Recent& receiver) const {
  const WideTicks delay = receiver.trigger.time - sender.trigger.time;
  return sender.explained && delay >= c_.b.dmin - c_.link_slack() && delay <= c_.b.d + c_.link_slack();
}

template <class Visit>
void LogRules::for_each_nearby(CellId cell, Visit visit) {
  for (const CellId neighbour : graph_.neighbours(cell)) {
    for (std::size_t number = cells_[neighbour].latest; number >= first_recent_; number = recent(number).previous) {
      visit(recent(number));
    }
  }
}

// A cause may be logged after its effect. Passing explanations on only from explained triggers rules out circles.
void LogRules::explain_from(Recent& first) {
  first.explained = true;
  stack_.push_back(&first);
  while (!stack_.empty()) {
    const Recent& sender = *stack_.back();
    stack_.pop_back();
    for_each_nearby(sender.trigger.cell, [&](Recent& receiver) {
      if (receiver.explained || !could_cause(sender, receiver)) return;
      receiver.explained = true;
      stack_.push_back(&receiver);
    });
  }
}

void LogRules::disturb_from(WideTicks time) {
  if (newest_) disturbed_until_ = newest_->time;
  if (rounds_ != nullptr) rounds_->withdraw_from(time - c_.clock_slack());
}

void LogRules::take(const LoggedTrigger& trigger) {
  if (trigger.file >= file_ends_.size()) file_ends_.resize(trigger.file + 1);
  file_ends_[trigger.file] = trigger.time;
  if (trigger.kind == LoggedTrigger::Kind::trigger) {
    take_trigger(trigger);
  } else if (trigger.kind == LoggedTrigger::Kind::end) {
    capture_end_ = trigger;
  } else {
    take_notice(trigger);
  }
}

void LogRules::take_trigger(const LoggedTrigger& trigger) {
  // Loggers are not started at one instant, so no cell is missed before its first line.
  for (CellId cell = 0; !newest_ && c_.files > 1 && cell < graph_.size(); ++cell) {
    take_notice({trigger.time, cell, trigger.line, LoggedTrigger::Kind::blind, trigger.file});
  }
  newest_ = trigger;
  judge_until(trigger.time);
  check_timeouts(trigger);

  CellRecord& cell = cells_[trigger.cell];
  const bool too_soon = !check_own_clock(trigger);
  // A clock that is stuck must not fill the memory.
  if (too_soon && cell.unsure && cell.latest >= first_recent_) {
    if (rounds_ != nullptr) rounds_->count_unjudged();
    return;
  }
  // The cause of a trigger at the very start may be before the log.
  const bool early = graph_.size() > 1 && trigger.time <= c_.start + c_.b.d + c_.link_slack();
  const bool explained = too_soon || early || could_time_out(trigger);
  const WideTicks time_before = last_time(trigger.cell);
  const WideTicks free_from = earliest_unlogged_trigger(trigger.cell);
  const std::size_t number = next_number();
  Recent& added = recent_.emplace_back(Recent{trigger, time_before, cell.latest, explained, cell.absent});
  if (cell.absent) absences_->find(trigger.cell)->after = trigger;
  by_age_.splice(by_age_.end(), cell.absent ? absent_ : by_age_, places_[trigger.cell]);
  cell = {number, trigger.line, trigger.time, free_from, trigger.estimated_offset, trigger.time + c_.b.excited_min};
  cell.file = trigger.file;
  cell.unsure = too_soon;

  if (!added.explained) {
    for_each_nearby(trigger.cell,
                    [&](const Recent& sender) { added.explained = added.explained || could_cause(sender, added); });
  }
  if (!added.explained) latest_unexplained_ = number;
  if (added.explained && latest_unexplained_ >= first_recent_) explain_from(added);
}

void LogRules::check_timeouts(const LoggedTrigger& trigger) {
  const WideTicks longest = c_.b.timeout_max();
  const auto miss = [&](CellId idle) {
    const WideTicks since = last_time(idle);
    report(trigger, "timeout", [&] {
      return fmt::format("cell {} has not triggered for {}, but must time out within {}", printable(graph_.name(idle)),
                         c_.show(trigger.time - since), c_.show(longest));
    });
    disturb_from(earliest_unlogged_trigger(idle));
    suspect_absence(idle, trigger, "timeout", since + longest);
  };
  while (!by_age_.empty() && trigger.time - last_time(by_age_.front()) > longest + c_.clock_slack()) {
    miss(by_age_.front());
  }
  // The cell's own clock shows this without the doubt that estimated offsets bring.
  const CellRecord& cell = cells_[trigger.cell];
  if (cell.latest != kNone && !cell.absent && trigger.own_time() - cell.own_time() > longest + c_.slack) {
    miss(trigger.cell);
  }
}

bool LogRules::check_own_clock(const LoggedTrigger& trigger) {
  const CellRecord& cell = cells_[trigger.cell];
  const WideTicks pause = trigger.own_time() - cell.own_time();
  if (cell.latest == kNone || pause >= c_.b.excited_min - c_.slack) return true;
  if (cell.absent && absences_->find(trigger.cell)->notice == LogAbsence::Notice::boot) return true;

  const auto describe = [&] {
    return fmt::format("the cell triggered only {} before, and stays excited for at least {}", c_.show(pause),
                       c_.show(c_.b.excited_min));
  };
  report(trigger, "excitation", describe);
  anomalies_->add(trigger, "excitation", AnomalyCause::broken_rule, AnomalyEvidence::one_clock, describe);
  disturb_from(trigger.time);
  return false;
}

bool LogRules::could_time_out(const LoggedTrigger& trigger) const {
  const CellRecord& cell = cells_[trigger.cell];
  if (cell.absent) {
    const LogAbsence& absence = *absences_->find(trigger.cell);
    if (absence.notice != LogAbsence::Notice::none) return true;
    return trigger.time >= absence.last_possible_from + c_.b.timeout_min() - c_.link_slack();
  }
  if (cell.unsure || !cell.restored_from) return true;
  const WideTicks offset_change = cell.latest == kNone ? 0 : trigger.estimated_offset - cell.estimated_offset;
  return trigger.time + offset_change >= *cell.restored_from + c_.b.restored_min - c_.link_slack();
}

void LogRules::judge_until(WideTicks now) {
  const WideTicks signals_due = now - c_.b.d - c_.link_slack();
  while (first_undelivered_ < next_number() && recent(first_undelivered_).trigger.time < signals_due) {
    Recent& sender = recent(first_undelivered_++);
    if (sender.explained && !sender.delivered) deliver(sender, true);
  }
  while (first_recent_ < first_undelivered_ && recent_.front().trigger.time + c_.link_slack() < signals_due) {
    judge_oldest(true);
  }
}

void LogRules::deliver(Recent& sender, bool signals_are_due) {
  sender.delivered = true;
  const LoggedTrigger& trigger = sender.trigger;
  const WideTicks earliest = trigger.time + c_.b.dmin;
  const WideTicks maybe_excited_since = earliest - c_.b.excited_max - c_.link_slack();
  const WideTicks maybe_restored_since = trigger.time + c_.b.d + c_.link_slack() - c_.b.excited_min;
  for (const CellId neighbour : graph_.neighbours(trigger.cell)) {
    CellRecord& cell = cells_[neighbour];
    // Whether it accepts or rejects the signal, it is excited once that has arrived.
    cell.restored_from = std::max(cell.restored_from.value_or(earliest), earliest);
    const WideTicks since = last_time(neighbour);
    if (since <= maybe_restored_since && !cell.first_chance) cell.first_chance = earliest;
    if (since < maybe_excited_since && signals_are_due) miss_signal(sender, neighbour);
  }
}

void LogRules::miss_signal(const Recent& sender, CellId neighbour) {
  const LoggedTrigger& trigger = sender.trigger;
  if (!cells_[neighbour].absent) {
    disturb_from(earliest_unlogged_trigger(neighbour));
    suspect_absence(neighbour, trigger, "delivery", trigger.time + c_.b.d);
  }
  LogAbsence& absence = *absences_->find(neighbour);
  if (absence.notice == LogAbsence::Notice::none) {
    report(trigger, "delivery", [&] {
      return fmt::format("its neighbour {} is restored, but does not trigger within d",
                         printable(graph_.name(neighbour)));
    });
  }
  const std::optional<WideTicks> sender_before = sender.ends_absence ? std::nullopt : std::optional(sender.time_before);
  absences_->add_missed_signal(absence, trigger, sender_before);
}

void LogRules::report_no_signal(const LoggedTrigger& trigger) {
  report(trigger, "signal", [] { return kNoSignalText; });
}

// The line itself may be wrong, so its neighbours may answer it but need not, and the cell's timer is not known.
void LogRules::take_as_given(Recent& uncaused) {
  explain_from(uncaused);
  uncaused.delivered = true;
  CellRecord& cell = cells_[uncaused.trigger.cell];
  if (cell.time == uncaused.trigger.time) cell.unsure = true;
}

void LogRules::judge_oldest(bool signals_are_due) {
  invariant(first_recent_ < first_undelivered_, "a trigger passes the first stage before it is judged");
  Recent& oldest = recent_.front();
  const LoggedTrigger& trigger = oldest.trigger;
  // Its cause may be logged up to one slack after it, and may itself need an excuse.
  first_unexcused_ = std::max(first_unexcused_, first_recent_ + 1);
  if (!oldest.explained) excuse(oldest);
  while (!oldest.explained && first_unexcused_ < next_number()) {
    Recent& later = recent(first_unexcused_);
    if (later.trigger.time > trigger.time + c_.link_slack()) break;
    if (!later.explained) excuse(later);
    ++first_unexcused_;
  }

  if (!oldest.explained) {
    report_no_signal(trigger);
    anomalies_->add(trigger, "signal", AnomalyCause::broken_rule, AnomalyEvidence::several_clocks,
                    [] { return kNoSignalText; });
    disturb_from(trigger.time);
    take_as_given(oldest);
  } else if (!oldest.delivered) {
    deliver(oldest, signals_are_due);
  }

  const bool disturbed = !absences_->empty() || (disturbed_until_ && trigger.time <= *disturbed_until_);
  if (absence_ended_by(oldest) != nullptr) absences_->close(trigger.cell);
  if (rounds_ != nullptr && disturbed) rounds_->skip(trigger);
  if (rounds_ != nullptr && !disturbed) rounds_->take(trigger);
  recent_.pop_front();
  ++first_recent_;
}

void LogRules::finish() {
  if (!newest_) return;
  // A trigger at the very end may have a cause that was stamped too late to be in the log.
  const WideTicks end = newest_->time;
  for (Recent& last : recent_) {
    if (last.trigger.time + c_.link_slack() > end + c_.b.dmin) last.explained = true;
  }
  while (first_undelivered_ < next_number()) {
    Recent& sender = recent(first_undelivered_++);
    if (sender.explained) deliver(sender, false);
  }
  while (!recent_.empty()) judge_oldest(false);
  absences_->close_at_end(file_ends_, end);

  if (capture_end_ && capture_end_->time - end > c_.b.timeout_max() + c_.clock_slack()) {
    anomalies_->add(*newest_, "timeout", AnomalyCause::silent, AnomalyEvidence::announced, [&] {
      return fmt::format(
          "the capture goes on for {} with no trigger of any cell; if they were switched off, pass --until {}",
          c_.show(capture_end_->time - end), flag_text(c_.scale.time(end), c_.system.timing.seconds));
    });
  }
}

}  // namespace mepcheck
