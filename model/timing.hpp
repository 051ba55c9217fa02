#pragma once

#include <string>

#include "mepcheck/model/time.hpp"

namespace mepcheck {

/// The intervals in which the adversary chooses. They are all that the rules know of the five timing numbers.
/// `N` is an exact time, a number of ticks, or a solver's symbolic real.
template <class N>
struct BasicBounds {
  N dmin, d;
  N excited_min, excited_max;    ///< E⁻ and E⁺
  N restored_min, restored_max;  ///< from a cell's restoration to its timeout

  /// The earliest that a cell times out after its trigger: τ1, or up to a tick less on a free-running counter.
  [[nodiscard]] N timeout_min() const { return excited_min + restored_min; }
  /// τ2/(1−ρ): the latest.
  [[nodiscard]] N timeout_max() const { return excited_max + restored_max; }
};
using Bounds = BasicBounds<Time>;

struct Timing {
  Time d, dmin;
  Rational rho;
  Time tau0, tau1;
  bool seconds = false;  ///< the user gave units
  /// The period of a timer that counts, on the cell's own clock. Zero stands for an ideal timer.
  Time tick;
  /// A trigger restarts that timer. Otherwise it is a free-running counter.
  bool restarts = false;
  /// How much shorter each phase may be besides, on the cell's own clock. Only the bounds of a contract have any.
  Time excited_slack, restored_slack;

  [[nodiscard]] Time tau2() const { return tau1 * (1 + rho); }
  /// How much of τ0 an excited phase can lose. A trigger may come anywhere within a tick of a free-running counter, so
  /// the first step may follow at once. The phase still ends on a step, so the restored phase loses nothing.
  [[nodiscard]] Time shortfall() const { return restarts ? excited_slack : Time(tick + excited_slack); }
  /// The least and most real time that passes while a clock advances by `local`.
  [[nodiscard]] Time fastest(const Time& local) const { return local / (1 + rho); }
  [[nodiscard]] Time slowest(const Time& local) const { return local / (1 - rho); }
  [[nodiscard]] Bounds bounds() const;
  [[nodiscard]] std::string show(const Time& time) const { return readable(time, seconds); }
  [[nodiscard]] Timing scaled(const Rational& factor) const;
  bool operator==(const Timing&) const = default;
};

/// Refuses delays and drift that make no sense, naming the cause.
void validate_network(const Timing& timing);
/// The same, and the thresholds too.
void validate(const Timing& timing);
/// Whether `validate` would pass it.
bool is_valid(const Timing& timing);
/// Refuses a threshold that the timer cannot count to, and names its neighbours that it can.
void require_whole_ticks(const std::string& name, const Time& threshold, const Timing& timing);

/// τ0 > (1+ρ)(L+1)d and τ1 > 3τ0/(1−ρ), where `longest_path` is L.
template <class N>
auto meets_paper_constraint(const BasicBounds<N>& b, int longest_path) {
  return b.excited_min > b.d * (longest_path + 1) && b.timeout_min() > b.excited_max * 3;
}

/// `timing` with the thresholds of the paper's simulations, rounded up to whole ticks if it has a tick.
Timing with_paper_recipe(Timing timing, int longest_path);

/// `--d 1 --tau0 6 --tau1 19`
std::string as_flags(const Timing& timing);

}  // namespace mepcheck
