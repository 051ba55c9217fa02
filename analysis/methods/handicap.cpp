// Everything here is a guess about cost. None of it can change what is true.
#include "mepcheck/analysis/methods/handicap.hpp"

#include <algorithm>
#include <functional>

#include "mepcheck/checker/fast/fast_explorer.hpp"

namespace mepcheck {
namespace {

constexpr Ticks kLongestSweptPeriod = 2048;
constexpr double kQuickSweep = 3e8;         // word operations: about a third of a second
constexpr double kQuickSweepHeadStart = 1;  // seconds
// Shares of the time.
constexpr double kReserveWaitsFor = 0.25;
constexpr double kLastResortWaitsFor = 0.85;

constexpr Ticks kCoarsePeriod = 200;        // ticks; on a finer grid the Boolean encoding slows down
constexpr int kMostDenseCells = 10;         // beyond this Z3 has never been the first
constexpr int kMostDenseCellsIfCoarse = 6;  // where the Boolean encoding is at its best
constexpr int kMostCellsForQuickZ3 = 4;
constexpr int kMostSweptCells = 8;  // beyond this the solvers are quicker to find any bound, or a lasso
constexpr int kMostSweptCellsForBounds = 12;
// A limit beyond so many periods is long for one window, and a loose bound may meet it.
constexpr int kPeriodsOfLooseLimit = 4;

struct Start {
  double delay = 0;
  std::optional<MethodId> relieves;
};

/// When each method joins the race, where the timers are the whole state.
class Handicap {
 public:
  Handicap(const SettleBoard& board, EngineChoice engine, const Budget& budget)
      : board_(board),
        automatic_(engine == EngineChoice::automatic),
        cells_(board.system().graph.size()),
        seconds_(budget.seconds_left()),
        limits_(board.open_limits()) {
    const Bounds bounds = board.system().timing.bounds();
    const bool limits_are_loose = limits_.empty() || limits_.front() > bounds.timeout_max() * kPeriodsOfLooseLimit;
    any_bound_helps_ = !board.wants_exact_time() && !board.upper() && limits_are_loose;
    const std::vector<Grid> grids = grid_ladder(bounds, kLongestSweptPeriod);
    if (grids.empty() || !grids.back().proves || !grids.back().refutes) return;
    quick_sweep_ = automatic_ && sweep_cost(board.system().graph, grids.back()) < kQuickSweep;
    coarse_ = grids.back().ticks.timeout_max() < kCoarsePeriod;
  }

  /// Nothing if it stays out.
  [[nodiscard]] std::optional<Start> start_of(MethodId id) const {
    std::optional<Start> start = start_without_sweep(id);
    if (start && quick_sweep_ && id != MethodId::timer_vectors)
      start->delay = std::max(start->delay, kQuickSweepHeadStart);
    return start;
  }

 private:
  static std::optional<Start> if_only(bool wanted, Start start = {}) {
    return wanted ? std::optional(start) : std::nullopt;
  }
  [[nodiscard]] Start reserve() const { return {seconds_ * kReserveWaitsFor}; }
  [[nodiscard]] Start last_resort() const { return {seconds_ * kLastResortWaitsFor}; }

  /// A method that is not named here starts at once.
  [[nodiscard]] std::optional<Start> start_without_sweep(MethodId id) const {
    const bool wants_only_limits = !limits_.empty() && !board_.wants_exact_time();
    switch (id) {
      case MethodId::timer_vectors:
        return sweep_start();
      case MethodId::boolean_elimination:
        return if_only(any_bound_helps_);
      case MethodId::dense_elimination:
        return if_only(any_bound_helps_ && !(automatic_ && coarse_),
                       automatic_ ? Start{seconds_, MethodId::boolean_elimination} : Start{});
      case MethodId::boolean_limits:
        return if_only(wants_only_limits,
                       any_bound_helps_ ? Start{reserve().delay, MethodId::boolean_elimination} : Start{});
      case MethodId::dense_limits:
        return if_only(wants_only_limits);
      case MethodId::boolean_horizon:
        if (any_bound_helps_)
          return Start{seconds_, wants_only_limits ? MethodId::boolean_limits : MethodId::boolean_elimination};
        return wants_only_limits && !coarse_ ? Start{reserve().delay, MethodId::boolean_limits} : Start{};
      case MethodId::boolean_lasso:
        return if_only(!board_.upper());  // or else there is none
      case MethodId::long_runs:
        return if_only(!board_.wants_bounds(), last_resort());
      case MethodId::dense_horizon:
        return dense_horizon_start();
      default:
        return Start{};
    }
  }

  [[nodiscard]] std::optional<Start> sweep_start() const {
    if (!automatic_ || quick_sweep_) return Start{};
    // The explorer gives the exact time at no extra cost, where the solvers need a question for each tick.
    if (coarse_ && !any_bound_helps_) return if_only(cells_ <= kMostSweptCellsForBounds);
    return if_only(cells_ <= kMostSweptCells, reserve());
  }

  /// Only dense time gives an exact answer where no exact grid fits. Otherwise it is a late reserve.
  [[nodiscard]] std::optional<Start> dense_horizon_start() const {
    if (!automatic_)
      return any_bound_helps_ && cells_ > kMostCellsForQuickZ3 ? Start{reserve().delay, MethodId::dense_elimination}
                                                               : Start{};
    if (quick_sweep_ || cells_ > (coarse_ ? kMostDenseCellsIfCoarse : kMostDenseCells)) return std::nullopt;
    const bool needed = !coarse_ && (board_.wants_bounds() || cells_ <= kMostCellsForQuickZ3);
    return needed ? Start{} : reserve();
  }

  const SettleBoard& board_;
  bool automatic_;
  int cells_;
  double seconds_;
  std::vector<Time> limits_;
  bool any_bound_helps_ = false, quick_sweep_ = false, coarse_ = false;
};

}  // namespace

std::vector<Racer> racers_for(const Inquiry& inquiry, const Budget& budget) {
  const Question& question = inquiry.question();
  std::vector<const Method*> methods = methods_for(question, Yield::settling);
  const auto applies = [&](const Method* method) { return method->premise.holds(question); };
  // If none applies, each must still say what it needs.
  if (std::ranges::any_of(methods, applies)) std::erase_if(methods, std::not_fn(applies));

  // The plain explorer is far slower than the others, and runs exactly where the fast one cannot.
  const auto plain = std::ranges::find(methods, MethodId::explicit_signals, &Method::id);
  if (plain != methods.end()) {
    if (std::ranges::count(methods, MethodId::timer_vectors, &Method::id) == 0) return {{*plain}};
    methods.erase(plain);
  }

  const Handicap handicap(inquiry.board(), question.engine, budget);
  std::vector<Racer> racers;
  for (const Method* method : methods) {
    if (const auto start = handicap.start_of(method->id)) racers.push_back({method, start->delay, start->relieves});
  }
  std::ranges::stable_sort(racers, {}, &Racer::delay);
  return racers;
}

}  // namespace mepcheck
