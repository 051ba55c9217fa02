#include "mepcheck/analysis/answer_json.hpp"

namespace mepcheck {

Json summary_json(const Answer& answer) {
  Json summary{{"verdict", verdict_name(answer.verdict)},
               {"settle", "never"},
               {"guarantees", nullptr},
               {"properties", Json::array()}};
  if (!answer.never_settles) {
    summary["settle"] = {{"lower", exact_text(answer.settle_lower)},
                         {"upper", answer.settle_upper ? Json(exact_text(*answer.settle_upper)) : Json()}};
  }
  if (answer.rounds) {
    summary["guarantees"] = {{"skew", exact_text(answer.rounds->span)},
                             {"gap", exact_text(answer.rounds->gap)},
                             {"period", exact_text(answer.rounds->period)}};
  }
  for (const Ruling& ruling : answer.rulings) {
    Json entry{{"name", ruling.property.name()}, {"status", status_name(ruling.status)}, {"engine", ruling.engine}};
    if (takes_limit(ruling.property.claim)) entry["limit"] = exact_text(ruling.property.limit);
    if (!ruling.reason.empty()) entry["reason"] = ruling.reason;
    if (ruling.machine_checked) entry["machine_checked"] = true;
    summary["properties"].push_back(std::move(entry));
  }
  if (answer.power_on_settle) summary["power_on_settle"] = exact_text(*answer.power_on_settle);
  if (answer.contract) {
    const PhaseBounds& phases = answer.contract->phases;
    const auto range = [](const Time& least, const Time& most) {
      return Json{{"least", exact_text(least)}, {"most", exact_text(most)}};
    };
    summary["contract"] = {{"excited", range(phases.excited_least, phases.excited_most)},
                           {"restored", range(phases.restored_least, phases.restored_most)},
                           {"recovery", exact_text(answer.contract->recovery)}};
  }
  if (answer.progress) {
    summary["progress"] = {{"cells", answer.progress->cells},
                           {"ruled_out", answer.progress->ruled_out},
                           {"promising", answer.progress->is_promising()}};
  }
  if (!answer.deviation.empty()) summary["deviation"] = answer.deviation;
  if (answer.faults)
    summary["faults"] = {
        {"sets", answer.faults->sets}, {"dead", answer.faults->dead}, {"splits", answer.faults->splits}};
  return summary;
}

}  // namespace mepcheck
