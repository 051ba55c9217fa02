// Once the origins are chosen, little is left to choose. An origin must miss the waves since its last trigger, its
// neighbours all of those but the first, and so on outwards. So each wave is kept out of a ball around each origin that
// is still to come, and reaches whatever else it can.
//
// Every rule then only pushes lags up: a cell that blocks must have lagged enough, neighbours are at most d apart, and
// no cell triggers before the wave has a way to it. So there is a least solution, which pushing finds. The guess works
// if that leaves each origin at the lag with which it times out.
#include "mepcheck/smt/boolean/wave_guess.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr Ticks kAbsent = -1;
constexpr std::size_t kMostOutpostsForEachWave = 8;
constexpr int kMostDraws = 3000;
constexpr int kDrawsInRound = 40;  // in each, they come from more and more of the outposts
constexpr std::size_t kFewestGuesses = 8;
constexpr std::size_t kLinksInAllGuesses = 3'000'000;  // summed over their waves

class WaveLags {
 public:
  WaveLags(const Graph& graph, const Beats& beats, const std::vector<CellId>& origins)
      : graph_(graph), b_(beats), origins_(origins), waves_(std::ssize(origins)), lags_(origins.size()) {
    invariant(b_.in_phase == 1 && b_.dmin == 0 && waves_ == b_.in_timeout + 1, "the guess is for the shortest loop");
  }

  bool solve() {
    for (Ticks wave = 0; wave < waves_; ++wave) {
      if (!spread(wave)) return false;
    }
    for (Ticks wave = 0; wave < waves_; ++wave) {
      if (!raise(origin(wave), wave - b_.in_timeout, b_.gained)) return false;
    }
    do {
      raised_ = false;
      for (Ticks wave = waves_; wave-- > 0;) {
        if (!fill_hollows(wave) || !push_from(wave)) return false;
      }
    } while (raised_);
    return true;
  }

  [[nodiscard]] Cycle cycle(const Rhythm& rhythm) const {
    Cycle cycle{{}, rhythm.spacing * waves_};
    for (Ticks wave = 0; wave < waves_; ++wave) {
      for (CellId cell = 0; cell < graph_.size(); ++cell) {
        if (lags_[wave][cell] != kAbsent) cycle.triggers.push_back(rhythm.trigger(cell, wave, lags_[wave][cell]));
      }
    }
    return cycle;
  }

 private:
  [[nodiscard]] Ticks place(Ticks wave) const { return (wave % waves_ + waves_) % waves_; }
  [[nodiscard]] CellId origin(Ticks wave) const { return origins_[place(wave)]; }
  [[nodiscard]] Ticks lag(CellId cell, Ticks wave) const { return lags_[place(wave)][cell]; }

  /// Gives a lag of zero to each cell that the wave reaches. False if its own origin is to be kept from it.
  bool spread(Ticks wave) {
    std::vector<bool> closed(graph_.size());
    std::vector<CellId> rim;
    const auto close_neighbours = [&] {
      std::vector<CellId> further;
      for (const CellId cell : rim) {
        for (const CellId next : graph_.neighbours(cell)) {
          if (!closed[next]) further.push_back(next);
          closed[next] = true;
        }
      }
      rim = std::move(further);
    };
    // The ball around the next origin is the widest, so it starts to grow first.
    for (Ticks ahead = 1; ahead < b_.in_timeout; ++ahead) {
      close_neighbours();
      rim.push_back(origin(wave + ahead));
      closed[rim.back()] = true;
    }
    if (closed[origin(wave)]) return false;
    lags_[wave].assign(graph_.size(), kAbsent);
    closed[origin(wave)] = true;
    for (rim = {origin(wave)}; !rim.empty(); close_neighbours()) {
      for (const CellId cell : rim) lags_[wave][cell] = 0;
    }
    return true;
  }

  /// False if the cell takes no part in that wave, or may not lag so much.
  bool raise(CellId cell, Ticks wave, Ticks least) {
    Ticks& own = lags_[place(wave)][cell];
    if (own == kAbsent) return false;
    if (own >= least) return true;
    own = least;
    raised_ = true;
    if (cell == origin(wave)) return false;
    return least <= (cell == origin(wave + b_.in_timeout) ? b_.gained : b_.width - 1);
  }

  /// Raises each cell to the least lag with which some way from the origin gets to it.
  bool fill_hollows(Ticks wave) {
    std::vector<std::vector<CellId>> by_lag(b_.width);
    std::vector<bool> reached(graph_.size());
    by_lag[0].push_back(origin(wave));
    reached[origin(wave)] = true;
    for (Ticks level = 0; level < b_.width; ++level) {
      while (!by_lag[level].empty()) {
        const CellId cell = by_lag[level].back();
        by_lag[level].pop_back();
        for (const CellId next : graph_.neighbours(cell)) {
          if (reached[next] || lag(next, wave) == kAbsent) continue;
          reached[next] = true;
          if (!raise(next, wave, level)) return false;
          by_lag[lag(next, wave)].push_back(next);
        }
      }
    }
    return true;
  }

