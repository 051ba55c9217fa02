#include "mepcheck/analysis/logs/clocks/feed.hpp"

namespace mepcheck {

LogWrap::LogWrap(const LogFiles& files, const LogOptions& options, const LogContext& context)
    : files_(files), c_(context), lengths_(files.size(), 0) {
  if (!options.wrap) return;
  // A step forward is at most a timeout, and a step back at most the disorder of the lines.
  const WideTicks shortest = c_.b.timeout_max() + c_.b.excited_max + 2 * c_.slack;
  for (std::size_t file = 0; file < files.size(); ++file) {
    const Time length = options.wrap_is_count ? Time(*options.wrap * files.account(file).unit) : *options.wrap;
    lengths_[file] = located("--wrap", [&] { return c_.scale.floor(length); });
    if (lengths_[file] > shortest) continue;
    refuse("--wrap: a clock that starts again every {} could do so unseen between two triggers; it must last over {}",
           c_.system.timing.show(length), c_.show(shortest));
  }
}

void LogWrap::require_in_range(const LoggedTrigger& entry) const {
  const WideTicks turn = length(entry.file);
  // A counter that is printed with a sign starts half a turn below zero.
  if (turn == 0 || (entry.time < turn && 2 * entry.time >= -turn - 2)) return;
  files_.refuse_line(entry, fmt::format("the time {} is beyond the {} of --wrap", c_.show(entry.time), c_.show(turn)));
}

WideTicks LogWrap::first_from(std::size_t file, WideTicks earliest, WideTicks time) const {
  const WideTicks turn = length(file);
  if (turn == 0) return time;
  const WideTicks ahead = (time - earliest) % turn;
  return earliest + (ahead < 0 ? ahead + turn : ahead);
}

}  // namespace mepcheck
