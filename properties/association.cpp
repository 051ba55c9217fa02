// Lemmas 1 to 4 and Corollary 1, from the definitions. Two triggers are associated if a chain of accepted or rejected
// signals joins them, and strongly so if a chain of associated triggers of neighbours, each at most d apart, does.
// Both relations are taken over the whole run; the claims are about triggers from the warm-up on.
#include "mepcheck/properties/association.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class Classes {
 public:
  explicit Classes(std::size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }
  int of(int item) {
    while (parent_[item] != item) {
      parent_[item] = parent_[parent_[item]];  // halving the way keeps later searches short
      item = parent_[item];
    }
    return item;
  }
  void join(int a, int b) { parent_[of(a)] = of(b); }

 private:
  std::vector<int> parent_;
};

class AssociationMonitor {
 public:
  AssociationMonitor(const System& system, const History& history)
      : system_(system),
        history_(history),
        associated_(history.triggers.size()),
        strong_(associated_),
        uncut_(associated_),
        growing_(history.triggers.size()),
        of_cell_(system.graph.size()) {
    for (const Signal& signal : history.signals) {
      if (signal.sender != kNoTrigger && signal.met != kNoTrigger) associated_.join(signal.sender, signal.met);
    }
    for (const Signal& signal : history.signals) {
      const bool in_flight = signal.met == kNoTrigger && !signal.ignored;
      if (signal.sender != kNoTrigger && in_flight) growing_[associated_.of(signal.sender)] = true;
    }
    const Time start = warm_up(system.timing.bounds());
    for (int index = 0; index < std::ssize(history.triggers); ++index) {
      of_cell_[at(index).cell].push_back(index);
      if (at(index).restore >= history.end) growing_[associated_.of(index)] = true;
      // A changed cell can become excited without a trigger. That has an entry, but the claims are not about it.
      if (at(index).cause != Cause::initial && at(index).time >= start) late_.push_back(index);
    }
  }

  std::optional<Violation> reaches_every_cell() {
    std::map<int, std::vector<CellId>> cells;
    std::vector<bool> partial = growing_;
    for (int index = 0; index < std::ssize(history_.triggers); ++index) {
      cells[associated_.of(index)].push_back(at(index).cell);
      if (at(index).cause == Cause::initial) partial[associated_.of(index)] = true;  // its signals are unknown
    }
    for (const int index : late_) {
      if (partial[associated_.of(index)]) continue;
      partial[associated_.of(index)] = true;
      const std::vector<CellId> missing = complement(system_.graph, cells[associated_.of(index)]);
      if (missing.empty()) continue;
      return Violation{
          at(index).time,
          fmt::format("{} is associated with no trigger of cell {}", name(index), listed(system_.graph, missing)),
          {index}};
    }
    return std::nullopt;
  }

  std::optional<Violation> within(const Time& most, const char* label) {
    std::map<int, int> earliest;
    for (const int index : late_) {
      const int first = earliest.try_emplace(associated_.of(index), index).first->second;
      if (at(index).time - at(first).time <= most) continue;
      return pair(first, index, fmt::format("but more than {} = {} apart", label, system_.timing.show(most)));
    }
    return std::nullopt;
  }

  /// Lemma 4 wants associated triggers to be strongly associated. Lemma 2 wants it only if no cut of links without a
  /// near pair of the class separates their cells.
  std::optional<Violation> strongly(bool unless_cut) {
    join_near_pairs();
    std::vector<bool> unfinished(history_.triggers.size());
    for (const int index : late_) {
      if (at(index).time + system_.timing.d >= history_.end) unfinished[strong_.of(index)] = true;
    }
    std::map<int, int> anchor;
    for (const int index : late_) {
      const int first = anchor.try_emplace((unless_cut ? uncut_ : associated_).of(index), index).first->second;
      if (strong_.of(first) == strong_.of(index) || (unfinished[strong_.of(first)] && unfinished[strong_.of(index)]))
        continue;
      return pair(first, index, unless_cut ? "but not strongly, and no cut separates their cells" : "but not strongly");
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] const Trigger& at(int index) const { return history_.triggers[index]; }
  [[nodiscard]] std::string name(int index) const {
    return fmt::format("the trigger of cell {} at {}", printable(system_.graph.name(at(index).cell)),
                       system_.timing.show(at(index).time));
  }
  [[nodiscard]] Violation pair(int a, int b, const std::string& fault) const {
    return {at(b).time, fmt::format("{} and {} are associated, {}", name(a), name(b), fault), {a, b}};
  }

  /// A near pair that later signals might yet associate counts as strong, so that no violation is reported too soon.
  void join_near_pairs() {
    const Time& d = system_.timing.d;
    for (const auto& [a, b] : system_.graph.links()) {
      auto from = of_cell_[b].begin();
      for (const int u : of_cell_[a]) {
        while (from != of_cell_[b].end() && at(*from).time + d < at(u).time) ++from;
        for (auto v = from; v != of_cell_[b].end() && at(*v).time <= at(u).time + d; ++v) {
          const bool together = associated_.of(u) == associated_.of(*v);
          if (together) uncut_.join(u, *v);
          if (together || (growing_[associated_.of(u)] && growing_[associated_.of(*v)])) strong_.join(u, *v);
        }
      }
    }
    for (const std::vector<int>& triggers : of_cell_) {
      std::map<int, int> first;
      for (const int index : triggers)
        uncut_.join(index, first.try_emplace(associated_.of(index), index).first->second);
    }
  }

  const System& system_;
  const History& history_;
  Classes associated_, strong_, uncut_;
  std::vector<bool> growing_;  // by associated class: a signal after the end may still add to it
  std::vector<std::vector<int>> of_cell_;
  std::vector<int> late_;
};

}  // namespace

std::optional<Violation> monitor_association(const System& system, Claim claim, const History& history) {
  AssociationMonitor relations(system, history);
  if (claim == Claim::lemma1) return relations.reaches_every_cell();
  if (claim == Claim::lemma2) return relations.strongly(true);
  if (claim == Claim::lemma3) return relations.within(system.timing.d, "d");
  if (claim == Claim::lemma4) return relations.strongly(false);
  invariant(claim == Claim::corollary1, "each claim about association has a monitor");
  return relations.within(system.timing.d * longest_path(system.graph).upper, "L·d");
}

}  // namespace mepcheck
