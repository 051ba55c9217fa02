#include "mepcheck/report/summaries.hpp"

#include <algorithm>
#include <array>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

std::string approximate(double time, bool seconds) {
  if (!seconds || time == 0) return fmt::format("{:.4g}", time);
  for (const char* unit : {"s", "ms", "us"}) {
    if (std::abs(time) >= 1) return fmt::format("{:.4g}{}", time, unit);
    time *= 1000;
  }
  return fmt::format("{:.4g}ns", time);
}

std::string threshold_text(const Time& threshold, const Timing& timing) {
  const std::string time = flag_text(threshold, timing.seconds);
  return timing.tick == 0 ? time : fmt::format("{} ({} ticks)", time, exact_text(threshold / timing.tick));
}

std::string program_text(const Timing& timing) {
  const std::string ticks =
      timing.tick == 0 ? ""
                       : fmt::format(", or {} and {} ticks of {}", exact_text(timing.tau0 / timing.tick),
                                     exact_text(timing.tau2() / timing.tick), flag_text(timing.tick, timing.seconds));
  return fmt::format("τ0 = {} and τ2 = {}{} (so τ1 = {})", flag_text(timing.tau0, timing.seconds),
                     flag_text(timing.tau2(), timing.seconds), ticks, timing.show(timing.tau1));
}

std::string timer_text(const Timing& timing) {
  if (timing.tick == 0) return "ideal; if yours counts ticks, give --tick, or these values may be unsafe";
  return timing.restarts ? "restarted by each trigger" : "a free-running counter, so a phase may be a tick short";
}

std::string worst_case_text(const Answer& answer, const Timing& timing) {
  if (answer.never_settles) return "an adversary can keep this system from ever settling";
  if (!answer.settle_upper) return "no bound was proved in time (raise --proof-timeout)";
  return (answer.settle_lower == *answer.settle_upper ? "exactly " : "at most ") + timing.show(*answer.settle_upper) +
         ", proved";
}

}  // namespace

std::string facts_text(const Facts& facts) {
  std::string text;
  for (const auto& [label, fact] : facts) text += labelled(label, fact);
  return text;
}

const char* tuning_headline(const Tuning& tuning) {
  return std::array{"proved safe", "unknown", "impossible"}[static_cast<std::size_t>(tuning.verdict)];
}

Facts tune_facts(const Question& question, const Tuning& tuning) {
  Facts facts{{"Graph", shape_text(question.system.graph, tuning.shape)}};
  if (const auto& t = tuning.timing) {
    facts.emplace_back("Program", program_text(*t));
    facts.emplace_back("Timer", timer_text(*t));
    if (tuning.largest_tau0)
      facts.emplace_back("Room", "the largest τ0 that the theorems prove with this τ2 is " +
                                     threshold_text(*tuning.largest_tau0, *t) +
                                     (t->tick == 0 ? ", in steps of " + t->show(tuning.tick) : ""));
    if (tuning.answer.faults) facts.emplace_back("Faults", faults_text(*tuning.answer.faults, tuning.verdict));
    facts.emplace_back("Guarantees", guarantees_text(tuning.answer, *t));
    facts.emplace_back("Flags", as_flags(*t));
  }
  if (const auto& r = tuning.recipe) {
    std::string text = fmt::format(
        "τ0 = {} and τ2 = {}, which {}", r->show(r->tau0), r->show(r->tau2()),
        std::array{"is safe", "is not proved safe",
                   question.properties == safety_properties()
                       ? "is unsafe"
                       : "is unsafe or breaks your limits"}[static_cast<std::size_t>(tuning.recipe_verdict)]);
    if (tuning.timing)
      text +=
          fmt::format("; the tuned period is {:.2f} times as long", Rational(tuning.timing->tau1 / r->tau1).get_d());
    facts.emplace_back("Recipe", text);
  }
  if (!tuning.reason.empty()) facts.emplace_back("Note", tuning.reason);
  for (const std::string& note : question.notes) facts.emplace_back("Note", note);
  return facts;
}

Facts map_facts(const Question& question, const SafetyMap& map) {
  const auto count = [&](Status status) { return std::ranges::count(map.verdicts, std::optional(status)); };
  return {{"Graph", shape_text(question.system.graph, map.shape)},
          {"Timing", timing_text(map.network)},
          {"Points", fmt::format("{} safe, {} unsafe, {} unknown", count(Status::proved), count(Status::violated),
                                 count(Status::unknown))}};
}

std::string map_text(const SafetyMap& map) {
  const auto width_of = [&](const std::vector<Time>& values) {
    std::size_t width = 2;
    for (const Time& value : values) width = std::max(width, character_count(map.network.show(value)));
    return width + 1;
  };
  const std::size_t margin = width_of(map.tau1);
  const std::size_t width = width_of(map.tau0);
  std::string text = fmt::format("{:>{}}\n", "τ1", margin);
  for (std::size_t row = map.tau1.size(); row-- > 0;) {
    text += fmt::format("{:>{}}", map.network.show(map.tau1[row]), margin);
    for (std::size_t column = 0; column < map.tau0.size(); ++column) {
      const std::optional<Status>& verdict = map.at(column, row);
      text += fmt::format("{:>{}}", verdict ? "+?x"[static_cast<std::size_t>(*verdict)] : ' ', width);
    }
    text += '\n';
  }
  text += std::string(margin, ' ');
  for (const Time& value : map.tau0) text += fmt::format("{:>{}}", map.network.show(value), width);
  return text + "  τ0\n+ safe, x unsafe, ? unknown\n";
}

