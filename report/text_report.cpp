#include "mepcheck/report/text_report.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

std::string settle_text(const Answer& answer, const Timing& timing) {
  if (answer.never_settles) return "never settles";
  if (!answer.settle_upper)
    return answer.settle_lower > 0 ? "settle time unknown (at least " + timing.show(answer.settle_lower) + ")"
                                   : "settle time unknown";
  if (answer.settle_lower == *answer.settle_upper)
    return "settle time " + timing.show(answer.settle_lower) + " (exact)";
  return fmt::format("settle time ≤ {} (at least {})", timing.show(*answer.settle_upper),
                     timing.show(answer.settle_lower));
}

std::string contract_text(const KeptContract& contract, const Timing& timing) {
  const auto range = [&](const Time& least, const Time& most) {
    return least == most ? timing.show(most) : timing.show(least) + " to " + timing.show(most);
  };
  const PhaseBounds& phases = contract.phases;
  return fmt::format(
      "by its own clock, excited for {} and then restored for {}{}", range(phases.excited_least, phases.excited_most),
      range(phases.restored_least, phases.restored_most),
      contract.recovery > 0 ? "; it recovers from any state within " + timing.show(contract.recovery) : "");
}

std::string next_step(const Question& question, const Answer& answer) {
  if (answer.nearest_safe) {
    const Timing& safe = *answer.nearest_safe;
    return fmt::format(
        "τ0 = {}, τ1 = {} is the nearest that the theorems prove safe ({}). `mepcheck tune` searches for smaller "
        "values{}.",
        safe.show(safe.tau0), safe.show(safe.tau1), as_flags(safe),
        question.properties == safety_properties() ? "" : ", and can keep to your limits, which these may break");
  }
  if (answer.verdict != Status::unknown) return "";
  if (answer.faults && answer.faults->splits) return "Check each piece of the graph on its own.";
  if (answer.contract)
    return "The contract's bounds do not decide this. Give the thresholds or limits more room, or raise --timeout.";
  if (question.cell.firmware && !answer.deviation.empty())
    return "Mend the deviation. If it is meant, a suite can accept it with expect = \"no-counterexample\".";
  if (question.cell.firmware) return "Rewrite what cannot be modelled, or raise --timeout.";
  if (!question.cell.stock())
    return "A cell that leaves the stock rules is proved only on graphs small enough to explore. Try a smaller graph "
           "or a longer tick, or "
           "raise --timeout.";
  if (answer.progress && !answer.progress->is_promising()) return "`mepcheck tune` gives thresholds that are proved.";
  return question.engine == EngineChoice::automatic ? "Raise --timeout or --memory." : "Try --engine auto.";
}

}  // namespace

std::string Style::paint(const std::string& text, Status status) const {
  return colour ? fmt::format("\x1b[1;{}m{}\x1b[0m", std::array{32, 33, 31}[static_cast<std::size_t>(status)], text)
                : text;
}

std::string wrapped(const std::string& text, std::size_t indent, std::size_t width) {
  std::string result;
  std::size_t column = 0;
  bool first = true;
  for (const std::string& word : split(text, ' ')) {
    const std::size_t length = character_count(word);
    if (column > indent && column + 1 + length > width) {
      result += "\n" + std::string(indent, ' ');
      column = indent;
    } else if (!std::exchange(first, false)) {
      result += ' ';
      ++column;
    }
    result += word;
    column += length;
  }
  return result;
}

std::string range_text(const Range& range) {
  return range.exact() ? std::to_string(range.lower) : fmt::format("{} to {}", range.lower, range.upper);
}

std::string size_text(const Graph& graph) {
  return counted(graph.names().size(), "cell") + ", " + counted(graph.links().size(), "link");
}

std::string shape_text(const Graph& graph, const Shape& shape) {
  return fmt::format("{}, D = {}, K = {}, L = {}", size_text(graph), range_text(shape.diameter.range),
                     range_text(shape.k()), range_text(shape.longest_path));
}

std::string timing_text(const Timing& t) {
  std::string text = "d = " + t.show(t.d);
  if (t.dmin != 0) text += ", dmin = " + t.show(t.dmin);
  if (t.rho != 0) text += ", ρ = " + readable(t.rho);
  if (t.tick != 0)
    text += fmt::format(", {} tick of {}", t.restarts ? "a restarted" : "a free-running", t.show(t.tick));
  if (t.tau0 == 0) return text;
  text += fmt::format(", τ0 = {}, τ1 = {}", t.show(t.tau0), t.show(t.tau1));
  return t.rho == 0 ? text : text + ", τ2 = " + t.show(t.tau2());
}

std::string guarantees_text(const Answer& answer, const Timing& timing) {
  if (!answer.rounds) return settle_text(answer, timing);
  return fmt::format("{}{} skew ≤ {}, gap ≥ {}, period ≤ {}", settle_text(answer, timing),
                     answer.settle_upper ? "," : "; once quiet,", timing.show(answer.rounds->span),
                     timing.show(answer.rounds->gap), timing.show(answer.rounds->period));
}

