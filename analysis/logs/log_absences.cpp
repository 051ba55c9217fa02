// A lost line, a reboot and a cell that ignores a signal all start alike, with a trigger that is due and not logged.
// They differ in the cell's next trigger. After a lost line it is where the rules put it, had the missing trigger taken
// place. A cell that only ignored a signal still has its old timer, so it triggers within one timeout of its last. What
// is left is a cell whose timer has started anew.
//
// Each is the simplest account, and no proof: a cell that was down for a round and comes back on a signal leaves the
// same log as a lost line, unless a neighbour answered its missing trigger.
#include "mepcheck/analysis/logs/log_absences.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// An anomaly of an absence is about the absent cell, at the line that showed it.
LoggedTrigger place_of_absence(CellId cell, const LogAbsence& absence) {
  LoggedTrigger place = absence.shown_by;
  place.cell = cell;
  place.time = absence.due;
  return place;
}

}  // namespace

LogAbsence* LogAbsences::find(CellId cell) {
  const auto found = open_.find(cell);
  return found == open_.end() ? nullptr : &found->second;
}

WideTicks LogAbsences::first_possible() const {
  invariant(!first_possible_.empty(), "some cell is absent");
  return *first_possible_.begin();
}

LogAbsence& LogAbsences::open(CellId cell, const LogAbsence& absence) {
  if (open_.contains(cell)) close(cell);
  first_possible_.insert(absence.first_possible);
  return open_[cell] = absence;
}

void LogAbsences::add_missed_signal(LogAbsence& absence, const LoggedTrigger& sender,
                                    std::optional<WideTicks> sender_before) const {
  // The cell accepted the signal, or was still excited from an unlogged trigger. That trigger would have set off a
  // restored sender within d.
  WideTicks from = std::max(absence.last_possible_from, sender.time + c_.b.dmin - c_.b.excited_max);
  if (sender_before && *sender_before + c_.b.excited_max + c_.link_slack() < from) {
    from = std::max(from, sender.time - c_.b.d);
  }
  absence.last_possible_from = from;

  const WideTicks one_trigger_covers = c_.b.excited_max + c_.b.d + c_.link_slack();
  if (absence.missed_rounds > 0 && sender.time - absence.latest_missed_round <= one_trigger_covers) return;
  if (absence.missed_rounds == 0 && absence.notice == LogAbsence::Notice::none && sender.time + c_.b.d < absence.due) {
    absence.shown_by = sender;
    absence.rule = "delivery";
    absence.due = sender.time + c_.b.d;
  }
  ++absence.missed_rounds;
  absence.latest_missed_round = sender.time;
}

void LogAbsences::close(CellId cell) {
  const LogAbsence absence = open_.at(cell);
  invariant(absence.after.has_value(), "only a cell that has come back has its absence closed");
  first_possible_.erase(first_possible_.find(absence.first_possible));
  open_.erase(cell);
  const LoggedTrigger after = absence.after.value_or(absence.shown_by);
  if (absence.notice == LogAbsence::Notice::none) {
    judge_return(cell, absence, after);
  } else if (absence.notice != LogAbsence::Notice::not_yet) {
    judge_announced(cell, absence);
  } else if (absence.missed_rounds > 0 || absence.witness != kNoCell ||
             after.time - c_.start > c_.b.timeout_max() + c_.clock_slack()) {
    late_starters_.push_back(cell);
    latest_start_ = after.time;
  }
}

void LogAbsences::close_at_end(const std::vector<WideTicks>& file_ends, WideTicks end) {
  while (!open_.empty()) {
    const auto& [cell, absence] = *open_.begin();
    if (absence.after) {
      close(cell);
      continue;
    }
    judge_no_return(cell, absence, file_ends, end);
    open_.erase(open_.begin());
  }
  first_possible_.clear();
}

std::string LogAbsences::moment(WideTicks time) const {
  return flag_text(c_.scale.time(time), c_.system.timing.seconds);
}

bool LogAbsences::fits_lost_lines(const LogAbsence& absence, const LoggedTrigger& after) const {
  // If its neighbours are silent as well, their lines are lost too, so a whole round must fit in.
  const bool whole_round = absence.missed_rounds == 0 && !absence.neighbours_went_on && absence.witness == kNoCell;
  const WideTicks least_pause = whole_round ? c_.b.timeout_min() : c_.b.excited_min;
  return absence.in_step && after.time + c_.link_slack() >= absence.last_possible_from + least_pause;
}

void LogAbsences::add_lost_lines(CellId cell, const LogAbsence& absence, std::size_t lost, AnomalyEvidence evidence) {
  anomalies_.add_lost_triggers(lost);
  anomalies_.add(place_of_absence(cell, absence), absence.rule, AnomalyCause::lost_line, evidence, [&] {
    const std::string missing = fmt::format("{} {} missing", counted(lost, "trigger"), lost == 1 ? "is" : "are");
    if (absence.witness == kNoCell) return missing + "; the cell may instead have been down or deaf";
    return fmt::format("{}, yet {} triggers as if on its signal", missing,
                       printable(c_.system.graph.name(absence.witness)));
  });
}

