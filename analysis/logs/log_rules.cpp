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
  anomalies_->add_to(result, fault_);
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

void LogRules::mark_absent(CellId cell) {
  cells_[cell].absent = true;
  absent_.splice(absent_.end(), by_age_, places_[cell]);
}

// An unlogged trigger needs a cause too: a logged signal, some cell's timeout, or the signal of an absent cell. The
// cell whose trigger it is to explain cannot serve as that, or the two would explain each other.
WideTicks LogRules::earliest_unlogged_trigger(CellId cell, CellId to_explain) const {
  const CellRecord& record = cells_[cell];
  if (record.latest == kNone) return c_.start - c_.b.d;
  const bool all_seen = !by_age_.empty() && cells_[by_age_.front()].latest != kNone;
  WideTicks cause = all_seen ? last_time(by_age_.front()) + c_.b.timeout_min() : c_.start;
  if (record.first_chance) cause = std::min(cause, *record.first_chance);
  if (absences_->has_other_than(to_explain)) cause = std::min(cause, absences_->first_possible());
  if (to_explain == kNoCell && first_undelivered_ < next_number()) {
    // These signals are still to be followed, so `first_chance` does not show them yet.
    cause = std::min(cause, recent_[first_undelivered_ - first_recent_].trigger.time + c_.b.dmin);
  }
  return std::max(record.time + c_.b.excited_min, cause);
}

void LogRules::suspect_absence(CellId cell, const LoggedTrigger& shown_by, const char* rule, WideTicks due) {
  const CellRecord& record = cells_[cell];
  const WideTicks earliest = earliest_unlogged_trigger(cell);
  LogAbsence absence{LogAbsence::Notice::none, shown_by, rule, due, earliest, earliest};
  const auto went_on = [&](CellId neighbour) { return last_time(neighbour) > record.time + c_.b.d + c_.link_slack(); };
  absence.neighbours_went_on =
      record.first_chance || record.latest == kNone || std::ranges::any_of(graph_.neighbours(cell), went_on);
  if (record.latest != kNone) {
    absence.before = {
        record.time, cell, record.line, LoggedTrigger::Kind::trigger, record.file, record.estimated_offset};
  }
  absences_->open(cell, absence);
  mark_absent(cell);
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

void LogRules::take_notice(const LoggedTrigger& notice) {
  const bool boot = notice.kind == LoggedTrigger::Kind::boot;
  const bool has_triggered = cells_[notice.cell].latest != kNone;
  if (!cells_[notice.cell].absent) suspect_absence(notice.cell, notice, "timeout", notice.time);
  LogAbsence& absence = *absences_->find(notice.cell);
  if (!has_triggered) {
    absence.notice = LogAbsence::Notice::not_yet;
    return;
  }
  if (absence.notice == LogAbsence::Notice::boot) return;
  absence.notice = boot ? LogAbsence::Notice::boot : LogAbsence::Notice::blind;
  absence.shown_by = notice;
  absence.due = notice.time;
  absence.rule = boot ? "boot" : "capture";
  disturb_from(cells_[notice.cell].time + c_.b.excited_min);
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
  if (added.explained) explain_from(added);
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
    if (sender.explained && !sender.delivered) deliver(sender);
  }
  while (first_recent_ < first_undelivered_ && recent_.front().trigger.time + c_.link_slack() < signals_due) {
    judge_oldest();
  }
}

void LogRules::note_chance(const LoggedTrigger& sender, CellId neighbour) {
  CellRecord& cell = cells_[neighbour];
  const bool may_be_restored = sender.time + c_.b.d + c_.link_slack() >= last_time(neighbour) + c_.b.excited_min;
  if (may_be_restored && !cell.first_chance) cell.first_chance = sender.time + c_.b.dmin;
}

