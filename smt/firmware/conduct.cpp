#include "mepcheck/smt/firmware/conduct.hpp"

#include <algorithm>

namespace mepcheck::firmware {

Conduct examine_conduct(SymbolicCell& cell) {
  Conduct conduct;
  // The other handlers take the settings from mep_init, so they mean nothing unless that is free of faults.
  for (const Call::Kind kind : {Call::kInit, Call::kAlarm, Call::kSignal}) {
    const std::vector<Fault>& faults = handler_of(cell.machine(), kind).outcome.faults;
    if (faults.empty()) continue;
    Symbols before = cell.any_state();
    if (kind == Call::kAlarm) before.state[Machine::kAlarm] = before.now;
    const z3::expr port = cell.any_port();
    Formulas holds = cell.call(kind, before, port, true).faults;

    z3::expr first_is_real = cell.truth(false);
    for (std::size_t i = faults.size(); i-- > 0;)
      first_is_real = faults[i].kind == Fault::kUnmodelled ? !holds[i] && first_is_real : holds[i] || first_is_real;
    const std::optional<z3::model> any = cell.solve({cell.prover().any(holds)});
    if (!any) continue;
    if (const std::optional<z3::model> model = cell.solve({first_is_real})) {
      conduct.faulty = call_in(*model, kind, before, port);
      return conduct;
    }
    const auto first = std::ranges::find_if(holds, [&](const z3::expr& fault) { return holds_in(*any, fault); });
    if (conduct.unmodelled == nullptr) conduct.unmodelled = &faults[first - holds.begin()];
    for (const std::size_t fault : handler_of(cell.machine(), kind).watched) holds[fault] = cell.truth(false);
    conduct.can_be_run = conduct.can_be_run && kind != Call::kInit && !cell.solve({cell.prover().any(holds)});
    if (kind == Call::kInit) break;
  }
  if (conduct.unmodelled == nullptr && cell.machine().doubt) conduct.unmodelled = &*cell.machine().doubt;
  return conduct;
}

}  // namespace mepcheck::firmware
