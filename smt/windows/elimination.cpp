// Proves convergence by eliminating timeouts.
//
// Call a cell *due* at an instant if it has not triggered for as long as the earliest timeout takes. Any stretch of an
// unquiet run is a window of the slot encoding. So if no window ends with the cell due, then in every run the cell is
// not due from one window's length on, for as long as the run stays unquiet. It does not time out there either.
//
// That fact holds *throughout* any window that starts later still, so the next question may assume it at every slot.
// What that question proves then holds from one more window's length on. An automorphism maps runs onto runs, so one
// question does for a whole orbit, as long as all that it assumes is about whole orbits too.
//
// Once no cell times out, the waves that are under way die, if chains of signals end. If that is not known, a last
// question asks whether any window is left at all. The settle bound is thus a sum of windows.
//
// On a rounded grid the facts are about real runs, and each window is rounded by itself. So the allowance for drift
// has to cover only one window, not their sum. On an exact grid they are about the runs on that grid. Those are real
// runs, and every real run has one that is unquiet for as long. So where there is such a grid, the whole proof is about
// its runs, and a fact from any scale holds of them.
#include <algorithm>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include "mepcheck/smt/windows/ledger.hpp"
#include "mepcheck/smt/windows/slot_engine.hpp"

namespace mepcheck {
namespace {

constexpr int kMostPeriodsOnLooseScale = 2;
constexpr int kMostPeriodsInWindow = 6;
constexpr int kWindowGrowth = 6;  // each window is longer by this share, and by a slot at least
constexpr int kMostWorkers = 8;   // more would only ask about orbits that are not ripe yet
constexpr std::size_t kMostKeptSolvers = 3;
constexpr std::chrono::milliseconds kIdleWait{5};

struct WindowPlan {
  const Scale* scale;
  Time length;
};

/// From short to long on each scale, as far as a refutation there is a proof.
std::vector<WindowPlan> window_plans(const System& system, const Acyclicity& acyclicity,
                                     const std::vector<Scale>& scales) {
  std::vector<WindowPlan> plans;
  for (const Scale& scale : scales) {
    const TriggerBounds& b = scale.bounds;
    const bool is_tight =
        scale.kind != Scale::Kind::rounded || b.excited_min == b.excited_max || &scale == &scales.back();
    const Time longest =
        b.timeout_max * (is_tight ? kMostPeriodsInWindow : kMostPeriodsOnLooseScale) + 2 * b.excited_max;
    for (Rational slots = ceil_of(b.timeout_min / b.excited_min) + 1; slots * b.excited_min <= longest;
         slots += std::max<Rational>(1, floor_of(slots / kWindowGrowth))) {
      const Time length = slots * b.excited_min;
      if (!window_fits(system.graph, acyclicity.clauses(), scale, length) || !transfers(system, scale, length)) break;
      plans.push_back({&scale, length});
    }
  }
  return plans;
}

/// A window in a solver, with the facts that it has been given.
class LoadedWindow {
 public:
  LoadedWindow(const System& system, const Acyclicity& acyclicity, const WindowPlan& plan, const SolverMaker& make,
               const Budget& budget)
      : plan_(plan),
        real_(system.timing.bounds()),
        window_(system.graph, acyclicity, plan.scale->bounds, plan.length, budget),
        solver_(make(window_.formula())) {
    invariant(transfers(system, *plan.scale, plan.length), "a window is refuted only where that is a proof");
  }

  void catch_up(const Ledger& ledger) {
    const Scale& scale = *plan_.scale;
    for (const Ledger::Fact& fact : ledger.facts(facts_seen_)) {
      ++facts_seen_;
      if (fact.gap > scale.bounds.early_gap * scale.unit) continue;  // a later scale has proved less than this assumes
      for (const CellId cell : fact.cells) solver_->require(window_.never_due(cell));
      facts_hold_since_ = std::max(facts_hold_since_, fact.since);
    }
  }

  std::optional<bool> can_be_due(CellId cell, int conflicts) {
    return solver_->solve(window_.due_at_end(cell), conflicts);
  }
  std::optional<bool> is_possible(int conflicts) { return solver_->solve(kTrue, conflicts); }

  /// The earliest that such a window can end, if the facts are to hold all through it.
  [[nodiscard]] Time earliest_end() const { return facts_hold_since_ + plan_.scale->span(plan_.length); }
  [[nodiscard]] Time gap() const { return proved_gap(real_, *plan_.scale); }

 private:
  const WindowPlan& plan_;
  Bounds real_;
  SlotWindow window_;
  std::unique_ptr<DifferenceSolver> solver_;
  std::size_t facts_seen_ = 0;
  Time facts_hold_since_;
};

class Elimination {
 public:
  Elimination(SettleBoard& board, const SlotSolving& solving, const Acyclicity& acyclicity,
              std::vector<WindowPlan> plans, const Budget& budget)
      : board_(board),
        system_(board.system()),
        solving_(solving),
        budget_(budget.slice(budget.seconds_left())),
        acyclicity_(acyclicity),
        plans_(std::move(plans)),
        ledger_(orbits_from_middle(system_.graph, budget), plans_.size()) {}

