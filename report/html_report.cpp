#include "mepcheck/report/html_report.hpp"

#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/assets.hpp"
#include "mepcheck/report/charts.hpp"
#include "mepcheck/report/run_picture.hpp"
#include "mepcheck/report/summaries.hpp"

namespace mepcheck {
namespace {

std::string badge(const char* word, Status status) {
  return fmt::format(R"(<span class="badge {}">{}</span>)", status_name(status), word);
}

std::string page(const std::string& title, const std::string& verdict, const std::string& body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>mepcheck: {0}</title><link rel="icon" href="data:,"><style>{2}{3}</style></head>
<body><main><h1>{1} {0}</h1>
{4}</main>
<script>{5}</script></body></html>
)",
                     xml_escaped(title), verdict, assets::page_css(), assets::picture_css(), body, assets::player_js());
}

std::string facts_table(const Facts& facts) {
  std::string html = "<table>";
  for (const auto& [label, text] : facts)
    html += fmt::format(R"(<tr><th scope="row">{}</th><td>{}</td></tr>)", xml_escaped(label), xml_escaped(text));
  return html + "</table>\n";
}

std::string ruling_row(const std::string& name, const std::string& status, const std::string& detail) {
  return fmt::format(R"(<tr><th scope="row">{}</th><td>{}</td><td>{}</td></tr>)", name, status, xml_escaped(detail));
}

std::string rulings_table(const Answer& answer, const Timing& timing) {
  std::string html = "<table>";
  for (const Ruling& ruling : answer.rulings)
    html += ruling_row(ruling.property.name(), badge(status_name(ruling.status), ruling.status),
                       how_decided(ruling, timing));
  return html + "</table>\n";
}

std::string run_section(const std::string& heading, const RunView& view) {
  std::string html = fmt::format("<h2>{}</h2><p>{}; {}</p><ul>", xml_escaped(heading), size_text(view.system.graph),
                                 timing_text(view.system.timing));
  for (const std::string& line : view.account) html += "<li>" + xml_escaped(line) + "</li>";
  html += "</ul>\n";
  if (!view.drawable())
    return html + fmt::format("<p>The run is too large to draw: the limit is {} cells.</p>\n", kMostDrawnCells);
  const RunPicture picture = draw_run(view);
  const bool crowded = view.system.graph.size() > kMostCellsWithAllSignals;
  return html + fmt::format(R"(<section class="run{}" tabindex="0" aria-label="Player: {}">
<div class="controls"><button class="play">Play</button><button class="back">Back</button><button class="forward">Step</button>
<input class="scrubber" type="range" min="0" max="10000" value="0" aria-label="Time"><span class="clock"></span>
<label>Zoom <input class="zoom" type="range" min="0" max="7" value="0"></label><label><input class="all" type="checkbox"{}> All signals</label></div>
<div class="stage">{}<div class="timeline" tabindex="0">{}<div class="track">{}</div></div></div>{}
<p class="hint">Space plays and pauses, ← and → step from event to event, Home and End jump. In the network a filled cell is excited,
a thick ring marks a timeout, and a solid dot is a signal that is accepted.</p>
<script type="application/json">{}</script></section>
)",
                            crowded ? " crowded" : "", xml_escaped(heading), crowded ? "" : " checked", picture.graph,
                            picture.names, picture.lanes, picture.legend, picture.script);
}

}  // namespace

std::string check_html(const std::string& graph_name, const Question& question, const Answer& answer) {
  std::string body = rulings_table(answer, question.system.timing) + facts_table(check_facts(question, answer));
  if (answer.counterexample) body += run_section("Counterexample", view_of(answer.counterexample->replayed()));
  if (answer.core) body += run_section("The same fault on a smaller system", view_of(answer.core->replayed()));
  return page(graph_name, badge(verdict_name(answer.verdict), answer.verdict), body);
}

std::string replay_html(const std::string& trace_name, const Replayed& replayed) {
  return page(trace_name,
              replayed.violation ? badge("violated", Status::violated) : badge("no violation", Status::proved),
              run_section("A legal run, checked for " + replayed.trace.property.name(), view_of(replayed)));
}

std::string audit_html(const Audit& audit) {
  std::string table = "<table>";
  std::string runs;
  for (const AuditedClaim& claim : audit.claims) {
    const ClaimInfo& entry = info(claim.claim);
    table += ruling_row(entry.name, badge(audit_status_name(claim.status), claim.status),
                        fmt::format("“{}”: {}", entry.statement, claim.scope));
    if (claim.counterexample) runs += run_section(entry.name, view_of(claim.counterexample->replayed()));
  }
  return page("Audit of the paper's claims", "", table + "</table>\n" + runs);
}

std::string tune_html(const std::string& graph_name, const Question& question, const Tuning& tuning) {
  return page(
      graph_name, badge(tuning_headline(tuning), tuning.verdict),
      facts_table(tune_facts(question, tuning)) + (tuning.timing ? rulings_table(tuning.answer, *tuning.timing) : ""));
}

std::string map_html(const std::string& graph_name, const Question& question, const SafetyMap& map) {
  return page(graph_name, "", facts_table(map_facts(question, map)) + map_chart(map));
}

std::string simulation_html(const std::string& graph_name, const Experiment& experiment, const Simulation& simulation,
                            const std::optional<History>& opening) {
  std::string body =
      facts_table(simulation_facts(experiment, simulation)) + joined(simulation_charts(experiment, simulation), "\n");
  if (opening)
    body += run_section("The start of the first run", {experiment.system, *opening, opening->end, std::nullopt, {}});
  return page("Simulation of " + graph_name, "", body);
}

}  // namespace mepcheck
