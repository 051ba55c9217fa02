#include "mepcheck/analysis/logs/log_rules.hpp"

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

LogRules::LogRules(const LogContext& context) : c_(context), graph_(context.system.graph), cells_(graph_.size()) {
  for (CellId cell = 0; cell < graph_.size(); ++cell) cells_[cell].place = by_age_.insert(by_age_.end(), cell);
}

void LogRules::report(const LoggedTrigger& trigger, const char* rule, const std::string& what) {
  if (fault_ && (fault_time_ < trigger.time || (fault_time_ == trigger.time && fault_->line <= trigger.line))) return;
  fault_ = c_.fault(trigger, rule, what);
  fault_time_ = trigger.time;
}

bool LogRules::conclusive() const {
  constexpr std::size_t kMostWaiting = 1000;  // a stuck clock must not fill the memory
  return fault_ && (recent_.empty() || recent_.front().trigger.time > fault_time_ ||
                    recent_.size() > kMostWaiting + 2 * cells_.size());
}

bool LogRules::could_cause(const Recent& sender, const Recent& receiver) const {
  const WideTicks delay = receiver.trigger.time - sender.trigger.time;
  return sender.explained && delay >= c_.b.dmin - c_.slack && delay <= c_.b.d + c_.slack;
}

template <class Visit>
void LogRules::for_each_nearby(CellId cell, Visit visit) {
  for (const CellId neighbour : graph_.neighbours(cell)) {
    for (std::size_t number = cells_[neighbour].latest; number >= first_recent_;
         number = recent_[number - first_recent_].previous) {
      visit(recent_[number - first_recent_]);
    }
  }
}

// A cause may be logged after its effect. Passing explanations on only from explained triggers rules out circles.
void LogRules::explain_from(Recent& first) {
  for (stack_.push_back(&first); !stack_.empty();) {
    const Recent& sender = *stack_.back();
    stack_.pop_back();
    for_each_nearby(sender.trigger.cell, [&](Recent& receiver) {
      if (receiver.explained || !could_cause(sender, receiver)) return;
      receiver.explained = true;
      stack_.push_back(&receiver);
    });
  }
}

void LogRules::take(const LoggedTrigger& trigger) {
  while (!recent_.empty() && recent_.front().trigger.time + c_.b.d + c_.slack < trigger.time) judge_oldest(true);
  if (const CellId idle = by_age_.front(); trigger.time - last_time(idle) > c_.b.timeout_max() + c_.slack) {
    report(trigger, "timeout",
           fmt::format("cell {} has not triggered for {}, but must time out within {}", printable(graph_.name(idle)),
                       c_.show(trigger.time - last_time(idle)), c_.show(c_.b.timeout_max())));
  }
  CellRecord& cell = cells_[trigger.cell];
  if (cell.latest != kNone && trigger.time - cell.time < c_.b.excited_min - c_.slack) {
    report(trigger, "excitation",
           fmt::format("the cell triggered only {} before, and stays excited for at least {}",
                       c_.show(trigger.time - cell.time), c_.show(c_.b.excited_min)));
  }
  const bool timeout = !cell.restored_from || trigger.time >= *cell.restored_from + c_.b.restored_min - c_.slack;
  const bool early =
      graph_.size() > 1 && trigger.time <= c_.start + c_.b.d + c_.slack;  // its cause may be before the log
  Recent& added = recent_.emplace_back(Recent{trigger, cell.latest, timeout || early});
  cell = {first_recent_ + recent_.size() - 1, trigger.time, trigger.time + c_.b.excited_min, cell.place};
  by_age_.splice(by_age_.end(), by_age_, cell.place);
  if (!added.explained)
    for_each_nearby(trigger.cell,
                    [&](const Recent& sender) { added.explained = added.explained || could_cause(sender, added); });
  if (added.explained) explain_from(added);
}

void LogRules::judge_oldest(bool signals_are_due) {
  const LoggedTrigger& trigger = recent_.front().trigger;
  if (!recent_.front().explained)
    report(trigger, "signal", "it is too soon for a timeout, and no neighbour's signal can have arrived");
  const WideTicks earliest = trigger.time + c_.b.dmin;
  for (const CellId neighbour : signals_are_due ? graph_.neighbours(trigger.cell) : std::span<const CellId>()) {
    if (last_time(neighbour) + c_.b.excited_max + c_.slack < earliest) {
      report(trigger, "delivery",
             fmt::format("its neighbour {} is restored, but does not trigger within d",
                         printable(graph_.name(neighbour))));
    }
    std::optional<WideTicks>& restored = cells_[neighbour].restored_from;
    restored = std::max(restored.value_or(earliest), earliest);
  }
  recent_.pop_front();
  ++first_recent_;
}

void LogRules::finish() {
  // A trigger at the very end may have a cause that was stamped too late to be in the log.
  const WideTicks end = recent_.empty() ? 0 : recent_.back().trigger.time;
  while (!recent_.empty() && recent_.front().trigger.time + c_.slack <= end + c_.b.dmin) judge_oldest(false);
}

}  // namespace mepcheck
