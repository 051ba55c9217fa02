// Which method settles a question first is hard to foresee, so several start on threads of their own, and the first to
// answer the board stops the others. Everything here is a guess about cost. None of it can change what is true.
#include "mepcheck/analysis/methods/race.hpp"

#include <algorithm>
#include <condition_variable>
#include <set>

#include "mepcheck/checker/fast/fast_explorer.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr Ticks kLongestSweptPeriod = 2048;
constexpr double kQuickSweep = 3e8;         // word operations: about a third of a second
constexpr double kQuickSweepHeadStart = 1;  // seconds
constexpr double kReserveWaitsFor = 0.25;   // this share of the time
constexpr Ticks kCoarsePeriod = 200;        // ticks; on a finer grid the Boolean encoding slows down
constexpr int kMostDenseCells = 10;         // beyond this Z3 has never been the first
constexpr int kMostDenseCellsIfCoarse = 6;  // where the Boolean encoding is at its best
constexpr int kMostCellsForQuickZ3 = 4;
constexpr int kMostSweptCells = 7;  // the bitmap of 8 cells fits in no machine

struct Racer {
  const Method* method;
  double delay = 0;  ///< seconds to wait, unless the racers before it give up sooner
};

/// When each method joins the race under `--engine auto`, where the timers are the whole state.
class Handicap {
 public:
  Handicap(const SettleBoard& board, const Budget& budget)
      : board_(board), cells_(board.system().graph.size()), reserve_(budget.seconds_left() * kReserveWaitsFor) {
    const std::vector<Grid> grids = grid_ladder(board.system().timing.bounds(), kLongestSweptPeriod);
    if (grids.empty() || !grids.back().proves || !grids.back().refutes) return;
    quick_sweep_ = sweep_cost(board.system().graph, grids.back()) < kQuickSweep;
    coarse_ = grids.back().ticks.timeout_max() < kCoarsePeriod;
  }

  /// Nothing if it stays out. A method that is not named here starts at once.
  [[nodiscard]] std::optional<double> delay_of(MethodId id) const {
    if (id == MethodId::timer_vectors) return sweep_delay();
    if (id == MethodId::dense_horizon) return dense_delay();
    if (quick_sweep_) return kQuickSweepHeadStart;
    if (id == MethodId::boolean_lasso && board_.upper()) return std::nullopt;  // there is none
    return 0;
  }

 private:
  [[nodiscard]] std::optional<double> sweep_delay() const {
    if (quick_sweep_) return 0;
    if (cells_ > kMostSweptCells) return std::nullopt;
    return reserve_;
  }

  /// Only dense time gives an exact answer where no exact grid fits. Otherwise it is a late reserve.
  [[nodiscard]] std::optional<double> dense_delay() const {
    if (quick_sweep_ || cells_ > (coarse_ ? kMostDenseCellsIfCoarse : kMostDenseCells)) return std::nullopt;
    const bool needed = !coarse_ && (board_.wants_bounds() || cells_ <= kMostCellsForQuickZ3);
    return needed ? 0 : reserve_;
  }

  const SettleBoard& board_;
  int cells_;
  double reserve_;
  bool quick_sweep_ = false, coarse_ = false;
};

std::vector<Racer> racers_for(const Inquiry& inquiry, const Budget& budget) {
  const Question& question = inquiry.question();
  std::vector<Racer> racers;
  for (const Method* method : methods_for(question, Yield::settling)) racers.push_back({method});

  // The plain explorer is far slower than the others, and runs exactly where the fast one cannot.
  const auto is = [](MethodId id) { return [id](const Racer& racer) { return racer.method->id == id; }; };
  const auto fast = std::ranges::find_if(racers, is(MethodId::timer_vectors));
  if (fast == racers.end()) return racers;
  if (!fast->method->premise.holds(question)) return {*std::ranges::find_if(racers, is(MethodId::explicit_signals))};
  std::erase_if(racers, is(MethodId::explicit_signals));
  if (question.engine != EngineChoice::automatic) return racers;

  const Handicap handicap(inquiry.board(), budget);
  std::vector<Racer> starters;
  for (const Racer& racer : racers) {
    if (const auto delay = handicap.delay_of(racer.method->id)) starters.push_back({racer.method, *delay});
  }
  std::ranges::stable_sort(starters, {}, &Racer::delay);
  return starters;
}

class Race {
 public:
  Race(Inquiry& inquiry, const Budget& budget)
      : inquiry_(inquiry), racers_(racers_for(inquiry, budget)), shared_(budget.slice(budget.seconds_left())) {}

  /// Returns the reasons of those that gave up.
  std::set<std::string> run() {
    parallel_for(racers_.size(), static_cast<int>(racers_.size()), [&](std::size_t place) {
      wait_for_start(place);
      try {
        finish(run_racer(*racers_[place].method));
      } catch (...) {
        shared_.cancel();
        finish("");
        throw;
      }
    });
    return reasons_;
  }

 private:
  void wait_for_start(std::size_t place) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::duration<double>(racers_[place].delay),
                      [&] { return finished_ >= place || shared_.expired(); });
  }

  std::string run_racer(const Method& method) {
    if (inquiry_.board().answered()) return "";
    std::string reason = attempt([&] { shared_.check(); });
    if (reason.empty()) reason = run_method(method, inquiry_, shared_);
    if (inquiry_.board().answered()) shared_.cancel();
    return reason;
  }

  void finish(const std::string& reason) {
    const std::scoped_lock lock(mutex_);
    if (!reason.empty()) reasons_.insert(reason);
    ++finished_;
    changed_.notify_all();
  }

  Inquiry& inquiry_;
  std::vector<Racer> racers_;
  Budget shared_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t finished_ = 0;
  std::set<std::string> reasons_;
};

}  // namespace

std::string race_for_settling(Inquiry& inquiry, const Budget& budget) {
  const std::set<std::string> reasons = Race(inquiry, budget).run();
  if (inquiry.board().answered()) return "";
  if (std::string spent = attempt([&] { budget.check(); }); !spent.empty()) return spent;
  return joined({reasons.begin(), reasons.end()}, "; ");
}

}  // namespace mepcheck
