// Results for programs. Times are exact rationals in strings, in seconds if units were given.
#pragma once

#include <string>

#include "mepcheck/analysis/audit.hpp"
#include "mepcheck/analysis/guard/guard.hpp"
#include "mepcheck/analysis/logs/conform.hpp"
#include "mepcheck/analysis/simulate/simulate.hpp"
#include "mepcheck/analysis/tune.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/model/graph/graph_file.hpp"

namespace mepcheck {

std::string check_json(const Question& question, const Answer& answer);
std::string info_json(const LoadedGraph& loaded, const Shape& shape);
std::string replay_json(const Replayed& replayed);
std::string impossible_json(const ImpossibleRun& error);
std::string trace_json(const Replayed& replayed);
std::string fuzz_json(const FuzzPlan& plan, const FuzzOutcome& outcome);
std::string audit_json(const Audit& audit);
std::string prove_json(const std::string& region, const std::vector<Ruling>& rulings);
std::string tune_json(const Question& question, const Tuning& tuning);
std::string map_json(const SafetyMap& map);
std::string guard_json(const GuardResult& result);
std::string conform_json(const Graph& graph, const Conformance& result);
/// Measurements of a simulation are plain numbers.
std::string simulation_json(const Experiment& experiment, const Simulation& simulation);

}  // namespace mepcheck
