#include "mepcheck/analysis/firmware/examination.hpp"

#include <atomic>
#include <set>

namespace mepcheck::firmware {
namespace {

Examination examine_machine(const Machine& machine, const Budget& budget) {
  Examination examination = with_prover(budget, [&](Prover& prover) {
    SymbolicCell cell(prover, machine);
    return Examination{examine_conduct(cell)};
  });
  if (examination.conduct.faulty || examination.conduct.unmodelled != nullptr) return examination;
  // Runs can be tried without this proof, so running out of time here is only one more reason that it fails.
  const std::string stopped = attempt([&] {
    examination.proof = with_prover(budget, [&](Prover& prover) {
      SymbolicCell cell(prover, machine);
      return prove_contract(cell);
    });
  });
  examination.cut_short = !stopped.empty();
  if (examination.cut_short) examination.proof.breach.what = "the proof was not finished: " + stopped;
  return examination;
}

}  // namespace

Wiring wiring_for(const Question& question) {
  return wiring_of(question.system.graph, question.whole ? *question.whole : question.system.graph);
}

std::map<std::size_t, std::shared_ptr<const Examination>> examine(const Question& question, const Budget& budget,
                                                                  CutShort cut_short) {
  const Firmware& code = *question.cell.firmware;
  std::set<std::size_t> distinct;
  for (const std::vector<CellId>& ports : wiring_for(question)) distinct.insert(ports.size());
  const std::vector<std::size_t> degrees(distinct.begin(), distinct.end());
  std::vector<std::shared_ptr<const Examination>> found(degrees.size());
  std::atomic<bool> faulty = false;
  const auto suffices = [&](const Examination& earlier) { return !earlier.cut_short || cut_short == CutShort::keep; };
  parallel_for(degrees.size(), budget.threads(), [&](std::size_t index) {
    if (faulty) return;
    budget.progress(fmt::format("proving the contract for {} ports", degrees[index]));
    const Machine& machine = code.machine(question.system.timing, degrees[index], budget);
    const auto afresh = [&] { return std::make_shared<const Examination>(examine_machine(machine, budget)); };
    found[index] = code.remembered(machine, afresh, suffices);
    if (found[index]->conduct.faulty) faulty = true;
  });
  std::map<std::size_t, std::shared_ptr<const Examination>> by_degree;
  for (std::size_t index = 0; index < degrees.size(); ++index) {
    if (found[index]) by_degree.emplace(degrees[index], found[index]);
  }
  return by_degree;
}

}  // namespace mepcheck::firmware
