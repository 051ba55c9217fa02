// The theorems give a proved configuration at once. Search then tries smaller values of τ1. Safety is not monotone in
// τ1, so bisection only chooses what to try next, and the values that it skips get their turn afterwards.
#include "mepcheck/analysis/tune.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/analysis/methods/decide.hpp"
#include "mepcheck/analysis/theorems/theorem_engine.hpp"

namespace mepcheck {
namespace {

constexpr int kMostSearchedCells = 200;
constexpr Ticks kMostProbes = 4000;

Shape shape_in_time(const Graph& graph, const Budget& budget) {
  Shape quick = shape_of(graph);
  return quick.exact() || budget.seconds_left() < 1
             ? quick
             : shape_of(graph, budget.seconds_left() < 5 ? kFullEffort / 8 : kFullEffort);
}

class Tuner {
 public:
  Tuner(Question question, const Time& tick, const Budget& budget)
      : question_(std::move(question)), tick_(tick), budget_(budget) {
    result_.shape = *(question_.shape = shape_in_time(question_.system.graph, budget));
    base_ = question_.system.timing;
    base_.tau0 = base_.tau1 = 0;
    base_ = nearest_proved(base_, result_.shape, tick);
    if (question_.system.graph.size() == 1) base_.tau0 = tick;
  }

  Tuning run() {
    // The steady state is known exactly, so it confines τ2 before any search.
    const Time skew = base_.d * result_.shape.diameter.range.lower;
    Rational first = above(std::max<Time>({4 * skew, skew + base_.slowest(base_.tau0), base_.tau0}));
    Rational last = std::max(first, above(proved_timeout(base_, result_.shape)));
    std::optional<Rational> cap;
    for (const auto& [claim, limit] : question_.properties) {
      if (claim == Claim::min_gap)
        first =
            std::max(first, ceil_of((limit + base_.d * result_.shape.diameter.range.upper) * (1 + base_.rho) / tick_));
      if (claim == Claim::max_period) cap = floor_of(limit * (1 - base_.rho) / tick_);
      if (claim == Claim::max_skew && limit < skew)
        return impossible("a round can span D·d = " + base_.show(skew) + " whatever the thresholds");
      // A longer timeout often settles sooner, up to the silent window.
      if (claim == Claim::max_settle)
        last = std::max(last, above((base_.slowest(base_.tau0) + base_.d) * (result_.shape.diameter.range.upper + 1)));
    }
    last = std::max(first, cap ? std::min(last, *cap) : last);
    if (cap && *cap < first)
      return impossible("no τ2 that keeps the rounds apart is short enough for the limit on the period");
    search(first, last);
    compare_with_recipe();
    return result_;
  }

 private:
  /// The least τ2, in ticks, whose τ1 is above `time`.
  [[nodiscard]] Rational above(const Time& time) const { return floor_of(time * (1 + base_.rho) / tick_) + 1; }

  Tuning impossible(const std::string& reason) {
    result_.verdict = Status::violated;
    result_.reason = reason;
    return result_;
  }

  Status probe(const Rational& ticks, EngineChoice engine, double seconds) {
    Timing& timing = question_.system.timing = base_;
    timing.tau1 = timing.fastest(ticks * tick_);
    question_.engine = engine;
    budget_.progress("tune: trying τ1 = " + timing.show(timing.tau1));
    const Answer answer = decide(question_, budget_.slice(seconds));
    if (answer.verdict == Status::proved && (!best_ || ticks < *best_)) {
      best_ = ticks;
      result_ = {Status::proved, "", result_.shape, timing, answer};
    }
    return tried_[ticks] = answer.verdict;
  }

  void search(const Rational& first, const Rational& last) {
    probe(last, EngineChoice::theorem, budget_.seconds_left());
    const bool searchable = question_.system.graph.size() <= kMostSearchedCells;
    if (searchable && !best_) probe(last, EngineChoice::automatic, budget_.seconds_left() / 4);
    for (Rational low = first, high = last; searchable && low < high && !budget_.expired();) {
      const Rational middle = floor_of((low + high) / 2);
      const bool safe = probe(middle, EngineChoice::automatic, budget_.seconds_left() / 5) == Status::proved;
      (safe ? high : low) = safe ? middle : Rational(middle + 1);
    }
    // Downwards from the best, until the values get too hard twice running.
    int misses = 0;
    Ticks probes = 0;
    Rational ticks = best_.value_or(last) - 1;
    for (; searchable && ticks >= first && misses < 2 && ++probes < kMostProbes && !budget_.expired(); ticks -= 1) {
      if (tried_.contains(ticks) && tried_[ticks] != Status::unknown) continue;
      misses = probe(ticks, EngineChoice::automatic, budget_.seconds_left() / 3) == Status::unknown ? misses + 1 : 0;
    }
    const Rational end = best_.value_or(last + 1);
    const auto refuted = std::ranges::count_if(
        tried_, [&](const auto& entry) { return entry.first < end && entry.second == Status::violated; });
    const bool complete = refuted == end - first;
    if (best_ && !complete) result_.reason = "a smaller τ1 may be safe, but was not proved";
    if (!best_)
      result_.reason = complete ? "every τ1 that was tried with the least τ0 breaks a limit; relax one"
                                : "no configuration within the limits was proved; relax them, or raise --timeout";
  }

