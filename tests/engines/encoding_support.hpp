#pragma once

#include <random>

#include "mepcheck/checker/fast/fast_explorer.hpp"
#include "mepcheck/smt/boolean/cnf.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {

inline std::vector<Timing> varied_timings() {
  std::vector<Timing> timings;
  for (const auto& [dmin, d] : {std::pair(0, 0), {0, 1}, {1, 1}, {1, 2}}) {
    const int excited = d < 2 ? 4 : 6;
    for (const int restored : {2, excited, excited + 2, 2 * excited + 2}) {
      const Timing ideal{d, dmin, 0, excited, excited + restored};
      timings.push_back(ideal);
      timings.push_back(on_counter(ideal, 1));
      timings.push_back({d, dmin, fraction(1, 5), fraction(6, 5) * excited, excited + restored});
    }
  }
  return timings;
}

/// Nothing if some run never settles.
inline std::optional<Time> explored_settle_time(const System& system) {
  SettleBoard board(system, {}, true, {});
  explore_fast(board, Budget(600));
  return board.upper();
}

inline void require_every_kind(const Tally& tally) {
  for (const std::string timer : {"ideal", "drift", "counter"})
    tally.require({{timer + " never", 0.05}, {timer + " settles", 0.05}});
}

/// A solver's own solutions are all much alike. This has `check` see some in which many variables are set at random.
template <class Check>
void for_varied_solutions(Cnf& cnf, Check check, int rounds = 30) {
  const auto variables = static_cast<unsigned>(cnf.variables());
  std::mt19937 random(1);
  int solved = 0;
  for (int round = 0; round < rounds && !testing::Test::HasFailure(); ++round) {
    Literal so_far = kTrue;
    for (int choice = 0; choice < 80; ++choice) {
      const Literal more = cnf.fresh();
      const auto variable = static_cast<Literal>(1 + random() % variables);
      cnf.add({-more, so_far});
      cnf.add({-more, random() % 2 == 0 ? variable : -variable});
      if (!cnf.solve(Budget(600), more, 1000).value_or(false)) continue;
      so_far = more;
      ++solved;
      check();
    }
  }
  EXPECT_GT(solved, 10 * rounds);
}

}  // namespace mepcheck
