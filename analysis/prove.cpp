// The region is unbounded in τ1, and Z3 can follow a run for only so many triggers. But beyond the silent window, and
// wherever timeouts are spaced, a theorem has every run quiet within a known time. Only the band below needs a search.
#include "mepcheck/analysis/prove.hpp"

#include "mepcheck/analysis/methods/by_argument.hpp"
#include "mepcheck/analysis/theorems/theorems.hpp"
#include "mepcheck/smt/dense/parametric.hpp"

namespace mepcheck {
namespace {

// Runs are followed for this many excited phases: at first a few more than D, which is about the longest that a run
// lasts where the theorems apply.
constexpr int kFirstPhasesBeyondDiameter = 3;
constexpr int kFurtherPhases = 2;
constexpr int kMostPhases = 40;

/// Gathers the findings that the judge needs for a claim about the region.
class RegionSearch {
 public:
  RegionSearch(Prover& prover, const Graph& graph, const RegionChoice& choice, Findings& findings)
      : prover_(prover),
        graph_(graph),
        choice_(choice),
        findings_(findings),
        shape_(shape_of(graph)),
        diameter_(shape_.diameter.range.upper) {}

  void investigate(Claim claim) {
    if (const auto why = out_of_scope(claim, graph_.size(), 0)) {
      findings_.push_back({fact::OutOfScope{claim}, {"theorem", *why}});
      return;
    }
    switch (info(claim).subject) {
      case Subject::silence:
        take({within(whole()).live()}, fact::Live{}, claim);
        return;
      case Subject::settling:
        if (claim == Claim::lemma5_deadline) {
          take(quiet_by(deadline), fact::RegionSettles{fact::RegionSettles::kDeadline}, claim);
        } else {
          take(converges(), fact::RegionSettles{fact::RegionSettles::kEver}, claim);
        }
        return;
      case Subject::conduct:  // the stock cell has no code
        return;
      case Subject::association:
        investigate_association(claim);
        return;
      case Subject::closure:
      case Subject::measure:
      case Subject::patterns: {
        const Rational drift = claim == Claim::error_monotone ? Rational(0) : choice_.most_drift;  // its own scope
        take(within(whole(), drift).rounds_keep(claim), fact::RegionRoundsKeep{claim}, claim);
        return;
      }
    }
  }

 private:
  /// τ2 = τ1(1+ρ) is not linear in the unknowns. τ1 is no greater, so this deadline is no later than the paper's.
  static z3::expr deadline(const SymbolicBounds& b) { return warm_up(b) + b.timeout_min(); }

  /// Records `fact` if the result holds, and else its suspect if that replays as a counterexample to `claim`.
  void take(const ParametricResult& result, const Fact& fact, Claim claim) {
    if (result.holds) findings_.push_back({fact, {"smt"}});
    if (!result.suspect) return;
    if (const auto run = Counterexample::confirm(*result.suspect, {claim}))
      findings_.push_back({fact::Replays{*run}, {"smt"}});
  }

  void investigate_association(Claim claim) {
    if (claim == Claim::lemma1) {
      findings_.push_back(*first_finding<fact::SignalsMeetPhases>(stock_rule_findings()));
      return;
    }
    if (!warmed_up_) warmed_up_ = quiet_by([](const SymbolicBounds& b) { return warm_up(b); });
    // A run that merely settles late need not break the claim, so only one that never does is worth a replay.
    take({warmed_up_->holds, converges().suspect}, fact::RegionSettles{fact::RegionSettles::kWarmUp}, claim);
    if (warmed_up_->holds) take(within(whole()).rounds_keep(claim), fact::RegionRoundsKeep{claim}, claim);
  }

  /// With a lower bound for L this region holds the one that was asked about.
  [[nodiscard]] Region whole() const {
    return [this](const SymbolicBounds& b) {
      return b.excited_min > b.d * prover_.real(choice_.delays.value_or(shape_.longest_path.lower + 1)) &&
             b.timeout_min() > b.excited_max * prover_.real(choice_.phases);
    };
  }

  /// The configurations in which a theorem has every run quiet, and by `limit` if there is one.
  [[nodiscard]] z3::expr settled_by_theorem(const SymbolicBounds& b,
                                            const ParametricProof::Limit& limit = nullptr) const {
    const int path = shape_.longest_path.upper;
    const auto in_time = [&](const z3::expr& settle) { return limit ? settle <= limit(b) : prover_.all({}); };
    Formulas arguments{b.timeout_min() > theorem::silent_window(b, diameter_) &&
                       in_time(theorem::silent_window_settle(b, diameter_, path))};
    for (int reach = 0; reach <= diameter_; ++reach) {
      const z3::expr start = theorem::spaced_timeouts_start(b, diameter_, reach);
      arguments.push_back(theorem::timeouts_spaced(b, diameter_, path, reach) &&
                          in_time(theorem::spaced_timeouts_settle(b, diameter_, path, start)));
    }
    return theorem::chains_end(b, shape_.k().upper) && prover_.any(arguments);
  }

