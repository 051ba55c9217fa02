#include "mepcheck/report/json_report.hpp"

#include "mepcheck/analysis/answer_json.hpp"
#include "mepcheck/counterexamples/explain.hpp"
#include "mepcheck/counterexamples/trace_file.hpp"

namespace mepcheck {
namespace {

Json range_json(const Range& range) { return {{"lower", range.lower}, {"upper", range.upper}}; }

Json graph_json(const Graph& graph, const Shape& shape) {
  const std::size_t parts = components(graph).size();
  const Range& diameter = shape.diameter.range;
  return {{"cells", graph.size()},
          {"links", graph.links().size()},
          {"components", parts},
          {"diameter", parts == 1 && diameter.exact() ? Json(diameter.lower) : Json()},
          {"diameter_bounds", parts == 1 ? range_json(diameter) : Json()},
          {"circumference", range_json(shape.circumference.range)},
          {"longest_path", range_json(shape.longest_path)}};
}

Json reading_json(const GraphReading& reading) {
  if (reading.format.empty()) return nullptr;
  return {{"format", reading.format}, {"columns", reading.columns}, {"text", reading.text()}};
}

Json account_json(const Replayed& replayed) {
  Json account{{"property", replayed.trace.property.name()},
               {"violated", replayed.violation.has_value()},
               {"needs_tie", replayed.tie.has_value()}};
  if (replayed.violation) account["at"] = exact_text(replayed.violation->at);
  account["explanation"] = explain(replayed);
  return account;
}

Json counterexample_json(const std::optional<Counterexample>& example) {
  if (!example) return nullptr;
  Json object = account_json(example->replayed());
  object["trace"] = to_json(example->replayed());
  return object;
}

Json thresholds_json(const Timing& timing) {
  return {{"tau0", exact_text(timing.tau0)}, {"tau1", exact_text(timing.tau1)}, {"tau2", exact_text(timing.tau2())}};
}

Json claim_json(Claim claim, Status status, const std::string& scope, const std::optional<Counterexample>& example) {
  return {{"name", info(claim).name},
          {"status", audit_status_name(status)},
          {"scope", scope},
          {"trace", example ? to_json(example->replayed()) : Json()}};
}

Json estimate_json(const Estimate& estimate) {
  return {{"value", estimate.value}, {"low", estimate.low}, {"high", estimate.high}};
}

}  // namespace

std::string check_json(const Question& question, const Answer& answer) {
  const Timing& timing = question.system.timing;
  const std::optional<bool> constraint = paper_constraint(timing, answer.shape);
  Json root = summary_json(answer);
  root["graph"] = graph_json(question.system.graph, answer.shape);
  root["timing"] = to_json(timing);
  root["timing"].update(thresholds_json(timing));
  root["cell"] = question.cell.describe();
  root["paper_constraint"] = constraint ? Json(*constraint) : Json();
  root["nearest_safe"] = answer.nearest_safe ? thresholds_json(*answer.nearest_safe) : Json();
  root["read"] = reading_json(question.reading);
  root["notes"] = question.notes;
  if (question.exact && !answer.settle_gap.empty())
    root["notes"].push_back("the settle time is not exact: " + answer.settle_gap);
  root["counterexample"] = counterexample_json(answer.counterexample);
  root["core"] = counterexample_json(answer.core);
  return pretty(root);
}

std::string info_json(const LoadedGraph& loaded, const Shape& shape) {
  Json root = graph_json(loaded.graph, shape);
  root["read"] = reading_json(loaded.reading);
  root["notes"] = loaded.notes;
  return pretty(root);
}

std::string replay_json(const Replayed& replayed) {
  Json root{{"legal", true}};
  root.update(account_json(replayed));
  return pretty(root);
}

std::string impossible_json(const ImpossibleRun& error) {
  return pretty({{"legal", false}, {"rule", error.rule}, {"error", error.what()}});
}

std::string trace_json(const Replayed& replayed) { return pretty(to_json(replayed)); }

std::string fuzz_json(const FuzzPlan& plan, const FuzzOutcome& outcome) {
  return pretty({{"verdict", outcome.found ? "unsafe" : "unknown"},
                 {"seed", plan.seed},
                 {"runs", outcome.runs},
                 {"counterexample", counterexample_json(outcome.found)}});
}

std::string audit_json(const Audit& audit) {
  Json claims = Json::array();
  for (const AuditedClaim& claim : audit.claims)
    claims.push_back(claim_json(claim.claim, claim.status, claim.scope, claim.counterexample));
  return pretty({{"claims", claims}});
}

std::string prove_json(const std::string& region, const std::vector<Ruling>& rulings) {
  Json claims = Json::array();
  for (const Ruling& ruling : rulings) {
    claims.push_back(claim_json(ruling.property.claim, ruling.status, region, ruling.counterexample));
    if (!ruling.reason.empty()) claims.back()["reason"] = ruling.reason;
  }
  return pretty({{"claims", claims}});
}

std::string tune_json(const Question& question, const Tuning& tuning) {
  Json root{{"verdict", verdict_name(tuning.verdict)}, {"tau0", nullptr}, {"tau1", nullptr}, {"tau2", nullptr}};
  if (tuning.timing) {
    root.update(thresholds_json(*tuning.timing));
    root.update(summary_json(tuning.answer));
  }
  root["timing"] = tuning.timing ? to_json(*tuning.timing) : Json();
  if (tuning.largest_tau0) root["largest_tau0"] = exact_text(*tuning.largest_tau0);
  root["recipe"] = tuning.recipe ? thresholds_json(*tuning.recipe) : Json();
  if (tuning.recipe) root["recipe"]["verdict"] = verdict_name(tuning.recipe_verdict);
  root["graph"] = graph_json(question.system.graph, tuning.shape);
  root["read"] = reading_json(question.reading);
  root["notes"] = question.notes;
  if (!tuning.reason.empty()) root["notes"].push_back(tuning.reason);
  return pretty(root);
}

std::string map_json(const SafetyMap& map) {
  Json points = Json::array();
  for (std::size_t column = 0; column < map.tau0.size(); ++column) {
    for (std::size_t row = 0; row < map.tau1.size(); ++row) {
      if (const auto& verdict = map.at(column, row)) {
        points.push_back({{"tau0", exact_text(map.tau0[column])},
                          {"tau1", exact_text(map.tau1[row])},
                          {"verdict", verdict_name(*verdict)}});
      }
    }
  }
  return pretty({{"map", points}});
}

std::string guard_json(const GuardResult& result) {
  Json cases = Json::array();
  for (const CaseResult& one : result.cases) {
    cases.push_back({{"name", one.entry.name},
                     {"passed", one.outcome == Status::proved},
                     {"expected", one.entry.may_stay_unproved ? "no-counterexample" : verdict_name(one.entry.expected)},
                     {"message", one.message},
                     {"trace_file", one.trace_file.empty() ? Json() : Json(one.trace_file)}});
    cases.back().update(summary_json(one.answer));
  }
  return pretty({{"passed", result.outcome() == Status::proved}, {"cases", cases}, {"notes", result.notes}});
}

std::string simulation_json(const Experiment& experiment, const Simulation& simulation) {
  const Time& unit = simulation.trials[0].unit;
  const auto at = [&](const std::optional<Ticks>& ticks) { return ticks ? Json(exact_text(unit * *ticks)) : Json(); };
  Json root{{"format", "mep-simulation/1"},
            {"cells", experiment.system.graph.size()},
            {"timing", to_json(experiment.system.timing)},
            {"trials", Json::array()},
            {"settle", nullptr},
            {"worst_case", nullptr},
            {"rounds", Json::array()}};
  for (const Trial& trial : simulation.trials) {
    root["trials"].push_back({{"seed", trial.seed},
                              {"triggers", trial.triggers},
                              {"settled", at(trial.settled)},
                              {"stable", at(trial.stable)},
                              {"end", at(trial.end)}});
  }
  if (const SettleStatistics& settle = simulation.settle; !settle.times.empty()) {
    root["settle"] = {{"share", estimate_json(settle.share)},
                      {"mean", estimate_json(settle.mean)},
                      {"median", estimate_json(settle.median)},
                      {"percentile95", estimate_json(settle.percentile95)},
                      {"longest", settle.times.back()}};
  }
  if (simulation.worst_case) root["worst_case"] = summary_json(*simulation.worst_case)["settle"];
  for (const RoundRecord& round : simulation.trials[0].rounds) {
    Json entry{{"start", at(round.start)},
               {"triggers", round.triggers},
               {"one_shot", round.one_shot},
               {"e1", exact_text(unit * Rational(round.e1))},
               {"skew", at(round.skew)}};
    for (std::size_t kind = 0; round.one_shot && kind < kPatternNames.size(); ++kind)
      entry[kPatternNames[kind]] = round.patterns[kind];
    root["rounds"].push_back(std::move(entry));
  }
  return pretty(root);
}

}  // namespace mepcheck
