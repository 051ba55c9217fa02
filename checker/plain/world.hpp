// The search of the plain explorer: it visits every world that the transitions reach, and remembers how.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "mepcheck/checker/plain/transitions.hpp"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/support/interner.hpp"

namespace mepcheck {

/// A breadth-first search that remembers how it reached each world.
class WorldSearch {
 public:
  using Id = std::uint32_t;
  /// Updates the new world's `watch`, and returns whether the search goes on from it.
  using Watcher = std::function<bool(Id from, const World& before, const Move& move, World& after)>;
  using EdgeListener = std::function<void(Id from, Id to, bool tick)>;

  WorldSearch(const PlainSetting& setting, const Budget& budget, Watcher watcher);

  /// Every combination of states, or with `only_quiet` of restored states and without strays.
  void add_initial(bool only_quiet, const std::vector<std::int32_t>& watch);
  void run(const EdgeListener& on_edge = nullptr);
  void stop() { stopped_ = true; }

  [[nodiscard]] bool quiet(const World& world) const { return transitions_.quiet(world); }
  [[nodiscard]] std::size_t size() const { return worlds_.size(); }
  [[nodiscard]] std::size_t initial_count() const { return initial_count_; }
  /// A shortest way from an initial world.
  [[nodiscard]] std::vector<Id> path_to(Id world) const;

  /// The run along `path` and then `last`, or with `loop_from` the one that repeats from that point of the path. The
  /// watcher is called again on the way. Nothing if the grid has allowed a run that is not real.
  [[nodiscard]] std::optional<Trace> trace(const std::vector<Id>& path, const Move& last = {},
                                           std::optional<std::size_t> loop_from = std::nullopt) const;

 private:
  [[nodiscard]] World world(Id id) const;
  void unpack(Id id, World& world) const;
  Id add(const World& world, Id parent);

  PlainSetting setting_;
  Transitions transitions_;
  const Budget& budget_;
  Watcher watcher_;
  Interner worlds_;
  std::vector<Id> parents_;
  std::size_t initial_count_ = 0, watch_size_ = 0;
  bool stopped_ = false;
  std::string scratch_;
};

}  // namespace mepcheck
