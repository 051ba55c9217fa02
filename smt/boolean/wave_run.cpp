#include "mepcheck/smt/boolean/wave_run.hpp"

#include <algorithm>

namespace mepcheck {
namespace {

Beats beats_on_grid(const TickBounds& bounds, Ticks width) {
  const Ticks phases = bounds.timeout_min() / bounds.excited_min;
  const Ticks extra = bounds.timeout_min() % bounds.excited_min;
  return {1, extra, phases, (phases - 1) * extra, bounds.dmin, bounds.d, width};
}

}  // namespace

WaveRun::WaveRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const TickBounds& bounds, Ticks waves,
                 Ticks width)
    : WaveRun(cnf, graph, acyclicity, beats_on_grid(bounds, width), waves) {
  excited_ticks_ = bounds.excited_min;
}

WaveRun::WaveRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const Beats& beats, Ticks waves,
                 const Permutation& turn)
    : cnf_(cnf),
      graph_(graph),
      b_(beats),
      waves_(waves),
      turns_(powers_of(turn.empty() ? complement(graph, {}) : turn)),
      parts_(graph.size() * waves) {
  for (Part& part : parts_) {
    part.triggers = cnf.fresh();
    for (Ticks lag = 1; lag < b_.width; ++lag) {
      part.lags.push_back(cnf.fresh());
      cnf.add({-lags_by(part, lag), lags_by(part, lag - 1)});
    }
  }
  for (Ticks wave = 0; wave < waves; ++wave) add_wave(wave, acyclicity);
}

const WaveRun::Part& WaveRun::part(CellId cell, Ticks wave) const {
  const Ticks period = waves_ * std::ssize(turns_);
  const Ticks place = (wave % period + period) % period;
  return parts_[turns_[place / waves_][cell] * waves_ + place % waves_];
}

Literal WaveRun::lags_by(const Part& part, Ticks lag) const {
  if (lag >= b_.width) return kFalse;
  return lag <= 0 ? part.triggers : part.lags[lag - 1];
}

void WaveRun::add_order(const std::vector<Literal>& unless, const Part& early, const Part& late, Ticks by) {
  const auto add = [&](Literal first, Literal second) {
    std::vector<Literal> clause = unless;
    clause.insert(clause.end(), {first, second});
    cnf_.add(clause);
  };
  add(early.triggers, kFalse);
  for (Ticks lag = 0; lag < b_.width; ++lag) {
    if (lag == 0 || lag + by > 0) add(-lags_by(early, lag), lags_by(late, lag + by));
  }
}

Literal WaveRun::add_timeout(CellId cell, Ticks wave) {
  const Part& now = part(cell, wave);
  const Part& last = part(cell, wave - b_.in_timeout);
  const Literal times_out = cnf_.fresh();
  std::vector<Literal> since;
  for (Ticks back = 1; back < b_.in_timeout; ++back) {
    since.push_back(part(cell, wave - back).triggers);
    cnf_.add({-times_out, -since.back()});
  }
  add_order(since, now, last, b_.gained);
  add_order({-times_out}, last, now, -b_.gained);
  return times_out;
}

Literal WaveRun::add_blocking(const Part& sender, CellId receiver, Ticks wave) {
  const Literal blocked = cnf_.fresh();
  std::vector<Literal> unless{-blocked};
  for (Ticks back = 1; back < b_.in_phase; ++back) unless.push_back(part(receiver, wave - back).triggers);
  add_order(unless, sender, part(receiver, wave - b_.in_phase), b_.extra + b_.dmin);
  return blocked;
}

void WaveRun::add_wave(Ticks wave, const Acyclicity& acyclicity) {
  std::vector<std::vector<Literal>> causes;
  std::vector<Literal> starts;
  std::vector<Literal> covers;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    const Part& own = part(cell, wave);
    for (Ticks back = 1; back < b_.in_phase; ++back) cnf_.add({-part(cell, wave - back).triggers, -own.triggers});
    const Part& before = part(cell, wave - b_.in_phase);
    add_order({-before.triggers, -own.triggers}, before, own, -b_.extra);
    starts.push_back(add_timeout(cell, wave));
    parts_[cell * waves_ + wave].times_out = starts.back();
    cnf_.add({-starts.back(), -lags_by(own, 1)});
    covers.push_back(lags_by(before, b_.extra));
    for (Ticks back = 1; back < b_.in_phase; ++back) covers.push_back(part(cell, wave - back).triggers);
    causes.push_back({-own.triggers, starts.back()});
  }
  // Where an excited phase spans several beats, some may have no wave.
  const Literal has_wave = wave == 0 || b_.in_phase == 1 ? kTrue : cnf_.fresh();
  for (const Literal start : starts) cnf_.add({-start, has_wave});
  starts.push_back(-has_wave);
  covers.push_back(-has_wave);
  cnf_.add(starts);
  cnf_.add(covers);

  const std::vector<Literal> accepted = acyclicity.choose(cnf_);
  for (std::size_t arc = 0; arc < accepted.size(); ++arc) {
    auto [from, to] = graph_.links()[arc / 2];
    if (arc % 2 == 1) std::swap(from, to);
    const Part& sender = part(from, wave);
    // A signal meets an older phase of the receiver, or else its part in this wave.
    const Literal blocked = add_blocking(sender, to, wave);
    add_order({blocked, -sender.triggers}, part(to, wave), sender, -b_.d);
    add_order({-accepted[arc]}, sender, part(to, wave), b_.dmin);
    cnf_.add({-accepted[arc], -blocked});
    causes[to].push_back(accepted[arc]);
  }
  for (const auto& clause : causes) cnf_.add(clause);
}

void WaveRun::start_only_at(const std::vector<CellId>& origins) {
  for (const CellId cell : complement(graph_, origins)) {
    for (Ticks wave = 0; wave < waves_; ++wave) cnf_.add({-part(cell, wave).times_out});
  }
}

Cycle WaveRun::cycle(const Time& unit) const {
  return cycle(Rhythm{b_, unit, unit * (excited_ticks_ + b_.extra), unit * excited_ticks_});
}

Cycle WaveRun::cycle(const Rhythm& rhythm) const {
  const Ticks period = waves_ * std::ssize(turns_);
  Cycle cycle{{}, rhythm.spacing * period};
  for (Ticks wave = 0; wave < period; ++wave) {
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      const Part& own = part(cell, wave);
      if (!cnf_.value(own.triggers)) continue;
      const auto lag = std::ranges::count_if(own.lags, [&](Literal later) { return cnf_.value(later); });
      cycle.triggers.push_back(rhythm.trigger(cell, wave, lag));
    }
  }
  return cycle;
}

}  // namespace mepcheck
