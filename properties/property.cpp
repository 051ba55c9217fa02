#include "mepcheck/properties/property.hpp"

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

const std::vector<ClaimInfo>& all_claims() {
  using enum Claim;
  static const std::vector<ClaimInfo> claims{
      {convergence, "convergence", Subject::settling, "every run becomes quiet"},
      {closure, "closure", Subject::closure, "from quiet, every cell triggers once and the system is quiet again"},
      {precision, "precision", Subject::measure, "a round spans at most D·d"},
      {separation, "separation", Subject::measure, "the gap between rounds is over three times the widest round"},
      {liveness, "liveness", Subject::silence, "a trigger follows another within τ2/(1−ρ)"},
      {max_settle, "max-settle", Subject::settling, "every run is quiet by the limit"},
      {max_skew, "max-skew", Subject::measure, "a round spans at most the limit"},
      {min_gap, "min-gap", Subject::measure, "the gap between rounds is at least the limit"},
      {max_period, "max-period", Subject::measure, "rounds start at most the limit apart"},
      {lemma1, "lemma1", Subject::association, "a trigger is associated with one of every cell"},
      {lemma2, "lemma2", Subject::association, "triggers that are associated, but not strongly, lie across a cut"},
      {lemma3, "lemma3", Subject::association, "on two cells, associated triggers are at most d apart"},
      {lemma4, "lemma4", Subject::association, "associated triggers are strongly associated"},
      {corollary1, "corollary1", Subject::association, "associated triggers are at most L·d apart"},
      {lemma5_convergence, "lemma5-convergence", Subject::settling, "every run becomes quiet"},
      {lemma5_deadline, "lemma5-deadline", Subject::settling, "every run is quiet by t2 + τ2"},
      {lemma5_precision, "lemma5-precision", Subject::measure, "a round spans at most D·d"},
      {lemma5_separation, "lemma5-separation", Subject::measure, "rounds are more than τ1 apart"},
      {lemma5_liveness, "lemma5-liveness", Subject::silence, "a trigger follows another within τ2/(1−ρ)"},
      {lemma6, "lemma6", Subject::patterns, "a round's patterns have the properties BP1 to BP7"},
      {valid, "definition1-valid", Subject::closure, "every path of pioneers starts at a timeout"},
      {simple, "definition1-simple", Subject::closure, "no path of pioneers visits a cell twice"},
      {complete, "definition1-complete", Subject::closure, "every cell is on a path of pioneers"},
      {exclusive, "definition1-exclusive", Subject::closure, "paths from different sources share no cell"},
      {propagative, "definition1-propagative", Subject::closure, "paths that part do not meet again"},
      {error_monotone, "error-monotone", Subject::measure, "without drift, e1 never grows from round to round"},
      {defined_behaviour, "defined-behaviour", Subject::conduct,
       "every handler is free of undefined behaviour, and returns"},
  };
  return claims;
}

const ClaimInfo& info(Claim claim) {
  const auto index = static_cast<std::size_t>(claim);
  invariant(index < all_claims().size() && all_claims()[index].claim == claim, "the claims are listed in their order");
  return all_claims()[index];
}

std::vector<Claim> claims_named(const std::string& name) {
  const std::string wanted = lower_case(trimmed(name));
  const bool group = wanted == "lemma5" || wanted == "definition1";
  std::vector<Claim> claims;
  std::vector<std::string> known;
  for (const ClaimInfo& entry : all_claims()) {
    known.emplace_back(entry.name);
    if (group ? known.back().starts_with(wanted) : known.back() == wanted) claims.push_back(entry.claim);
  }
  if (claims.empty()) refuse("unknown property {}{}", cited(name), suggestion(name, known));
  return claims;
}

std::vector<Property> safety_properties() {
  return {{Claim::convergence}, {Claim::closure}, {Claim::precision}, {Claim::separation}, {Claim::liveness}};
}

std::optional<std::string> out_of_scope(Claim claim, int cells, const Rational& rho) {
  if (claim == Claim::lemma3 && cells != 2) return "it speaks only of graphs of two cells";
  if (claim == Claim::error_monotone && rho != 0) return "it speaks only of clocks without drift";
  return std::nullopt;
}

std::optional<Time> settle_limit(const Property& property, const Timing& timing) {
  if (property.claim == Claim::max_settle) return property.limit;
  if (property.claim == Claim::lemma5_deadline) return Time(warm_up(timing.bounds()) + timing.tau2());
  return std::nullopt;
}

}  // namespace mepcheck
