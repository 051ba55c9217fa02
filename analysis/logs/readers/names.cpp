#include "mepcheck/analysis/logs/readers/names.hpp"

#include <algorithm>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// A log that spells its names in ever new ways must not fill the memory.
constexpr std::size_t kMostSpellingsPerCell = 4;
constexpr std::size_t kLongestRememberedName = 256;

/// Spreadsheets change a name's case, guard it with an apostrophe, and turn 07 into 7 or 7 into 7.0.
std::string loose_name(const std::string& name) {
  std::string text = lower_case(name.starts_with('\'') ? name.substr(1) : name);
  const auto point = text.find_first_of(".,");
  const bool only_zeros_follow =
      point != std::string::npos && text.find_first_not_of('0', point + 1) == std::string::npos;
  if (only_zeros_follow && parse_integer(text.substr(0, point))) text.resize(point);
  const auto number = parse_integer(text);
  return number ? std::to_string(*number) : text;
}

/// Loggers write a name as `alder:`, `[alder]`, `ID:7` or `node=7`.
std::string undecorated_name(std::string_view name) {
  if (name.ends_with(':')) name.remove_suffix(1);
  if ((name.starts_with('[') && name.ends_with(']')) || (name.starts_with('<') && name.ends_with('>'))) {
    name = name.substr(1, name.size() - 2);
  }
  const auto sign = name.find_first_of(":=");
  if (sign != std::string_view::npos && std::ranges::count(cell_headings(), simplified(name.substr(0, sign))) > 0) {
    name.remove_prefix(sign + 1);
  }
  return std::string(trimmed(name));
}

}  // namespace

const std::vector<std::string>& cell_headings() {
  static const std::vector<std::string> headings{"cell",     "node",     "device", "cellid", "nodeid", "deviceid",
                                                 "cellname", "nodename", "name",   "id",     "mote",   "moteid"};
  return headings;
}

LogNames::LogNames(const Graph& graph, const LogFormat& format) : graph_(graph) {
  const auto add = [&](const std::string& name, CellId cell) {
    exact_[name] = cell;
    const auto [entry, fresh] = loose_.try_emplace(loose_name(name), cell);
    if (!fresh && entry->second != cell) entry->second = kNoCell;
  };
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    add(graph.name(cell), cell);
    add(graph.id(cell), cell);
  }
  for (const std::string& name : format.dead) add(name, kDeadCell);

  for (const auto& [name, cell_name] : format.names) {
    const CellId cell = find_in_graph(cell_name);
    if (cell == kNoCell) {
      refuse("--map: no cell is named {}{}", cited(cell_name), printable(suggestion(cell_name, graph.names())));
    }
    if (!mapped_.try_emplace(name, Mapped{cell}).second) refuse("--map: {} is given twice", cited(name));
  }
}

CellId LogNames::find_in_graph(const std::string& name) const {
  if (const auto found = exact_.find(name); found != exact_.end()) return found->second;
  const auto found = loose_.find(loose_name(name));
  return found == loose_.end() ? kNoCell : found->second;
}

CellId LogNames::find_mapped(const std::string& name) {
  const auto found = mapped_.find(name);
  if (found == mapped_.end()) return kNoCell;
  found->second.used = true;
  return found->second.cell;
}

CellId LogNames::find(const std::string& name) {
  if (const auto found = seen_.find(name); found != seen_.end()) return found->second;
  const std::string plain = undecorated_name(name);
  CellId cell = find_mapped(name);
  if (cell == kNoCell && !exact_.contains(name)) cell = find_mapped(plain);
  if (cell == kNoCell) cell = find_in_graph(name);
  if (cell == kNoCell) cell = find_in_graph(plain);

  const bool has_room = seen_.size() < kMostSpellingsPerCell * exact_.size();
  if (cell != kNoCell && has_room && name.size() <= kLongestRememberedName) seen_.emplace(name, cell);
  return cell;
}

CellId LogNames::live_cell(const std::string& name) {
  const CellId cell = find(name);
  if (cell == kDeadCell) {
    refuse("{} triggers here, but --dead says that it is silent; take it out of --dead", cited(name));
  }
  if (cell == kNoCell) {
    refuse("no cell is named {}{} (give its cell with --map, or leave such rows out with --where)", cited(name),
           printable(suggestion(name, graph_.names())));
  }
  return cell;
}

std::vector<std::string> LogNames::unused() const {
  std::vector<std::string> names;
  for (const auto& [name, mapped] : mapped_) {
    if (!mapped.used) names.push_back(cited(name));
  }
  return names;
}

}  // namespace mepcheck
