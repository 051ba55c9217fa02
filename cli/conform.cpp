#include "mepcheck/analysis/logs/conform.hpp"
#include "mepcheck/cli/console.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/json_report.hpp"
#include "mepcheck/report/summaries.hpp"

namespace mepcheck::cli {
namespace {

int run_conform(const Settings& settings) {
  if (settings.text("log") == "-" && settings.text("graph") == "-")
    refuse("the log and the graph cannot both be standard input");
  Question question{{read_graph(settings).graph}};
  TimeParser parser;
  read_timing(settings, parser, question);
  remove_dead(settings, question.system.graph);
  question.properties = read_properties(settings, parser);
  const Time tolerance = settings.has("tolerance") ? settings.time("tolerance", parser) : Time(0);
  LogFormat format{settings.text("time-column"), settings.text("cell-column"), std::nullopt,
                   "\0.,"[settings.choice("decimal", {"auto", "point", "comma"})]};
  if (settings.has("time-unit")) {
    format.unit = unit_length(settings.text("time-unit"));
    if (!format.unit) format.unit = settings.time("time-unit", parser);
    if (!parser.seconds() || format.unit == 0)
      refuse("--time-unit must be positive, and needs units on --d and the thresholds");
  }
  const Budget budget = start_budget(settings, 1e9);
  const std::string log = settings.text("log");
  const Conformance result =
      located(display_name(log), [&] { return conform(open_input(log), format, question, tolerance, budget); });
  print(settings.on("json") ? conform_json(question.system.graph, result)
                            : conform_text(question.system, result, output_style()));
  return exit_status(result.verdict());
}

}  // namespace

Command conform_command() {
  return {{"conform",
           "Check a log of triggers from real devices against the rules and properties",
           "mepcheck conform examples/field-log.csv --graph examples/plant.dot --d 1ms --rho 100ppm --tau0 7ms --tau1 "
           "40ms --tolerance 5us",
           {{"log", "LOG", "CSV or JSON Lines with a time and a cell, or - for standard input"}},
           SettingTable{kGraphOperand} + network_settings() + threshold_settings() + limit_settings() +
               SettingTable{{"dead", "CELLS", "Cells that are known to be silent", SettingInfo::kList},
                            {"tolerance", "T", "How far each timestamp may be off (default 0)"},
                            {"time-unit", "UNIT", "What the log's bare numbers count: ms, or a tick such as 62.5ns"},
                            {"time-column", "NAME", "The column or key with the time"},
                            {"cell-column", "NAME", "The column or key with the cell"},
                            {"decimal", "MARK", "point or comma, if the log does not show it"},
                            kJsonFlag} +
               graph_settings()},
          run_conform};
}

}  // namespace mepcheck::cli
