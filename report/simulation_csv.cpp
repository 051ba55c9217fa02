#include "mepcheck/report/simulation_csv.hpp"

#include <fmt/format.h>

#include "mepcheck/model/support/csv.hpp"

namespace mepcheck {

std::string rounds_csv(const Trial& trial) {
  std::string text = fmt::format("round,start,triggers,one_shot,e1,skew,{}\n", fmt::join(kPatternNames, ","));
  const double unit = trial.unit.get_d();
  std::size_t number = 0;
  for (const RoundRecord& round : trial.rounds) {
    text += fmt::format("{},{:.15g},{},{:d},{:.12g},{:.12g},", ++number, static_cast<double>(round.start) * unit,
                        round.triggers, round.one_shot, round.e1 * unit, static_cast<double>(round.skew) * unit);
    text += round.one_shot ? fmt::format("{}\n", fmt::join(round.patterns, ","))
                           : std::string(kPatternNames.size() - 1, ',') + "\n";
  }
  return text;
}

TriggerLogWriter::TriggerLogWriter(const std::string& path, const Experiment& experiment)
    : file_(path), clock_(experiment) {
  for (const std::string& name : experiment.system.graph.names()) names_.push_back("," + csv_field(name));
  file_.write(experiment.system.timing.seconds ? "time_s,cell,cause\n" : "time,cell,cause\n");
}

void TriggerLogWriter::add(const Event& event) {
  if (!event.triggered) return;
  file_.write(clock_.time_text(event.time));
  file_.write(names_[event.cell]);
  file_.write(event.kind == Event::kAlarm ? ",timeout\n" : ",signal\n");
}

}  // namespace mepcheck
