#include <algorithm>

#include "mepcheck/counterexamples/shrink.hpp"

namespace mepcheck {
namespace {

template <class Unwanted>
void erase_steps(Script& script, Unwanted unwanted) {
  const auto lead_end = script.steps.begin() + static_cast<std::ptrdiff_t>(script.loop_step);
  script.loop_step -= static_cast<std::size_t>(std::count_if(script.steps.begin(), lead_end, unwanted));
  std::erase_if(script.steps, unwanted);
}

Trace without_cell(Trace trace, CellId cell) {
  trace.system.graph = induced(trace.system.graph, complement(trace.system.graph, {cell}));
  trace.script.states.erase(trace.script.states.begin() + cell);
  erase_steps(trace.script, [&](const Script::Step& step) { return step.cell == cell || step.from == cell; });
  for (Script::Step& step : trace.script.steps) {
    step.cell -= step.cell > cell ? 1 : 0;
    step.from -= step.from > cell ? 1 : 0;
  }
  return trace;
}

Trace without_link(Trace trace, Link link) {
  std::vector<Link> links = trace.system.graph.links();
  std::erase(links, link);
  trace.system.graph = Graph(trace.system.graph.names(), std::move(links));
  erase_steps(trace.script, [&](const Script::Step& step) { return Link(std::minmax(step.cell, step.from)) == link; });
  return trace;
}

Trace ending_at(Trace trace, const Time& end) {
  trace.script.end = end;
  erase_steps(trace.script, [&](const Script::Step& step) { return step.time > end; });
  return trace;
}

}  // namespace

Counterexample shrink_script(const Counterexample& original, ShrinkScope scope, const Budget& budget) {
  Counterexample best = original;
  const auto attempt = [&](Trace trace) {
    if (budget.expired() || !is_connected(trace.system.graph)) return false;
    const auto smaller = Counterexample::confirm(std::move(trace));
    if (smaller) best = *smaller;
    return smaller.has_value();
  };
  if (!best.trace().script.loop) {
    const Time& at = original.violation().at;
    for (const Script::Step& step : original.trace().script.steps) {
      if (step.time >= at && attempt(ending_at(best.trace(), step.time))) break;
    }
  }
  Trace calm = best.trace();
  erase_steps(calm.script, [](const Script::Step& step) { return step.kind == Event::kStray; });
  attempt(calm);
  if (scope == ShrinkScope::run) return best;
  for (int before = 0; before != best.system().graph.size() && !budget.expired();) {
    before = best.system().graph.size();
    for (CellId cell = before; cell-- > 0 && !budget.expired();) attempt(without_cell(best.trace(), cell));
  }
  for (const Link& link : std::vector(best.system().graph.links())) {
    if (!budget.expired()) attempt(without_link(best.trace(), link));
  }
  return best;
}

}  // namespace mepcheck
