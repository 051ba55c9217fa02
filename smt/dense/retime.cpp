#include "mepcheck/smt/dense/retime.hpp"

#include "mepcheck/model/grid.hpp"
#include "mepcheck/smt/dense/prover.hpp"
#include "mepcheck/smt/dense/schedule.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kFewTriggers = 60;
constexpr std::size_t kMostTriggersToUntie = 120;  // with Z3, whose freer choices seldom pay beyond this
constexpr std::size_t kMostTriggers = 1500;        // beyond this, Z3 takes minutes
constexpr int kLeastRoomIsOneIn = 1000;            // of a delay

class Retiming {
 public:
  Retiming(Prover& prover, const Schedule& schedule)
      : prover_(prover), length_(prover.fresh_real()), margin_(prover.fresh_real()), unknowns_{prover.real(0)} {
    for (std::size_t count = schedule.rough_times().unknowns.size(); unknowns_.size() < count;)
      unknowns_.push_back(prover.fresh_real());
    for (const Schedule::Choice& choice : schedule.choices()) {
      Formulas ways;
      for (const Schedule::Way& way : choice) ways.push_back(holds(way));
      rules_.push_back(prover.any(ways));
    }
  }

  /// A margin that is a large part of `step` gives rounder numbers than the solver's own small one.
  std::optional<Schedule::Solution> solve(Ties ties, const std::optional<Time>& step) {
    rules_.push_back(ties == Ties::allowed ? margin_ == 0 : margin_ > 0);
    const std::optional<z3::model> model = prover_.solve(rules_);
    if (!model) return std::nullopt;
    for (const int parts : {1, 2, 4, 8}) {
      if (ties == Ties::allowed || !step) break;
      if (const auto rounder = prover_.solve({prover_.all(rules_), margin_ == prover_.real(*step / parts)}))
        return solution(*rounder);
    }
    return solution(*model);
  }

 private:
  [[nodiscard]] z3::expr term(const Schedule::Point& point) const {
    return point.laps == 0 ? unknowns_[point.unknown] : unknowns_[point.unknown] + length_ * point.laps;
  }

  z3::expr holds(const Schedule::Way& way) {
    Formulas orders;
    for (const auto& [early, late, by, room] : way) {
      const z3::expr least = term(early) + prover_.real(by);
      if (room == Schedule::Room::some) {
        orders.push_back(term(late) > least);
      } else {
        orders.push_back(term(late) >= (room == Schedule::Room::margin ? least + margin_ : least));
      }
    }
    return prover_.all(orders);
  }

  [[nodiscard]] Schedule::Solution solution(const z3::model& model) const {
    Schedule::Solution found{{}, value_of(model, length_)};
    found.unknowns.reserve(unknowns_.size());
    for (const z3::expr& unknown : unknowns_) found.unknowns.push_back(value_of(model, unknown));
    return found;
  }

  Prover& prover_;
  z3::expr length_, margin_;
  Formulas unknowns_, rules_;
};

std::optional<Schedule::Solution> stretched(const Schedule& schedule, const Bounds& b, Ties ties,
                                            const Budget& budget) {
  const Time scale = b.d > 0 ? b.d : b.excited_min;
  const Time least_room = scale / kLeastRoomIsOneIn;
  if (ties == Ties::allowed) return stretch(schedule, 0, least_room, budget);
  for (const Time& margin : {Time(scale / 4), Time(scale / 20), least_room}) {
    if (auto solution = stretch(schedule, margin, margin, budget)) return solution;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Run> retime(const System& system, const History& skeleton, Ties ties, const Budget& budget,
                          const Time& outlast) {
  const std::size_t triggers = skeleton.loop ? skeleton.per_lap : skeleton.triggers.size();
  const bool few = triggers <= kFewTriggers;
  const Bounds bounds = system.timing.bounds();
  const Schedule schedule(system, skeleton, outlast, few);
  std::optional<Schedule::Solution> solution = few ? std::nullopt : stretched(schedule, bounds, ties, budget);
  if (!solution && triggers <= (ties == Ties::allowed ? kMostTriggers : kMostTriggersToUntie)) {
    solution = with_prover(budget, [&](Prover& prover) {
      return Retiming(prover, schedule).solve(ties, few ? std::optional(exact_unit(bounds)) : std::nullopt);
    });
  }
  return solution ? std::optional(schedule.run(*solution)) : std::nullopt;
}

}  // namespace mepcheck
