#include <algorithm>
#include <array>
#include <map>

#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/run_picture.hpp"

namespace mepcheck {
namespace {

/// A short code of printable characters that never starts a keyword.
std::string vcd_code(int number) {
  std::string code;
  for (; code.empty() || number > 0; number /= 26) code += static_cast<char>('a' + number % 26);
  return code;
}

/// The index keeps apart names that differ only in characters that VCD cannot hold.
std::string vcd_name(const Graph& graph, CellId cell) {
  std::string name = graph.name(cell).substr(0, 60);
  std::ranges::replace_if(
      name, [](char c) { return simplified(std::string(1, c)).empty(); }, '_');
  return name == std::to_string(cell) ? "c" + name : fmt::format("c{}_{}", cell, name);
}

}  // namespace

std::string run_vcd(const RunView& view) {
  const Graph& graph = view.system.graph;
  Time exact = 0;
  for (const Trigger& t : view.history.triggers) exact = common_unit(exact, common_unit(t.time, t.restore));
  // The largest power of ten that holds every time, or else one that leaves nine digits.
  int places = 0;
  Time unit = 1;
  for (; places < 15 && Rational(exact / unit).get_den() != 1 && view.until / unit < 1'000'000'000; ++places)
    unit /= 10;
  const auto stamp = [&](const Time& time) { return floor_of(std::max<Time>(time, 0) / unit + fraction(1, 2)); };

  std::string text = fmt::format(
      "$comment mepcheck: {}{} $end\n$timescale {}{} $end\n$scope module mep $end\n$var wire 1 {} quiet $end\n",
      as_flags(view.system.timing), view.system.timing.seconds ? "" : "; one time unit is shown as a second",
      std::array{1, 100, 10}[places % 3], std::array{"s", "ms", "us", "ns", "ps", "fs"}[(places + 2) / 3], vcd_code(0));
  std::map<Rational, std::map<int, char>> changes;
  changes[0][0] = '0';
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    text += fmt::format("$var wire 1 {0} {2}_excited $end\n$var event 1 {1} {2}_trigger $end\n", vcd_code(2 * cell + 1),
                        vcd_code(2 * cell + 2), vcd_name(graph, cell));
    changes[0][2 * cell + 1] = '0';
  }
  const auto high = [&](int wire, const Time& from, const Time& to) {
    changes[stamp(from)][wire] = '1';
    if (to < view.history.end) changes[stamp(to)][wire] = '0';
  };
  for (const Interval& quiet : quiet_intervals(view.history)) high(0, quiet.from, quiet.to);
  for (const Trigger& t : view.history.triggers) {
    high(2 * t.cell + 1, t.time, t.restore);
    if (t.cause != Cause::initial) changes[stamp(t.time)][2 * t.cell + 2] = '1';
  }
  const Rational end = stamp(view.until);
  changes[end];
  text += "$upscope $end\n$enddefinitions $end\n";
  for (const auto& [time, values] : changes) {
    if (time > end) break;
    text += "#" + exact_text(time) + "\n";
    for (const auto& [wire, value] : values) text += value + vcd_code(wire) + "\n";
  }
  return text;
}

}  // namespace mepcheck
