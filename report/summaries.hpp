// The results of the subcommands beyond `check`, in words.
#pragma once

#include <string>

#include "mepcheck/analysis/audit.hpp"
#include "mepcheck/analysis/logs/conform.hpp"
#include "mepcheck/analysis/simulate/simulate.hpp"
#include "mepcheck/analysis/sweep/sweep.hpp"
#include "mepcheck/analysis/tune.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/report/text_report.hpp"

namespace mepcheck {

/// Labels and texts, for a terminal or a table.
using Facts = std::vector<std::pair<std::string, std::string>>;
std::string facts_text(const Facts& facts);

const char* tuning_headline(const Tuning& tuning);
Facts tune_facts(const Question& question, const Tuning& tuning);
Facts map_facts(const Question& question, const SafetyMap& map);
std::string map_text(const SafetyMap& map);
Facts simulation_facts(const Experiment& experiment, const Simulation& simulation);
std::string fuzz_text(const FuzzPlan& plan, const FuzzOutcome& outcome, const Style& style);
std::string shrink_text(const System& original, const Counterexample& small);
std::string prove_text(const std::string& region, const std::vector<Ruling>& rulings, const Style& style);
std::string audit_text(const Audit& audit, const Style& style);
std::string conform_text(const System& system, const Conformance& result, const Style& style);
std::string tally_text(const SweepTally& tally);

}  // namespace mepcheck
