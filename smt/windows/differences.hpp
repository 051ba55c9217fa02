// Clauses over Booleans, some of which bound the difference of two times. This is only a formula: CaDiCaL takes it on a
// grid, and Z3 in dense time.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "mepcheck/model/time.hpp"
#include "mepcheck/smt/boolean/cnf.hpp"

namespace mepcheck {

class Differences {
 public:
  using InstantId = int;
  /// If `exists`, a time from `from` up to `until`, which it can reach only if the range is `closed`.
  struct Instant {
    Literal exists;
    Time from, until;
    bool closed = false;
  };
  /// If `guard`, both instants exist, and `later` − `earlier` is at most `most`, or `strictly` below it.
  struct Bound {
    Literal guard;
    InstantId later, earlier;
    Time most;
    bool strictly;
  };

  Literal fresh() { return ++booleans_; }
  void add(std::vector<Literal> clause);
  InstantId instant(Instant range);
  InstantId fixed(const Time& time) { return instant({kTrue, time, time, true}); }
  /// The guard of such a bound. It implies the bound, but does not follow from it, so no clause may negate it.
  Literal within(InstantId later, InstantId earlier, const Time& most, bool strictly = false);
  /// A literal that implies both, likewise.
  Literal both(Literal a, Literal b);

  [[nodiscard]] int booleans() const { return booleans_; }
  [[nodiscard]] const std::vector<std::vector<Literal>>& clauses() const { return clauses_; }
  [[nodiscard]] const std::vector<Instant>& instants() const { return instants_; }
  [[nodiscard]] const std::vector<Bound>& bounds() const { return bounds_; }

 private:
  int booleans_ = kTrue;
  std::vector<std::vector<Literal>> clauses_;
  std::vector<Instant> instants_;
  std::vector<Bound> bounds_;
  std::map<std::tuple<InstantId, InstantId, Time, bool>, Literal> guards_;
};

}  // namespace mepcheck
