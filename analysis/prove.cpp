// The region is unbounded in τ1, and Z3 can follow a run for only so many triggers. But beyond the silent window, and
// wherever timeouts are spaced, a theorem has every run quiet within a known time. Only the band below needs a search.
#include "mepcheck/analysis/prove.hpp"

#include "mepcheck/analysis/methods/portfolio.hpp"
#include "mepcheck/analysis/theorems/theorems.hpp"
#include "mepcheck/smt/dense/parametric.hpp"

namespace mepcheck {
namespace {

constexpr int kMostPhases = 40;

class RegionProver {
 public:
  RegionProver(Prover& prover, const Graph& graph, const RegionChoice& choice)
      : prover_(prover),
        graph_(graph),
        choice_(choice),
        shape_(shape_of(graph)),
        diameter_(shape_.diameter.range.upper) {}

  ParametricResult prove(Claim claim) {
    switch (info(claim).subject) {
      case Subject::silence:
        return {within(whole()).live()};
      case Subject::settling:
        return claim == Claim::lemma5_deadline ? quiet_by(deadline) : converges();
      case Subject::association: {
        if (claim == Claim::lemma1) return {true};
        if (!warmed_up_) warmed_up_ = quiet_by([](const SymbolicBounds& b) { return warm_up(b); });
        if (warmed_up_->holds) return within(whole()).rounds_keep(claim);
        return {false, converges().suspect};
      }
      default:
        return within(whole(), claim != Claim::error_monotone).rounds_keep(claim);
    }
  }

 private:
  /// τ2 = τ1(1+ρ) is not linear in the unknowns. τ1 is no greater, so this deadline is no later than the paper's.
  static z3::expr deadline(const SymbolicBounds& b) { return warm_up(b) + b.timeout_min(); }

  [[nodiscard]] Region whole() const {
    return [this](const SymbolicBounds& b) {
      return b.excited_min > b.d * prover_.real(choice_.delays.value_or(shape_.longest_path.lower + 1)) &&
             b.timeout_min() > b.excited_max * prover_.real(choice_.phases);
    };
  }

  /// The configurations in which a theorem has every run quiet, and by `limit` if there is one.
  [[nodiscard]] z3::expr by_theorem(const SymbolicBounds& b, const ParametricProof::Limit& limit = nullptr) const {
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

  ParametricProof within(const Region& region, bool drifting = true) {
    return {prover_, graph_, shape_, drifting ? choice_.most_drift : Rational(0), region};
  }

  template <class Try>
  ParametricResult deepen(Try attempt_with) {
    for (int phases = diameter_ + 3; phases <= kMostPhases; phases += 2) {
      prover_.budget().progress(fmt::format("smt: runs of {} excited phases", phases));
      if (ParametricResult result = attempt_with(phases); result.holds || result.suspect) return result;
    }
    return {};
  }

  ParametricResult converges() {
    if (converges_) return *converges_;
    ParametricProof band = within([&](const SymbolicBounds& b) { return whole()(b) && !by_theorem(b); });
    return *(converges_ = deepen([&](int phases) { return band.converges_within(band_phases_ = phases); }));
  }

  ParametricResult quiet_by(const ParametricProof::Limit& limit) {
    if (ParametricResult endless = converges(); !endless.holds) return endless;
    ParametricProof band = within([&](const SymbolicBounds& b) {
      const z3::expr searched = !by_theorem(b) && b.excited_min * band_phases_ <= limit(b);
      return whole()(b) && !by_theorem(b, limit) && !searched;
    });
    return deepen([&](int phases) { return band.quiet_by(limit, phases); });
  }

  Prover& prover_;
  const Graph& graph_;
  const RegionChoice& choice_;
  Shape shape_;
  int diameter_;
  int band_phases_ = 0;  // once convergence holds, every run of the band is quiet within this many times E⁻
  std::optional<ParametricResult> converges_, warmed_up_;
};

}  // namespace

std::string RegionChoice::describe() const {
  return fmt::format("every d, dmin, τ0 and τ1 with E⁻ > {}·d and τ1 > {}·E⁺, {}", delays ? readable(*delays) : "(L+1)",
                     readable(phases), most_drift == 0 ? "without drift" : "and every ρ ≤ " + readable(most_drift));
}

std::vector<Ruling> prove_region(const Graph& graph, const RegionChoice& region, const std::vector<Claim>& claims,
                                 const Budget& budget) {
  if (region.delays && *region.delays < 1) refuse("the region must keep E⁻ above d");
  if (region.phases < 0 || region.most_drift < 0 || region.most_drift >= 1)
    refuse("the region needs a ratio of at least 0, and 0 ≤ rho < 1");
  std::vector<Ruling> rulings;
  for (const Claim claim : claims) {
    if (takes_limit(claim))
      refuse("{} compares with a fixed time, which means nothing for every d at once", info(claim).name);
  }
  const std::string stopped = attempt([&] {
    with_prover(budget, [&](Prover& prover) {
      RegionProver proofs(prover, graph, region);
      for (const Claim claim : claims) {
        if (const auto why = out_of_scope(claim, graph.size(), 0)) {
          rulings.push_back({{claim}, Status::proved, "theorem", *why});
          continue;
        }
        const ParametricResult result = proofs.prove(claim);
        const auto example = result.suspect ? Counterexample::confirm(*result.suspect, {claim}) : std::nullopt;
        const Status open = example ? Status::violated : Status::unknown;
        rulings.push_back({{claim},
                           result.holds ? Status::proved : open,
                           claim == Claim::lemma1 ? "theorem" : "smt",
                           result.holds || example ? "" : "the proof fails, but no run was found that breaks the claim",
                           example});
      }
    });
  });
  while (rulings.size() < claims.size()) rulings.push_back({{claims[rulings.size()]}, Status::unknown, "smt", stopped});
  return rulings;
}

}  // namespace mepcheck
