// Estimates the offset of each cell's clock from the rounds.
//
// In a round, two neighbours trigger within d of each other. So if most of some rounds are sound, the median difference
// of their timestamps is within d of the difference of their clocks, give or take the tolerance and the drift. Each
// cell is set by a neighbour in this way, outwards from one cell. Clocks drift, so this is done anew every few rounds.
//
// The estimate assumes the very thing that the rules would check: a cell that is always late looks like a clock that is
// ahead. So nothing that compares two clocks counts as a violation, and the log is never said to conform. No verdict
// rests on this file.
#include <algorithm>
#include <deque>

#include "mepcheck/analysis/logs/clocks/feed.hpp"
#include "mepcheck/analysis/logs/clocks/pairing.hpp"

namespace mepcheck {
namespace {

/// A median of five survives two rounds that are out of step.
constexpr std::size_t kFewestFittedRounds = 5;
constexpr std::size_t kMostFittedRounds = 64;
/// With fewer pairs than this, an offset that is known stays as it is.
constexpr std::size_t kFewestPairsToRefit = 3;
/// A wrapping clock that seems to pause for more timeouts than this has restarted instead.
constexpr int kMostTimeoutsOverWrap = 4;

class SeparateClocksFeed : public LogFeed {
 public:
  SeparateClocksFeed(LogFiles& files, const LogOptions& options, LogContext& context)
      : files_(files),
        c_(context),
        graph_(context.system.graph),
        wrap_(files, options, context),
        clocks_(graph_.size()) {
    const Timing& timing = c_.system.timing;
    const Time drift_per_round = 2 * timing.rho * timing.bounds().timeout_max();
    read_ahead_ = std::clamp(kMostHeldLogEntries / clocks_.size(), kFewestFittedRounds, kMostFittedRounds);
    // As many rounds as let the clocks drift by no more than d.
    fitted_ = kFewestFittedRounds;
    while (fitted_ < read_ahead_ && drift_per_round * (fitted_ + 1) <= timing.d) ++fitted_;
    drift_per_round_ = c_.scale.ceil(drift_per_round);
  }

  bool next(LoggedTrigger& entry) override {
    if (ready_.empty()) fit_window();
    if (ready_.empty()) return false;
    entry = ready_.front();
    ready_.pop_front();
    return true;
  }

  /// A new fit moves a clock by less than this.
  [[nodiscard]] WideTicks extra_disorder() const override { return c_.b.timeout_max(); }

  void add_findings(Conformance& result) const override {
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      if (clocks_[cell].first_estimate) result.offsets.push_back(*clocks_[cell].first_estimate);
    }
    result.skew_uncertainty = c_.scale.time(c_.clock_doubt);
    result.doubts.push_back(
        fmt::format("the offsets are estimated on the assumption that neighbours trigger within d, so the log cannot "
                    "show that they "
                    "do: a steady lag passes for an offset, and a time between two cells may be off by {} more, or by "
                    "whole periods",
                    c_.show(c_.clock_doubt)));
  }

 private:
  struct Held {
    LoggedTrigger entry;
    bool restarts;  // the clock went back before it
  };
  struct Clock {
    std::deque<Held> held;
    std::optional<std::size_t> file;
    std::optional<WideTicks> latest;  // by this clock, with its wraps undone
    WideTicks shown = 0;              // the same, as the log has it
    WideTicks offset = 0;
    bool placed = false;  // the offset is known
    std::optional<EstimatedOffset> first_estimate;

    // These hold for one window.
    std::vector<WideTicks> times;  // of its next triggers, up to a restart
    std::vector<WideTicks> corrected;
    WideTicks uncertainty = 0;
  };

  void hold(LoggedTrigger entry) {
    if (entry.kind == LoggedTrigger::Kind::end) return;
    wrap_.require_in_range(entry);
    Clock& clock = clocks_[entry.cell];
    if (clock.file && clock.file != entry.file) {
      files_.refuse_line(entry,
                         "its cell is in another file too; with --clocks separate, join each cell's files in order");
    }
    const bool went_back = clock.latest && entry.time < clock.shown;
    const WideTicks unwrapped = clock.latest ? wrap_.first_from(entry.file, *clock.latest, entry.time) : entry.time;
    const bool may_have_wrapped = wrap_.length(entry.file) > 0 &&
                                  unwrapped - clock.latest.value_or(0) <= kMostTimeoutsOverWrap * c_.b.timeout_max();
    const bool restarts = went_back && !may_have_wrapped;
    clock.shown = entry.time;
    if (!restarts) entry.time = unwrapped;
    clock.file = entry.file;
    clock.latest = entry.time;
    clock.held.push_back({entry, restarts});
    ++held_;
  }

