// What the workers of one proof share: the timeouts that are ruled out, and who asks what next. Thread-safe.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/graph/symmetry.hpp"

namespace mepcheck {

class Ledger {
 public:
  /// The cells of one orbit never time out from `since` on, while the run is unquiet.
  struct Fact {
    std::vector<CellId> cells;
    Time since;
    Time gap;  ///< each triggers again within less than this
  };
  struct Task {
    std::size_t orbit;
    CellId cell;         ///< which stands for the orbit
    std::size_t window;  ///< in the list of windows, which get longer and finer
    int conflicts;
    std::size_t facts;  ///< how many there were when the task was given
  };

  Ledger(Classes orbits, std::size_t windows);

  /// Nothing if there is none for now.
  std::optional<Task> next_task();
  /// The three ends of a task.
  void undecided(const Task& task);
  void can_time_out(const Task& task);
  void ruled_out(const Task& task, const Time& since, const Time& gap, double seconds);

  /// Those from the `first` on, in the order in which they were proved.
  [[nodiscard]] std::vector<Fact> facts(std::size_t first = 0) const;
  [[nodiscard]] bool is_complete() const;
  /// Whether no task will ever come again.
  [[nodiscard]] bool is_over() const;
  [[nodiscard]] ProofProgress progress(double seconds) const;

 private:
  struct Orbit {
    std::vector<CellId> cells;
    std::size_t window = 0;  // it can time out in those before
    double effort = 0;
    int workers = 0;
    bool ruled_out = false;
  };

  [[nodiscard]] bool is_open(const Orbit& orbit) const { return !orbit.ruled_out && orbit.window < windows_; }

  mutable std::mutex mutex_;
  std::vector<Orbit> orbits_;
  std::size_t windows_;
  std::vector<Fact> facts_;
  double seconds_of_gain_ = 0;
};

}  // namespace mepcheck
