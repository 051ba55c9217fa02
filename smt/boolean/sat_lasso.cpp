// A lasso needs no proof, since it is replayed, so the hunt may leave runs out. It first guesses at the origins of
// waves. After that, neither the period nor the best graph is known, so many formulas take turns, with more effort each
// time.
#include <algorithm>
#include <list>
#include <mutex>
#include <thread>

#include "mepcheck/smt/boolean/lasso_odds.hpp"
#include "mepcheck/smt/boolean/sat_engine.hpp"

namespace mepcheck {
namespace {

constexpr double kMostKeptVariables = 2e5;
constexpr double kBytesForEachVariable = 5000;  // what the solver has been seen to keep, with room to spare
// The likely attempts are those whose turn comes within this multiple of the first one's.
constexpr double kLikelySpan = 8;
constexpr double kLikelySpanIfWide = 256;
constexpr Ticks kSpareDiameter = 6;  // beyond the least that a lasso needs, which makes a graph wide
constexpr int kMostHunters = 8;
// The hunt claims its cores for at least so many seconds, and for at most this share of the time.
constexpr double kFewestKeenSeconds = 0.3;
constexpr double kMostKeenShare = 0.7;
// Beside a proof that is running, the hunt rests so many times as long as it works, once it is past its likely
// attempts.
constexpr double kRestForWork = 5;
constexpr std::chrono::milliseconds kRestSlice{5};

class LassoHunt {
 public:
  LassoHunt(SettleBoard& board, std::vector<Rhythm> rhythms, const Budget& budget)
      : board_(board),
        budget_(budget.slice(budget.seconds_left())),
        targets_(lasso_targets(board.system(), board.wave_length().has_value(), budget)),
        rhythms_(std::move(rhythms)),
        grids_(skeleton_grids(board.system().timing.bounds(), !rhythms_.empty())),
        attempts_(lasso_attempts(targets_, rhythms_, grids_)) {
    int widest = 1;
    for (const LassoTarget& target : targets_) widest = std::max(widest, target.diameter);
    // On a graph this wide a lasso is likely, and a proof is not.
    const auto has_room = [&](const Rhythm& rhythm) { return widest >= 2 * rhythm.beats.ties() + kSpareDiameter; };
    const bool is_wide = std::ranges::any_of(rhythms_, has_room);
    cores_ = is_wide ? std::min(budget.threads(), kMostHunters) : 1;
    if (!attempts_.empty())
      likely_due_ = std::ranges::min_element(attempts_, {}, &LassoAttempt::due)->due() *
                    (is_wide ? kLikelySpanIfWide : kLikelySpan);
    keen_seconds_ = budget.seconds_left() * kMostKeenShare;
  }

  void run() {
    board_.post_hunting_cores(cores_);
    parallel_for(cores_, cores_, [&](std::size_t worker) {
      try {
        work(worker == 0);
      } catch (...) {
        budget_.cancel();
        throw;
      }
    });
    if (!board_.answered()) throw GaveUp("no never-settling run has a period that the Boolean encoding can hold");
  }

 private:
  /// All workers but the first stop when the likely attempts are over, unless the proof has no use for their cores.
  void work(bool first) {
    while (!board_.answered()) {
      if (!first && board_.hunting_cores() == 0 && proof_is_running()) return;
      std::list<LassoAttempt> taken = take_next();
      if (taken.empty()) return;
      const double start = budget_.seconds_spent();
      // If another worker has found a lasso, this one's search is cancelled, and that is no failure.
      bool again = false;
      const std::string stopped = attempt([&] { again = taken.front().advance(board_, budget_); });
      if (board_.answered()) return budget_.cancel();
      if (!stopped.empty()) throw GaveUp(stopped);
      if (again) put_back(taken);
      if (board_.hunting_cores() == 0) rest(kRestForWork * (budget_.seconds_spent() - start));
    }
  }

  std::list<LassoAttempt> take_next() {
    const std::scoped_lock lock(mutex_);
    std::list<LassoAttempt> taken;
    if (attempts_.empty()) return taken;
    budget_.progress(
        fmt::format("sat: looking for a run that never settles, {} formulas left to try", attempts_.size()));
    taken.splice(taken.end(), attempts_, std::ranges::min_element(attempts_, {}, &LassoAttempt::due));
    kept_variables_ -= taken.front().variables();
    const bool is_likely = taken.front().has_waves() && taken.front().due() <= likely_due_;
    if (budget_.seconds_spent() > (is_likely ? keen_seconds_ : kFewestKeenSeconds)) board_.post_hunting_cores(0);
    return taken;
  }

  void put_back(std::list<LassoAttempt>& taken) {
    const std::scoped_lock lock(mutex_);
    const double room = std::min(kMostKeptVariables, static_cast<double>(budget_.memory()) / kBytesForEachVariable);
    if (kept_variables_ + taken.front().variables() > room) taken.front().forget();
    kept_variables_ += taken.front().variables();
    attempts_.splice(attempts_.end(), taken);
  }

  [[nodiscard]] bool proof_is_running() const {
    const std::optional<ProofProgress> proof = board_.progress();
    return proof && !proof->stuck && proof->ruled_out < proof->cells;
  }

  void rest(double seconds) {
    const double until = budget_.seconds_spent() + seconds;
    while (budget_.seconds_spent() < until && proof_is_running()) {
      std::this_thread::sleep_for(kRestSlice);
      budget_.check();
    }
  }

  SettleBoard& board_;
  Budget budget_;
  std::list<LassoTarget> targets_;
  std::vector<Rhythm> rhythms_;
  std::vector<Grid> grids_;
  std::list<LassoAttempt> attempts_;
  double kept_variables_ = 0;
  std::mutex mutex_;  // for those two
  int cores_ = 1;
  double keen_seconds_ = 0, likely_due_ = 0;
};

}  // namespace

void hunt_lasso(SettleBoard& board, const Budget& budget) {
  board.post_hunting_cores(1);
  const std::string reason = attempt([&] {
    const std::vector<Rhythm> rhythms = rhythms_for(board.system().timing.bounds(), board.system().graph.size() - 1);
    if (!guess_lasso(board, rhythms, budget)) LassoHunt(board, rhythms, budget).run();
  });
  board.post_hunting_cores(0);
  if (!reason.empty()) throw GaveUp(reason);
}

}  // namespace mepcheck