  bool push_from(Ticks wave) {
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      const Ticks own = lag(cell, wave);
      if (own == kAbsent) continue;
      if (!push_own_triggers(cell, wave)) return false;
      for (const CellId neighbour : graph_.neighbours(cell)) {
        const bool blocks = lag(neighbour, wave) == kAbsent;
        if (!(blocks ? raise(neighbour, wave - 1, own + b_.extra) : raise(neighbour, wave, own - b_.d))) return false;
      }
    }
    return true;
  }

  /// The cell is restored before its next trigger, and has not had to time out before this one.
  bool push_own_triggers(CellId cell, Ticks wave) {
    const Ticks own = lag(cell, wave);
    if (lag(cell, wave + 1) != kAbsent && !raise(cell, wave + 1, own - b_.extra)) return false;
    for (Ticks back = 1; back < b_.in_timeout; ++back) {
      if (lag(cell, wave - back) != kAbsent) return true;
    }
    return raise(cell, wave - b_.in_timeout, own + b_.gained);
  }

  const Graph& graph_;
  const Beats& b_;
  const std::vector<CellId>& origins_;
  Ticks waves_;
  std::vector<std::vector<Ticks>> lags_;
  bool raised_ = false;
};

/// Draws origins that are far enough apart. A wave is sure to reach `ties` links, and must not get into the ball around
/// a later origin.
class OriginDraws {
 public:
  OriginDraws(const Graph& graph, const Beats& beats, const Budget& budget)
      : b_(beats), candidates_(outposts(graph, kMostOutpostsForEachWave * waves())) {
    for (const CellId from : candidates_) {
      budget.check();
      const std::vector<int> distance = breadth_first(graph, {from}).distance;
      std::vector<int>& row = distances_.emplace_back(candidates_.size());
      std::ranges::transform(candidates_, row.begin(), [&](CellId to) { return distance[to]; });
    }
  }

  [[nodiscard]] std::size_t waves() const { return static_cast<std::size_t>(b_.in_timeout + 1); }

  /// From the first `share` of the outposts, which are the furthest apart. Nothing if the draw comes to a dead end.
  std::vector<CellId> draw(double share) {
    std::vector<std::size_t> order(
        waves() + static_cast<std::size_t>(share * static_cast<double>(candidates_.size() - waves() + 1)));
    std::iota(order.begin(), order.end(), 0);
    std::vector<std::size_t> chosen;
    std::vector<CellId> origins;
    while (chosen.size() < waves()) {
      std::ranges::shuffle(order, random_);
      const auto next = std::ranges::find_if(order, [&](std::size_t place) { return may_follow(chosen, place); });
      if (next == order.end()) return {};
      chosen.push_back(*next);
      origins.push_back(candidates_[*next]);
    }
    return origins;
  }

 private:
  [[nodiscard]] bool may_follow(const std::vector<std::size_t>& chosen, std::size_t next) const {
    for (std::size_t wave = 0; wave < chosen.size(); ++wave) {
      const auto apart = static_cast<Ticks>(std::min(chosen.size() - wave, waves() - chosen.size() + wave));
      if (distances_[chosen[wave]][next] < 2 * b_.ties() + 1 - apart) return false;
    }
    return true;
  }

  const Beats& b_;
  std::vector<CellId> candidates_;
  std::vector<std::vector<int>> distances_;
  std::mt19937 random_{1};
};

}  // namespace

std::vector<CellId> outposts(const Graph& graph, std::size_t count) {
  std::vector<CellId> cells{breadth_first(graph, {0}).order.back()};
  while (cells.size() < std::min(count, graph.names().size()))
    cells.push_back(breadth_first(graph, cells).order.back());
  return cells;
}

std::optional<Cycle> waves_from(const Graph& graph, const Rhythm& rhythm, const std::vector<CellId>& origins) {
  WaveLags lags(graph, rhythm.beats, origins);
  return lags.solve() ? std::optional(lags.cycle(rhythm)) : std::nullopt;
}

std::optional<Cycle> guess_waves(const Graph& graph, const Rhythm& rhythm, const Budget& budget) {
  const auto waves = static_cast<std::size_t>(rhythm.beats.in_timeout + 1);
  const std::size_t links = waves * graph.links().size();
  if (rhythm.beats.in_phase > 1 || rhythm.beats.dmin > 0 || graph.names().size() < waves || links > kLinksInAllGuesses)
    return std::nullopt;
  OriginDraws draws(graph, rhythm.beats, budget);
  std::size_t guesses_left = std::max(kLinksInAllGuesses / links, kFewestGuesses);
  for (int draw = 0; draw < kMostDraws && guesses_left > 0; ++draw) {
    budget.check();
    const std::vector<CellId> origins = draws.draw(static_cast<double>(draw % kDrawsInRound) / kDrawsInRound);
    if (origins.empty()) continue;
    --guesses_left;
    if (auto cycle = waves_from(graph, rhythm, origins)) return cycle;
  }
  return std::nullopt;
}

}  // namespace mepcheck
