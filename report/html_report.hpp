// Self-contained pages that work offline.
#pragma once

#include <string>

#include "mepcheck/analysis/audit.hpp"
#include "mepcheck/analysis/simulate/simulate.hpp"
#include "mepcheck/analysis/tune.hpp"

namespace mepcheck {

std::string check_html(const std::string& graph_name, const Question& question, const Answer& answer);
std::string replay_html(const std::string& trace_name, const Replayed& replayed);
std::string audit_html(const Audit& audit);
std::string tune_html(const std::string& graph_name, const Question& question, const Tuning& tuning);
std::string map_html(const std::string& graph_name, const Question& question, const SafetyMap& map);
/// `opening` is the start of the first run, if it is small enough to draw.
std::string simulation_html(const std::string& graph_name, const Experiment& experiment, const Simulation& simulation,
                            const std::optional<History>& opening);

}  // namespace mepcheck
