#pragma once

#include <cstdint>
#include <optional>

#include "mepcheck/model/graph/walks/elimination.hpp"

namespace mepcheck::walks {

/// All cycles that avoid the hubs, and all sets of paths between hubs, in a form that is quick to weigh again.
class CycleTables {
 public:
  using Weight = std::int64_t;

  struct Choice {
    Weight weight = 0;
    std::vector<int> links;  ///< their places in `Graph::links`
  };

  /// Nothing if `effort` runs out.
  static std::optional<CycleTables> build(const Graph& graph, const Elimination& plan, Effort& effort);

  /// The heaviest cycle without a hub, or no links if there is none. `weights` follows `Graph::links`.
  Choice heaviest_cycle(const std::vector<Weight>& weights, Effort& effort);
  /// The heaviest set of links that gives each cell but the hubs none or two, and has no cycle without a hub.
  Choice heaviest_paths(const std::vector<Weight>& weights, Effort& effort);

 private:
  class Builder;

  /// Numbers the entries of all tables. An entry stands for some sets of links.
  using Entry = std::uint32_t;
  static constexpr Entry kNoLinks = 0;
  static constexpr Entry kCycles = 1;
  static constexpr Entry kPaths = 2;
  static constexpr Entry kFirstLink = 3;  // then one for each link alone

  /// A set of `left` and a set of `right` together are a set of `whole`.
  struct Union {
    Entry whole, left, right;
  };

  explicit CycleTables(const Graph& graph) : entries_(kFirstLink + graph.links().size()) {}
  Choice heaviest(Entry goal, const std::vector<Weight>& weights, Effort& effort);

  Entry entries_;
  std::vector<Union> unions_;  // those that make an entry come before those that use it
  std::vector<Weight> heaviest_;
};

}  // namespace mepcheck::walks
