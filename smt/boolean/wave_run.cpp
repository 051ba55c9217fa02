#include "mepcheck/smt/boolean/wave_run.hpp"

namespace mepcheck {

WaveRun::WaveRun(Cnf& cnf, const Graph& graph, const Acyclicity& acyclicity, const TickBounds& bounds, Ticks waves,
                 Ticks width)
    : cnf_(cnf),
      graph_(graph),
      b_(bounds),
      waves_(waves),
      width_(width),
      phases_(bounds.timeout_min() / bounds.excited_min),
      extra_(bounds.timeout_min() % bounds.excited_min),
      parts_(graph.size() * waves) {
  for (Part& part : parts_) {
    part.triggers = cnf.fresh();
    for (Ticks lag = 1; lag < width; ++lag) {
      part.lags.push_back(cnf.fresh());
      cnf.add({-lags_by(part, lag), lags_by(part, lag - 1)});
    }
  }
  for (Ticks wave = 0; wave < waves; ++wave) add_wave(wave, acyclicity);
}

const WaveRun::Part& WaveRun::part(CellId cell, Ticks wave) const {
  return parts_[cell * waves_ + (wave % waves_ + waves_) % waves_];
}

Literal WaveRun::lags_by(const Part& part, Ticks lag) const {
  if (lag >= width_) return kFalse;
  return lag <= 0 ? part.triggers : part.lags[lag - 1];
}

void WaveRun::add_order(const std::vector<Literal>& unless, const Part& early, const Part& late, Ticks by) {
  const auto add = [&](Literal first, Literal second) {
    std::vector<Literal> clause = unless;
    clause.insert(clause.end(), {first, second});
    cnf_.add(clause);
  };
  add(early.triggers, kFalse);
  for (Ticks lag = 0; lag < width_; ++lag) {
    if (lag == 0 || lag + by > 0) add(-lags_by(early, lag), lags_by(late, lag + by));
  }
}

Literal WaveRun::add_timeout(CellId cell, Ticks wave) {
  const Part& now = part(cell, wave);
  const Part& last = part(cell, wave - phases_);
  const Ticks gained = (phases_ - 1) * extra_;  // by the waves on the timer, over one timeout
  const Literal times_out = cnf_.fresh();
  std::vector<Literal> since;
  for (Ticks back = 1; back < phases_; ++back) {
    since.push_back(part(cell, wave - back).triggers);
    cnf_.add({-times_out, -since.back()});
  }
  add_order(since, now, last, gained);
  add_order({-times_out}, last, now, -gained);
  return times_out;
}

void WaveRun::add_wave(Ticks wave, const Acyclicity& acyclicity) {
  std::vector<std::vector<Literal>> causes;
  std::vector<Literal> starts;
  std::vector<Literal> covers;
  for (CellId cell = 0; cell < graph_.size(); ++cell) {
    const Part& own = part(cell, wave);
    const Part& before = part(cell, wave - 1);
    add_order({-before.triggers, -own.triggers}, before, own, -extra_);
    starts.push_back(add_timeout(cell, wave));
    cnf_.add({-starts.back(), -lags_by(own, 1)});
    covers.push_back(lags_by(before, extra_));
    causes.push_back({-own.triggers, starts.back()});
  }
  cnf_.add(starts);
  cnf_.add(covers);

  const std::vector<Literal> accepted = acyclicity.choose(cnf_);
  for (std::size_t arc = 0; arc < accepted.size(); ++arc) {
    auto [from, to] = graph_.links()[arc / 2];
    if (arc % 2 == 1) std::swap(from, to);
    const Part& sender = part(from, wave);
    // A signal meets the receiver's part in the wave before, or else in this one.
    const Literal blocked = cnf_.fresh();
    add_order({-blocked}, sender, part(to, wave - 1), extra_ + b_.dmin);
    add_order({blocked, -sender.triggers}, part(to, wave), sender, -b_.d);
    add_order({-accepted[arc]}, sender, part(to, wave), b_.dmin);
    cnf_.add({-accepted[arc], -blocked});
    causes[to].push_back(accepted[arc]);
  }
  for (const auto& clause : causes) cnf_.add(clause);
}

Cycle WaveRun::cycle(const Time& unit) const {
  const Ticks spacing = b_.excited_min + extra_;
  Cycle cycle{{}, unit * (waves_ * spacing)};
  for (Ticks wave = 0; wave < waves_; ++wave) {
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      const Part& own = part(cell, wave);
      if (!cnf_.value(own.triggers)) continue;
      Ticks tick = wave * spacing;
      for (const Literal later : own.lags) tick += cnf_.value(later) ? 1 : 0;
      cycle.triggers.push_back({cell, unit * tick, unit * (tick + b_.excited_min)});
    }
  }
  return cycle;
}

}  // namespace mepcheck
