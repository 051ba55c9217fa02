#include "mepcheck/analysis/tune.hpp"
#include "mepcheck/analysis/ranges.hpp"
#include "mepcheck/cli/console.hpp"
#include "mepcheck/report/html_report.hpp"
#include "mepcheck/report/json_report.hpp"
#include "mepcheck/report/summaries.hpp"

namespace mepcheck::cli {
namespace {

std::vector<Time> read_axis(const Settings& settings, const std::string& name, TimeParser& parser, const Time& tick) {
  std::vector<Time> values;
  for (const std::string& text : expand_times(settings.list(name), settings.label(name), tick))
    values.push_back(parser.parse(text, settings.label(name)));
  return values;
}

int run_tune(const Settings& settings) {
  require_outputs(settings, {"html"});
  LoadedGraph graph = read_graph(settings);
  const Budget budget = start_budget(settings);
  TimeParser parser;
  Question question{{std::move(graph.graph), read_network(settings, parser)}};
  question.notes = graph.notes;
  question.properties = read_properties(settings, parser);
  const Time tick = settings.has("tick") ? settings.time("tick", parser) : question.system.timing.d;
  if (tick == 0) refuse("--tick must be positive, and is required when d is 0");
  question.system.timing.seconds = parser.seconds();
  const std::string name = display_name(settings.text("graph"));

  if (settings.on("map")) {
    const SafetyMap map = map_safety(question, read_axis(settings, "tau0", parser, tick),
                                     read_axis(settings, "tau1", parser, tick), tick, budget);
    print(settings.on("json") ? map_json(map) : facts_text(map_facts(question, map)) + map_text(map));
    write_if_asked(settings, "html", [&] { return map_html(name, question, map); });
    return kHolds;
  }
  if (settings.has("tau0") || settings.has("tau1")) refuse("--tau0 and --tau1 are the axes of --map");
  const Tuning tuning = tune(question, tick, budget);
  print(settings.on("json") ? tune_json(question, tuning)
                            : output_style().paint(tuning_headline(tuning), tuning.verdict) + ": " + name + "\n" +
                                  facts_text(tune_facts(question, tuning)));
  write_if_asked(settings, "html", [&] { return tune_html(name, question, tuning); });
  return exit_status(tuning.verdict);
}

}  // namespace

Command tune_command() {
  return {
      {"tune",
       "Find the smallest thresholds that can be proved safe",
       "mepcheck tune ring:5 --d 1ms --rho 100ppm --tick 1ms --timeout 5",
       {kGraphOperand},
       network_settings() + limit_settings() +
           SettingTable{{"tick", "T", "The hardware timer's period; tau0 and tau2 are whole numbers of it (default d)"},
                        {"map", "", "Classify a range of thresholds instead", SettingInfo::kSwitch},
                        {"tau0", "RANGE", "The map's tau0 values: FIRST..LAST or FIRST..LAST:STEP", SettingInfo::kList},
                        {"tau1", "RANGE", "The map's tau1 values", SettingInfo::kList},
                        kHtmlFlag,
                        kJobsFlag,
                        kJsonFlag} +
           graph_settings() + budget_settings()},
      run_tune};
}

}  // namespace mepcheck::cli
