// One try at a lasso. Evenly spaced waves have real times from the start, unless there is a dmin. A skeleton is any
// lasso on a coarse grid, and counts only if it can be given real times.
#pragma once

#include <memory>
#include <optional>

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/smt/boolean/lasso_targets.hpp"
#include "mepcheck/smt/boolean/tick_run.hpp"
#include "mepcheck/smt/boolean/wave_run.hpp"

namespace mepcheck {

/// What one formula asks for: waves in a `rhythm`, or else a skeleton on a `grid`.
struct LassoShape {
  const LassoTarget* target;
  const Rhythm* rhythm = nullptr;
  const Grid* grid = nullptr;
  Ticks period = 0;  ///< in waves or in ticks
  Permutation turn;
  std::size_t origins = 0;  ///< if set, only so many outposts may time out

  [[nodiscard]] double clauses() const {
    const Ticks layers = rhythm != nullptr ? period * (1 + rhythm->beats.width / 2) : period;
    return TickRun::size(target->system.graph, target->acyclicity, layers);
  }
};

class LassoAttempt {
 public:
  LassoAttempt(LassoShape shape, double odds) : shape_(std::move(shape)), weight_(shape_.clauses() * odds) {}

  /// The work that it will have had after its next turn, weighted by how unlikely it is. The least goes next.
  [[nodiscard]] double due() const { return weight_ * conflicts_; }
  [[nodiscard]] double variables() const { return cnf_ ? cnf_->variables() : 0; }
  [[nodiscard]] bool has_waves() const { return shape_.rhythm != nullptr; }

  /// Takes one turn, and posts any lasso. Returns whether it is worth coming back to.
  bool advance(SettleBoard& board, const Budget& budget);
  /// Frees the solver, and with it what that has learnt.
  void forget();

 private:
  static constexpr int kFirstConflicts = 1000;

  void encode();
  void post(SettleBoard& board, const Budget& budget) const;

  LassoShape shape_;
  double weight_;
  int conflicts_ = kFirstConflicts;
  std::unique_ptr<Cnf> cnf_;
  std::optional<WaveRun> waves_;
  std::optional<TickRun> ticks_;
};

/// Tries each rhythm without a solver. Returns whether it has posted a lasso.
bool guess_lasso(SettleBoard& board, const std::vector<Rhythm>& rhythms, const Budget& budget);

}  // namespace mepcheck
