// Puts the entries of all files on one clock.
#pragma once

#include <memory>

#include "mepcheck/analysis/logs/clocks/files.hpp"
#include "mepcheck/analysis/logs/log_rules.hpp"

namespace mepcheck {

/// How many entries may be held back to put lines in order or to compare clocks, beside a few for each cell.
inline constexpr std::size_t kMostHeldLogEntries = std::size_t{1} << 18U;

class LogFeed {
 public:
  virtual ~LogFeed() = default;

  /// Nearly in order of time.
  virtual bool next(LoggedTrigger& entry) = 0;
  /// By how much more than the lines of a file its entries may be out of order.
  [[nodiscard]] virtual WideTicks extra_disorder() const = 0;
  virtual void add_findings(Conformance& /*result*/) const {}
};

/// A clock that starts again from zero.
class LogWrap {
 public:
  LogWrap(const LogFiles& files, const LogOptions& options, const LogContext& context);

  /// Zero if the file's clock does not wrap.
  [[nodiscard]] WideTicks length(std::size_t file) const { return lengths_[file]; }
  /// Refuses a time that the clock cannot show.
  void require_in_range(const LoggedTrigger& entry) const;
  /// The first time from `earliest` on at which the file's clock shows `time`.
  [[nodiscard]] WideTicks first_from(std::size_t file, WideTicks earliest, WideTicks time) const;

 private:
  const LogFiles& files_;
  const LogContext& c_;
  std::vector<WideTicks> lengths_;
};

/// Takes off the offsets that are given.
std::unique_ptr<LogFeed> feed_by_one_clock(LogFiles& files, LogNames& names, const LogOptions& options,
                                           const LogContext& context);
/// Estimates each cell's offset as it goes, and raises the doubts in `context` to what that costs.
std::unique_ptr<LogFeed> feed_by_separate_clocks(LogFiles& files, const LogOptions& options, LogContext& context);

}  // namespace mepcheck
