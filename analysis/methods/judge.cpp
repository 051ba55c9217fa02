// Each switch here names every claim and has no default, and the build makes a missing case an error. So a new claim
// does not compile until someone has said what proves it.
#include "mepcheck/analysis/methods/judge.hpp"

#include <algorithm>

namespace mepcheck {
namespace {

/// What a proof rests on, if there is one.
using Proof = std::optional<Basis>;

Proof basis_of(const Finding* finding) { return finding == nullptr ? Proof() : Proof(finding->basis); }

Proof out_of_scope_proof(const Findings& findings, Claim claim) {
  return basis_of(
      first_finding<fact::OutOfScope>(findings, [&](const fact::OutOfScope& found) { return found.claim == claim; }));
}

bool counts(const fact::CleanRounds& rounds, const Findings& findings) {
  return !rounds.needs_liveness || first_finding<fact::Live>(findings) != nullptr;
}

/// The proofs that the findings about one system hold.
class Evidence {
 public:
  Evidence(const Circumstances& system, const Findings& findings)
      : system_(system), findings_(findings), bounds_(system.timing.bounds()) {}

  [[nodiscard]] Proof of(const Property& property) const {
    if (Proof vacuous = out_of_scope_proof(findings_, property.claim)) return vacuous;
    switch (property.claim) {
      case Claim::convergence:
      case Claim::lemma5_convergence:
        return basis_of(first_finding<fact::SettlesBy>(findings_));
      case Claim::max_settle:
      case Claim::lemma5_deadline:
        return settles_by(settle_limit(property, system_.timing).value());
      case Claim::liveness:
      case Claim::lemma5_liveness:
        return basis_of(first_finding<fact::Live>(findings_));
      // In a one-shot round each cell has one pioneer and each chain starts at a timeout, which is all of Definition 1.
      case Claim::closure:
      case Claim::valid:
      case Claim::simple:
      case Claim::complete:
      case Claim::exclusive:
      case Claim::propagative:
        return rounds_where([](const fact::CleanRounds&) { return true; });
      case Claim::precision:
      case Claim::lemma5_precision:
        return rounds_where([&](const fact::CleanRounds& r) { return r.within_diameter || keep(r, property); });
      case Claim::separation:
      case Claim::lemma5_separation:
      case Claim::max_skew:
      case Claim::min_gap:
      case Claim::max_period:
        return rounds_where([&](const fact::CleanRounds& r) { return keep(r, property); });
      case Claim::error_monotone:
        return rounds_where([&](const fact::CleanRounds& r) { return r.error_growth && keep(r, property); });
      case Claim::lemma6:
        return of({Claim::closure}) ? basis_of(first_finding<fact::PatternsHold>(findings_)) : Proof();
      case Claim::lemma1:
        // Along any path, each signal meets a trigger of the next cell.
        if (const Finding* met = first_finding<fact::SignalsMeetPhases>(findings_)) return met->basis;
        return in_clean_rounds([&](const fact::CleanRounds& r) { return r.link_lag && keep(r, property); });
      case Claim::lemma2:
      case Claim::lemma3:
      case Claim::lemma4:
        return in_clean_rounds([&](const fact::CleanRounds& r) { return r.link_lag && keep(r, property); });
      case Claim::defined_behaviour:
        return basis_of(first_finding<fact::Behaves>(findings_));
      case Claim::corollary1:  // D is at most L
        return in_clean_rounds([&](const fact::CleanRounds& r) { return r.within_diameter || keep(r, property); });
    }
    throw InternalError("the judge was asked about a claim that does not exist");
  }

 private:
  [[nodiscard]] Proof settles_by(const Time& limit) const {
    return basis_of(first_finding<fact::SettlesBy>(
        findings_, [&](const fact::SettlesBy& found) { return found.time.value <= limit; }));
  }

  template <class Test>
  [[nodiscard]] Proof rounds_where(Test test) const {
    return basis_of(first_finding<fact::CleanRounds>(
        findings_, [&](const fact::CleanRounds& rounds) { return counts(rounds, findings_) && test(rounds); }));
  }

  /// D and L stand on the allowing side of these claims, so it takes their lower bounds to prove one.
  [[nodiscard]] bool keep(const fact::CleanRounds& rounds, const Property& property) const {
    RoundMeasure<Time> worst{rounds.span.value, rounds.gap.value, rounds.period.value};
    if (rounds.link_lag) worst.link_lag = rounds.link_lag->value;
    if (rounds.error_growth) worst.error_growth = rounds.error_growth->value;
    return rounds_satisfy(property.claim, property.limit, worst, bounds_, system_.shape.diameter.value,
                          system_.shape.path.value);
  }

  /// No signal spans a quiet interval. So if every run is quiet by the warm-up, each later trigger is associated only
  /// within its round, and with all of that, since the stock cell accepts or rejects every signal.
  template <class Test>
  [[nodiscard]] Proof in_clean_rounds(Test test) const {
    const Proof settled = settles_by(warm_up(bounds_));
    if (!system_.stock || !settled || !rounds_where(test)) return std::nullopt;
    return Basis{settled->engine, "every run is in clean rounds by the warm-up"};
  }

