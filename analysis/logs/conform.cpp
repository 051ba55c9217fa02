#include "mepcheck/analysis/logs/conform.hpp"

#include <istream>
#include <queue>
#include <tuple>

#include "mepcheck/analysis/logs/log_rules.hpp"

namespace mepcheck {
namespace {

struct LoggedLater {
  bool operator()(const LoggedTrigger& a, const LoggedTrigger& b) const {
    return std::tie(a.time, a.line) > std::tie(b.time, b.line);
  }
};

LogContext context_for(const System& system, const Time& tolerance) {
  const Bounds b = system.timing.bounds();
  if (4 * tolerance >= b.excited_min)
    refuse("the tolerance must be below a quarter of tau0, or a log could not show a cell excited");
  if (b.d > 1000 * b.excited_min) refuse("d is more than the limit of 1000 times tau0");
  const LogScale scale(b.excited_min);
  return {system,
          scale,
          {scale.floor(b.dmin), scale.ceil(b.d), scale.floor(b.excited_min), scale.ceil(b.excited_max),
           scale.floor(b.restored_min), scale.ceil(b.restored_max)},
          scale.ceil(2 * tolerance)};
}

}  // namespace

Status Conformance::verdict() const {
  if (unexplained || violation) return Status::violated;
  return settled && complete ? Status::proved : Status::unknown;
}

Conformance conform(std::unique_ptr<std::istream> log, const LogFormat& format, const Question& question,
                    const Time& tolerance, const Budget& budget) {
  LogContext context = context_for(question.system, tolerance);
  TriggerLog triggers(std::move(log), question.system.graph, context.scale, question.system.timing.seconds, format);
  Conformance result;
  LogRules rules(context);
  LogRounds rounds(context, question.properties, result);
  // Devices report with some lag, so lines may be out of order by up to one excited phase.
  const WideTicks disorder = context.b.excited_max + context.slack;
  const std::size_t most_waiting = 1000 + 8 * question.system.graph.names().size();
  const WideTicks exact_slack = context.slack;
  std::priority_queue<LoggedTrigger, std::vector<LoggedTrigger>, LoggedLater> waiting;
  std::optional<WideTicks> released;
  const auto release = [&] {
    if (!released) context.start = waiting.top().time;
    released = waiting.top().time;
    rules.take(waiting.top());
    if (!rules.fault()) rounds.take(waiting.top());
    waiting.pop();
  };
  // The rest is read even after a fault: a log that is out of order only seems to have one.
  for (LoggedTrigger trigger{}; triggers.next(trigger);) {
    if (released && trigger.time < *released) {
      refuse(
          "line {}: this time is {} before that of an earlier line; sort the log by time, with dates if it passes "
          "midnight",
          trigger.line, context.show(*released - trigger.time));
    }
    if (trigger.line % 65536 == 0) {
      budget.progress(fmt::format("conform: line {}", trigger.line));
      result.complete = !budget.expired();
      if (!result.complete) break;
    }
    if (rules.conclusive()) continue;
    context.slack = exact_slack + (triggers.rounded() ? 1 : 0);
    waiting.push(trigger);
    while (waiting.top().time + disorder < trigger.time || waiting.size() > most_waiting) release();
  }
  while (result.complete && !waiting.empty() && !rules.conclusive()) release();
  if (result.complete && !released) refuse("the log has no triggers");
  if (result.complete && !rules.conclusive()) rules.finish();
  rounds.finish();
  result.unexplained = rules.fault();
  result.notes = triggers.notes();
  return result;
}

}  // namespace mepcheck
