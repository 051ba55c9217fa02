// An endless run made of evenly spaced waves, as clauses. Each cell has a lag in each wave that it takes part in, so
// the formula does not grow with the length of a phase. It leaves out most runs, and serves only to find lassos.
#pragma once

#include "mepcheck/model/graph/symmetry.hpp"
#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/run.hpp"
#include "mepcheck/smt/boolean/cnf.hpp"
#include "mepcheck/smt/boolean/rhythms.hpp"

namespace mepcheck {

class WaveRun {
 public:
  /// The run repeats after so many `waves`. With a `turn`, which is an automorphism, each cell then does what its image
  /// under the turn did before. That makes a long loop from a small formula.
  WaveRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const Beats& beats, Ticks waves,
          const Permutation& turn = {});
  /// For a timeout of a whole number of excited phases and a few ticks more. `bounds` has no drift. A wave lasts at
  /// most `width` ticks, which must fit in an excited phase.
  WaveRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const TickBounds& bounds, Ticks waves,
          Ticks width);

  /// Lets only these cells time out, and their images under the turn. A good guess at them saves most of the search.
  void start_only_at(const std::vector<CellId>& origins);

  /// After a successful solve.
  [[nodiscard]] Cycle cycle(const Rhythm& rhythm) const;
  /// The same, for a run that was made from `bounds` in ticks of `unit`.
  [[nodiscard]] Cycle cycle(const Time& unit) const;

 private:
  struct Part {
    Literal triggers;
    Literal times_out = kFalse;
    std::vector<Literal> lags;  // the j-th says that the lag is above j
  };

  [[nodiscard]] const Part& part(CellId cell, Ticks wave) const;
  [[nodiscard]] Literal lags_by(const Part& part, Ticks lag) const;
  /// Unless one of `unless` holds, both trigger, and `late` lags at least `by` more than `early`.
  void add_order(const std::vector<Literal>& unless, const Part& early, const Part& late, Ticks by);
  Literal add_timeout(CellId cell, Ticks wave);
  Literal add_blocking(const Part& sender, CellId receiver, Ticks wave);
  void add_wave(Ticks wave, const Acyclicity& acyclicity);

  Cnf& cnf_;
  const Graph& graph_;
  Beats b_;
  Ticks waves_;
  std::vector<Permutation> turns_;  // the powers of the turn
  Ticks excited_ticks_ = 0;         // if it was made from bounds
  std::vector<Part> parts_;
};

}  // namespace mepcheck
