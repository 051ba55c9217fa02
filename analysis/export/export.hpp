// The settle question in other tools' languages. Each model's header says how to run it and how to read the result.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/grid.hpp"

namespace mepcheck {

enum class ExportFormat { tchecker, promela, uppaal, smtlib };
const std::vector<std::string>& export_format_names();

/// Asks whether some run is not quiet by `limit`. Without one, Promela asks whether some run is never quiet, and the
/// others, which only search for a state, take Lemma 5's deadline.
std::string export_model(const System& system, ExportFormat format, const std::optional<Time>& limit);

// The writers, on the exact grid. `limit` is in its ticks.
std::string promela_model(const Graph& graph, const TickBounds& bounds, std::optional<Ticks> limit);
std::string tchecker_model(const Graph& graph, const TickBounds& bounds, Ticks limit);
std::string uppaal_model(const Graph& graph, const TickBounds& bounds, Ticks limit, const std::string& header);

}  // namespace mepcheck
