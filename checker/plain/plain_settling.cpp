// The runs that have never been quiet form a finite graph of worlds, in which some edges are ticks. A run that is never
// quiet takes ticks without end, so it must go round a circle that has one: a lasso. If no strongly connected part has
// a tick inside, all ticks lead from one part to another, and the most that any way through takes is the settle time.
//
// A circle without a tick is no run, since time would stand still. With d > 0 the adversary can always leave one by
// delaying its signals. With d = 0 a changed cell may have no way out, so that case is refused rather than proved.
#include <algorithm>
#include <map>

#include "mepcheck/checker/plain/plain_explorer.hpp"

namespace mepcheck {
namespace {

constexpr std::uint32_t kVisitsBetweenChecks = 65536;

using WorldId = WorldSearch::Id;

class UnquietGraph {
 public:
  void add(WorldId from, WorldId to, bool tick) {
    invariant(from + 1 >= first_.size(), "the edges come in the order of their worlds");
    first_.resize(from + 1, edges_.size());
    edges_.push_back({to, tick ? 1U : 0U});
  }

  /// Tarjan's search for strongly connected parts. Returns a tick within a part, if there is one.
  std::optional<std::pair<WorldId, WorldId>> analyse(std::size_t worlds, const Budget& budget) {
    first_.resize(worlds + 1, edges_.size());
    number_.assign(worlds, 0);
    low_.assign(worlds, 0);
    lasts_.assign(worlds, kOpen);
    for (WorldId root = 0; root < worlds && !timed_circle_; ++root) {
      if (number_[root] == 0) search(root, budget);
    }
    return timed_circle_;
  }

  /// The most ticks that a run can stay unquiet from `world`.
  [[nodiscard]] Ticks lasts(WorldId world) const { return lasts_[world]; }

  /// A shortest way from `from`, over edges that `allowed` passes, to a world that `goal` passes.
  template <class Allowed, class Goal>
  [[nodiscard]] std::vector<WorldId> way(WorldId from, Allowed allowed, Goal goal) const {
    std::map<WorldId, WorldId> parent{{from, from}};
    std::vector<WorldId> queue{from};
    std::size_t head = 0;
    for (; !goal(queue.at(head)); ++head) {
      for (const Edge& edge : edges_of(queue[head])) {
        if (allowed(queue[head], edge.to, edge.tick) && parent.try_emplace(WorldId{edge.to}, queue[head]).second)
          queue.push_back(edge.to);
      }
    }
    std::vector<WorldId> path{queue[head]};
    while (path.back() != from) path.push_back(parent[path.back()]);
    return {path.rbegin(), path.rend()};
  }

 private:
  static constexpr std::int32_t kOpen = -1;
  struct Edge {
    WorldId to : 31;
    WorldId tick : 1;
  };

  [[nodiscard]] std::span<const Edge> edges_of(WorldId world) const {
    return std::span(edges_).subspan(first_[world], first_[world + 1] - first_[world]);
  }

  void search(WorldId root, const Budget& budget) {
    std::vector<std::pair<WorldId, std::size_t>> frames;
    std::vector<WorldId> open;
    const auto enter = [&](WorldId world) {
      number_[world] = low_[world] = ++counter_;
      if (counter_ % kVisitsBetweenChecks == 0) budget.check();
      frames.emplace_back(world, first_[world]);
      open.push_back(world);
    };
    enter(root);
    while (!frames.empty() && !timed_circle_) {
      const auto [world, edge] = frames.back();
      if (edge == first_[world + 1]) {
        frames.pop_back();
        if (low_[world] == number_[world]) close_part(world, open);
      } else if (const WorldId next = edges_[edge].to; number_[next] == 0) {
        enter(next);
      } else {
        if (lasts_[next] == kOpen) low_[world] = std::min(low_[world], low_[next]);
        if (lasts_[next] == kOpen && edges_[edge].tick != 0) timed_circle_ = {world, next};
        ++frames.back().second;
      }
    }
  }

  /// All parts that this one leads to are closed. An edge within it has no tick, and its `kOpen` loses to the 0.
  void close_part(WorldId root, std::vector<WorldId>& open) {
    const auto part = std::find(open.rbegin(), open.rend(), root).base() - 1;
    std::int32_t most = 0;
    for (const WorldId world : std::span(part, open.end())) {
      for (const Edge& edge : edges_of(world))
        most = std::max(most, lasts_[edge.to] + static_cast<std::int32_t>(edge.tick));
    }
    for (const WorldId world : std::span(part, open.end())) lasts_[world] = most;
    open.erase(part, open.end());
  }

  std::vector<std::size_t> first_;
  std::vector<Edge> edges_;
  std::vector<WorldId> number_, low_;
  std::vector<std::int32_t> lasts_;
  WorldId counter_ = 0;
  std::optional<std::pair<WorldId, WorldId>> timed_circle_;
};

/// Whether signals alone can make the cell trigger without end. Without delays, time might then never pass.
bool triggers_endlessly(const CellTable& table) {
  std::vector<StateId> walk_of(table.states.size(), 0);
  for (StateId walk = 1; walk <= table.states.size(); ++walk) {
    StateId state = walk - 1;
    for (; walk_of[state] == 0; state = table.states[state].on_signal.next) walk_of[state] = walk;
    if (walk_of[state] != walk) continue;
    const StateId start = state;
    do {
      if (table.states[state].on_signal.triggers) return true;
      state = table.states[state].on_signal.next;
    } while (state != start);
  }
  return false;
}

}  // namespace

void explore_settling(SettleBoard& board, const PlainSetting& setting, const Budget& budget) {
  for (const auto& table : setting.population.tables) {
    if (setting.system.timing.d == 0 && setting.system.graph.size() > 1 && triggers_endlessly(*table))
      throw GaveUp("with d = 0 this cell may trigger without end at one instant; give a positive d");
  }
  WorldSearch search(setting, budget, [&](WorldId, const World& before, const Move& move, World&) {
    return !move.tick || !search.quiet(before);
  });
  UnquietGraph graph;
  search.add_initial(false, {});
  search.run([&](WorldId from, WorldId to, bool tick) { graph.add(from, to, tick); });
  const auto post = [&](std::optional<Trace> trace) {
    if (!(trace && board.post_run(std::move(*trace), setting.engine)) && setting.grid.refutes) {
      throw GaveUp("replay could not confirm the run that was found");
    }
  };

  if (const auto tick = graph.analyse(search.size(), budget)) {
    std::vector<WorldId> path = search.path_to(tick->first);
    const std::size_t loop_from = path.size() - 1;
    for (const WorldId world : graph.way(
             tick->second, [](auto...) { return true; }, [&](WorldId w) { return w == tick->first; })) {
      path.push_back(world);
    }
    post(search.trace(path, {}, loop_from));
    return;
  }
  WorldId worst = 0;
  for (WorldId world = 0; world < search.initial_count(); ++world) {
    if (graph.lasts(world) > graph.lasts(worst)) worst = world;
  }
  const Time settle = setting.grid.unit * graph.lasts(worst);
  if (setting.grid.proves) board.post_upper(settle, setting.engine);
  if (setting.grid.refutes) board.post_lower(settle);
  if (!board.limit_below(settle)) return;
  post(search.trace(graph.way(
      worst, [&](WorldId from, WorldId to, Ticks tick) { return graph.lasts(to) + tick == graph.lasts(from); },
      [&](WorldId world) { return graph.lasts(world) == 0; })));
}

}  // namespace mepcheck
