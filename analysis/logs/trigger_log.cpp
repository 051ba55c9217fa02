#include "mepcheck/analysis/logs/trigger_log.hpp"

#include <istream>

#include "mepcheck/analysis/logs/readers/source.hpp"

namespace mepcheck {

struct TriggerLog::State {
  LogReading reading;
  std::unique_ptr<LogSource> source;
};

TriggerLog::TriggerLog(std::unique_ptr<std::istream> input, const Graph& graph, const LogScale& scale, bool seconds,
                       LogFormat format) {
  LogNames names(graph, format);
  state_ = std::make_unique<State>(State{{scale, seconds, std::move(format), std::move(names)}});
  state_->source = open_log(std::move(input), state_->reading, {});
}

TriggerLog::TriggerLog(TriggerLog&&) noexcept = default;
TriggerLog::~TriggerLog() = default;

bool TriggerLog::next(LoggedTrigger& trigger) {
  while (state_->source->next(trigger)) {
    if (trigger.kind == LoggedTrigger::Kind::trigger) return true;
  }
  return false;
}

bool TriggerLog::rounded() const { return state_->source->rounded(); }

Notes TriggerLog::notes() const { return state_->source->account().notes; }

}  // namespace mepcheck