  void compare_with_recipe() {
    if (base_.d == 0) return;
    question_.system.timing = *(result_.recipe = with_paper_recipe(base_, result_.shape.longest_path.upper));
    const bool searchable = question_.system.graph.size() <= kMostSearchedCells;
    question_.engine = searchable ? EngineChoice::automatic : EngineChoice::theorem;
    result_.recipe_verdict = decide(question_, budget_.slice(searchable ? 3 : 0)).verdict;
  }

  Question question_;
  Time tick_;
  const Budget& budget_;
  Timing base_;
  Tuning result_;
  std::optional<Rational> best_;
  std::map<Rational, Status> tried_;
};

/// Up to `most` whole numbers of `tick`, from about `low` to about `high`.
std::vector<Time> axis(const Time& low, const Time& high, const Time& tick, int most) {
  const Time step = std::max<Rational>(1, ceil_of((high - low) / tick / (most - 1))) * tick;
  std::vector<Time> values{std::max<Time>(tick, floor_of(low / tick) * tick)};
  while (values.back() < high) values.emplace_back(values.back() + step);
  return values;
}

}  // namespace

Tuning tune(Question question, const Time& tick, const Budget& budget) {
  Tuning tuning = Tuner(std::move(question), tick, budget).run();
  tuning.tick = tick;
  return tuning;
}

SafetyMap map_safety(Question question, std::vector<Time> tau0, std::vector<Time> tau1, const Time& tick,
                     const Budget& budget) {
  const Shape shape = *(question.shape = shape_in_time(question.system.graph, budget));
  Timing top = question.system.timing;
  for (std::vector<Time>* values : {&tau0, &tau1}) {
    std::sort(values->begin(), values->end());
    values->erase(std::unique(values->begin(), values->end()), values->end());
  }
  if (tau0.empty())
    tau0 = axis(top.d * (shape.k().lower - 1), (top.d + top.d * top.rho) * (shape.longest_path.upper + 3) + 2 * tick,
                tick, 12);
  top.tau0 = std::ranges::max(tau0);
  if (tau1.empty())
    tau1 = axis(2 * std::ranges::min(tau0),
                std::max<Time>(proved_timeout(top, shape), 3 * top.slowest(top.tau0)) + 2 * tick, tick, 32);
  if (tau0.size() * tau1.size() > kMostMapPoints)
    refuse("the map has more than the limit of {} points", kMostMapPoints);
  SafetyMap map{shape, question.system.timing, std::move(tau0), std::move(tau1)};
  std::vector<std::size_t> open;
  for (const Time& second : map.tau1) {
    for (const Time& first : map.tau0) {
      const bool sensible = first > 0 && second * (1 + top.rho) > first;
      if (sensible) open.push_back(map.verdicts.size());
      map.verdicts.push_back(sensible ? std::optional(Status::unknown) : std::nullopt);
    }
  }
  // The theorems go first. Each later pass shares the time that is left among the points that are still open.
  for (int pass = 0; pass < 4 && !open.empty(); ++pass) {
    const double share =
        budget.seconds_left() * budget.threads() / static_cast<double>(open.size()) * (pass == 1 ? 0.3 : 1);
    parallel_for(open.size(), budget.threads(), [&](std::size_t index) {
      if (budget.expired()) return;
      Question point = question;
      point.system.timing.tau0 = map.tau0[open[index] % map.tau0.size()];
      point.system.timing.tau1 = map.tau1[open[index] / map.tau0.size()];
      point.engine = pass == 0 ? EngineChoice::theorem : EngineChoice::automatic;
      map.verdicts[open[index]] =
          decide(point, budget.slice(pass == 0 ? budget.seconds_left() : share).with_threads(1)).verdict;
    });
    std::erase_if(open, [&](std::size_t index) { return map.verdicts[index] != Status::unknown; });
  }
  return map;
}

}  // namespace mepcheck
