#include "mepcheck/analysis/faults.hpp"

#include <algorithm>

#include "mepcheck/analysis/methods/decide.hpp"
#include "mepcheck/analysis/methods/portfolio.hpp"

namespace mepcheck {
namespace {

using CellSets = std::vector<std::vector<CellId>>;

/// The smallest first. At least one cell always lives.
CellSets fault_sets(const Question& question) {
  const std::vector<CellId> alive = complement(question.system.graph, question.dead);
  if (alive.empty()) refuse("every cell is dead");
  const int most = std::min(question.tolerate, static_cast<int>(alive.size()) - 1);
  double total = 1;
  double of_size = 1;
  for (int size = 1; size <= most && total <= kMostFaultSets; ++size)
    total += of_size *= static_cast<double>(alive.size() + 1 - size) / size;
  if (total > kMostFaultSets)
    refuse("tolerating {} dead cells means more than the limit of {} sets", question.tolerate, kMostFaultSets);
  CellSets sets{{}};
  for (std::size_t i = 0; i < sets.size() && std::ssize(sets[i]) < most; ++i) {
    for (const CellId cell : alive) {
      if (!sets[i].empty() && cell <= sets[i].back()) continue;
      sets.push_back(sets[i]);
      sets.back().push_back(cell);
    }
  }
  for (auto& set : sets) set.insert(set.end(), question.dead.begin(), question.dead.end());
  return sets;
}

void merge_worst(Answer& worst, const Answer& other) {
  worst.verdict = std::max(worst.verdict, other.verdict);
  for (std::size_t i = 0; i < other.rulings.size(); ++i) {
    if (other.rulings[i].status > worst.rulings[i].status) worst.rulings[i] = other.rulings[i];
  }
  worst.settle_lower = std::max(worst.settle_lower, other.settle_lower);
  worst.settle_upper =
      worst.settle_upper && other.settle_upper ? std::max(worst.settle_upper, other.settle_upper) : std::nullopt;
  if (!other.rounds) worst.rounds.reset();
  if (!worst.rounds || !other.rounds) return;
  worst.rounds->span = std::max(worst.rounds->span, other.rounds->span);
  worst.rounds->gap = std::min(worst.rounds->gap, other.rounds->gap);
  worst.rounds->period = std::max(worst.rounds->period, other.rounds->period);
}

class FaultCheck {
 public:
  FaultCheck(const Question& question, const Budget& budget)
      : question_(question), graph_(question.system.graph), budget_(budget), sets_(fault_sets(question)) {}

  Answer run() {
    // Splits are quick to find and need no timing, so they come first.
    std::size_t connected = 0;
    for (const auto& set : sets_) {
      if (budget_.expired()) break;
      if (!is_connected(survivors(set))) return split_by(set);
      ++connected;
    }
    std::optional<Answer> worst;
    std::vector<CellId> doubtful;
    for (const auto& set : sets_) {
      const std::string stopped = attempt([&] { budget_.check(); });
      // Memory can run short for a moment only, and then the loop above has left some sets out.
      if (stopped.empty() && checked_ >= connected && !is_connected(survivors(set))) return split_by(set);
      const Answer answer = stopped.empty() ? decide_without(set) : uniform(Status::unknown, stopped);
      if (answer.verdict == Status::violated) return report(answer, set, false);
      if (answer.verdict == Status::unknown && (!worst || worst->verdict == Status::proved)) doubtful = set;
      if (worst) merge_worst(*worst, answer);
      if (!worst) worst = answer;
      if (!stopped.empty()) break;
    }
    return report(worst.value(), doubtful, false);
  }

 private:
  [[nodiscard]] Graph survivors(const std::vector<CellId>& dead) const {
    return induced(graph_, complement(graph_, dead));
  }

  [[nodiscard]] Answer uniform(Status status, const std::string& reason) const {
    Answer answer{status};
    for (const Property& property : question_.properties) {
      const bool is_closure = property.subject() == Subject::closure;
      answer.rulings.push_back({property, is_closure ? status : Status::unknown, "none", reason});
    }
    return answer;
  }

  [[nodiscard]] Answer split_by(const std::vector<CellId>& dead) const {
    return report(uniform(Status::violated, "the live cells are not connected"), dead, true);
  }

  Answer decide_without(const std::vector<CellId>& dead) {
    budget_.progress(fmt::format("set {} of {}", checked_ + 1, sets_.size()));
    Question part = question_;
    part.system.graph = survivors(dead);
    part.shape.reset();
    std::vector<std::string>& pacemakers = part.cell.variant.pacemakers;
    std::size_t gone = 0;
    for (const CellId cell : dead) gone += std::erase(pacemakers, graph_.name(cell));
    const auto waiting = static_cast<double>(sets_.size() - checked_++);
    if (gone > 0 && pacemakers.empty()) return uniform(Status::violated, "no live cell may time out");
    return decide(part, budget_.slice(budget_.seconds_left() / std::min(waiting, 3.0)));
  }

  [[nodiscard]] Answer report(Answer answer, const std::vector<CellId>& dead, bool splits) const {
    answer.shape = shape_of(graph_);
    answer.faults = FaultReport{checked_, {}, splits};
    for (const CellId cell : dead) answer.faults->dead.push_back(graph_.name(cell));
    return answer;
  }

  const Question& question_;
  const Graph& graph_;
  const Budget& budget_;
  CellSets sets_;
  std::size_t checked_ = 0;
};

}  // namespace

void require_blind_ports(const Question& question) {
  if (!question.has_faults() || !question.cell.code) return;
  const Population population = question.cell.populate(question.system.graph, question.system.timing);
  for (const CellState& state : population.tables[0]->states) {
    if (state.on_alarm.ports == kAllPorts && state.on_signal.ports == kAllPorts) continue;
    refuse("{} skips some ports, and taking out dead cells would renumber them; check it without dead cells",
           printable(question.cell.describe()));
  }
}

Answer decide_with_faults(const Question& question, const Budget& budget) {
  require_blind_ports(question);
  return question.has_faults() ? FaultCheck(question, budget).run() : decide(question, budget);
}

}  // namespace mepcheck
