// Hopcroft's partition refinement. States start in one class if they look alike from outside: the same excitation,
// alarm and reactions, but for the state that comes next. A class is then split by which of its states lead into
// another class, until no class splits any other. At that point any event takes all states of a class into one class
// with one visible reaction, so the classes have exactly the runs of the states. `minimised` checks that last fact
// state by state, so a verdict does not rest on the refinement's bookkeeping.
#include "mepcheck/model/cell/minimise.hpp"

#include <array>
#include <map>
#include <tuple>
#include <utility>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

class Partition {
 public:
  explicit Partition(std::vector<StateId> classes, std::size_t count)
      : class_of_(std::move(classes)), members_(class_of_.size()), place_(class_of_.size()), parts_(count) {
    for (const StateId part : class_of_) ++parts_[part].end;
    StateId next = 0;
    for (Part& part : parts_) {
      const StateId size = part.end;
      part.begin = next;
      part.end = next;
      next += size;
    }
    for (StateId state = 0; state < class_of_.size(); ++state) {
      place_[state] = parts_[class_of_[state]].end++;
      members_[place_[state]] = state;
    }
  }

  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  [[nodiscard]] StateId class_of(StateId state) const { return class_of_[state]; }
  [[nodiscard]] std::vector<StateId> members(std::size_t part) const {
    return {members_.begin() + parts_[part].begin, members_.begin() + parts_[part].end};
  }

  /// Moves a state to the front of its class. No state may be marked twice before `split`.
  void mark(StateId state) {
    Part& part = parts_[class_of_[state]];
    if (part.marked == 0) touched_.push_back(class_of_[state]);
    const StateId other = members_[part.begin + part.marked++];
    std::swap(members_[place_[state]], members_[place_[other]]);
    std::swap(place_[state], place_[other]);
  }

  /// Parts the marked states from the rest. The smaller side becomes the new class.
  void split() {
    for (const StateId id : touched_) {
      Part& part = parts_[id];
      const StateId middle = part.begin + std::exchange(part.marked, 0);
      if (middle == part.end) continue;
      const Part marked{part.begin, middle};
      const Part rest{middle, part.end};
      const bool fewer_marked = marked.end - marked.begin <= rest.end - rest.begin;
      const Part added = fewer_marked ? marked : rest;
      part = fewer_marked ? rest : marked;
      for (StateId at = added.begin; at < added.end; ++at) class_of_[members_[at]] = static_cast<StateId>(size());
      parts_.push_back(added);
    }
    touched_.clear();
  }

 private:
  struct Part {
    StateId begin = 0, end = 0, marked = 0;
  };
  std::vector<StateId> class_of_, members_, place_, touched_;
  std::vector<Part> parts_;
};

Partition by_visible_behaviour(const CellTable& table) {
  std::map<std::tuple<bool, int, Reaction, Reaction>, StateId> kinds;
  std::vector<StateId> classes;
  for (CellState state : table.states) {
    state.on_alarm.next = state.on_signal.next = 0;
    classes.push_back(
        kinds.try_emplace({state.excited, state.alarm, state.on_alarm, state.on_signal}, kinds.size()).first->second);
  }
  return Partition(std::move(classes), kinds.size());
}

/// For one kind of event, the states that lead to each state, as linked lists.
struct Sources {
  static constexpr StateId kEnd = ~StateId{0};
  std::vector<StateId> first, next;

  Sources(const CellTable& table, Reaction CellState::*event) : first(table.states.size(), kEnd), next(first) {
    for (StateId state = 0; state < first.size(); ++state) {
      next[state] = std::exchange(first[(table.states[state].*event).next], state);
    }
  }
};

/// `state`, with its successors named by their classes.
CellState among_classes(CellState state, const Partition& partition) {
  state.on_alarm.next = partition.class_of(state.on_alarm.next);
  state.on_signal.next = partition.class_of(state.on_signal.next);
  return state;
}

bool alike(const CellState& a, const CellState& b) {
  return a.excited == b.excited && a.alarm == b.alarm && a.on_alarm == b.on_alarm && a.on_signal == b.on_signal;
}

}  // namespace

CellTable minimised(const CellTable& table) {
  Partition partition = by_visible_behaviour(table);
  const std::array events{Sources(table, &CellState::on_alarm), Sources(table, &CellState::on_signal)};
  for (std::size_t splitter = 0; splitter < partition.size(); ++splitter) {
    const std::vector<StateId> targets = partition.members(splitter);
    for (const Sources& sources : events) {
      for (const StateId target : targets) {
        for (StateId s = sources.first[target]; s != Sources::kEnd; s = sources.next[s]) partition.mark(s);
      }
      partition.split();
    }
  }
  CellTable result{table.alarms,
                   std::vector<CellState>(partition.size()),
                   std::vector<std::uint32_t>(partition.size()),
                   {},
                   table.shortfalls};
  for (auto state = static_cast<StateId>(table.states.size()); state-- > 0;) {
    result.states[partition.class_of(state)] = among_classes(table.states[state], partition);
    result.handles[partition.class_of(state)] = table.handles[state];
  }
  for (StateId state = 0; state < table.states.size(); ++state) {
    invariant(alike(among_classes(table.states[state], partition), result.states[partition.class_of(state)]),
              "states are merged only if they behave alike");
  }
  for (const StateId state : table.by_handle) result.by_handle.push_back(partition.class_of(state));
  return result;
}

}  // namespace mepcheck