void LogAbsences::judge_return(CellId cell, const LogAbsence& absence, const LoggedTrigger& after) {
  const WideTicks pause = absence.before ? after.own_time() - absence.before->own_time() : after.time - c_.start;
  const bool overdue = pause > c_.b.timeout_max() + c_.slack;
  const AnomalyEvidence evidence =
      overdue && absence.before ? AnomalyEvidence::one_clock : AnomalyEvidence::several_clocks;
  if (fits_lost_lines(absence, after)) {
    const WideTicks fewest = std::max<WideTicks>((pause - c_.slack - 1) / c_.b.timeout_max(), 1);
    constexpr WideTicks kLargestCount = WideTicks{1} << 32U;
    const auto by_pause = static_cast<std::size_t>(std::min(fewest, kLargestCount));
    add_lost_lines(cell, absence, std::max(absence.missed_rounds, by_pause), evidence);
    return;
  }

  if (absence.suspects > 0 && !overdue) {
    // The cell has missed no trigger after all, so the witness is without its cause again.
    const bool has_other_suspects = absence.suspects > 1;
    if (has_other_suspects) anomalies_.add_lost_triggers(1);
    anomalies_.add(
        absence.shown_by, "signal", has_other_suspects ? AnomalyCause::lost_line : AnomalyCause::broken_rule, evidence,
        [&] { return has_other_suspects ? "the trigger of a neighbour that caused it is missing" : kNoSignalText; });
    return;
  }

  const LoggedTrigger place = place_of_absence(cell, absence);
  const bool missed_a_whole_round = absence.missed_rounds > 0 && after.time - absence.due >= c_.b.excited_min;
  if (overdue && missed_a_whole_round) {
    anomalies_.add(place, absence.rule, AnomalyCause::reboot, evidence, [&] {
      return fmt::format("the cell is silent for {} and comes back out of step, as if its timer had started anew",
                         c_.show(pause));
    });
  } else if (overdue && absence.missed_rounds == 0) {
    anomalies_.add(after, "timeout", AnomalyCause::broken_rule, evidence, [&] {
      return fmt::format("the cell has not triggered for {}, but must time out within {}", c_.show(pause),
                         c_.show(c_.b.timeout_max()));
    });
  } else {
    anomalies_.add(after, absence.rule, AnomalyCause::broken_rule, evidence, [&] {
      return fmt::format("the cell was due to trigger by {}, and is {} late", moment(absence.due),
                         c_.show(after.time - absence.due));
    });
  }
}

void LogAbsences::judge_announced(CellId cell, const LogAbsence& absence) {
  const bool boot = absence.notice == LogAbsence::Notice::boot;
  const AnomalyCause cause = boot ? AnomalyCause::reboot : AnomalyCause::lost_line;
  if (!boot) anomalies_.add_lost_triggers(absence.missed_rounds);
  anomalies_.add(place_of_absence(cell, absence), absence.rule, cause, AnomalyEvidence::announced, [&] {
    return fmt::format("{}, and it misses {}",
                       boot ? "the log shows that the cell starts anew" : "the capture has no level for the cell",
                       counted(absence.missed_rounds, "round"));
  });
}

void LogAbsences::judge_no_return(CellId cell, const LogAbsence& absence, const std::vector<WideTicks>& file_ends,
                                  WideTicks end) {
  const LoggedTrigger place = place_of_absence(cell, absence);
  if (absence.notice != LogAbsence::Notice::none) {
    const bool missed_nothing =
        absence.missed_rounds == 0 && absence.witness == kNoCell && end - absence.due <= c_.b.timeout_max();
    if (missed_nothing && absence.notice != LogAbsence::Notice::boot) return;
    if (absence.notice != LogAbsence::Notice::not_yet) {
      judge_announced(cell, absence);
      return;
    }
  }

  if (!absence.before) {
    anomalies_.add(place, "timeout", AnomalyCause::silent, AnomalyEvidence::several_clocks,
                   [] { return "the log has no trigger of the cell; if it is known to be down, pass --dead"; });
    return;
  }
  const LoggedTrigger& before = *absence.before;
  if (c_.files > 1 && file_ends[before.file] <= absence.due) {
    anomalies_.add(before, absence.rule, AnomalyCause::silent, AnomalyEvidence::announced, [&] {
      return fmt::format("its file ends here while others go on; if only its logger stopped, pass --until {}",
                         moment(before.time));
    });
  } else if (end - absence.due <= c_.b.timeout_max() && absence.missed_rounds <= 1) {
    add_lost_lines(cell, absence, 1, AnomalyEvidence::several_clocks);
  } else {
    anomalies_.add(place, absence.rule, AnomalyCause::silent, AnomalyEvidence::several_clocks,
                   [&] { return fmt::format("the cell has no trigger after {}", moment(before.time)); });
  }
}

Notes LogAbsences::notes() const {
  if (late_starters_.empty()) return {};
  return {fmt::format("the log starts later for {}, so it is checked in full only from {}",
                      listed(c_.system.graph, late_starters_), moment(latest_start_))};
}

}  // namespace mepcheck
