// Results for a terminal.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/graph/graph_file.hpp"
#include "mepcheck/report/timeline.hpp"

namespace mepcheck {

struct Style {
  bool colour = false;
  /// Green, yellow or red.
  [[nodiscard]] std::string paint(const std::string& text, Status status) const;
};

/// "7", or "5 to 9".
std::string range_text(const Range& range);
/// "9 cells, 8 links"
std::string size_text(const Graph& graph);
/// The same, with D, K and L.
std::string shape_text(const Graph& graph, const Shape& shape);
/// "d = 1, τ0 = 6, τ1 = 19"
std::string timing_text(const Timing& timing);
/// "settle time 21", "skew ≤ 2" and so on, joined by commas.
std::string guarantees_text(const Answer& answer, const Timing& timing);
/// Which sets of dead cells were checked, and which one decided the verdict.
std::string faults_text(const FaultReport& faults, Status verdict);
std::string notes_text(const Notes& notes);
/// Wraps at spaces, and indents the lines after the first.
std::string wrapped(const std::string& text, std::size_t indent, std::size_t width = 100);
/// A label in the margin, and wrapped text beside it.
std::string labelled(const std::string& label, const std::string& text);
/// One line for each ruling.
std::string rulings_text(const std::vector<Ruling>& rulings, const Timing& timing, const Style& style);
/// The labels and texts below the rulings of a check.
std::vector<std::pair<std::string, std::string>> check_facts(const Question& question, const Answer& answer);
/// The engine and the reason.
std::string how_decided(const Ruling& ruling, const Timing& timing);

std::string check_text(const std::string& graph_name, const Question& question, const Answer& answer,
                       const Style& style);
std::string info_text(const LoadedGraph& loaded, const Shape& shape);
}  // namespace mepcheck