  const Circumstances& system_;
  const Findings& findings_;
  Bounds bounds_;
};

Proof region_proof(const Findings& findings, Claim claim) {
  if (Proof vacuous = out_of_scope_proof(findings, claim)) return vacuous;
  const auto settles = [&](fact::RegionSettles::By by) {
    return basis_of(
        first_finding<fact::RegionSettles>(findings, [&](const fact::RegionSettles& found) { return found.by == by; }));
  };
  Proof rounds = basis_of(first_finding<fact::RegionRoundsKeep>(
      findings, [&](const fact::RegionRoundsKeep& found) { return found.claim == claim; }));
  switch (claim) {
    case Claim::convergence:
    case Claim::lemma5_convergence:
      return settles(fact::RegionSettles::kEver);
    case Claim::lemma5_deadline:
      return settles(fact::RegionSettles::kDeadline);
    case Claim::liveness:
    case Claim::lemma5_liveness:
      return basis_of(first_finding<fact::Live>(findings));
    case Claim::closure:
    case Claim::valid:
    case Claim::simple:
    case Claim::complete:
    case Claim::exclusive:
    case Claim::propagative:
    case Claim::precision:
    case Claim::lemma5_precision:
    case Claim::separation:
    case Claim::lemma5_separation:
    case Claim::error_monotone:
    case Claim::lemma6:
      return rounds;
    case Claim::lemma1:
      return basis_of(first_finding<fact::SignalsMeetPhases>(findings));
    case Claim::lemma2:
    case Claim::lemma3:
    case Claim::lemma4:
    case Claim::corollary1:
      return settles(fact::RegionSettles::kWarmUp) ? rounds : Proof();
    // A fixed time means nothing for every d at once.
    case Claim::max_settle:
    case Claim::max_skew:
    case Claim::min_gap:
    case Claim::max_period:
    // And a region has no code.
    case Claim::defined_behaviour:
      return std::nullopt;
  }
  throw InternalError("the judge was asked about a claim that does not exist");
}

/// A replayed run refutes exactly the property that it names. A crash, and two faults of the whole network, need no
/// run.
const Finding* refutation_of(const Findings& findings, const Property& property) {
  const Finding* const run = first_finding<fact::Replays>(
      findings, [&](const fact::Replays& found) { return found.run.trace().property == property; });
  if (run != nullptr) return run;
  const Claim claim = property.claim;
  if (claim == Claim::defined_behaviour) return first_finding<fact::Crashes>(findings);
  const Finding* const split = first_finding<fact::Split>(findings);
  if (split != nullptr && (claim == Claim::closure || claim == Claim::complete)) return split;
  if (claim == Claim::closure || property.subject() == Subject::silence)
    return first_finding<fact::NoTimeouts>(findings);
  return nullptr;
}

Ruling rule_on(const Property& property, const Proof& proof, const Finding* refutation) {
  if (proof && refutation != nullptr) {
    throw InternalError(fmt::format("the engines disagree: {} proves {}, but {} refutes it", proof->engine,
                                    property.name(), refutation->basis.engine));
  }
  if (proof) return {property, Status::proved, proof->engine, proof->argument, std::nullopt, proof->machine_checked};
  if (refutation == nullptr) return {property, Status::unknown};
  Ruling ruling{property, Status::violated, refutation->basis.engine, refutation->basis.argument};
  if (const auto* replays = std::get_if<fact::Replays>(&refutation->fact)) ruling.counterexample = replays->run;
  return ruling;
}

/// The verdict is the worst ruling and nothing else. A run that never settles is the one most worth showing.
void conclude(Answer& answer) {
  answer.verdict = Status::proved;
  answer.counterexample.reset();
  for (const Ruling& ruling : answer.rulings) {
    answer.verdict = std::max(answer.verdict, ruling.status);
    if (!ruling.counterexample) continue;
    if (!answer.counterexample || ruling.property.claim == Claim::convergence)
      answer.counterexample = ruling.counterexample;
  }
}

void add_settle_bounds(Answer& answer, const Findings& findings) {
  for (const Finding& finding : findings) {
    if (const auto* upper = std::get_if<fact::SettlesBy>(&finding.fact))
      answer.settle_upper = std::min(answer.settle_upper.value_or(upper->time.value), upper->time.value);
    if (const auto* lower = std::get_if<fact::UnquietUntil>(&finding.fact))
      answer.settle_lower = std::max(answer.settle_lower, lower->time.value);
    if (const auto* upper = std::get_if<fact::SettlesFromPowerOn>(&finding.fact))
      answer.power_on_settle = std::min(answer.power_on_settle.value_or(upper->time.value), upper->time.value);
    if (const auto* kept = std::get_if<fact::KeepsContract>(&finding.fact))
      answer.contract = {kept->phases, kept->recovery};
  }
  answer.never_settles = refutation_of(findings, {Claim::convergence}) != nullptr;
  if (answer.settle_upper && (answer.never_settles || answer.settle_lower > *answer.settle_upper))
    throw InternalError("the engines disagree: one finds a run that outlasts another's bound on the settle time");
}

/// Each finding bounds the same rounds, so the best bound on each measure holds.
void add_round_bounds(Answer& answer, const Findings& findings) {
  for (const Finding& finding : findings) {
    const auto* rounds = std::get_if<fact::CleanRounds>(&finding.fact);
    if (rounds == nullptr || !counts(*rounds, findings)) continue;
    if (!answer.rounds) answer.rounds = {rounds->span.value, rounds->gap.value, rounds->period.value};
    answer.rounds->span = std::min(answer.rounds->span, rounds->span.value);
    answer.rounds->gap = std::max(answer.rounds->gap, rounds->gap.value);
    answer.rounds->period = std::min(answer.rounds->period, rounds->period.value);
    if (rounds->link_lag) answer.rounds->link_lag = rounds->link_lag->value;
    if (rounds->error_growth) answer.rounds->error_growth = rounds->error_growth->value;
  }
}

/// A proof for two systems may rest on two things, and then names both.
Ruling worse_ruling(Ruling first, const Ruling& second) {
  invariant(first.property == second.property, "two answers are judged together only on the same properties");
  if (second.status > first.status) return second;
  first.machine_checked = first.machine_checked && second.machine_checked;
  if (first.status != Status::proved || (second.engine == first.engine && first.reason.starts_with(second.reason)))
    return first;
  const std::string other = "also " + second.engine + (second.reason.empty() ? "" : ": " + second.reason);
  if (first.reason.find(other) == std::string::npos) first.reason += (first.reason.empty() ? "" : "; ") + other;
  return first;
}

RoundMeasure<Time> worse_rounds(const RoundMeasure<Time>& a, const RoundMeasure<Time>& b) {
  return {std::max(a.span, b.span), std::min(a.gap, b.gap), std::max(a.period, b.period),
          std::max(a.link_lag, b.link_lag), std::max(a.error_growth, b.error_growth)};
}

}  // namespace

Ruling judge(const Circumstances& system, const Findings& findings, const Property& property) {
  Ruling ruling = rule_on(property, Evidence(system, findings).of(property), refutation_of(findings, property));
  invariant(!ruling.counterexample || ruling.counterexample->system().timing == system.timing,
            "a counterexample has the timing that was asked about");
  return ruling;
}

Answer judge(const Circumstances& system, const Findings& findings, const std::vector<Property>& properties) {
  Answer answer;
  for (const Property& property : properties) answer.rulings.push_back(judge(system, findings, property));
  add_settle_bounds(answer, findings);
  add_round_bounds(answer, findings);
  conclude(answer);
  return answer;
}

Answer judge_both(Answer first, const Answer& second) {
  invariant(first.rulings.size() == second.rulings.size(),
            "two answers that are judged together rule on as many properties");
  for (std::size_t index = 0; index < first.rulings.size(); ++index)
    first.rulings[index] = worse_ruling(std::move(first.rulings[index]), second.rulings[index]);

  // A run of either system is a run of the two. A guarantee needs both.
  first.never_settles = first.never_settles || second.never_settles;
  first.settle_lower = std::max(first.settle_lower, second.settle_lower);
  if (!second.settle_upper) first.settle_upper.reset();
  if (first.settle_upper) first.settle_upper = std::max(first.settle_upper, second.settle_upper);
  if (!second.power_on_settle) first.power_on_settle.reset();
  if (first.power_on_settle) first.power_on_settle = std::max(first.power_on_settle, second.power_on_settle);
  if (!second.contract) first.contract.reset();
  if (first.contract) {
    first.contract = {first.contract->phases.with(second.contract.value().phases),
                      std::max(first.contract->recovery, second.contract.value().recovery)};
  }
  if (first.deviation.empty()) first.deviation = second.deviation;
  first.runs += second.runs;
  if (!second.rounds) first.rounds.reset();
  if (first.rounds) first.rounds = worse_rounds(*first.rounds, second.rounds.value());
  if (first.settle_gap.empty()) first.settle_gap = second.settle_gap;
  if (!first.progress) first.progress = second.progress;
  conclude(first);
  return first;
}

Ruling judge_region(const Findings& findings, Claim claim) {
  return rule_on({claim}, region_proof(findings, claim), refutation_of(findings, {claim}));
}

Status judge_every(const std::vector<Status>& decided, std::size_t cases) {
  invariant(decided.size() <= cases, "no more systems are decided than there are");
  if (std::ranges::count(decided, Status::violated) > 0) return Status::violated;
  const auto proved = static_cast<std::size_t>(std::ranges::count(decided, Status::proved));
  return cases > 0 && proved == cases ? Status::proved : Status::unknown;
}

Status judge_impossible(const ThresholdSearch& search) {
  const bool all_refuted = std::ranges::count(search.tried, Status::violated) == std::ssize(search.tried);
  return search.rest_ruled_out && all_refuted ? Status::violated : Status::unknown;
}

}  // namespace mepcheck
