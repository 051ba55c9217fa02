#include "mepcheck/model/cell/cell.hpp"

#include <algorithm>
#include <numeric>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr int kHighestThreshold = 64;

std::shared_ptr<const CellTable> variant_table(const Timing& timing, const Variant& variant, bool times_out) {
  CellTable table{{timing.tau0, timing.tau2() - timing.tau0}, {stock_state(kExcited), stock_state(kRestored)}, {}, {}};
  table.shortfalls = {timing.shortfall(), timing.restored_slack};
  if (!times_out) table.states[kRestored].alarm = CellState::kNoAlarm;
  if (variant.compensation != Compensation::none) {
    // A timer that counts can only be set to whole ticks.
    const Time shift = timing.tick > 0 ? Time(floor_of(timing.dmin / timing.tick) * timing.tick) : timing.dmin;
    table.alarms.emplace_back(timing.tau0 + (variant.compensation == Compensation::advance ? -1 : 1) * shift);
    table.shortfalls.push_back(timing.shortfall());
    if (table.alarms.back() <= timing.shortfall())
      refuse("compensation needs dmin below tau0{}", timing.shortfall() > 0 ? " less one tick" : "");
    const auto shifted = static_cast<StateId>(table.states.size());
    table.states.push_back({true, 2, {kRestored}, {shifted}});
    table.states[kRestored].on_signal.next = shifted;
  }
  // One more restored state for each signal that has been heard but is not yet enough.
  for (StateId counting = kRestored, heard = 1; heard < static_cast<StateId>(variant.threshold); ++heard) {
    const auto next = static_cast<StateId>(table.states.size());
    table.states.push_back(table.states[counting]);
    table.states[counting].on_signal = {next};
    counting = next;
  }
  table.handles.resize(table.states.size());
  std::iota(table.handles.begin(), table.handles.end(), 0);
  table.by_handle = table.handles;
  return std::make_shared<const CellTable>(std::move(table));
}

}  // namespace

std::string describe_state(std::uint32_t handle, std::string_view bytes) {
  constexpr std::size_t kMostShownBytes = 24;
  std::string text = fmt::format("state {}", handle);
  if (bytes.empty()) return text;
  text += " (bytes";
  for (const char byte : bytes.substr(0, kMostShownBytes))
    text += fmt::format(" {:02x}", static_cast<unsigned char>(byte));
  return text + (bytes.size() > kMostShownBytes ? " …)" : ")");
}

std::string CellTable::describe(StateId state) const {
  const std::size_t size = images.size() / states.size();
  return describe_state(handles[state], std::string_view(images).substr(state * size, size));
}

Compensation parse_compensation(const std::string& name) {
  for (const Compensation value : {Compensation::none, Compensation::advance, Compensation::delay}) {
    if (to_string(value) == lower_case(name)) return value;
  }
  refuse("unknown compensation {}{}", cited(name), suggestion(name, {"none", "advance", "delay"}));
}

std::string to_string(Compensation compensation) {
  if (compensation == Compensation::none) return "none";
  return compensation == Compensation::advance ? "advance" : "delay";
}

Population populate(const Graph& graph, const Timing& timing, const Variant& variant) {
  if (variant.threshold < 1 || variant.threshold > kHighestThreshold) {
    refuse("the threshold must be from 1 to {}", kHighestThreshold);
  }
  Population population{{variant_table(timing, variant, true)}, {}};
  if (variant.pacemakers.empty()) return population;
  population.tables.push_back(variant_table(timing, variant, false));
  population.table_of.assign(graph.size(), 1);
  for (const CellId cell : located("pacemakers", [&] { return cells_named(graph, variant.pacemakers); })) {
    population.table_of[cell] = 0;
  }
  return population;
}

}  // namespace mepcheck