  [[nodiscard]] z3::expr in_band(const SymbolicBounds& b) const { return whole()(b) && !settled_by_theorem(b); }

  ParametricProof within(const Region& region) { return within(region, choice_.most_drift); }
  ParametricProof within(const Region& region, const Rational& drift) {
    return {prover_, graph_, shape_, drift, region, choice_.least_ticks};
  }

  /// Follows runs for longer and longer, until there is a proof or a suspect.
  template <class Try>
  ParametricResult deepen(Try attempt_with) {
    for (int phases = diameter_ + kFirstPhasesBeyondDiameter; phases <= kMostPhases; phases += kFurtherPhases) {
      prover_.budget().progress(fmt::format("smt: runs of {} excited phases", phases));
      if (ParametricResult result = attempt_with(phases); result.holds || result.suspect) return result;
    }
    return {};
  }

  ParametricResult converges() {
    if (converges_) return *converges_;
    ParametricProof band = within([&](const SymbolicBounds& b) { return in_band(b); });
    converges_ = deepen([&](int phases) {
      band_phases_ = phases;
      return band.converges_within(phases);
    });
    return *converges_;
  }

  /// Two parts of the region need no further search. Where a theorem's own bound is within the limit, that settles it.
  /// And the proof of convergence showed every run in the band quiet within `band_phases_` times E⁻, which settles the
  /// part of the band where that time is within the limit. It showed nothing outside the band, so a configuration that
  /// a theorem settles too late is searched like any other.
  ParametricResult quiet_by(const ParametricProof::Limit& limit) {
    if (ParametricResult endless = converges(); !endless.holds) return endless;
    invariant(band_phases_ > 0, "the proof of convergence has bounded the runs of the band");
    ParametricProof rest = within([&](const SymbolicBounds& b) {
      const z3::expr searched = in_band(b) && b.excited_min * band_phases_ <= limit(b);
      return whole()(b) && !settled_by_theorem(b, limit) && !searched;
    });
    return deepen([&](int phases) { return rest.quiet_by(limit, phases); });
  }

  Prover& prover_;
  const Graph& graph_;
  const RegionChoice& choice_;
  Findings& findings_;
  Shape shape_;
  int diameter_;
  int band_phases_ = 0;
  std::optional<ParametricResult> converges_, warmed_up_;
};

void require_sensible(const RegionChoice& region, const std::vector<Claim>& claims) {
  if (region.delays && *region.delays < 1) refuse("the region must keep E⁻ above d");
  if (region.phases < 0 || region.most_drift < 0 || region.most_drift >= 1)
    refuse("the region needs a ratio of at least 0, and 0 ≤ rho < 1");
  if (region.least_ticks < 0 || region.least_ticks == 1) refuse("on a free-running counter τ0 is at least 2 ticks");
  for (const Claim claim : claims) {
    if (takes_limit(claim))
      refuse("{} compares with a fixed time, which means nothing for every d at once", info(claim).name);
  }
}

}  // namespace

std::string RegionChoice::describe() const {
  std::string text =
      fmt::format("every d, dmin, τ0 and τ1 with E⁻ > {}·d and {} > {}·E⁺, {}", delays ? readable(*delays) : "(L+1)",
                  least_ticks > 0 ? "τ1 − tick/(1+ρ)" : "τ1", readable(phases),
                  most_drift == 0 ? "without drift" : "and every ρ ≤ " + readable(most_drift));
  if (least_ticks > 0)
    text += fmt::format(", on any free-running counter on which τ0 is {} ticks or more", least_ticks);
  return text;
}

std::vector<Ruling> prove_region(const Graph& graph, const RegionChoice& region, const std::vector<Claim>& claims,
                                 const Budget& budget) {
  require_sensible(region, claims);
  Findings findings;
  std::size_t investigated = 0;
  const std::string stopped = attempt([&] {
    with_prover(budget, [&](Prover& prover) {
      RegionSearch search(prover, graph, region, findings);
      for (; investigated < claims.size(); ++investigated) search.investigate(claims[investigated]);
    });
  });
  std::vector<Ruling> rulings;
  for (const Claim claim : claims) {
    Ruling ruling = judge_region(findings, claim);
    if (ruling.status == Status::unknown) {
      ruling.engine = "smt";
      ruling.reason =
          rulings.size() < investigated ? "the proof fails, but no run was found that breaks the claim" : stopped;
    }
    rulings.push_back(std::move(ruling));
  }
  return rulings;
}

}  // namespace mepcheck
