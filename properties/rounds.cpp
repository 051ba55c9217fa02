// The monitors for claims about rounds.
#include "mepcheck/properties/rounds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "mepcheck/model/graph/shape.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/properties/patterns.hpp"
#include "mepcheck/properties/quiet.hpp"

namespace mepcheck {
namespace {

class RoundMonitor {
 public:
  RoundMonitor(const System& system, const History& history)
      : graph_(system.graph),
        timing_(system.timing),
        history_(history),
        rounds_(rounds_of(history)),
        causes_(causes_of(history)) {}

  [[nodiscard]] std::optional<Violation> closure(Claim claim) const {
    for (const Round& round : rounds_) {
      if (auto found = repeated_cell(round, claim)) return found;
      if (auto found = missing_cell(round); found && (claim == Claim::closure || claim == Claim::complete))
        return found;
      for (const int index : round.triggers) {
        const bool unfounded = causes_[index] == kNoTrigger && at(index).cause != Cause::timeout;
        if (unfounded && (claim == Claim::closure || claim == Claim::valid)) {
          return Violation{at(index).time, name(index) + " starts a path without timing out", {index}};
        }
      }
    }
    if (claim != Claim::closure || !history_.loop) return std::nullopt;
    const std::vector<Interval> quiet = quiet_intervals(history_);
    const Time last_lap = history_.end - history_.loop->period;
    if (quiet.empty()) return std::nullopt;
    if (quiet.back().to <= last_lap) return Violation{quiet.back().to, "the system is never quiet again", {}};
    if (history_.per_lap == 0) return Violation{quiet.back().from, "no cell ever triggers again", {}};
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Violation> patterns() const {
    for (const Round& round : rounds_) {
      if (!one_shot(round)) continue;
      std::vector<CellId> pioneers(graph_.size(), kNoCell);
      for (const int index : round.triggers) {
        if (causes_[index] != kNoTrigger) pioneers[at(index).cell] = at(causes_[index]).cell;
      }
      if (const auto fault = lemma6_fault(graph_, patterns_of(graph_, pioneers)))
        return Violation{last(round), *fault, round.triggers};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Violation> measures(const Property& property) const {
    const Claim claim = property.claim;
    if (claim == Claim::precision || claim == Claim::lemma5_precision || claim == Claim::max_skew)
      return spans(property);
    if (claim == Claim::error_monotone) return errors(property);
    invariant(claim == Claim::separation || claim == Claim::lemma5_separation || claim == Claim::min_gap ||
                  claim == Claim::max_period,
              "each claim about measures has a monitor");
    return intervals(property);
  }

 private:
  [[nodiscard]] const Trigger& at(int index) const { return history_.triggers[index]; }
  [[nodiscard]] std::string name(int index) const { return "cell " + printable(graph_.name(at(index).cell)); }
  [[nodiscard]] const Time& first(const Round& round) const { return at(round.triggers.front()).time; }
  [[nodiscard]] const Time& last(const Round& round) const { return at(round.triggers.back()).time; }

  /// A violation that points at the triggers `from` and `to`, unless the measures `m` satisfy `property`.
  [[nodiscard]] std::optional<Violation> unless_kept(const Property& property, const RoundMeasure<Time>& m, int from,
                                                     int to, int across = 0) const {
    if (rounds_satisfy(property.claim, property.limit, m, timing_.bounds(), across, 0)) return std::nullopt;
    return Violation{at(to).time, describe(property, m, across), {from, to}};
  }

  /// It takes an upper bound on D to refute a claim that allows D·d.
  [[nodiscard]] std::optional<Violation> spans(const Property& property) const {
    const int across = diameter(graph_, kFullEffort).range.upper;
    for (const Round& round : rounds_) {
      const RoundMeasure<Time> m{last(round) - first(round)};
      if (auto found = unless_kept(property, m, round.triggers.front(), round.triggers.back(), across)) return found;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Violation> errors(const Property& property) const {
    for (std::size_t i = 1; i < rounds_.size(); ++i) {
      const Round& round = rounds_[i];
      if (!one_shot(rounds_[i - 1]) || !one_shot(round)) continue;
      RoundMeasure<Time> m;
      m.error_growth = error(round) - error(rounds_[i - 1]);
      if (auto found = unless_kept(property, m, round.triggers.front(), round.triggers.back())) return found;
    }
    return std::nullopt;
  }

  /// Each gap and period, beside the widest round of the whole run.
  [[nodiscard]] std::optional<Violation> intervals(const Property& property) const {
    RoundMeasure<Time> m;
    for (const Round& round : rounds_) m.span = std::max<Time>(m.span, last(round) - first(round));
    for (std::size_t i = 1; i < rounds_.size(); ++i) {
      const Round& before = rounds_[i - 1];
      m.gap = first(rounds_[i]) - last(before);
      m.period = first(rounds_[i]) - first(before);
      const int from = property.claim == Claim::max_period ? before.triggers.front() : before.triggers.back();
      if (auto found = unless_kept(property, m, from, rounds_[i].triggers.front())) return found;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool one_shot(const Round& round) const {
    return std::ssize(round.triggers) == graph_.size() && !repeated_cell(round, Claim::closure);
  }

  /// e1: the sum of the triggers' lags behind the first.
  [[nodiscard]] Time error(const Round& round) const {
    Time sum = 0;
    for (const int index : round.triggers) sum += at(index).time - first(round);
    return sum;
  }

  [[nodiscard]] std::vector<CellId> path_to(int index) const {
    std::vector<CellId> path;
    for (; index != kNoTrigger; index = causes_[index]) path.push_back(at(index).cell);
    return path;
  }

  /// Paths can only repeat, cross or rejoin at a cell that triggers twice.
  [[nodiscard]] std::optional<Violation> repeated_cell(const Round& round, Claim claim) const {
    std::map<CellId, int> earlier;
    for (const int index : round.triggers) {
      const auto [entry, fresh] = earlier.try_emplace(at(index).cell, index);
      if (fresh) continue;
      const std::vector<CellId> old_path = path_to(entry->second);
      const std::vector<CellId> path = path_to(index);
      const char* fault = claim == Claim::closure ? "triggers twice with no quiet in between" : nullptr;
      if (claim == Claim::simple && std::ranges::count(path, path[0]) > 1) fault = "is on one path twice";
      if (claim == Claim::exclusive && path.back() != old_path.back()) fault = "is on paths from two sources";
      if (claim == Claim::propagative && path != old_path) fault = "is reached along two different paths";
      if (fault != nullptr) return Violation{at(index).time, name(index) + " " + fault, {entry->second, index}};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Violation> missing_cell(const Round& round) const {
    std::vector<CellId> cells;
    cells.reserve(round.triggers.size());
    for (const int index : round.triggers) cells.push_back(at(index).cell);
    const std::vector<CellId> missing = complement(graph_, cells);
    if (!round.quiet_after || missing.empty()) return std::nullopt;
    return Violation{round.quiet_after->from, "the round ends without a trigger of cell " + listed(graph_, missing),
                     round.triggers};
  }

  [[nodiscard]] std::string describe(const Property& property, const RoundMeasure<Time>& m, int across) const {
    const auto show = [&](const Time& time) { return timing_.show(time); };
    switch (property.claim) {
      case Claim::separation:
        return fmt::format("the gap between two rounds is {}, not more than three times a round's span of {}",
                           show(m.gap), show(m.span));
      case Claim::lemma5_separation:
        return fmt::format("the gap between two rounds is {}, not more than {} = {}", show(m.gap),
                           timing_.shortfall() > 0 ? "τ1 less a tick" : "τ1", show(timing_.bounds().timeout_min()));
      case Claim::min_gap:
        return fmt::format("the gap between two rounds is {}, and the limit is {}", show(m.gap), show(property.limit));
      case Claim::max_period:
        return fmt::format("two rounds start {} apart, and the limit is {}", show(m.period), show(property.limit));
      case Claim::max_skew:
        return fmt::format("a round spans {}, and the limit is {}", show(m.span), show(property.limit));
      case Claim::error_monotone:
        return fmt::format("e1 grows by {} from one round to the next", show(m.error_growth));
      default:
        return fmt::format("a round spans {}, more than D·d = {}", show(m.span), show(timing_.d * across));
    }
  }

  const Graph& graph_;
  const Timing& timing_;
  const History& history_;
  std::vector<Round> rounds_;
  std::vector<int> causes_;
};

}  // namespace

std::optional<Violation> monitor_rounds(const System& system, const Property& property, const History& history) {
  const RoundMonitor rounds(system, history);
  if (property.subject() == Subject::closure) return rounds.closure(property.claim);
  return property.subject() == Subject::patterns ? rounds.patterns() : rounds.measures(property);
}

}  // namespace mepcheck
