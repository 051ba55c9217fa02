#include "mepcheck/analysis/check.hpp"

#include "mepcheck/cli/console.hpp"
#include "mepcheck/counterexamples/trace_file.hpp"
#include "mepcheck/report/html_report.hpp"
#include "mepcheck/report/json_report.hpp"

namespace mepcheck::cli {
namespace {

int run_check(const Settings& settings) {
  require_outputs(settings, {"trace", "core", "html", "svg", "vcd"});
  LoadedGraph graph = read_graph(settings);
  const Budget budget = start_budget(settings);
  const Question question = read_question(settings, std::move(graph));
  const Answer answer = check(question, budget);
  const std::string name = display_name(settings.text("graph"));
  print(settings.on("json") ? check_json(question, answer) : check_text(name, question, answer, output_style()));
  write_if_asked(settings, "html", [&] { return check_html(name, question, answer); });
  if (answer.counterexample) {
    if (settings.has("trace")) save_trace(settings.text("trace"), answer.counterexample->replayed());
    if (settings.has("core"))
      save_trace(settings.text("core"), answer.core.value_or(*answer.counterexample).replayed());
    write_pictures(settings, answer.counterexample->replayed());
  }
  return exit_status(answer.verdict);
}

}  // namespace

Command check_command() {
  return {{"check",
           "Decide whether a configuration is safe on a graph",
           "mepcheck check spider:4x2 --d 1 --tau0 6 --tau1 21",
           {kGraphOperand},
           question_settings() + firmware_settings() + budget_settings() +
               SettingTable{{"trace", "FILE", "Save the counterexample"},
                            {"core", "FILE", "Save the counterexample on the smallest system that has its fault"},
                            kHtmlFlag,
                            kSvgFlag,
                            kVcdFlag,
                            kJobsFlag,
                            kJsonFlag}},
          run_check};
}

}  // namespace mepcheck::cli