Facts simulation_facts(const Experiment& experiment, const Simulation& simulation) {
  const Timing& timing = experiment.system.timing;
  const Trial& trial = simulation.trials[0];
  const auto at = [&](double ticks) { return approximate(ticks * trial.unit.get_d(), timing.seconds); };
  const auto one_shot = std::ranges::count(trial.rounds, true, &RoundRecord::one_shot);
  Facts facts{{"System", size_text(experiment.system.graph) + "; " + timing_text(timing)},
              {"Run", fmt::format("seed {}: {} in {}{}", trial.seed, counted(trial.triggers, "trigger"),
                                  at(static_cast<double>(trial.end)), trial.complete ? "" : " (cut short)")},
              {"Settled", trial.settled ? fmt::format("first quiet at {}, then {}, of which {} one-shot",
                                                      at(static_cast<double>(*trial.settled)),
                                                      counted(trial.rounds.size(), "round"), one_shot)
                                        : "never quiet in this run"}};
  if (!trial.rounds.empty()) {
    const RoundRecord& first = trial.rounds.front();
    const RoundRecord& last = trial.rounds.back();
    facts.emplace_back("First round",
                       fmt::format("e1 = {}, skew {}, {}", at(first.e1), at(static_cast<double>(first.skew)),
                                   counted(first.patterns[0], "source")));
    facts.emplace_back("Last round",
                       fmt::format("e1 = {}, skew {}, {}", at(last.e1), at(static_cast<double>(last.skew)),
                                   counted(last.patterns[0], "source")));
  }
  if (simulation.trials.size() == 1) return facts;
  const SettleStatistics& settle = simulation.settle;
  const auto estimate = [&](const Estimate& e) {
    return fmt::format("{} ({} to {})", approximate(e.value, timing.seconds), approximate(e.low, timing.seconds),
                       approximate(e.high, timing.seconds));
  };
  facts.emplace_back("Seeds", fmt::format("{} of {} settled ({:.1f}% to {:.1f}%); ranges are 95% confidence intervals",
                                          settle.times.size(), simulation.trials.size(), 100 * settle.share.low,
                                          100 * settle.share.high));
  if (!settle.times.empty()) {
    facts.emplace_back("Settle time",
                       fmt::format("mean {}, median {}, 95th percentile {}, longest {}", estimate(settle.mean),
                                   estimate(settle.median), estimate(settle.percentile95),
                                   approximate(settle.times.back(), timing.seconds)));
  }
  facts.emplace_back("Worst case", simulation.worst_case ? worst_case_text(*simulation.worst_case, timing)
                                                         : "the proofs do not cover omissions or babbling");
  return facts;
}

std::string fuzz_text(const FuzzPlan& plan, const FuzzOutcome& outcome, const Style& style) {
  if (!outcome.found) {
    return fmt::format("{}: {} runs from --seed {} found nothing. That proves nothing; `mepcheck check` can.\n",
                       style.paint("unknown", Status::unknown), outcome.runs, plan.seed);
  }
  const System& system = outcome.found->system();
  return fmt::format("{}: found after {} runs from --seed {}\n{}; {}\n{}", style.paint("unsafe", Status::violated),
                     outcome.runs, plan.seed, size_text(system.graph), timing_text(system.timing),
                     run_text(outcome.found->replayed()));
}

std::string shrink_text(const System& original, const Counterexample& small) {
  return fmt::format("From {} to {}, with {}.\n{}", size_text(original.graph), size_text(small.system().graph),
                     timing_text(small.system().timing), run_text(small.replayed(), 40));
}

std::string prove_text(const std::string& region, const std::vector<Ruling>& rulings, const Style& style) {
  std::string text = wrapped("For " + region + ":", 0) + "\n" + rulings_text(rulings, {}, style);
  if (const auto& example = std::ranges::max_element(rulings, {}, &Ruling::status)->counterexample)
    text += fmt::format("\nWith {}:\n{}", as_flags(example->system().timing), run_text(example->replayed()));
  return text;
}

std::string audit_text(const Audit& audit, const Style& style) {
  std::string text;
  std::vector<std::string> scopes;
  for (const AuditedClaim& claim : audit.claims) {
    std::string detail;
    if (claim.counterexample) {
      const System& system = claim.counterexample->system();
      detail = fmt::format("on {} with {}: {}", counted(system.graph.names().size(), "cell"),
                           timing_text(system.timing), claim.counterexample->violation().what);
    } else {
      if (std::ranges::count(scopes, claim.scope) == 0) scopes.push_back(claim.scope);
      detail = fmt::format("in scope {}", std::ranges::find(scopes, claim.scope) - scopes.begin() + 1);
    }
    text +=
        wrapped(fmt::format("{:<24} {}  {}", info(claim.claim).name,
                            style.paint(fmt::format("{:<7}", audit_status_name(claim.status)), claim.status), detail),
                34) +
        "\n";
  }
  for (std::size_t index = 0; index < scopes.size(); ++index)
    text += (index == 0 ? "\n" : "") + labelled(fmt::format("Scope {}", index + 1), scopes[index]);
  return text;
}

std::string tally_text(const SweepTally& tally) {
  std::string text =
      fmt::format("{} safe, {} unsafe, {} unknown, {} skipped", tally.safe, tally.unsafe, tally.unknown, tally.skipped);
  if (tally.resumed > 0) text += fmt::format(" ({} were there already)", tally.resumed);
  return text + (tally.missing > 0 ? fmt::format("; {} still to do\n", tally.missing) : "\n");
}

}  // namespace mepcheck
