// One byte often holds several flags, of which only some matter. Each rule here may name too many bits, never too few.
#include "mepcheck/firmware/code/influence.hpp"

#include <bit>

namespace mepcheck::firmware {
namespace {

/// The bits of operand `index` that can bear on the bits `wanted` of `node`.
Bits bits_behind(const Terms& terms, const Node& node, std::size_t index, Bits wanted) {
  constexpr Bits kAll = ~Bits{0};
  const std::optional<Bits> constant = node.arity() == 2 && index == 0 ? terms.known(node.operands[1]) : std::nullopt;
  const bool shifts = constant && *constant < node.width;
  switch (node.op) {
    case Op::bit_and:
      return wanted & constant.value_or(kAll);
    case Op::bit_or:
      return wanted & ~constant.value_or(0);
    case Op::bit_xor:
    case Op::zext:
    case Op::trunc:
      return wanted;
    case Op::add:  // a carry only moves up
    case Op::sub:
    case Op::mul:
      return mask_of(std::bit_width(wanted));
    case Op::shl:
      return shifts ? wanted >> constant.value() : kAll;
    case Op::lshr:
      return shifts ? wanted << constant.value() : kAll;
    case Op::select:
      return index == 0 ? kAll : wanted;
    default:
      return kAll;
  }
}

}  // namespace

void spread_to_operands(const Terms& terms, std::vector<Bits>& needed) {
  for (auto term = static_cast<Term>(needed.size()); term-- > 0;) {
    const Node& node = terms[term];
    for (std::size_t i = 0; i < node.arity() && needed[term] != 0; ++i) {
      const Term operand = node.operands[i];
      needed[operand] |= bits_behind(terms, node, i, needed[term]) & mask_of(terms.width(operand));
    }
  }
}

}  // namespace mepcheck::firmware
