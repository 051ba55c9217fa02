// An endless run made of evenly spaced waves, as clauses. Each cell has a lag in each wave that it takes part in, so
// the formula does not grow with the length of a phase. It leaves out most runs, and serves only to find lassos.
//
// It is for a timeout of a whole number of excited phases and a few delays more. Waves that start an excited phase and
// those `extra` delays apart can then keep a cell from two or more in a row, so that it starts one of its own.
#pragma once

#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/run.hpp"
#include "mepcheck/smt/boolean/cnf.hpp"

namespace mepcheck {

class WaveRun {
 public:
  /// `bounds` has no drift. A wave lasts at most `width` ticks, which must fit in an excited phase.
  WaveRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const TickBounds& bounds, Ticks waves,
          Ticks width);

  /// After a successful solve.
  [[nodiscard]] Cycle cycle(const Time& unit) const;

 private:
  struct Part {
    Literal triggers;
    std::vector<Literal> lags;  // the j-th says that the lag is above j
  };

  [[nodiscard]] const Part& part(CellId cell, Ticks wave) const;
  [[nodiscard]] Literal lags_by(const Part& part, Ticks lag) const;
  /// Unless one of `unless` holds, both trigger, and `late` lags at least `by` more than `early`.
  void add_order(const std::vector<Literal>& unless, const Part& early, const Part& late, Ticks by);
  Literal add_timeout(CellId cell, Ticks wave);
  void add_wave(Ticks wave, const Acyclicity& acyclicity);

  Cnf& cnf_;
  const Graph& graph_;
  TickBounds b_;
  Ticks waves_, width_, phases_, extra_;
  std::vector<Part> parts_;
};

}  // namespace mepcheck
