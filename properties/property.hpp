// Every property and claim, by name, and the conditions that all engines and monitors share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/timing.hpp"

namespace mepcheck {

enum class Claim {
  convergence,
  closure,
  precision,
  separation,
  liveness,
  max_settle,
  max_skew,
  min_gap,
  max_period,
  lemma1,
  lemma2,
  lemma3,
  lemma4,
  corollary1,
  lemma5_convergence,
  lemma5_deadline,
  lemma5_precision,
  lemma5_separation,
  lemma5_liveness,
  lemma6,
  valid,
  simple,
  complete,
  exclusive,
  propagative,
  error_monotone,
  defined_behaviour,
};

/// What a claim is about, which decides the kind of search that it needs.
enum class Subject {
  settling,     ///< when a run first becomes quiet
  closure,      ///< each round is a one-shot MEP
  measure,      ///< the times within and between rounds
  patterns,     ///< the forest of pioneers in a round
  silence,      ///< the time from one trigger to the next
  association,  ///< triggers after the warm-up that signals connect
  conduct,      ///< what one call of a user's handler does
};

struct ClaimInfo {
  Claim claim;
  const char* name;
  Subject subject;
  const char* statement;
};

const std::vector<ClaimInfo>& all_claims();
const ClaimInfo& info(Claim claim);
inline bool takes_limit(Claim claim) { return claim >= Claim::max_settle && claim <= Claim::max_period; }
inline bool is_paper_claim(Claim claim) { return claim >= Claim::lemma1 && claim <= Claim::error_monotone; }
/// One claim, or all parts of `lemma5` or `definition1`.
std::vector<Claim> claims_named(const std::string& name);

struct Property {
  Claim claim = Claim::convergence;
  Time limit;  ///< the user's, if the claim takes one

  [[nodiscard]] std::string name() const { return info(claim).name; }
  [[nodiscard]] Subject subject() const { return info(claim).subject; }
  bool operator==(const Property&) const = default;
};

/// The five that "safe" stands for.
std::vector<Property> safety_properties();

/// Why a claim says nothing about a system of `cells` cells, if it does not.
std::optional<std::string> out_of_scope(Claim claim, int cells, const Rational& rho);

/// Lemma 5's t2 = (τ2+τ0)/(1−ρ) + d + τ1.
template <class N>
N warm_up(const BasicBounds<N>& b) {
  return b.timeout_max() + b.excited_max + b.d + b.timeout_min();
}

/// The time by which a settling property wants quiet. Nothing if any time will do.
std::optional<Time> settle_limit(const Property& property, const Timing& timing);

/// The measures of one round and the next, or the worst of each over all rounds.
template <class N>
struct RoundMeasure {
  N span;          ///< from a round's first trigger to its last
  N gap;           ///< from its last trigger to the next round's first
  N period;        ///< from its first trigger to the next round's first
  N link_lag;      ///< between the triggers of two neighbours
  N error_growth;  ///< e1 of the next round, less e1 of this one
};

/// Whether rounds with the measures `m` satisfy a claim about measures or association. For association this is the
/// local form: a round with one trigger a cell is one associated class, and is strongly associated if `link_lag` ≤ d.
template <class N>
auto rounds_satisfy(Claim claim, const N& limit, const RoundMeasure<N>& m, const BasicBounds<N>& b, int diameter,
                    int longest_path) {
  switch (claim) {
    case Claim::separation:
      return m.gap > m.span * 3;
    case Claim::lemma5_separation:
      return m.gap > b.timeout_min();
    case Claim::max_skew:
      return m.span <= limit;
    case Claim::min_gap:
      return m.gap >= limit;
    case Claim::max_period:
      return m.period <= limit;
    case Claim::error_monotone:
      return m.error_growth <= 0;
    case Claim::corollary1:
      return m.span <= b.d * longest_path;
    case Claim::lemma1:
    case Claim::lemma2:
    case Claim::lemma3:
    case Claim::lemma4:
      return m.link_lag <= b.d;
    case Claim::precision:
    case Claim::lemma5_precision:
      return m.span <= b.d * diameter;
    case Claim::convergence:
    case Claim::closure:
    case Claim::liveness:
    case Claim::max_settle:
    case Claim::lemma5_convergence:
    case Claim::lemma5_deadline:
    case Claim::lemma5_liveness:
    case Claim::lemma6:
    case Claim::valid:
    case Claim::simple:
    case Claim::complete:
    case Claim::exclusive:
    case Claim::propagative:
    case Claim::defined_behaviour:
      break;
  }
  throw InternalError(fmt::format("{} is no claim about the measures of a round", info(claim).name));
}

}  // namespace mepcheck
