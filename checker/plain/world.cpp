#include "mepcheck/checker/plain/world.hpp"

#include <algorithm>
#include <cstring>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kMostWorlds = 1'000'000'000;
constexpr WorldSearch::Id kWorldsBetweenChecks = 1024;
constexpr WorldSearch::Id kWorldsBetweenReports = 65536;

template <class T>
void pack_items(std::string& bytes, const T* items, std::size_t count) {
  if (count > 0) bytes.append(reinterpret_cast<const char*>(items), count * sizeof(T));
}

template <class T>
void unpack_items(std::string_view& bytes, T* items, std::size_t count) {
  if (count > 0) std::memcpy(items, bytes.data(), count * sizeof(T));
  bytes.remove_prefix(count * sizeof(T));
}

void pack(const World& world, std::string& bytes) {
  bytes.clear();
  pack_items(bytes, world.cells.data(), world.cells.size());
  pack_items(bytes, &world.stray_clock, 1);
  pack_items(bytes, world.watch.data(), world.watch.size());
  pack_items(bytes, world.flights.data(), world.flights.size());
}

}  // namespace

WorldSearch::WorldSearch(const PlainSetting& setting, const Budget& budget, Watcher watcher)
    : setting_(setting), transitions_(setting), budget_(budget), watcher_(std::move(watcher)) {
  if (setting.system.graph.size() > PlainSetting::kMostCells) throw GaveUp("too many cells to explore");
  invariant(setting.grid.alarms.size() == setting.population.tables.size(), "the grid was made for these cells");
}

World WorldSearch::world(Id id) const {
  World world;
  unpack(id, world);
  return world;
}

void WorldSearch::unpack(Id id, World& world) const {
  std::string_view bytes = worlds_[id];
  world.cells.resize(setting_.system.graph.size());
  world.watch.resize(watch_size_);
  unpack_items(bytes, world.cells.data(), world.cells.size());
  unpack_items(bytes, &world.stray_clock, 1);
  unpack_items(bytes, world.watch.data(), world.watch.size());
  world.flights.resize(bytes.size() / sizeof(World::Flight));
  unpack_items(bytes, world.flights.data(), world.flights.size());
}

WorldSearch::Id WorldSearch::add(const World& world, Id parent) {
  pack(world, scratch_);
  const auto [id, fresh] = worlds_.intern(scratch_);
  if (!fresh) return id;
  parents_.push_back(parent);
  if (id % kWorldsBetweenChecks == 0) budget_.check();
  if ((id + 1) % kWorldsBetweenReports == 0) {
    if (id > kMostWorlds) throw GaveUp("too many states to explore");
    budget_.reserve(static_cast<double>(id * scratch_.size()),
                    "the explorer's table of states");  // it grows by doubling
    budget_.progress(fmt::format("explorer: {} states", id + 1));
  }
  return id;
}

void WorldSearch::add_initial(bool only_quiet, const std::vector<std::int32_t>& watch) {
  watch_size_ = watch.size();
  transitions_.for_each_start(only_quiet, [&](World& start) {
    start.watch = watch;
    add(start, 0);
  });
  initial_count_ = size();
}

void WorldSearch::run(const EdgeListener& on_edge) {
  // These serve every world in turn, to spare the allocations.
  Id id = 0;
  World before;
  const std::function<void(const Move&, World&)> follow = [&](const Move& move, World& after) {
    if (!watcher_(id, before, move, after)) return;
    const Id next = add(after, id);
    if (on_edge) on_edge(id, next, move.tick);
  };
  for (; id < size() && !stopped_; ++id) {
    if (id % kWorldsBetweenChecks == 0) budget_.check();
    unpack(id, before);
    transitions_.for_each_move(before, follow);
  }
}

std::vector<WorldSearch::Id> WorldSearch::path_to(Id world) const {
  std::vector<Id> path{world};
  while (path.back() >= initial_count_) path.push_back(parents_[path.back()]);
  return {path.rbegin(), path.rend()};
}

std::optional<Trace> WorldSearch::trace(const std::vector<Id>& path, const Move& last,
                                        std::optional<std::size_t> loop_from) const {
  std::vector<Event> events;
  std::optional<std::pair<std::size_t, Ticks>> loop;
  Ticks now = 0;
  const auto record = [&](const Move& move) {
    now += move.tick ? 1 : 0;
    for (Event event : move.events) {
      event.time = now;
      events.push_back(event);
    }
  };
  std::string bytes;
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    if (i == loop_from) loop = {events.size(), now};
    const World before = world(path[i]);
    Move taken;
    transitions_.for_each_move(before,
                               [&](const Move& move, World& after) {  // the tick comes last, and wins if it fits too
                                 if (!watcher_(path[i], before, move, after)) return;
                                 pack(after, bytes);
                                 if (bytes == worlds_[path[i + 1]]) taken = move;
                               });
    record(taken);
  }
  record(last);
  // A run that ends with a stray in flight must still show it, or it would look quiet.
  if (const World end = world(path.back()); !loop && end.stray_clock != World::kNoStrays)
    events.push_back({now, Event::kStray, 0});
  std::vector<StateId> states;
  for (const World::Cell& cell : world(path[0]).cells) states.push_back(cell.state);
  return trace_of(setting_.system, setting_.cell, setting_.population,
                  script_of(setting_.population, states, events, setting_.grid.unit, now, loop));
}

}  // namespace mepcheck
