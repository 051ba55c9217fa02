// Explores one round from every quiet state, up to the first trigger of the next. That one starts from a quiet state
// again, so by induction the worst of these rounds is the worst of all. Closure holds if in none of them a cell
// triggers twice, the system is quiet before all have triggered, or time runs on without the next round.
//
// The quiet before the round may be shorter than a tick, so bounds come from runs that trigger at once. Those do not
// show any quiet, so suspects come from runs that wait for one tick first.
#include <algorithm>
#include <map>

#include "mepcheck/checker/plain/plain_explorer.hpp"

namespace mepcheck {
namespace {

class RoundExplorer {
 public:
  RoundExplorer(const PlainSetting& setting, const RoundQuestion& question, const Budget& budget)
      : setting_(setting),
        question_(question),
        cells_(setting.system.graph.size()),
        longest_(to_ticks(ceil_of(setting.system.timing.bounds().timeout_max() / setting.grid.unit) * (cells_ + 2),
                          kLastTick)
                     .value_or(kLastTick)),
        search_(setting, budget, [this](WorldSearch::Id from, const World& before, const Move& move, World& after) {
          from_ = from;
          move_ = &move;
          return watch(before, after);
        }) {}

  RoundFindings run() {
    search_.add_initial(true, std::vector<std::int32_t>(kFields + cells_, 0));
    search_.run();
    RoundFindings findings;
    if (closed_ && setting_.grid.proves && worst_.contains(kGap)) {
      const auto measure = [&](Score score) { return Time(setting_.grid.unit * worst_[score]); };
      findings.worst = {measure(kSpan), -measure(kGap), measure(kPeriod), measure(kLag), measure(kGrowth)};
    }
    for (const auto& [score, mark] : std::map(marks_)) {
      if (auto trace = search_.trace(search_.path_to(mark.from), mark.move))
        findings.suspects.push_back(std::move(*trace));
    }
    return findings;
  }

 private:
  enum Stage : std::int32_t { kBefore, kFirstRound, kBetween, kSecondRound };
  /// After these, the watch has an entry for each cell: 0 before its trigger, and then 1, plus its time if that
  /// matters.
  enum Field : std::size_t { kStage, kWaited, kClock, kLast, kError, kFields };
  /// Each is the worse the higher it is.
  enum Score { kFault, kSpan, kGap, kCrowding, kPeriod, kLag, kGrowth };
  struct Mark {
    Ticks value;
    WorldSearch::Id from;
    Move move;
  };
  using Watch = std::vector<std::int32_t>;

  void note(const Watch& w, Score score, Ticks value) {
    worst_[score] = std::max(worst_.try_emplace(score, value).first->second, value);
    const auto mark = marks_.find(score);
    if (w[kWaited] != 0 && (mark == marks_.end() || value > mark->second.value)) marks_[score] = {value, from_, *move_};
  }

  bool fault(const Watch& w) {
    closed_ = false;
    note(w, kFault, 0);
    if (w[kWaited] != 0) search_.stop();
    return false;
  }

  static std::int32_t& fired(Watch& w, CellId cell) { return w[kFields + cell]; }
  [[nodiscard]] bool all_fired(Watch& w) const {
    for (CellId cell = 0; cell < cells_; ++cell) {
      if (fired(w, cell) == 0) return false;
    }
    return true;
  }

  bool watch(const World& before, World& after) {
    Watch& w = after.watch;
    if (move_->tick && !watch_tick(search_.quiet(before), w)) return false;
    for (const Event& event : move_->events) {
      if (event.triggered && !watch_trigger(event, w)) return false;
    }
    // Off the grid, time might pass here even where it cannot on it.
    if (w[kStage] == kFirstRound && search_.quiet(after) && !all_fired(w)) closed_ = false;
    return true;
  }

  bool watch_tick(bool quiet, Watch& w) {
    if (w[kStage] == kBefore && quiet) {
      ++w[kWaited];
      return w[kWaited] == 1;  // whatever comes later is an initial state too
    }
    if (quiet && w[kStage] != kBetween) {
      if (!all_fired(w)) return fault(w);
      w[kStage] = kBetween;
    }
    ++w[kClock];
    if (w[kClock] <= longest_) return true;
    closed_ = false;
    return false;
  }

  bool watch_trigger(const Event& event, Watch& w) {
    if (w[kStage] == kBetween) {
      note(w, kGap, w[kLast] - w[kClock]);
      // Three spans less the gap: the run in which this is highest is the one to try against separation.
      note(w, kCrowding, 3 * w[kLast] - (w[kClock] - w[kLast]));
      note(w, kPeriod, w[kClock]);
      if (!question_.error_growth) return false;
      w[kError] = -w[kError];  // the second round adds its own error, which leaves the growth
    }
    if (w[kStage] == kBefore || w[kStage] == kBetween) {
      w[kStage] = w[kStage] == kBefore ? kFirstRound : kSecondRound;
      w[kClock] = 0;
      std::fill(w.begin() + kFields, w.end(), 0);
    }
    if (fired(w, event.cell) != 0) return fault(w);
    fired(w, event.cell) = question_.link_lag ? 1 + w[kClock] : 1;
    if (question_.error_growth) w[kError] += w[kClock];
    w[kLast] = w[kClock];
    note(w, kSpan, w[kClock]);
    return !all_fired(w) || watch_full_round(w);
  }

  bool watch_full_round(Watch& w) {
    if (w[kStage] == kSecondRound) {
      note(w, kGrowth, w[kError]);
      return false;
    }
    for (const auto& [a, b] : setting_.system.graph.links()) {
      if (question_.link_lag) note(w, kLag, std::abs(fired(w, a) - fired(w, b)));
    }
    std::fill(w.begin() + kFields, w.end(), 1);  // the times are forgotten, so that worlds merge
    return true;
  }

  const PlainSetting& setting_;
  const RoundQuestion& question_;
  int cells_;
  Ticks longest_;  // a round that lasts beyond this has broken liveness
  WorldSearch search_;
  WorldSearch::Id from_ = 0;
  const Move* move_ = nullptr;
  bool closed_ = true;
  std::map<Score, Ticks> worst_;
  std::map<Score, Mark> marks_;
};

}  // namespace

RoundFindings explore_rounds(const PlainSetting& setting, const RoundQuestion& question, const Budget& budget) {
  return RoundExplorer(setting, question, budget).run();
}

}  // namespace mepcheck
