#include "mepcheck/smt/firmware/invariant.hpp"

#include <algorithm>

namespace mepcheck::firmware {

Invariant::Invariant(SymbolicCell& cell, const Course& course) : cell_(cell) {
  const std::vector<Measure> measures = measures_of(cell.machine(), &Variable::matters);
  for (std::size_t span = 0; span < course.stages.size(); ++span) {
    const Stage& stage = course.stages[span];
    spans_.push_back(
        {stage.from, span + 1 < course.stages.size() ? course.stages[span + 1].from : course.timeout.value()});
    for (const Measure& measure : measures) {
      const Bits slope = measure.of(stage.slopes, 1);
      guesses_.push_back({span, measure, measure.of(stage.board.state(), stage.board.now()) - slope * stage.from, slope,
                          mask_of(measure.width)});
    }
  }
}

z3::expr Invariant::within(std::size_t span, const z3::expr& elapsed) const {
  return z3::uge(elapsed, cell_.constant(spans_[span].from, kElapsedBits)) &&
         z3::ult(elapsed, cell_.constant(spans_[span].to, kElapsedBits));
}

z3::expr Invariant::expected(const Guess& guess, const Symbols& cell, const z3::expr& elapsed) const {
  const unsigned width = guess.measure.width;
  const z3::expr measure =
      cell_.constant(guess.at_zero, width) + cell_.constant(guess.slope, width) * resized(elapsed, width);
  return (measure + resized(cell.state[guess.measure.variable], width) - SymbolicCell::value(guess.measure, cell))
      .simplify();
}

/// The variable stands alone on one side, so that the solver can simply put the other side in its place.
z3::expr Invariant::equation(const Guess& guess, const Symbols& cell, const z3::expr& elapsed) const {
  const unsigned width = guess.measure.width;
  const z3::expr own = resized(cell.state[guess.measure.variable], width);
  if (guess.bits == mask_of(width)) return own == expected(guess, cell, elapsed);
  return ((own ^ expected(guess, cell, elapsed)) & cell_.constant(guess.bits, width)) == 0;
}

Formulas Invariant::holds(std::size_t span, const Symbols& cell, const z3::expr& elapsed) const {
  Formulas formulas{within(span, elapsed)};
  for (const Guess& guess : guesses_) {
    if (guess.span == span) formulas.push_back(equation(guess, cell, elapsed));
  }
  return formulas;
}

bool Invariant::drop_broken(const Transition& transition, std::size_t span) {
  for (bool dropped = false;; dropped = true) {
    Formulas kept = holds(span, transition.after, transition.elapsed);
    Formulas asked = transition.premises;
    asked.push_back(kept.front());
    asked.push_back(!cell_.prover().all(kept));
    const std::optional<z3::model> model = cell_.solve(asked);
    if (!model) return dropped;
    bool weakened = false;
    for (Guess& guess : guesses_) {
      if (guess.span != span) continue;
      const z3::expr own = resized(transition.after.state[guess.measure.variable], guess.measure.width);
      const Bits wrong = guess.bits & bits_in(*model, own ^ expected(guess, transition.after, transition.elapsed));
      const bool may_be_flags = guess.measure.less == Measure::kNothing && guess.slope == 0;
      if (wrong != 0) guess.bits = may_be_flags ? guess.bits & ~wrong : 0;
      weakened = weakened || wrong != 0;
    }
    invariant(weakened, "a model that breaks the guesses breaks one of them");
    std::erase_if(guesses_, [](const Guess& guess) { return guess.bits == 0; });
  }
}

bool Invariant::drop_after_events(std::size_t span) {
  const Symbols before = cell_.any_state();
  const z3::expr elapsed = cell_.fresh(kElapsedBits);
  const auto from_here = [&](const z3::expr& condition) {
    Formulas premises = holds(span, before, elapsed);
    premises.push_back(condition);
    return premises;
  };
  const Symbols stepped{before.state, before.now + 1};
  const z3::expr rings = before.state[Machine::kAlarm] == stepped.now;
  const SymbolicEffect alarm = cell_.call(Call::kAlarm, stepped, cell_.any_port());
  const SymbolicEffect signal = cell_.call(Call::kSignal, before, cell_.any_port());

  bool dropped = drop_broken({from_here(!signal.triggers), signal.after, elapsed}, span);
  // One step leads no further than the next span.
  for (std::size_t next = span; next < std::min(span + 2, spans_.size()); ++next) {
    dropped = drop_broken({from_here(!rings), stepped, elapsed + 1}, next) || dropped;
    dropped = drop_broken({from_here(rings && !alarm.triggers), alarm.after, elapsed + 1}, next) || dropped;
  }
  return dropped;
}

void Invariant::make_inductive(const std::vector<Transition>& entries) {
  for (const Transition& entry : entries) drop_broken(entry, 0);
  // A span's guesses rest only on its own and on those of the span before.
  for (std::size_t span = 0; span < spans_.size(); ++span) {
    while (drop_after_events(span)) cell_.prover().budget().check();
  }
}

}  // namespace mepcheck::firmware