  bool read_from(std::size_t file) {
    LoggedTrigger entry{};
    if (held_ >= kMostHeldLogEntries + 2 * read_ahead_ * clocks_.size() || !files_.next(file, entry)) return false;
    hold(entry);
    return true;
  }

  void read_ahead() {
    for (Clock& clock : clocks_) {
      // A cell that has not been seen may be in any file, so they are read in turn.
      for (bool more = true; !clock.file && more;) {
        more = false;
        for (std::size_t file = 0; file < files_.size(); ++file) more = read_from(file) || more;
      }
      while (clock.file && clock.held.size() < read_ahead_ && read_from(*clock.file)) {
      }
    }
  }

  /// How many of the held entries, up to `most`, are by the same run of the clock.
  static std::size_t entries_before_restart(const Clock& clock, std::size_t most) {
    std::size_t count = 0;
    while (count < std::min(most, clock.held.size()) && (count == 0 || !clock.held[count].restarts)) ++count;
    return count;
  }

  void start_window(Clock& clock) {
    if (!clock.held.empty() && clock.held.front().restarts) {
      clock.placed = false;
      LoggedTrigger boot = clock.held.front().entry;
      boot.kind = LoggedTrigger::Kind::boot;
      clock.held.front().restarts = false;
      clock.held.push_front({boot, false});
      ++held_;
    }
    clock.times.clear();
    clock.corrected.clear();
    const std::size_t count = entries_before_restart(clock, read_ahead_);
    for (std::size_t index = 0; index < count; ++index) {
      const LoggedTrigger& entry = clock.held[index].entry;
      if (entry.kind == LoggedTrigger::Kind::trigger) clock.times.push_back(entry.time);
    }
  }

  [[nodiscard]] CellId pick_root() const {
    CellId root = 0;
    const auto rank = [&](CellId cell) { return clocks_[cell].times.empty() ? 0 : (clocks_[cell].placed ? 2 : 1); };
    for (CellId cell = 1; cell < graph_.size(); ++cell) {
      if (rank(cell) > rank(root)) root = cell;
    }
    return root;
  }

  /// The most that the estimate across one link can be off.
  [[nodiscard]] WideTicks link_error() const { return c_.b.d + c_.slack + drift_per_round_ * fitted_; }

  /// Triggers that are further apart may as well be of different rounds.
  [[nodiscard]] WideTicks widest_pair() const { return c_.b.timeout_min() / 4; }

  [[nodiscard]] TriggerTimes fitted_part(const std::vector<WideTicks>& times) const {
    return TriggerTimes(times).first(std::min(times.size(), fitted_));
  }

  /// For a clock that is new, or that has restarted. What it shows cannot come before what has been passed on.
  void place(Clock& clock, const Clock* anchor) const {
    const WideTicks first = clock.held.front().entry.time;
    const WideTicks radius = std::min(2 * link_error() + drift_per_round_ * read_ahead_, widest_pair());
    std::optional<WideTicks> offset;
    if (anchor != nullptr && !horizon_) {
      offset = pairing_offset(clock.times, anchor->corrected, radius, std::nullopt);
    } else if (anchor != nullptr && !clock.times.empty()) {
      // A clock that has restarted has most likely done so from zero, and that was after its last trigger too.
      const WideTicks highest = clock.times.front() - *horizon_ - radius;
      offset = pairing_offset(clock.times, anchor->corrected, radius, std::min(highest, radius - *horizon_));
      if (!offset) offset = pairing_offset(clock.times, anchor->corrected, radius, highest);
    }
    if (offset) {
      clock.offset = *offset;
    } else {
      clock.offset = horizon_ ? first - *horizon_ - c_.b.timeout_min() : 0;
    }
  }

