// The orbits come from the middle of the graph outwards, and each fact makes the next orbit easier. So the first orbit
// that is open gets the most effort, and each after it a fixed share of the one before. An orbit that can time out in
// one window moves on to the next. All of that is a guess about cost, and cannot change what is true.
#include "mepcheck/smt/windows/ledger.hpp"

#include <algorithm>

namespace mepcheck {
namespace {

constexpr double kFewestTaskConflicts = 1000;
constexpr double kMostTaskConflicts = 20000;  // after that many, a worker looks for the others' facts
constexpr double kEffortBeforeNextOrbit = 3;  // as a multiple of the effort on that one
constexpr double kEffortKeptAfterFact = 0.5;

}  // namespace

Ledger::Ledger(Classes orbits, std::size_t windows) : windows_(windows) {
  orbits_.reserve(orbits.size());
  for (std::vector<CellId>& cells : orbits) orbits_.push_back({std::move(cells)});
}

std::optional<Ledger::Task> Ledger::next_task() {
  const std::scoped_lock lock(mutex_);
  std::optional<std::size_t> best;
  std::pair<int, double> least;
  double weight = 1;
  for (std::size_t index = 0; index < orbits_.size(); ++index) {
    const Orbit& orbit = orbits_[index];
    // Once each open orbit has a worker, the others try the windows after that worker's.
    if (!is_open(orbit) || orbit.window + orbit.workers >= windows_) continue;
    const std::pair due(orbit.workers, (orbit.effort + kFewestTaskConflicts / 2) * weight);
    weight *= kEffortBeforeNextOrbit;
    if (best && least <= due) continue;
    best = index;
    least = due;
  }
  if (!best) return std::nullopt;
  Orbit& orbit = orbits_[*best];
  const auto conflicts = static_cast<int>(std::min(kFewestTaskConflicts + orbit.effort / 2, kMostTaskConflicts));
  return Task{*best, orbit.cells.front(), orbit.window + orbit.workers++, conflicts, facts_.size()};
}

void Ledger::undecided(const Task& task) {
  const std::scoped_lock lock(mutex_);
  Orbit& orbit = orbits_[task.orbit];
  --orbit.workers;
  orbit.effort += task.conflicts;
}

void Ledger::can_time_out(const Task& task) {
  const std::scoped_lock lock(mutex_);
  Orbit& orbit = orbits_[task.orbit];
  --orbit.workers;
  orbit.effort += task.conflicts / 2.0;
  const bool missed_a_fact = task.facts < facts_.size();
  orbit.window = std::max(orbit.window, missed_a_fact ? task.window : task.window + 1);
}

void Ledger::ruled_out(const Task& task, const Time& since, const Time& gap, double seconds) {
  const std::scoped_lock lock(mutex_);
  Orbit& done = orbits_[task.orbit];
  --done.workers;
  if (done.ruled_out) return;
  done.ruled_out = true;
  facts_.push_back({done.cells, since, gap});
  seconds_of_gain_ = seconds;
  for (Orbit& orbit : orbits_) {
    orbit.effort *= kEffortKeptAfterFact;
    // The next orbits mostly need the same window. With the new fact, it may do even where longer ones did not.
    orbit.window = orbit.window == windows_ ? task.window : std::clamp(orbit.window, task.window, task.window + 1);
  }
}

std::vector<Ledger::Fact> Ledger::facts(std::size_t first) const {
  const std::scoped_lock lock(mutex_);
  return {facts_.begin() + static_cast<std::ptrdiff_t>(first), facts_.end()};
}

bool Ledger::is_complete() const {
  const std::scoped_lock lock(mutex_);
  return facts_.size() == orbits_.size();
}

bool Ledger::is_over() const {
  const std::scoped_lock lock(mutex_);
  return facts_.size() == orbits_.size() ||
         std::ranges::none_of(orbits_, [&](const Orbit& orbit) { return is_open(orbit) || orbit.workers > 0; });
}

ProofProgress Ledger::progress(double seconds) const {
  const std::scoped_lock lock(mutex_);
  ProofProgress progress{
      .one_question = orbits_.size() == 1, .seconds = seconds, .seconds_of_gain = seconds_of_gain_, .stuck = true};
  for (const Orbit& orbit : orbits_) {
    progress.cells += static_cast<int>(orbit.cells.size());
    if (orbit.ruled_out) progress.ruled_out += static_cast<int>(orbit.cells.size());
    if (is_open(orbit)) progress.stuck = false;
  }
  return progress;
}

}  // namespace mepcheck
