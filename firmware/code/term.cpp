#include "mepcheck/firmware/code/term.hpp"

#include <algorithm>
#include <bit>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck::firmware {
namespace {

bool is_comparison(Op op) { return op == Op::eq || op == Op::ult || op == Op::slt; }

bool is_commutative(Op op) {
  return op == Op::add || op == Op::mul || op == Op::bit_and || op == Op::bit_or || op == Op::bit_xor || op == Op::eq;
}

/// On magnitudes, which keeps clear of what C++ leaves undefined.
Bits signed_division(Op op, unsigned width, Bits a, Bits b) {
  const bool a_negative = as_signed(a, width) < 0;
  const bool b_negative = as_signed(b, width) < 0;
  const std::array<Bits, 3> sizes{(a_negative ? -a : a) & mask_of(width), (b_negative ? -b : b) & mask_of(width), 0};
  const Bits size = compute(op == Op::sdiv ? Op::udiv : Op::urem, width, width, sizes);
  const bool negative = op == Op::sdiv ? a_negative != b_negative : a_negative;
  return negative ? -size : size;
}

Bits unmasked(Op op, unsigned width, const std::array<Bits, 3>& operands) {
  const auto [a, b, c] = operands;
  switch (op) {
    case Op::add:
      return a + b;
    case Op::sub:
      return a - b;
    case Op::mul:
      return a * b;
    case Op::udiv:
      return b == 0 ? ~Bits{0} : a / b;
    case Op::urem:
      return b == 0 ? a : a % b;
    case Op::sdiv:
    case Op::srem:
      return signed_division(op, width, a, b);
    case Op::shl:
      return b >= width ? 0 : a << b;
    case Op::lshr:
      return b >= width ? 0 : a >> b;
    case Op::ashr:
      return static_cast<Bits>(as_signed(a, width) >> std::min<Bits>(b, width - 1));
    case Op::bit_and:
      return a & b;
    case Op::bit_or:
      return a | b;
    case Op::bit_xor:
      return a ^ b;
    case Op::eq:
      return a == b ? 1 : 0;
    case Op::ult:
      return a < b ? 1 : 0;
    case Op::slt:
      return as_signed(a, width) < as_signed(b, width) ? 1 : 0;
    case Op::zext:
    case Op::trunc:
      return a;
    case Op::sext:
      return static_cast<Bits>(as_signed(a, width));
    case Op::select:
      return a != 0 ? b : c;
    case Op::constant:
    case Op::input:
      break;
  }
  throw InternalError("a constant or an input is no operation");
}

}  // namespace

std::size_t Node::arity() const {
  if (op == Op::constant || op == Op::input) return 0;
  if (op == Op::zext || op == Op::sext || op == Op::trunc) return 1;
  return op == Op::select ? 3 : 2;
}

Bits compute(Op op, unsigned width, unsigned operand_width, const std::array<Bits, 3>& operands) {
  return unmasked(op, operand_width, operands) & mask_of(width);
}

std::optional<Bits> Terms::known(Term term) const {
  return nodes_[term].op == Op::constant ? std::optional(nodes_[term].value) : std::nullopt;
}

Term Terms::intern(const Node& node, Bits most) {
  const auto [entry, fresh] = numbers_.try_emplace(node, static_cast<Term>(nodes_.size()));
  if (fresh) {
    nodes_.push_back(node);
    most_.push_back(std::min(most, mask_of(node.width)));
  }
  return entry->second;
}

Term Terms::constant(Bits value, unsigned width) {
  invariant(width >= 1 && width <= kWidestTerm, "a term has from 1 to 64 bits");
  return intern({Op::constant, static_cast<std::uint8_t>(width), {}, value & mask_of(width)}, value & mask_of(width));
}

Term Terms::input(unsigned width, Bits most) {
  return intern({Op::input, static_cast<std::uint8_t>(width), {}, inputs_++}, most);
}

std::optional<Term> Terms::fold_with_constant(Op op, Term a, Bits b) {
  const unsigned bits = width(a);
  const bool neutral_at_zero = op == Op::add || op == Op::sub || op == Op::bit_or || op == Op::bit_xor ||
                               op == Op::shl || op == Op::lshr || op == Op::ashr;
  if (b == 0 && neutral_at_zero) return a;
  if (b == 0 && (op == Op::mul || op == Op::bit_and)) return constant(0, bits);
  if (b == 1 && op == Op::mul) return a;
  if (b == mask_of(bits) && op == Op::bit_and) return a;
  if (b == mask_of(bits) && op == Op::bit_or) return constant(b, bits);
  if (op == Op::eq && b > most(a)) return truth(false);
  if (op == Op::ult && (b > most(a) || b == 0)) return truth(b != 0);
  const Node inner = nodes_[a];
  if (op == Op::bit_xor && inner.op == Op::bit_xor && is(inner.operands[1], b)) return inner.operands[0];
  return std::nullopt;
}

bool Terms::are_opposite(Term a, Term b) const {
  const Node& later = nodes_[std::max(a, b)];
  return later.op == Op::bit_xor && later.operands[0] == std::min(a, b) && is(later.operands[1], 1);
}

