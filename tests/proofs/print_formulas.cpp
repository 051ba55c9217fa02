// Prints the theorem engine's formulas as the Coq module Formulas, which proofs/Tie.v holds against the theorems. It
// runs the very templates that the engine runs, on terms instead of numbers. It needs no library, so that
// scripts/check-proofs can compile it again for each wrong formula that it tries.
#include <cstdio>
#include <string>

#include "coq_term.hpp"
#include "mepcheck/analysis/theorems/theorems.hpp"

namespace {

template <class Formula>
void define(const char* name, const char* parameters, const Formula& formula) {
  std::printf("Definition %s (b : bounds) %s :=\n  %s.\n", name, parameters, formula.text.c_str());
  std::printf("#[global] Hint Unfold %s : formulas.\n\n", name);
}

}  // namespace

int main() {
  using mepcheck::coq::Term;
  namespace theorem = mepcheck::theorem;

  const mepcheck::BasicBounds<Term> b{.dmin = Term("(dmin b)"),
                                      .d = Term("(d b)"),
                                      .excited_min = Term("(excited_min b)"),
                                      .excited_max = Term("(excited_max b)"),
                                      .restored_min = Term("(restored_min b)"),
                                      .restored_max = Term("(restored_max b)")};
  const Term diameter("D");
  const Term cycle("K");
  const Term path("L");
  const Term reach("reach");
  const Term start("begin");

  std::printf("(* Printed by tests/proofs/print_formulas.cpp. *)\nFrom Mep Require Import Model.\n\n");
  define("timeout_min", "", b.timeout_min());
  define("chains_end", "(K : R)", theorem::chains_end(b, cycle));
  define("wave_length", "(L : R)", theorem::wave_length(b, path));
  define("silent_window", "(D : R)", theorem::silent_window(b, diameter));
  define("silent_window_settle", "(D L : R)", theorem::silent_window_settle(b, diameter, path));
  define("timeouts_spaced", "(D L reach : R)", theorem::timeouts_spaced(b, diameter, path, reach));
  define("spaced_timeouts_start", "(D reach : R)", theorem::spaced_timeouts_start(b, diameter, reach));
  define("spaced_timeouts_settle", "(D L begin : R)", theorem::spaced_timeouts_settle(b, diameter, path, start));
  define("steady", "(D : R)", theorem::steady(b, diameter));
  define("steady_skew", "(D : R)", theorem::steady_skew(b, diameter));
  define("steady_gap", "(D : R)", theorem::steady_gap(b, diameter));
  define("steady_period", "", theorem::steady_period(b));
  define("longest_silence", "", theorem::longest_silence(b));
}
