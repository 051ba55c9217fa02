// A round starts after a silence in which the system was surely quiet, or in which it may have been once every cell has
// triggered. Each measure gets the whole slack in its favour.
#include <algorithm>
#include <utility>

#include "mepcheck/analysis/logs/log_rules.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

LogRounds::LogRounds(const LogContext& context, const std::vector<Property>& properties, Conformance& result)
    : c_(context),
      result_(result),
      diameter_(diameter(context.system.graph).range.upper),
      round_of_(context.system.graph.size(), 0) {
  for (const auto& [claim, limit] : properties) {
    limits_.emplace_back(claim, claim == Claim::min_gap ? c_.scale.floor(limit) : c_.scale.ceil(limit));
  }
}

void LogRounds::report(const LoggedTrigger& trigger, Claim claim, const std::string& what) {
  if (result_.violation) return;
  result_.violation = c_.fault(trigger, info(claim).name, what);
  violation_time_ = trigger.time;
}

void LogRounds::withdraw_from(WideTicks time) {
  maybe_settled_ = true;
  if (!result_.violation || violation_time_ < time) return;
  result_.violation.reset();
  worst_ = before_violation_;
  has_gap_ = had_gap_before_violation_;
}

void LogRounds::judge(const LoggedTrigger& trigger, bool between_rounds) {
  const WideTicks slack = c_.clock_slack();
  const RoundMeasure<WideTicks> kindest{std::max<WideTicks>(worst_.span - slack, 0), worst_.gap + slack,
                                        worst_.period - slack, 0, 0};
  for (const auto& [claim, limit] : limits_) {
    const bool on_span = claim == Claim::precision || claim == Claim::max_skew;
    if (result_.violation || info(claim).subject != Subject::measure || on_span == between_rounds) continue;
    if (rounds_satisfy(claim, limit, kindest, c_.b, diameter_, 0)) continue;
    std::string what = "rounds span up to " + c_.show(worst_.span);
    if (between_rounds) {
      what += fmt::format(", with gaps from {} and periods up to {}", c_.show(worst_.gap), c_.show(worst_.period));
    }
    report(trigger, claim, what);
  }
}

void LogRounds::start_round(const LoggedTrigger& trigger) {
  if (round_ == 0) result_.settled = c_.scale.time(last_ + std::max(c_.b.excited_max, c_.b.d));
  if (!result_.violation) {
    before_violation_ = worst_;
    had_gap_before_violation_ = has_gap_;
  }
  if (in_round_) {
    const auto idle = std::ranges::find_if(round_of_, [&](std::size_t round) { return round != round_; });
    if (idle != round_of_.end()) {
      const std::string& name = c_.system.graph.name(static_cast<CellId>(idle - round_of_.begin()));
      report(trigger, Claim::closure, "the round before had no trigger of cell " + printable(name));
    }
    const WideTicks gap = trigger.time - last_;
    worst_.gap = has_gap_ ? std::min(worst_.gap, gap) : gap;
    has_gap_ = true;
    worst_.period = std::max(worst_.period, trigger.time - first_);
    judge(trigger, true);
  }
  ++round_;
  in_round_ = true;
  fired_ = 0;
  first_ = trigger.time;
}

bool LogRounds::maybe_quiet_before(const LoggedTrigger& trigger) const {
  return trigger.time - last_ + c_.link_slack() > c_.b.excited_min;
}

void LogRounds::judge_settling(const LoggedTrigger& trigger) {
  if (maybe_settled_) return;
  maybe_settled_ = maybe_quiet_before(trigger);
  const WideTicks busy_until = (maybe_settled_ ? last_ : trigger.time) + c_.b.excited_min;
  for (const auto& [claim, limit] : limits_) {
    if (claim != Claim::max_settle || result_.violation || busy_until - c_.start - c_.clock_slack() <= limit) continue;
    report(trigger, claim, fmt::format("the system is not quiet within {} of the log's first trigger", c_.show(limit)));
  }
}

void LogRounds::take(const LoggedTrigger& trigger) {
  if (!std::exchange(started_, true)) last_ = trigger.time;
  ++result_.triggers;
  judge_settling(trigger);
  const bool surely_quiet = trigger.time - last_ - c_.link_slack() > std::max(c_.b.excited_max, c_.b.d);
  const bool round_is_full = in_round_ && fired_ == std::ssize(round_of_);
  if (surely_quiet || (round_is_full && maybe_quiet_before(trigger))) start_round(trigger);
  last_ = trigger.time;
  if (!in_round_) {
    if (round_ > 0) ++result_.unmeasured_triggers;
    return;
  }

  if (std::exchange(round_of_[trigger.cell], round_) == round_) {
    report(trigger, Claim::closure, "the cell triggers twice with no quiet in between");
  }
  ++fired_;
  if (last_ - first_ <= worst_.span) return;
  worst_.span = last_ - first_;
  judge(trigger, false);
}

void LogRounds::skip(const LoggedTrigger& trigger) {
  if (!std::exchange(started_, true)) last_ = trigger.time;
  judge_settling(trigger);
  count_unjudged();
  last_ = trigger.time;
  in_round_ = false;
}

void LogRounds::count_unjudged() {
  ++result_.triggers;
  if (round_ > 0) ++result_.unmeasured_triggers;
}

void LogRounds::finish() {
  result_.rounds = round_;
  result_.start = c_.scale.time(c_.start);
  result_.end = c_.scale.time(started_ ? last_ : c_.start);
  if (round_ > 0) result_.widest = c_.scale.time(worst_.span);
  if (!has_gap_) return;
  result_.shortest_gap = c_.scale.time(worst_.gap);
  result_.longest_period = c_.scale.time(worst_.period);
}

}  // namespace mepcheck
