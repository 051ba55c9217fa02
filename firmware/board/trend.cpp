#include "mepcheck/firmware/board/trend.hpp"

#include <algorithm>
#include <bit>

namespace mepcheck::firmware {
namespace {

__extension__ using Wide = __int128;

/// A trend as plain integers, which it is until it wraps.
struct Line {
  Wide value, slope;
  Bits horizon;
};

Bits capped(Wide count) { return count >= Wide{kEndless} ? kEndless : static_cast<Bits>(count); }

/// The first n at which value + slope·n, which is 0 or more at n = 0, is below 0.
Bits until_negative(Wide value, Wide slope) { return slope >= 0 ? kEndless : capped(value / -slope + 1); }

Line unwrapped(const Trend& trend, unsigned width, bool is_signed) {
  const Wide least = is_signed ? -(Wide{1} << (width - 1)) : 0;
  const Wide most = least + mask_of(width);
  const Wide value = is_signed ? Wide{as_signed(trend.value, width)} : Wide{trend.value};
  const Wide slope = as_signed(trend.slope, width);
  return {value, slope, std::min(until_negative(value - least, slope), until_negative(most - value, -slope))};
}

/// For how long a < b keeps its truth.
Bits order_lasts(const Line& a, const Line& b) {
  const Bits crossing = a.value < b.value ? until_negative(b.value - a.value - 1, b.slope - a.slope)
                                          : until_negative(a.value - b.value, a.slope - b.slope);
  return std::min({a.horizon, b.horizon, crossing});
}

/// For how long a = b keeps its truth. A difference that is not 0 stays so while it keeps within 1 and the mask.
Bits equality_lasts(const Trend& a, const Trend& b, unsigned width) {
  const Line difference =
      unwrapped({(a.value - b.value) & mask_of(width), (a.slope - b.slope) & mask_of(width)}, width, false);
  if (difference.slope == 0) return kEndless;
  if (difference.value == 0) return 1;
  return std::min(difference.horizon, until_negative(difference.value - 1, difference.slope));
}

/// `a` with only the bits of `mask`, if those are its lowest bits.
Trend with_low_bits(const Trend& a, Bits mask) {
  if (mask == 0 || (mask & (mask + 1)) != 0) return {0, 0, 1};
  const Line low = unwrapped({a.value & mask, a.slope & mask}, static_cast<unsigned>(std::popcount(mask)), false);
  return {0, static_cast<Bits>(low.slope), low.horizon};
}

/// The slope of an operation of which some operand moves, and for how long that is right.
Trend motion_of(Op op, unsigned operand_width, const Trend& a, const Trend& b) {
  constexpr Trend kNotLinear{0, 0, 1};
  switch (op) {
    case Op::add:
      return {0, a.slope + b.slope};
    case Op::sub:
      return {0, a.slope - b.slope};
    case Op::mul:
      return a.slope == 0 || b.slope == 0 ? Trend{0, a.slope * b.value + b.slope * a.value} : kNotLinear;
    case Op::trunc:
      return {0, a.slope};
    case Op::zext:
    case Op::sext: {
      const Line line = unwrapped(a, operand_width, op == Op::sext);
      return {0, static_cast<Bits>(line.slope), line.horizon};
    }
    case Op::eq:
      return {0, 0, equality_lasts(a, b, operand_width)};
    case Op::ult:
    case Op::slt:
      return {0, 0,
              order_lasts(unwrapped(a, operand_width, op == Op::slt), unwrapped(b, operand_width, op == Op::slt))};
    case Op::udiv:
    case Op::urem: {
      if (b.slope != 0 || b.value == 0) return kNotLinear;
      // The quotient stays for as long as the remainder keeps below the divisor.
      const Line line = unwrapped(a, operand_width, false);
      const Wide rest = a.value % b.value;
      const Bits stays =
          std::min(until_negative(rest, line.slope), until_negative(Wide{b.value} - 1 - rest, -line.slope));
      return {0, op == Op::urem ? a.slope : 0, std::min(line.horizon, stays)};
    }
    case Op::bit_and:
      if (a.slope != 0 && b.slope != 0) return kNotLinear;
      return a.slope != 0 ? with_low_bits(a, b.value) : with_low_bits(b, a.value);
    default:
      return kNotLinear;
  }
}

/// For how long `trend` is sure to stay at `value`.
Bits stays_at(const Trend& trend, Bits value) { return trend.slope == 0 && trend.value == value ? trend.horizon : 0; }

Trend trend_of(const Terms& terms, const Node& node, const std::vector<Trend>& trends) {
  const Trend& a = trends[node.operands[0]];
  if (node.op == Op::select) {
    Trend chosen = trends[node.operands[a.value != 0 ? 1 : 2]];
    chosen.horizon = std::min(chosen.horizon, a.slope == 0 ? a.horizon : std::min<Bits>(a.horizon, 1));
    return chosen;
  }
  const Trend b = node.arity() == 2 ? trends[node.operands[1]] : Trend{};
  const unsigned operand_width = terms.width(node.operands[0]);
  const Bits value = compute(node.op, node.width, operand_width, {a.value, b.value, 0});
  if (node.op == Op::bit_and || node.op == Op::bit_or) {
    // One operand can decide these alone, whatever the other does.
    const Bits deciding = node.op == Op::bit_and ? 0 : mask_of(node.width);
    const Bits decided = std::max(stays_at(a, deciding), stays_at(b, deciding));
    if (decided > 0) return {value, 0, decided};
  }
  const Trend motion = a.slope == 0 && b.slope == 0 ? Trend{} : motion_of(node.op, operand_width, a, b);
  return {value, motion.slope & mask_of(node.width), std::min({a.horizon, b.horizon, motion.horizon})};
}

}  // namespace

void evaluate(const Terms& terms, const std::vector<Term>& order, std::vector<Trend>& trends) {
  for (const Term term : order) {
    const Node& node = terms[term];
    if (node.op == Op::input) continue;
    trends[term] = node.op == Op::constant ? Trend{node.value} : trend_of(terms, node, trends);
  }
}

}  // namespace mepcheck::firmware
