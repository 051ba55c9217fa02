// The part of `LogRules` that reckons with triggers that are missing from the log. It only decides how a fault is
// accounted for: each excuse opens an absence or adds an anomaly, so none can make a log conform.
#include <algorithm>

#include "mepcheck/analysis/logs/log_absences.hpp"
#include "mepcheck/analysis/logs/log_rules.hpp"

namespace mepcheck {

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

void LogRules::take_notice(const LoggedTrigger& notice) {
  const bool boot = notice.kind == LoggedTrigger::Kind::boot;
  const bool has_triggered = cells_[notice.cell].latest != kNone;
  if (cells_[notice.cell].absent && fault_) fault_is_excused_ = true;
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

}  // namespace mepcheck