  void fit(CellId cell, const Clock* anchor, int links_to_anchor) {
    Clock& clock = clocks_[cell];
    if (clock.held.empty()) return;
    if (!clock.placed) place(clock, anchor);
    clock.uncertainty = 0;
    if (anchor != nullptr) {
      const std::vector<WideTicks> lags =
          paired_lags(fitted_part(clock.times), clock.offset, anchor->corrected, widest_pair());
      if (lags.size() >= kFewestPairsToRefit || (!clock.placed && !lags.empty())) clock.offset += median_lag(lags);
      clock.uncertainty = anchor->uncertainty + links_to_anchor * link_error();
    }
    if (!clock.placed && horizon_ && !clock.times.empty()) {
      clock.offset = std::min(clock.offset, clock.times.front() - *horizon_);
    }
    clock.placed = clock.placed || !clock.times.empty();
    for (const WideTicks time : clock.times) clock.corrected.push_back(time - clock.offset);
    if (clock.placed && !clock.first_estimate) {
      clock.first_estimate = {cell, c_.scale.time(clock.offset), c_.scale.time(clock.uncertainty)};
    }
  }

  void fit_all() {
    const Forest tree = breadth_first(graph_, {pick_root()});
    // A cell without triggers hands on the one that it would have been set by.
    std::vector<CellId> anchor_for_children(clocks_.size(), kNoCell);
    for (const CellId cell : tree.order) {
      const CellId anchor = tree.distance[cell] == 0 ? kNoCell : anchor_for_children[tree.parent[cell]];
      if (anchor == kNoCell) {
        fit(cell, nullptr, 0);
      } else {
        fit(cell, &clocks_[anchor], tree.distance[cell] - tree.distance[anchor]);
      }
      anchor_for_children[cell] = clocks_[cell].times.empty() ? anchor : cell;
    }
  }

  void raise_doubts() {
    // A link that no cell was set by is off by whatever its median lag is now, and by the error of that.
    for (const auto& [a, b] : graph_.links()) {
      const std::vector<WideTicks> lags =
          paired_lags(fitted_part(clocks_[a].corrected), 0, clocks_[b].corrected, widest_pair());
      const WideTicks lag = lags.size() >= kFewestPairsToRefit ? median_lag(lags) : 0;
      c_.link_doubt = std::max(c_.link_doubt, std::max(lag, -lag) + link_error());
    }
    for (const Clock& clock : clocks_) c_.clock_doubt = std::max(c_.clock_doubt, 2 * clock.uncertainty);
    c_.clock_doubt = std::max(c_.clock_doubt, c_.link_doubt);
  }

  /// The fit holds up to where the first cell runs out of fitted entries. Nothing if all of the log is fitted.
  [[nodiscard]] std::optional<WideTicks> end_of_fit() const {
    std::optional<WideTicks> end;
    for (const Clock& clock : clocks_) {
      const std::size_t count = entries_before_restart(clock, fitted_);
      if (count == 0 || (count == clock.held.size() && files_.ended(clock.file.value_or(0)))) continue;
      const WideTicks last = clock.held[count - 1].entry.time - clock.offset;
      end = std::min(end.value_or(last), last);
    }
    return end;
  }

  void fit_window() {
    read_ahead();
    for (Clock& clock : clocks_) start_window(clock);
    fit_all();
    raise_doubts();

    const std::optional<WideTicks> end = end_of_fit();
    for (Clock& clock : clocks_) {
      for (std::size_t count = entries_before_restart(clock, fitted_); count > 0; --count) {
        LoggedTrigger entry = clock.held.front().entry;
        entry.time -= clock.offset;
        entry.estimated_offset = clock.offset;
        if (end && entry.time > *end) break;
        // A boot line is placed only by the triggers after it, and may seem to be before what has been passed on.
        if (horizon_ && entry.kind != LoggedTrigger::Kind::trigger) entry.time = std::max(entry.time, *horizon_);
        ready_.push_back(entry);
        clock.held.pop_front();
        --held_;
      }
    }
    std::ranges::stable_sort(ready_, {}, &LoggedTrigger::time);
    if (!ready_.empty()) horizon_ = std::max(horizon_.value_or(ready_.back().time), ready_.back().time);
  }

  LogFiles& files_;
  LogContext& c_;
  const Graph& graph_;
  LogWrap wrap_;
  std::vector<Clock> clocks_;
  std::size_t read_ahead_, fitted_;  // entries of each cell
  WideTicks drift_per_round_;        // between two clocks
  std::size_t held_ = 0;
  std::deque<LoggedTrigger> ready_;
  std::optional<WideTicks> horizon_;  // the latest time that has been passed on
};

}  // namespace

std::unique_ptr<LogFeed> feed_by_separate_clocks(LogFiles& files, const LogOptions& options, LogContext& context) {
  return std::make_unique<SeparateClocksFeed>(files, options, context);
}

}  // namespace mepcheck
