// The Z3 engine: dense time and exact rationals, for the stock rules. Its cost does not depend on how fine the times
// are.
#pragma once

#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

void prove_settling(SettleBoard& board, const Budget& budget);
/// Looks for a lasso of one common shape. It can prove nothing, so it returns only when it finds one.
void hunt_waves(SettleBoard& board, const Budget& budget);
RoundFindings prove_rounds(const System& system, const RoundQuestion& question, const Budget& budget);
/// Whether every cell's next trigger comes within τ2/(1−ρ).
bool prove_liveness(const Timing& timing, const Budget& budget);

/// SMT-LIB that is satisfiable exactly if some run is not quiet by `limit`. Needs E⁻ > d.
std::string settling_smtlib(const System& system, const Time& limit);

}  // namespace mepcheck
