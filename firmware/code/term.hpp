// Formulas over machine integers, as a graph in which equal terms are one node.
//
// The lifted code becomes such terms. Z3 reasons about them, and replay evaluates them without Z3.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace mepcheck::firmware {

using Bits = std::uint64_t;
inline constexpr unsigned kWidestTerm = 64;

/// A number of a node in `Terms`. Operands always have lower numbers than their node.
using Term = std::uint32_t;

/// As in SMT-LIB: arithmetic wraps, and division by zero and a shift by too much have a value. The code's undefined
/// behaviour is stated apart, as faults.
enum class Op : std::uint8_t {
  constant,
  input,
  add,
  sub,
  mul,
  udiv,
  sdiv,
  urem,
  srem,
  shl,
  lshr,
  ashr,
  bit_and,
  bit_or,
  bit_xor,
  eq,
  ult,
  slt,
  zext,
  sext,
  trunc,
  select,
};

struct Node {
  Op op = Op::constant;
  std::uint8_t width = 0;
  std::array<Term, 3> operands{};
  Bits value = 0;  ///< of a constant, or the number of an input

  [[nodiscard]] std::size_t arity() const;
  auto operator<=>(const Node&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
};

constexpr Bits mask_of(unsigned width) { return width >= kWidestTerm ? ~Bits{0} : (Bits{1} << width) - 1; }

constexpr std::int64_t as_signed(Bits value, unsigned width) {
  const bool negative = (value >> (width - 1) & 1U) != 0;
  return static_cast<std::int64_t>(negative ? value | ~mask_of(width) : value);
}

/// The value of an operation with a result of `width` bits. Its first operand has `operand_width`.
Bits compute(Op op, unsigned width, unsigned operand_width, const std::array<Bits, 3>& operands);

/// Builds terms, and folds what is constant. Every rule of folding keeps a term's value for all inputs.
class Terms {
 public:
  [[nodiscard]] const Node& operator[](Term term) const { return nodes_[term]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] unsigned width(Term term) const { return nodes_[term].width; }
  [[nodiscard]] std::optional<Bits> known(Term term) const;
  [[nodiscard]] bool is(Term term, Bits value) const { return known(term) == value; }
  /// No value of `term` is higher, taken as unsigned.
  [[nodiscard]] Bits most(Term term) const { return most_[term]; }

  Term constant(Bits value, unsigned width);
  Term truth(bool value) { return constant(value ? 1 : 0, 1); }
  /// A new input. Whoever gives it a value keeps that at or below `most`.
  Term input(unsigned width, Bits most = ~Bits{0});
  Term binary(Op op, Term a, Term b);
  /// `op` is `zext` or `sext`, and says how to widen.
  Term resized(Term term, unsigned width, Op op = Op::zext);
  Term select(Term condition, Term then, Term otherwise);

  Term negation(Term condition) { return binary(Op::bit_xor, condition, truth(true)); }
  Term both(Term a, Term b) { return binary(Op::bit_and, a, b); }
  Term either(Term a, Term b) { return binary(Op::bit_or, a, b); }
  Term equals(Term term, Bits value) { return binary(Op::eq, term, constant(value, width(term))); }

  /// `roots` and all that they depend on, operands first.
  [[nodiscard]] std::vector<Term> cone(const std::vector<Term>& roots) const;

 private:
  Term intern(const Node& node, Bits most);
  [[nodiscard]] bool are_opposite(Term a, Term b) const;
  std::optional<Term> fold_with_constant(Op op, Term a, Bits b);
  std::optional<Term> fold_conditions(Op op, Term a, Term b);
  [[nodiscard]] Bits most_of(Op op, Term a, Term b) const;

  std::vector<Node> nodes_;
  std::vector<Bits> most_;
  std::map<Node, Term> numbers_;
  Bits inputs_ = 0;
};

}  // namespace mepcheck::firmware
