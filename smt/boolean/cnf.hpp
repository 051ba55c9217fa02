// CaDiCaL under a budget, and the gadgets that the Boolean encoding is built from.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/time.hpp"

namespace CaDiCaL {  // NOLINT(readability-identifier-naming)
class Solver;
}

namespace mepcheck {

using Literal = int;
inline constexpr Literal kTrue = 1;
inline constexpr Literal kFalse = -1;

class Cnf {
 public:
  /// The last two are for many short searches.
  enum class Aim { refute, satisfy, refute_often, satisfy_soon };
  explicit Cnf(Aim aim);
  ~Cnf();

  Literal fresh() { return ++variables_; }
  void add(const std::vector<Literal>& clause);
  /// A literal that is true exactly if `a` or `b` is.
  Literal either(Literal a, Literal b);

  /// Nothing if `conflicts` are not enough to decide. Throws `GaveUp` when the budget ends.
  std::optional<bool> solve(const Budget& budget, Literal assumed = kTrue, int conflicts = -1);
  [[nodiscard]] bool value(Literal literal) const;
  [[nodiscard]] int variables() const { return variables_; }

 private:
  std::unique_ptr<CaDiCaL::Solver> solver_;
  int variables_ = 1;
};

/// "Some literal of a sequence is true within a window of fixed length", for every position of the window. Cut into
/// blocks of that length, a window is the end of one block and the start of the next, so each costs three gates.
class Windows {
 public:
  Windows(Cnf& cnf, std::function<Literal(Ticks)> sequence, Ticks length)
      : cnf_(cnf), sequence_(std::move(sequence)), length_(length) {}
  [[nodiscard]] Ticks length() const { return length_; }
  Literal ending_at(Ticks last);

 private:
  Literal run_to(Ticks tick, Ticks edge, std::unordered_map<Ticks, Literal>& known);

  Cnf& cnf_;
  std::function<Literal(Ticks)> sequence_;
  Ticks length_;
  std::unordered_map<Ticks, Literal> heads_, tails_, whole_;
};

/// Keeps a choice of directed links free of circles, by eliminating cells one by one: a way through a cell becomes a
/// link between its neighbours, and no link may go both ways. Sparse graphs need few gates.
class Acyclicity {
 public:
  explicit Acyclicity(const Graph& graph);
  /// For each link in turn, a literal for "first cell to second" and one for the reverse.
  std::vector<Literal> choose(Cnf& cnf) const;
  /// The same, in anything that has `fresh` and `add`.
  template <class Formula>
  std::vector<Literal> choose_in(Formula& formula) const;
  [[nodiscard]] std::size_t clauses() const { return pairs_ + ways_.size(); }

 private:
  struct Way {
    std::size_t in, out, across;  // arcs
  };
  std::size_t links_, pairs_;
  std::vector<Way> ways_;
  std::vector<bool> implied_;
};

template <class Formula>
std::vector<Literal> Acyclicity::choose_in(Formula& formula) const {
  std::vector<Literal> arcs(2 * pairs_);
  for (Literal& arc : arcs) arc = formula.fresh();
  for (std::size_t pair = 0; pair < pairs_; ++pair) formula.add({-arcs[2 * pair], -arcs[2 * pair + 1]});
  for (const Way& way : ways_) formula.add({-arcs[way.in], -arcs[way.out], arcs[way.across]});
  arcs.resize(2 * links_);
  for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
    if (!implied_[arc]) continue;
    const Literal chosen = formula.fresh();  // an arc may also be true because of a longer way
    formula.add({-chosen, arcs[arc]});
    arcs[arc] = chosen;
  }
  return arcs;
}

}  // namespace mepcheck