  void run() {
    board_.post_progress(ledger_.progress(0));
    const std::string reason = run_workers();
    board_.post_progress(ledger_.progress(budget_.seconds_spent()));
    if (!ledger_.is_complete())
      throw GaveUp(ledger_.is_over() ? "some timeouts cannot be ruled out in any window that fits" : reason);
    conclude();
  }

 private:
  /// The first worker to end stops the others. Returns why it ended.
  std::string run_workers() {
    const Budget workers = budget_.slice(budget_.seconds_left());
    const int count = std::min(budget_.threads(), kMostWorkers);
    std::once_flag first;
    std::string reason;
    parallel_for(count, count, [&](std::size_t worker) {
      try {
        const std::string stopped = attempt([&] { work(static_cast<int>(worker), workers); });
        std::call_once(first, [&] { reason = stopped; });
      } catch (...) {
        workers.cancel();
        throw;
      }
      workers.cancel();
    });
    return reason;
  }

  void work(int worker, const Budget& budget) {
    solving_.with_solvers(budget, [&](const SolverMaker& make) {
      std::map<std::size_t, LoadedWindow> loaded;
      while (!ledger_.is_over()) {
        const bool has_core = worker + board_.hunting_cores() < std::max(budget.threads(), 2);
        const std::optional<Ledger::Task> task = has_core ? ledger_.next_task() : std::nullopt;
        if (!task) {
          rest(budget);
          continue;
        }
        if (!loaded.contains(task->window) && loaded.size() == kMostKeptSolvers)
          loaded.erase(task->window > loaded.begin()->first ? loaded.begin() : std::prev(loaded.end()));
        const auto entry = loaded.try_emplace(task->window, system_, acyclicity_, plans_[task->window], make, budget);
        carry_out(*task, entry.first->second);
      }
    });
  }

  static void rest(const Budget& budget) {
    std::this_thread::sleep_for(kIdleWait);
    budget.check();
  }

  void carry_out(const Ledger::Task& task, LoadedWindow& window) {
    window.catch_up(ledger_);
    const std::optional<bool> due = window.can_be_due(task.cell, task.conflicts);
    if (!due) {
      ledger_.undecided(task);
    } else if (*due) {
      ledger_.can_time_out(task);
    } else {
      ledger_.ruled_out(task, window.earliest_end(), window.gap(), budget_.seconds_spent());
    }
    const ProofProgress progress = ledger_.progress(budget_.seconds_spent());
    board_.post_progress(progress);
    budget_.progress(fmt::format("{}: the timeouts of {} of {} cells are ruled out", solving_.engine,
                                 progress.ruled_out, progress.cells));
  }

  void conclude() {
    const std::optional<Time> wave = board_.wave_length();
    if (!wave) return refute_waves_without_timeouts();
    const std::vector<Ledger::Fact> facts = ledger_.facts();
    board_.post_upper(std::ranges::max(facts, {}, &Ledger::Fact::since).since + *wave, solving_.engine);
  }

  void refute_waves_without_timeouts() {
    solving_.with_solvers(budget_, [&](const SolverMaker& make) {
      for (const WindowPlan& plan : plans_) {
        LoadedWindow window(system_, acyclicity_, plan, make, budget_);
        window.catch_up(ledger_);
        if (window.is_possible(kUnlimitedConflicts).value_or(true)) continue;
        board_.post_upper(window.earliest_end(), solving_.engine);
        return;
      }
      throw GaveUp("waves can go on without a timeout for as long as any window that fits");
    });
  }

  SettleBoard& board_;
  const System& system_;
  const SlotSolving& solving_;
  Budget budget_;
  const Acyclicity& acyclicity_;
  std::vector<WindowPlan> plans_;
  Ledger ledger_;
};

}  // namespace

void eliminate_timeouts(SettleBoard& board, const SlotSolving& solving, const Budget& budget) {
  const System& system = board.system();
  const std::optional<Acyclicity> acyclicity = acyclicity_for(system.graph, solving);
  std::vector<WindowPlan> plans;
  if (acyclicity) plans = window_plans(system, *acyclicity, solving.scales);
  if (!acyclicity || plans.empty()) {
    board.post_progress({.cells = system.graph.size(), .stuck = true, .fits = false});
    throw GaveUp(kTooLargeForSlots);
  }
  Elimination(board, solving, *acyclicity, std::move(plans), budget).run();
  if (!board.answered()) throw GaveUp("ruling out timeouts gives only a loose bound on the settle time");
}

}  // namespace mepcheck
