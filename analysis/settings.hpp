// Questions as text. Flags and the keys of a suite have the same names, and are read by the same code.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/graph/graph_file.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct SettingInfo {
  enum Kind { kValue, kSwitch, kList };
  std::string name;
  std::string placeholder;
  std::string help;
  Kind kind = kValue;
};
using SettingTable = std::vector<SettingInfo>;

SettingTable operator+(SettingTable first, const SettingTable& second);

SettingTable graph_settings();
SettingTable network_settings();
SettingTable threshold_settings();
SettingTable timer_settings();
SettingTable limit_settings();
SettingTable fault_settings();
SettingTable variant_settings();
SettingTable cell_settings();
SettingTable firmware_settings();
SettingTable budget_settings();
/// All that `read_question` reads, but for `firmware_settings`.
SettingTable question_settings();

class Settings {
 public:
  /// `prefix` goes before a name in messages.
  explicit Settings(std::string prefix = "--") : prefix_(std::move(prefix)) {}

  void set(const std::string& name, std::vector<std::string> values) { values_[name] = std::move(values); }
  void erase(const std::string& name) { values_.erase(name); }
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] bool on(const std::string& name) const { return text(name) == "true"; }
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  [[nodiscard]] std::string required(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> list(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name, std::int64_t otherwise, std::int64_t least,
                                     std::int64_t most) const;
  /// The index of the value among `choices`; the first is the default.
  [[nodiscard]] std::size_t choice(const std::string& name, const std::vector<std::string>& choices) const;
  [[nodiscard]] Rational ratio(const std::string& name) const;
  [[nodiscard]] double seconds(const std::string& name, double otherwise) const;
  [[nodiscard]] Time time(const std::string& name, TimeParser& parser) const;
  [[nodiscard]] std::string label(const std::string& name) const { return prefix_ + name; }
  [[nodiscard]] const std::map<std::string, std::vector<std::string>>& values() const { return values_; }

 private:
  std::string prefix_;
  std::map<std::string, std::vector<std::string>> values_;
};

Budget read_budget(const Settings& settings, double default_seconds = 60);
GraphOptions read_graph_options(const Settings& settings);
/// The setting `graph`, connected.
LoadedGraph read_graph(const Settings& settings);
/// The setting `tick`, or zero without one. `parser` then takes times in ticks.
Time read_tick(const Settings& settings, TimeParser& parser);
/// d, dmin, ρ and the timer. With `cell` the timer is left ideal, since that code counts the ticks itself.
Timing read_network(const Settings& settings, TimeParser& parser);
/// The paper's recipe needs L, and leaves the shape that it worked out in `question`, whose graph must be set.
void read_timing(const Settings& settings, TimeParser& parser, Question& question);
/// The claims that `property` names.
std::vector<Claim> read_claims(const Settings& settings);
/// The limits, and either the properties that are named or the five of safety.
std::vector<Property> read_properties(const Settings& settings, TimeParser& parser);
CellChoice read_cell(const Settings& settings, TimeParser& parser);
/// Compiles the files of `firmware`, if there are any. Relative paths in `cflags` start at the setting `folder`.
CellChoice read_firmware(const Settings& settings, unsigned default_counter_bits = 32);
/// Makes `question` one about the firmware of `cell`, which must then be free of undefined behaviour too.
void use_firmware(const CellChoice& cell, Question& question);
/// `dead` and `tolerate`, for a question whose graph is set.
void read_faults(const Settings& settings, Question& question);
/// A saved run knows cells only by name, so this replaces the pacemakers that were given by id.
void name_pacemakers(Variant& variant, const Graph& graph);
/// Takes the cells of `dead` out of `graph`, which must stay connected.
void remove_dead(const Settings& settings, Graph& graph);
std::uint64_t read_seed(const Settings& settings);
Question read_question(const Settings& settings, LoadedGraph graph);
/// The same, with what `read_firmware` has made of these settings.
Question read_question_with(const Settings& settings, LoadedGraph graph, const CellChoice& firmware);

}  // namespace mepcheck
