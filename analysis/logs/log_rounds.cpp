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
  for (const auto& [claim, limit] : properties)
    limits_.emplace_back(claim, claim == Claim::min_gap ? c_.scale.floor(limit) : c_.scale.ceil(limit));
}

void LogRounds::report(const LoggedTrigger& trigger, Claim claim, const std::string& what) {
  if (!result_.violation) result_.violation = c_.fault(trigger, info(claim).name, what);
}

void LogRounds::judge(const LoggedTrigger& trigger, bool between_rounds) {
  const RoundMeasure<WideTicks> kind{std::max<WideTicks>(worst_.span - c_.slack, 0), worst_.gap + c_.slack,
                                     worst_.period - c_.slack, 0, 0};
  for (const auto& [claim, limit] : limits_) {
    const bool on_span = claim == Claim::precision || claim == Claim::max_skew;
    if (result_.violation || info(claim).subject != Subject::measure || on_span == between_rounds) continue;
    if (rounds_satisfy(claim, limit, kind, c_.b, diameter_, 0)) continue;
    report(trigger, claim,
           "rounds span up to " + c_.show(worst_.span) +
               (on_span ? ""
                        : fmt::format(", with gaps from {} and periods up to {}", c_.show(worst_.gap),
                                      c_.show(worst_.period))));
  }
}

void LogRounds::start_round(const LoggedTrigger& trigger) {
  if (round_ == 0) {
    result_.settled = c_.scale.time(last_ + std::max(c_.b.excited_max, c_.b.d));
  } else {
    const auto idle = std::ranges::find_if(round_of_, [&](std::size_t round) { return round != round_; });
    if (idle != round_of_.end()) {
      report(trigger, Claim::closure,
             "the round before had no trigger of cell " +
                 printable(c_.system.graph.name(static_cast<CellId>(idle - round_of_.begin()))));
    }
    worst_.gap = round_ == 1 ? trigger.time - last_ : std::min(worst_.gap, trigger.time - last_);
    worst_.period = std::max(worst_.period, trigger.time - first_);
    judge(trigger, true);
  }
  ++round_;
  fired_ = 0;
  first_ = trigger.time;
}

void LogRounds::take(const LoggedTrigger& trigger) {
  if (result_.triggers++ == 0) last_ = trigger.time;
  const WideTicks silence = trigger.time - last_;
  const bool maybe_quiet = silence + c_.slack > c_.b.excited_min;
  for (const auto& [claim, limit] : limits_) {
    const WideTicks busy_until = maybe_quiet ? last_ + c_.b.excited_min : trigger.time + c_.b.excited_min;
    if (claim == Claim::max_settle && !maybe_settled_ && busy_until - c_.start - c_.slack > limit) {
      report(trigger, claim,
             fmt::format("the system is not quiet within {} of the log's first trigger", c_.show(limit)));
    }
  }
  maybe_settled_ = maybe_settled_ || maybe_quiet;
  if (silence - c_.slack > std::max(c_.b.excited_max, c_.b.d) || (maybe_quiet && fired_ == std::ssize(round_of_)))
    start_round(trigger);
  last_ = trigger.time;
  if (round_ == 0) return;
  if (std::exchange(round_of_[trigger.cell], round_) == round_)
    report(trigger, Claim::closure, "the cell triggers twice with no quiet in between");
  ++fired_;
  if (last_ - first_ <= worst_.span) return;
  worst_.span = last_ - first_;
  judge(trigger, false);
}

void LogRounds::finish() {
  result_.rounds = round_;
  result_.start = c_.scale.time(c_.start);
  result_.end = c_.scale.time(last_);
  if (round_ > 0) result_.widest = c_.scale.time(worst_.span);
  if (round_ < 2) return;
  result_.shortest_gap = c_.scale.time(worst_.gap);
  result_.longest_period = c_.scale.time(worst_.period);
}

}  // namespace mepcheck
