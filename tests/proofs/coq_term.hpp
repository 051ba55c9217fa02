// Numbers and conditions that compute nothing, and instead spell out in Coq what was done with them.
//
// A count is a `Term` too, since Coq reads it as a real. That is faithful because sums, differences and products of
// integers are the same among the reals. Quotients are not, so there is no division. Nor does a `Condition` convert to
// bool: a formula that branches on one does not compile, rather than print one branch alone.
#pragma once

#include <concepts>
#include <string>
#include <utility>

namespace mepcheck::coq {

struct Term {
  explicit Term(std::string coq) : text(std::move(coq)) {}
  /// Implicit, for the literals in a formula. It takes an int alone, so that no fraction is truncated.
  template <std::same_as<int> Literal>
  Term(Literal literal) : text("(" + std::to_string(literal) + ")") {}

  std::string text;
};

struct Condition {
  std::string text;
};

inline std::string infix(const std::string& left, const std::string& symbol, const std::string& right) {
  return "(" + left + " " + symbol + " " + right + ")";
}

inline Term operator+(const Term& a, const Term& b) { return Term(infix(a.text, "+", b.text)); }
inline Term operator-(const Term& a, const Term& b) { return Term(infix(a.text, "-", b.text)); }
inline Term operator*(const Term& a, const Term& b) { return Term(infix(a.text, "*", b.text)); }
inline Term max(const Term& a, const Term& b) { return Term("(Rmax " + a.text + " " + b.text + ")"); }
inline Term min(const Term& a, const Term& b) { return Term("(Rmin " + a.text + " " + b.text + ")"); }

inline Condition operator<(const Term& a, const Term& b) { return {infix(a.text, "<", b.text)}; }
inline Condition operator<=(const Term& a, const Term& b) { return {infix(a.text, "<=", b.text)}; }
inline Condition operator>(const Term& a, const Term& b) { return {infix(a.text, ">", b.text)}; }
inline Condition operator>=(const Term& a, const Term& b) { return {infix(a.text, ">=", b.text)}; }
inline Condition operator&&(const Condition& a, const Condition& b) { return {infix(a.text, "/\\", b.text)}; }
inline Condition operator||(const Condition& a, const Condition& b) { return {infix(a.text, "\\/", b.text)}; }

}  // namespace mepcheck::coq
