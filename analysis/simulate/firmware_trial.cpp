#include "mepcheck/analysis/simulate/firmware_trial.hpp"

#include "mepcheck/analysis/firmware/examination.hpp"
#include "mepcheck/analysis/firmware/scenarios.hpp"
#include "mepcheck/firmware/board/story.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

Question question_of(const Experiment& experiment) {
  Question question{experiment.system, experiment.cell};
  question.whole = experiment.whole;
  return question;
}

}  // namespace

void require_defined_behaviour(const Experiment& experiment, const Budget& budget) {
  if (!experiment.cell.firmware) return;
  for (const auto& [ports, examination] : firmware::examine(question_of(experiment), budget)) {
    if (!examination->conduct.faulty) continue;
    const firmware::Machine& machine = experiment.cell.firmware->machine(experiment.system.timing, ports);
    refuse("{}: {}; `mepcheck check` shows the state", printable(experiment.cell.describe()),
           tell_effect(machine, *examination->conduct.faulty));
  }
}

History firmware_trial(const Experiment& experiment, std::uint64_t seed, const Budget& budget, std::int64_t periods) {
  const firmware::Firmware& code = *experiment.cell.firmware;
  const firmware::ScenarioMaker maker(experiment.system, code, firmware::wiring_for(question_of(experiment)), budget);
  std::mt19937_64 random(seed);
  firmware::Scenario scenario = maker.by_chance(random, experiment.periods);
  scenario.end = experiment.system.timing.tau2() * periods;
  return perform(experiment.system, code, scenario, {.budget = &budget});
}

}  // namespace mepcheck
