#pragma once

#include "mepcheck/model/graph/walks/problem.hpp"

namespace mepcheck::walks {

/// Holds for every simple cycle: the factors of its links add up to `kLimit` at most.
struct Rule {
  static constexpr int kLimit = 2;

  struct Term {
    int link;  ///< its place in `Graph::links`
    int factor;
    bool operator==(const Term&) const = default;
  };
  std::vector<Term> terms;

  bool operator==(const Rule&) const = default;
};

class RuleFinder {
 public:
  /// The share of a link that is always chosen.
  static constexpr int kWholeShare = 1 << 12;

  explicit RuleFinder(const Graph& graph);

  [[nodiscard]] Rule two_links_at(CellId cell) const;
  /// Rules that tie `hubs` together, and that are broken by a mix of choices with these `shares` of the links.
  std::vector<Rule> broken_by(const std::vector<int>& shares, const std::vector<CellId>& hubs, Effort& effort) const;

 private:
  struct Port {
    CellId next;
    int link;
  };

  [[nodiscard]] Rule crossing(const std::vector<bool>& inside, CellId inner, CellId outer) const;
  [[nodiscard]] std::vector<bool> behind_narrow_cut(const std::vector<int>& shares, CellId from, CellId to, int needed,
                                                    Effort& effort) const;

  const Graph& graph_;
  std::vector<std::vector<Port>> ports_;  // of each cell
};

}  // namespace mepcheck::walks
