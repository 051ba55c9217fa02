// What engines report. They all answer the same two questions: when do runs settle, and what are the rounds like?
// Each takes a budget, and throws `GaveUp` with a reason if it can do no more.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "mepcheck/counterexamples/replay.hpp"

namespace mepcheck {

struct SettleFindings {
  Time lower;
  std::optional<Time> upper;
  /// If known, the most time from a timeout to the last restoration that follows from it.
  std::optional<Time> wave_length;
  std::string prover;                   ///< the engine behind `upper`
  std::optional<Counterexample> lasso;  ///< a run that is never quiet
  std::optional<Trace> longest;         ///< a replayed run that is not quiet before `longest_until`
  Time longest_until;
  std::string finder;  ///< the engine behind `lasso` or `longest`
};

/// The settle question, and a board on which engines post what they learn while they race. Thread-safe.
class SettleBoard {
 public:
  /// The question is answered once convergence is decided, and so is whether every run is quiet by each of `limits`.
  SettleBoard(const System& system, CellChoice cell, bool exact, std::vector<Time> limits);

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] const CellChoice& cell() const { return cell_; }

  /// Every run is quiet by `time`.
  void post_upper(const Time& time, const std::string& engine);
  void post_wave_length(const Time& time);
  /// Some run is not quiet before `time`.
  void post_lower(const Time& time);
  /// Replays a run that should stay unquiet for long or for ever. False if it is impossible, or its loop is quiet.
  bool post_run(Trace trace, const std::string& engine);
  bool post_run(Run run, const std::string& engine) { return post_run(Trace{system_, {}, std::move(run)}, engine); }

  [[nodiscard]] bool answered() const;
  /// Whether a proof of convergence alone would leave the question open.
  [[nodiscard]] bool wants_bounds() const { return exact_ || !limits_.empty(); }
  /// The largest undecided limit that a run lasting to `reach` would break.
  [[nodiscard]] std::optional<Time> limit_below(const Time& reach) const;
  /// A copy of everything, the runs included.
  [[nodiscard]] SettleFindings findings() const;
  [[nodiscard]] Time lower() const;
  [[nodiscard]] std::optional<Time> upper() const;
  [[nodiscard]] std::optional<Time> wave_length() const;

 private:
  [[nodiscard]] bool undecided(const Time& limit) const;
  void check_agreement() const;

  const System& system_;
  CellChoice cell_;
  bool exact_;
  std::vector<Time> limits_;
  mutable std::mutex mutex_;
  SettleFindings found_;
};

/// What is asked about the rounds that follow any quiet state, beyond closure, span, gap and period.
struct RoundQuestion {
  bool link_lag = false;
  bool error_growth = false;
  bool patterns = false;
};

struct RoundFindings {
  /// Set if closure is proved: no round is worse. Measures that were not asked for mean nothing.
  std::optional<RoundMeasure<Time>> worst;
  /// Every forest of pioneers that a round can have satisfies Lemma 6.
  bool patterns_hold = false;
  /// Runs that are as bad as the engine could make them. Nothing rests on them until they are replayed.
  std::vector<Trace> suspects;
};

}  // namespace mepcheck