/// Where the two ways of a branch meet again, this gives them back the condition that they had before it.
std::optional<Term> Terms::fold_conditions(Op op, Term a, Term b) {
  if (op != Op::bit_and && op != Op::bit_or) return std::nullopt;
  if (are_opposite(a, b)) return truth(op == Op::bit_or);
  const Node first = nodes_[a];
  const Node second = nodes_[b];
  if (op != Op::bit_or || first.op != Op::bit_and || second.op != Op::bit_and) return std::nullopt;
  for (const std::size_t i : {0, 1}) {
    for (const std::size_t j : {0, 1}) {
      if (first.operands[i] == second.operands[j] && are_opposite(first.operands[1 - i], second.operands[1 - j]))
        return first.operands[i];
    }
  }
  return std::nullopt;
}

Bits Terms::most_of(Op op, Term a, Term b) const {
  const Bits all = mask_of(width(a));
  const Bits divisor = known(b).value_or(0);
  if (op == Op::bit_and) return std::min(most(a), most(b));
  if (op == Op::bit_or || op == Op::bit_xor) return mask_of(std::bit_width(most(a) | most(b)));
  if (op == Op::add && most(a) <= all - most(b)) return most(a) + most(b);
  if (op == Op::lshr) return divisor >= width(a) ? 0 : most(a) >> divisor;
  if (op == Op::udiv && divisor > 0) return most(a) / divisor;
  if (op == Op::urem && divisor > 0) return std::min(most(a), divisor - 1);
  return all;
}

Term Terms::binary(Op op, Term a, Term b) {
  invariant(width(a) == width(b), "the operands of an operation are equally wide");
  const unsigned bits = width(a);
  const unsigned result_bits = is_comparison(op) ? 1 : bits;
  if (known(a) && known(b)) return constant(compute(op, result_bits, bits, {*known(a), *known(b), 0}), result_bits);
  if (is_commutative(op) && (known(a) || (!known(b) && a > b))) std::swap(a, b);
  // C promotes small unsigned values to int, where the signed operations then agree with the unsigned ones.
  if (std::max(most(a), most(b)) <= mask_of(bits) / 2) {
    if (op == Op::slt) op = Op::ult;
    if (op == Op::srem) op = Op::urem;
    if (op == Op::ashr) op = Op::lshr;
  }
  if (a == b && (op == Op::bit_and || op == Op::bit_or)) return a;
  if (a == b && (op == Op::sub || op == Op::bit_xor || is_comparison(op)))
    return constant(op == Op::eq ? 1 : 0, result_bits);
  if (op == Op::ult && known(a) && *known(a) >= most(b)) return truth(false);
  if (const auto folded = known(b) ? fold_with_constant(op, a, *known(b)) : std::nullopt) return *folded;
  if (const auto folded = bits == 1 ? fold_conditions(op, a, b) : std::nullopt) return *folded;
  return intern({op, static_cast<std::uint8_t>(result_bits), {a, b}}, is_comparison(op) ? 1 : most_of(op, a, b));
}

Term Terms::resized(Term term, unsigned bits, Op op) {
  const Node node = nodes_[term];
  if (bits == node.width) return term;
  if (bits < node.width) op = Op::trunc;
  if (op == Op::sext && most(term) <= mask_of(node.width) / 2) op = Op::zext;
  if (const auto value = known(term)) return constant(compute(op, bits, node.width, {*value, 0, 0}), bits);
  if (node.op == Op::zext && op != Op::sext) return resized(node.operands[0], bits);
  // C widens a narrow counter before it adds to it. Doing without keeps its wrapping out of sight.
  const auto is_narrow = [&](Term operand) { return known(operand) || nodes_[operand].op == Op::zext; };
  if (op == Op::trunc && (node.op == Op::add || node.op == Op::sub) && is_narrow(node.operands[0]) &&
      is_narrow(node.operands[1]))
    return binary(node.op, resized(node.operands[0], bits), resized(node.operands[1], bits));
  return intern({op, static_cast<std::uint8_t>(bits), {term}}, op == Op::sext ? ~Bits{0} : most(term));
}

Term Terms::select(Term condition, Term then, Term otherwise) {
  invariant(width(condition) == 1 && width(then) == width(otherwise), "a selection has one bit and two like values");
  if (const auto holds = known(condition)) return *holds != 0 ? then : otherwise;
  if (then == otherwise) return then;
  return intern({Op::select, nodes_[then].width, {condition, then, otherwise}}, std::max(most(then), most(otherwise)));
}

std::vector<Term> Terms::cone(const std::vector<Term>& roots) const {
  std::vector<bool> needed(nodes_.size());
  for (const Term root : roots) needed[root] = true;
  std::vector<Term> terms;
  for (auto term = static_cast<Term>(nodes_.size()); term-- > 0;) {
    if (!needed[term]) continue;
    terms.push_back(term);
    for (std::size_t i = 0; i < nodes_[term].arity(); ++i) needed[nodes_[term].operands[i]] = true;
  }
  std::ranges::reverse(terms);
  return terms;
}

}  // namespace mepcheck::firmware
