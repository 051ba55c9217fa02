// What is true of a cell at each number of ticks after a trigger, whatever signals it has rejected since.
//
// One run without signals suggests many guesses, such as "from tick 0 to 49999, last_trigger − counter is −elapsed".
// Those that some step can break are dropped, until the rest are inductive (the Houdini algorithm). So a guess is never
// trusted, and a poor one can only make the proof fail.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/firmware/board/course.hpp"
#include "mepcheck/smt/firmware/symbolic.hpp"

namespace mepcheck::firmware {

inline constexpr unsigned kElapsedBits = 34;

/// One way in which a cell gets to a state, so many ticks after its trigger.
struct Transition {
  Formulas premises;
  Symbols after;
  z3::expr elapsed;
};

class Invariant {
 public:
  /// `course` must end in a timeout.
  Invariant(SymbolicCell& cell, const Course& course);

  /// Drops guesses until the rest hold after each of `entries`, and are kept by every event that is not a trigger.
  void make_inductive(const std::vector<Transition>& entries);

  /// The tick counts in which the guesses change. `holds` is quicker to reason about within one.
  struct Span {
    Bits from, to;
  };
  [[nodiscard]] const std::vector<Span>& spans() const { return spans_; }
  /// That `elapsed` is in the span, and the invariant is true of `cell`.
  [[nodiscard]] Formulas holds(std::size_t span, const Symbols& cell, const z3::expr& elapsed) const;

 private:
  struct Guess {
    std::size_t span;
    Measure measure;
    Bits at_zero, slope;
    Bits bits;  ///< those that it speaks of: a word of flags may have some that follow no rule
  };
  [[nodiscard]] z3::expr within(std::size_t span, const z3::expr& elapsed) const;
  [[nodiscard]] z3::expr expected(const Guess& guess, const Symbols& cell, const z3::expr& elapsed) const;
  [[nodiscard]] z3::expr equation(const Guess& guess, const Symbols& cell, const z3::expr& elapsed) const;
  /// Whether it found guesses that `transition` breaks.
  bool drop_broken(const Transition& transition, std::size_t span);
  bool drop_after_events(std::size_t span);

  SymbolicCell& cell_;
  std::vector<Span> spans_;
  std::vector<Guess> guesses_;
};

}  // namespace mepcheck::firmware
