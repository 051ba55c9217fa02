#include "mepcheck/analysis/firmware/tune_firmware.hpp"

#include <algorithm>

#include "mepcheck/analysis/faults.hpp"

namespace mepcheck::firmware {
namespace {

constexpr double kStockTuningShare = 0.5;
/// Code often counts a tick or two differently from the stock cell.
constexpr int kMostExtraTicks = 2;

std::string objection(const Answer& answer) {
  if (answer.counterexample)
    return "it breaks " + answer.counterexample->trace().property.name() + ": " +
           answer.counterexample->violation().what;
  return std::ranges::max_element(answer.rulings, {}, &Ruling::status)->reason;
}

}  // namespace

Tuning tune_firmware(const Question& question, const TunePlan& plan, const Budget& budget) {
  Question stock = question;
  stock.cell = {};
  std::erase(stock.properties, Property{Claim::defined_behaviour});
  Tuning tuning = tune(stock, plan, budget.slice(budget.seconds_left() * kStockTuningShare));
  // What is known of the stock cell alone is no claim about the code.
  tuning.verdict = Status::unknown;
  tuning.recipe.reset();
  tuning.largest_tau0.reset();
  if (!tuning.timing) {
    tuning.reason = "for the stock cell, " + tuning.reason;
    return tuning;
  }
  const Timing least = *std::exchange(tuning.timing, std::nullopt);
  tuning.answer = {};
  std::string first_objection;
  for (int extra = 0; extra <= kMostExtraTicks; ++extra) {
    Question tried = question;
    Timing& timing = tried.system.timing = least;
    if (!plan.tau0) timing.tau0 += extra * timing.tick;
    // Each tick more of τ0 may take one more of τ2 for each link across the graph.
    if (!plan.tau2) timing.tau1 += timing.fastest(extra * (tuning.shape.diameter.range.upper + 3) * timing.tick);
    if (!is_valid(timing)) break;
    Answer answer = decide_with_faults(tried, budget.slice(budget.seconds_left() / (kMostExtraTicks + 1 - extra)));
    if (answer.verdict == Status::proved) {
      tuning.verdict = answer.verdict;
      tuning.timing = timing;
      tuning.answer = std::move(answer);
      return tuning;
    }
    if (extra == 0) first_objection = objection(answer);
  }
  tuning.reason = fmt::format("the stock cell is safe at {}, but the code is not proved there: {}", as_flags(least),
                              first_objection);
  return tuning;
}

}  // namespace mepcheck::firmware
