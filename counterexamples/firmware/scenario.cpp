#include "mepcheck/counterexamples/firmware/scenario.hpp"

#include <charconv>
#include <numeric>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/json.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck::firmware {
namespace {

Json delivery_json(const Delivery& delivery) {
  return delivery.before_step ? Json{{"delay", exact_text(delivery.delay)}, {"before_step", true}}
                              : Json(exact_text(delivery.delay));
}

Json deliveries_json(const Deliveries& deliveries) {
  Json object{{"first", Json::array()}, {"then", Json::array()}};
  for (const Delivery& delivery : deliveries.first) object["first"].push_back(delivery_json(delivery));
  for (const Delivery& delivery : deliveries.then) object["then"].push_back(delivery_json(delivery));
  return object;
}

/// Values are strings, since not every reader of JSON keeps 64 bits.
Json start_json(const CellStart& start) {
  Json object{{"ports", Json::array()}, {"counter", std::to_string(start.counter)}};
  for (const CellId cell : start.ports) object["ports"].push_back(cell == kNoCell ? Json() : Json(cell));
  for (const auto& [name, value] : start.variables) object["variables"][name] = std::to_string(value);
  if (start.powers_on) object["powers_on"] = true;
  if (start.rate != 1) object["rate"] = exact_text(start.rate);
  if (start.phase != 0) object["phase"] = exact_text(start.phase);
  for (const auto& [port, deliveries] : start.sending) {
    object["sending"].push_back({{"port", port}});
    object["sending"].back().update(deliveries_json(deliveries));
  }
  return object;
}

bool switch_member(const Json& object, const std::string& key) {
  if (!object.contains(key)) return false;
  if (!object[key].is_boolean()) refuse("'{}' must be true or false", key);
  return object[key].get<bool>();
}

Bits bits_of(const Json& value, const std::string& what) {
  const std::string text = as_text(value);
  Bits bits = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), bits);
  if (error != std::errc() || end != text.data() + text.size())
    refuse("{} must be a whole number of up to 64 bits, not {}", cited(what), cited(text));
  return bits;
}

Delivery delivery_from(const Json& value) {
  if (!value.is_object()) return {parse_number(as_text(value))};
  return {number_member(value, "delay"), switch_member(value, "before_step")};
}

Deliveries deliveries_from(const Json& object) {
  Deliveries deliveries;
  for (const Json& value : list_member(object, "first")) deliveries.first.push_back(delivery_from(value));
  for (const Json& value : list_member(object, "then")) deliveries.then.push_back(delivery_from(value));
  if (deliveries.then.empty()) refuse("'then' needs at least one delay");
  return deliveries;
}

unsigned port_member(const Json& object, const CellStart& start) {
  return static_cast<unsigned>(as_index(member(object, "port"), start.ports.size(), "'port'"));
}

CellStart start_from(const Json& object, const Graph& graph) {
  CellStart start;
  for (const Json& cell : list_member(object, "ports"))
    start.ports.push_back(cell.is_null() ? kNoCell : as_index(cell, graph.names().size(), "a port's cell"));
  start.counter = bits_of(member(object, "counter"), "counter");
  if (object.contains("variables")) {
    if (!object["variables"].is_object()) refuse("'variables' must be an object");
    for (const auto& item : object["variables"].items())
      start.variables[item.key()] = bits_of(item.value(), item.key());
  }
  start.powers_on = switch_member(object, "powers_on");
  if (object.contains("rate")) start.rate = number_member(object, "rate");
  if (object.contains("phase")) start.phase = number_member(object, "phase");
  if (!object.contains("sending")) return start;
  for (const Json& item : list_member(object, "sending"))
    start.sending[port_member(item, start)] = deliveries_from(item);
  return start;
}

}  // namespace

std::size_t Deliveries::place(std::size_t number) const {
  invariant(!then.empty(), "every signal has a delivery");
  return number < first.size() ? number : first.size() + (number - first.size()) % then.size();
}

const Delivery& Deliveries::of(std::size_t number) const {
  const std::size_t at = place(number);
  return at < first.size() ? first[at] : then[at - first.size()];
}

Wiring wiring_of(const Graph& live, const Graph& whole) {
  std::map<std::string, CellId> live_cells;
  for (CellId cell = 0; cell < live.size(); ++cell) live_cells[live.name(cell)] = cell;
  std::vector<CellId> renumbered;
  for (CellId cell = 0; cell < whole.size(); ++cell) {
    const auto found = live_cells.find(whole.name(cell));
    renumbered.push_back(found == live_cells.end() ? kNoCell : found->second);
  }
  if (live.size() == whole.size()) std::iota(renumbered.begin(), renumbered.end(), 0);  // whatever their names
  Wiring wiring(live.size());
  for (CellId cell = 0; cell < whole.size(); ++cell) {
    if (renumbered[cell] == kNoCell) continue;
    for (const CellId neighbour : whole.neighbours(cell)) wiring[renumbered[cell]].push_back(renumbered[neighbour]);
  }
  return wiring;
}

void CellStart::take(const Board& board) {
  counter = board.now();
  variables.clear();
  for (std::size_t i = 0; i < board.state().size(); ++i) {
    const Variable& variable = board.machine().variables[i];
    const bool idle_boot = i == Machine::kBoot && board.state()[i] == 0;
    if (!idle_boot && (variable.matters || board.state()[i] != 0)) variables[variable.name] = board.state()[i];
  }
}

State CellStart::state_for(const Machine& machine) const {
  State state;
  for (const Variable& variable : machine.variables) {
    const auto given = variables.find(variable.name);
    const Bits value = given == variables.end() ? 0 : given->second & mask_of(machine.terms.width(variable.term));
    state.push_back((value & ~variable.doubtful_bits) | variable.kept_value);
  }
  return state;
}

void write_scenario(const Scenario& scenario, Json& root) {
  root["sending"] = deliveries_json(scenario.sending);
  if (scenario.merges) root["merges"] = true;
  for (const StraySignal& stray : scenario.strays)
    root["strays"].push_back({{"cell", stray.cell}, {"port", stray.port}, {"arrival", delivery_json(stray.delivery)}});
  for (const CellStart& start : scenario.cells) root["starts"].push_back(start_json(start));
}

Scenario read_scenario(const Json& root, const Graph& graph) {
  Scenario scenario;
  scenario.sending = located("sending", [&] { return deliveries_from(member(root, "sending")); });
  scenario.merges = switch_member(root, "merges");
  for (const Json& item : list_member(root, "starts"))
    scenario.cells.push_back(
        located(fmt::format("starts[{}]", scenario.cells.size()), [&] { return start_from(item, graph); }));
  if (std::ssize(scenario.cells) != graph.size()) refuse("'starts' must have one entry for each cell");
  if (!root.contains("strays")) return scenario;
  for (const Json& item : list_member(root, "strays")) {
    located(fmt::format("strays[{}]", scenario.strays.size()), [&] {
      const CellId cell = as_index(member(item, "cell"), scenario.cells.size(), "'cell'");
      scenario.strays.push_back(
          {cell, port_member(item, scenario.cells[cell]), delivery_from(member(item, "arrival"))});
    });
  }
  return scenario;
}

}  // namespace mepcheck::firmware
