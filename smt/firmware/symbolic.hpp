// The lifted code as Z3's bit-vectors. Each operation of a term has the meaning of SMT-LIB, so this is a plain copy.
#pragma once

#include <functional>
#include <vector>

#include "mepcheck/firmware/board/board.hpp"
#include "mepcheck/smt/dense/prover.hpp"

namespace mepcheck::firmware {

/// A cell at some moment.
struct Symbols {
  Formulas state;
  z3::expr now;
};

struct SymbolicEffect {
  Symbols after;
  z3::expr triggers, sends_to_all, sets_alarm;
  Formulas faults;  ///< one for each of the handler's, if they were asked for
};

/// A quantity that an invariant or a rank may speak of: a variable, or its lead on the counter or on another variable.
struct Measure {
  static constexpr std::size_t kNothing = ~std::size_t{0};
  static constexpr std::size_t kCounter = kNothing - 1;
  std::size_t variable = 0;
  std::size_t less = kNothing;
  unsigned width = 0;

  [[nodiscard]] Bits of(const State& state, Bits now) const;
};

/// Those of the variables that have `mark`.
std::vector<Measure> measures_of(const Machine& machine, const std::function<bool(const Variable&)>& mark);

class SymbolicCell {
 public:
  SymbolicCell(Prover& prover, const Machine& machine);

  [[nodiscard]] const Machine& machine() const { return machine_; }
  [[nodiscard]] Prover& prover() const { return prover_; }
  [[nodiscard]] z3::expr constant(Bits value, unsigned width) const {
    return context_.bv_val(value & mask_of(width), width);
  }
  [[nodiscard]] z3::expr truth(bool value) const { return context_.bool_val(value); }
  z3::expr fresh(unsigned width);
  Symbols any_state();
  /// It can be any port, and no other number.
  z3::expr any_port();

  /// For `kAlarm`, `before` must have the counter at the alarm. Without `everything`, statistics stay as they are.
  SymbolicEffect call(Call::Kind kind, const Symbols& before, const z3::expr& port, bool everything = false);
  /// The counter steps to the alarm, however far that is, and the handler runs.
  SymbolicEffect ring(const Symbols& before, bool everything = false);
  /// The steps until the alarm rings, less one.
  [[nodiscard]] static z3::expr wait_of(const Symbols& cell) { return cell.state[Machine::kAlarm] - cell.now - 1; }
  [[nodiscard]] static z3::expr value(const Measure& measure, const Symbols& cell);

  /// A model, or nothing if there is provably none.
  std::optional<z3::model> solve(const Formulas& formulas);
  /// The highest unsigned value of `objective`, or nothing if `formulas` cannot hold.
  std::optional<Bits> highest(const Formulas& formulas, const z3::expr& objective);

 private:
  Prover& prover_;
  z3::context& context_;
  const Machine& machine_;
  int names_ = 0;
};

/// Cut or widened with zeros.
z3::expr resized(const z3::expr& value, unsigned width);
Bits bits_in(const z3::model& model, const z3::expr& value);
bool holds_in(const z3::model& model, const z3::expr& formula);
Call call_in(const z3::model& model, Call::Kind kind, const Symbols& cell, const z3::expr& port);

}  // namespace mepcheck::firmware
