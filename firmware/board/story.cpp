#include "mepcheck/firmware/board/story.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck::firmware {
namespace {

constexpr std::size_t kMostToldVariables = 12;
constexpr std::size_t kMostToldLines = 14;

/// Values near a wrap are easier to know in hexadecimal.
std::string value_text(Bits value) {
  constexpr Bits kFromHex = Bits{1} << 24U;
  return value < kFromHex ? std::to_string(value) : fmt::format("{:#x}", value);
}

/// "cell.c:31, 32, util.c:4": each line once, in the order in which they first ran.
std::string lines_text(const std::vector<Visit>& visits) {
  std::vector<std::string> places;
  for (const Visit& visit : visits) {
    if (!visit.place.empty() && std::ranges::count(places, visit.place) == 0) places.push_back(visit.place);
  }
  std::string file;
  for (std::string& place : places) {
    const std::string own = place.substr(0, place.rfind(':') + 1);
    if (own == file) place.erase(0, own.size());
    file = own;
  }
  return printable(abridged(places, kMostToldLines));
}

std::string sends_text(const Effect& effect) {
  if (!effect.triggers) return "sends nothing";
  if (effect.sends_to_all) return "triggers";
  std::vector<std::string> missed;
  std::vector<std::string> repeated;
  for (std::size_t port = 0; port < effect.sends.size(); ++port) {
    if (effect.sends[port] != 1) (effect.sends[port] == 0 ? missed : repeated).push_back(std::to_string(port));
  }
  if (!missed.empty()) return "triggers with no signal on port " + abridged(missed, kMostToldVariables);
  return "triggers with several signals on port " + abridged(repeated, kMostToldVariables);
}

}  // namespace

std::string tell_state(const Machine& machine, const State& state, Bits now) {
  std::vector<std::string> values;
  const auto add = [&](const std::string& name, Bits value) {
    values.push_back(printable(name) + " = " + value_text(value));
  };
  const auto add_variables = [&](bool matter) {
    for (std::size_t i = Machine::kBoot; i < state.size(); ++i) {
      const Variable& variable = machine.variables[i];
      if (variable.matters == matter && (matter || state[i] != 0)) add(variable.name, state[i]);
    }
  };
  add_variables(true);
  add_variables(false);
  for (const auto& [name, value] : machine.settings) add(name, value);
  return fmt::format("the counter at {}, the alarm at {}{}{}", value_text(now), value_text(state[Machine::kAlarm]),
                     values.empty() ? "" : ", ", abridged(values, kMostToldVariables));
}

std::string tell_event(const Call& call) {
  if (call.kind == Call::kInit) return "mep_init runs";
  return call.kind == Call::kAlarm ? "the alarm rings" : fmt::format("a signal arrives on port {}", call.port);
}

std::string tell_fault(const Fault& fault) {
  const std::string place = printable(fault.place);
  if (fault.kind == Fault::kUnmodelled)
    return fmt::format("{} at {}, which cannot be modelled", printable(fault.what), place);
  if (fault.kind == Fault::kNeverReturns) return fmt::format("{} at {}", printable(fault.what), place);
  return fmt::format("undefined behaviour at {}: {}", place, printable(fault.what));
}

std::string tell_effect(const Machine& machine, const Call& call) {
  std::vector<Visit> visits;
  const Effect effect = effect_of(machine, call, &visits);
  if (effect.fault != nullptr) return "the code has " + tell_fault(*effect.fault);
  const std::string lines = lines_text(visits);
  return fmt::format(
      "the code {}, and {}{}", sends_text(effect),
      effect.sets_alarm ? "sets the alarm to " + value_text(effect.next[Machine::kAlarm]) : "leaves the alarm as it is",
      lines.empty() ? "" : " (it runs " + lines + ")");
}

}  // namespace mepcheck::firmware