std::string faults_text(const FaultReport& faults, Status verdict) {
  if (verdict == Status::proved) {
    return fmt::format("safe for each of {} of dead cells{}", counted(faults.sets, "set"),
                       faults.diameter > 0 ? fmt::format(", among which D is up to {}", faults.diameter) : "");
  }
  const std::string set = faults.dead.empty()
                              ? "with no cell dead"
                              : fmt::format("with {} {} dead", faults.dead.size() == 1 ? "cell" : "cells",
                                            printable(abridged(faults.dead, 10)));
  if (faults.splits) return "the graph splits " + set;
  if (verdict == Status::violated) return "the configuration fails " + set;
  return fmt::format("undecided after {}{}", counted(faults.sets, "set"), faults.dead.empty() ? "" : ", first " + set);
}

std::string notes_text(const Notes& notes) {
  std::string text;
  for (const std::string& note : notes) text += labelled("Note", note);
  return text;
}

std::string labelled(const std::string& label, const std::string& text) {
  return wrapped(fmt::format("{:<12}{}", label, text), 12) + "\n";
}

std::string how_decided(const Ruling& ruling, const Timing& timing) {
  std::vector<std::string> how{ruling.engine, ruling.reason};
  std::erase_if(how, [](const std::string& part) { return part.empty() || part == "none"; });
  return joined(how, ": ") + (ruling.machine_checked ? ", machine-checked" : "") +
         (takes_limit(ruling.property.claim) ? " (limit " + timing.show(ruling.property.limit) + ")" : "");
}

std::string rulings_text(const std::vector<Ruling>& rulings, const Timing& timing, const Style& style) {
  std::size_t width = 0;
  for (const Ruling& ruling : rulings) width = std::max(width, ruling.property.name().size());
  std::string text;
  for (const Ruling& ruling : rulings) {
    const std::string status = style.paint(fmt::format("{:<8}", status_name(ruling.status)), ruling.status);
    text += wrapped(fmt::format("  {:<{}}  {}  {}", ruling.property.name(), width, status, how_decided(ruling, timing)),
                    width + 14) +
            "\n";
  }
  return text;
}

std::vector<std::pair<std::string, std::string>> check_facts(const Question& question, const Answer& answer) {
  const auto& [graph, timing] = question.system;
  const std::optional<bool> constraint = paper_constraint(timing, answer.shape);
  const char* meets = constraint == true ? "holds" : "does not hold";
  std::vector<std::pair<std::string, std::string>> facts{
      {"Graph", shape_text(graph, answer.shape)},
      {"Timing", fmt::format("{}; the paper's constraint {}", timing_text(timing),
                             constraint ? meets : "depends on the exact L")}};
  if (!question.cell.stock()) {
    const Timing& t = question.system.timing;
    facts.emplace_back("Cell", printable(question.cell.describe()) +
                                   (question.cell.code ? ", with a tick of " + t.show(question.cell.tick_for(t)) : ""));
  }
  if (answer.contract) facts.emplace_back("Contract", contract_text(*answer.contract, timing));
  if (!answer.deviation.empty() && answer.verdict != Status::violated)
    facts.emplace_back("Deviation", answer.deviation);
  if (answer.faults) facts.emplace_back("Faults", faults_text(*answer.faults, answer.verdict));
  facts.emplace_back("Bounds", guarantees_text(answer, timing));
  if (answer.power_on_settle)
    facts.emplace_back("Power-on", "settle time ≤ " + timing.show(*answer.power_on_settle) +
                                       ", if every cell starts in mep_init at once");
  if (!question.reading.format.empty()) facts.emplace_back("Read", "as " + question.reading.text());
  if (question.exact && !answer.settle_gap.empty())
    facts.emplace_back("Note", "the settle time is not exact: " + answer.settle_gap);
  for (const std::string& note : question.notes) facts.emplace_back("Note", note);
  if (const std::string step = next_step(question, answer); !step.empty()) facts.emplace_back("Next", step);
  return facts;
}

std::string check_text(const std::string& graph_name, const Question& question, const Answer& answer,
                       const Style& style) {
  std::string text = fmt::format("{}: {}{}\n", style.paint(verdict_name(answer.verdict), answer.verdict),
                                 printable(graph_name), Budget::interrupted() ? " (interrupted)" : "");
  text += rulings_text(answer.rulings, question.system.timing, style);
  for (const auto& [label, fact] : check_facts(question, answer)) text += labelled(label, fact);
  if (answer.counterexample) text += "\n" + run_text(answer.counterexample->replayed());
  if (answer.core) {
    const System& core = answer.core->system();
    text += labelled("Core", fmt::format("The same fault shows on {} ({}) with {}. --core FILE saves that run.",
                                         size_text(core.graph), listed(core.graph, complement(core.graph, {})),
                                         timing_text(core.timing)));
  }
  return text;
}

std::string info_text(const LoadedGraph& loaded, const Shape& shape) {
  const std::size_t parts = components(loaded.graph).size();
  return fmt::format(
      "{}, {}\ndiameter       D = {}\ncircumference  {} (K = {})\nlongest path   L = {}\n{}{}", size_text(loaded.graph),
      counted(parts, "component"), parts == 1 ? range_text(shape.diameter.range) : "none, as the graph is disconnected",
      range_text(shape.circumference.range), range_text(shape.k()), range_text(shape.longest_path),
      loaded.reading.format.empty() ? "" : "read as        " + loaded.reading.text() + "\n", notes_text(loaded.notes));
}

}  // namespace mepcheck