void LogRules::deliver(Recent& sender) {
  sender.delivered = true;
  const LoggedTrigger& trigger = sender.trigger;
  const WideTicks earliest = trigger.time + c_.b.dmin;

  for (const CellId neighbour : graph_.neighbours(trigger.cell)) {
    CellRecord& cell = cells_[neighbour];
    // Whether it accepts or rejects the signal, it is excited once that has arrived.
    cell.restored_from = std::max(cell.restored_from.value_or(earliest), earliest);
    note_chance(trigger, neighbour);
    if (last_time(neighbour) + c_.b.excited_max + c_.link_slack() >= earliest) continue;

    if (!cell.absent) {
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
    absences_->add_missed_signal(absence, trigger,
                                 sender.ends_absence ? std::nullopt : std::optional(sender.time_before));
  }
}

// A trigger that a neighbour never logged would explain this one, if the neighbour had room and a cause for it.
LogRules::Room LogRules::room_for_unlogged_cause(const LoggedTrigger& trigger, CellId neighbour) const {
  const CellRecord& cell = cells_[neighbour];
  const WideTicks slack = c_.link_slack();
  const WideTicks sent_from = trigger.time - c_.b.d - slack;
  const WideTicks sent_by = trigger.time - c_.b.dmin + slack;
  const WideTicks free_until = cell.time - c_.b.excited_min + slack;
  const bool before_latest = cell.latest != kNone && sent_from <= free_until;

  const LogAbsence* absence = absences_->find(neighbour);
  if (absence != nullptr && (!absence->after || before_latest)) {
    const bool has_cause = absence->notice != LogAbsence::Notice::none || absence->first_possible <= sent_by;
    return has_cause ? Room::in_absence : Room::none;
  }
  if (earliest_unlogged_trigger(neighbour, trigger.cell) <= sent_by) return Room::after_latest;
  return before_latest && cell.free_from <= std::min(sent_by, free_until + slack) ? Room::before_latest : Room::none;
}

bool LogRules::blame_unlogged_trigger(const LoggedTrigger& trigger) {
  CellId suspect = kNoCell;
  Room best = Room::none;
  int suspects = 0;
  for (const CellId neighbour : graph_.neighbours(trigger.cell)) {
    const Room room = room_for_unlogged_cause(trigger, neighbour);
    if (room != Room::none) ++suspects;
    if (room <= best) continue;
    best = room;
    suspect = neighbour;
  }
  if (best == Room::none) return false;

  const WideTicks due = trigger.time - c_.b.dmin;
  if (best != Room::in_absence) disturb_from(trigger.time - c_.b.d);
  if (best == Room::before_latest) {
    LogAbsence past{LogAbsence::Notice::none, trigger, "signal", due};
    past.witness = trigger.cell;
    absences_->add_lost_lines(suspect, past, 1, AnomalyEvidence::several_clocks);
    report_no_signal(trigger);
    return true;
  }
  if (best == Room::after_latest) suspect_absence(suspect, trigger, "signal", due);
  LogAbsence& absence = *absences_->find(suspect);
  if (best == Room::after_latest) absence.suspects = suspects;
  absence.witness = trigger.cell;
  if (absence.notice == LogAbsence::Notice::none) report_no_signal(trigger);
  return true;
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

void LogRules::excuse(Recent& unexplained) {
  if (blame_unlogged_trigger(unexplained.trigger)) {
    explain_from(unexplained);
  } else if (unexplained.ends_absence) {
    // Its absence accounts for it, as one anomaly.
    if (LogAbsence* absence = absence_ended_by(unexplained)) absence->in_step = false;
    take_as_given(unexplained);
  }
}

LogAbsence* LogRules::absence_ended_by(const Recent& judged) {
  LogAbsence* absence = judged.ends_absence ? absences_->find(judged.trigger.cell) : nullptr;
  return absence != nullptr && absence->after && absence->after->time == judged.trigger.time ? absence : nullptr;
}

void LogRules::judge_oldest() {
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
  } else if (!oldest.delivered && first_recent_ < first_undelivered_) {
    deliver(oldest);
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
    if (!last.explained) continue;
    for (const CellId neighbour : graph_.neighbours(last.trigger.cell)) note_chance(last.trigger, neighbour);
  }
  while (!recent_.empty()) judge_oldest();
  first_undelivered_ = first_recent_;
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
