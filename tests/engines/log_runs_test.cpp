// Simulated runs, written in every shape that `conform` reads, must come back as they were.
#include <map>
#include <queue>
#include <random>

#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/tests/engines/log_support.hpp"

namespace mepcheck {
namespace {

constexpr long kMicrosecondsInSecond = 1'000'000;
constexpr long kFieldDelay = 1000;

/// In microseconds.
struct FieldPulse {
  long time;
  CellId cell;
};

struct FieldOutage {
  CellId cell = kNoCell;
  long from = 0, boot = 0;
};

struct FieldRun {
  System system;
  long excited, period;
  std::vector<FieldPulse> pulses;

  [[nodiscard]] int cells() const { return system.graph.size(); }
  [[nodiscard]] const std::string& name(CellId cell) const { return system.graph.name(cell); }
};

Time microseconds(long count) { return fraction(count, kMicrosecondsInSecond); }

FieldRun field_system() {
  const Graph numbered = *gen::connected_graph(2, 6);
  std::vector<std::string> names;
  names.reserve(numbered.size());
  for (CellId cell = 0; cell < numbered.size(); ++cell) names.push_back(fmt::format("n{}", cell));
  const long excited = (numbered.size() + pick(6, 9)) * kFieldDelay;
  const long period = pick(5, 8) * excited;
  Timing timing{microseconds(kFieldDelay), 0, fraction(1, 10000), microseconds(excited), 0, true};
  timing.tau1 = timing.fastest(microseconds(period));
  return {{Graph(names, numbered.links()), timing}, excited, period};
}

/// From a quiet start, with random delays. It stops between two rounds. A cell in an outage does nothing, and then
/// boots with its timer at zero.
void simulate_field(FieldRun& run, int rounds, std::uint32_t seed, const FieldOutage& outage = {}) {
  std::mt19937 random(seed);
  std::vector<long> timer_start;
  timer_start.reserve(run.cells());
  for (CellId cell = 0; cell < run.cells(); ++cell) {
    timer_start.push_back(kMicrosecondsInSecond - run.period + static_cast<long>(random() % (2 * kFieldDelay)));
  }
  std::multimap<long, CellId> signals;
  run.pulses.clear();
  const long end = kMicrosecondsInSecond + rounds * run.period - run.period / 2;
  while (true) {
    const auto oldest = std::ranges::min_element(timer_start);
    FieldPulse next{*oldest + run.period, static_cast<CellId>(oldest - timer_start.begin())};
    if (!signals.empty() && signals.begin()->first < next.time) {
      next = {signals.begin()->first, signals.begin()->second};
      signals.erase(signals.begin());
    } else if (next.time > end) {
      return;
    }
    if (next.cell == outage.cell && next.time >= outage.from && timer_start[next.cell] < outage.boot) {
      timer_start[next.cell] = outage.boot;
    }
    if (next.time < timer_start[next.cell] + run.excited) continue;
    timer_start[next.cell] = next.time;
    run.pulses.push_back(next);
    for (const CellId neighbour : run.system.graph.neighbours(next.cell)) {
      signals.emplace(next.time + static_cast<long>(random() % (kFieldDelay + 1)), neighbour);
    }
  }
}

FieldRun field_run(int rounds) {
  FieldRun run = field_system();
  simulate_field(run, rounds, pick(0, 1'000'000));
  return run;
}

std::string decimal_seconds(long time) {
  return fmt::format("{}.{:06}", time / kMicrosecondsInSecond, time % kMicrosecondsInSecond);
}

template <class Row>
std::string field_rows(const FieldRun& run, std::string text, Row row) {
  for (const FieldPulse& pulse : run.pulses) text += row(pulse.time, run.name(pulse.cell));
  return text;
}

std::string plain_field_log(const FieldRun& run) {
  return field_rows(run, "time_us,cell\n",
                    [](long time, const auto& name) { return fmt::format("{},{}\n", time, name); });
}

/// Each cell's level after each change, when a trigger raises it for the excited phase.
std::map<long, std::string> field_levels(const FieldRun& run, char idle = '0', char active = '1') {
  std::multimap<long, std::pair<CellId, char>> changes;
  for (const FieldPulse& pulse : run.pulses) {
    changes.insert({pulse.time, {pulse.cell, active}});
    changes.insert({pulse.time + run.excited, {pulse.cell, idle}});
  }
  std::string levels(run.cells(), idle);
  std::map<long, std::string> rows{{0, levels}};
  for (const auto& [time, change] : changes) {
    levels[change.first] = change.second;
    rows[time] = levels;
  }
  return rows;
}

std::string with_commas(const std::string& levels) {
  std::string text;
  for (const char level : levels) text += fmt::format(",{}", level);
  return text;
}

struct WrittenLog {
  NamedTexts files, flags;
};

std::vector<WrittenLog> as_event_logs(const FieldRun& run) {
  const auto rows = [&](const char* header, const char* form) {
    return field_rows(run, header, [&](long time, const std::string& name) {
      const long seconds = time / kMicrosecondsInSecond;
      const long micros = time % kMicrosecondsInSecond;
      return fmt::format(fmt::runtime(form), fmt::arg("us", time), fmt::arg("name", name), fmt::arg("s", seconds),
                         fmt::arg("micros", micros), fmt::arg("milli", micros / 1000), fmt::arg("micro", micros % 1000),
                         fmt::arg("later", time + 2 * kFieldDelay), fmt::arg("ticks", 16 * time),
                         fmt::arg("wrapped", time % (1 << 18)));
    });
  };
  return {
      {{{"log", rows("Device;Time (s)\n", "{name};{s},{micros:06}\n")}}},
      {{{"log", rows("", "{{\"t_us\": {us}, \"node\": \"{name}\"}}\n")}}},
      {{{"log", rows("", "00:{s:02}.{micros:06}\tID:{name}\tpulse {us}\n")}}},
      {{{"log", rows("time;node\n", "00:00:{s:02}.{milli:03},{micro:03};{name}\n")}}},
      {{{"log", rows("", "INFO {name} {us}\n")}}, {{"time-column", "3"}, {"cell-column", "2"}, {"time-unit", "us"}}},
      {{{"log", rows("t,cell\n", "{ticks},{name}\n")}}, {{"time-unit", "16MHz"}}},
      {{{"log", rows("time_us,cell\n", "{wrapped},{name}\n")}}, {{"wrap", "18bit"}}},
      {{{"log", rows("time_us,node,event\n", "{us},{name},fire\n{later},{name},rx\n")}}, {{"where", "event=fire"}}},
      {{{"log", rows("*** Booting ***\n",
                     "\x1b[1;32m[00:00:{s:02}.{milli:03},{micro:03}] <inf> {name}: pulse\x1b[0m\r\nuart:~$ \n")}},
       {{"pattern", R"(^\[(?P<time>[^]]+)\] <inf> (?P<cell>\w+): pulse$)"}}},
  };
}

std::vector<WrittenLog> as_captures(const FieldRun& run) {
  const std::string names = joined(run.system.graph.names(), ",");
  std::string named = "Time [s]," + names + "\n";
  std::string numbered = "Time[s]";
  std::string listed = fmt::format("; Channels ({}/8): {}\nmicroseconds", run.cells(), names);
  std::string dump = "$timescale 100 ns $end\n$scope module top $end\n";
  std::string bus =
      fmt::format("$timescale\n 1us\n$end\n$var reg {0} % pins [0:{1}] $end\n", run.cells(), run.cells() - 1);
  NamedTexts channel_cells{{"edge", "falling"}};
  NamedTexts bit_cells;
  for (CellId cell = 0; cell < run.cells(); ++cell) {
    numbered += fmt::format(", Channel {}", cell);
    listed += ",logic";
    dump += fmt::format("$var wire 1 {:c} {} $end\n", '!' + cell, run.name(cell));
    channel_cells.emplace_back("map", fmt::format("Channel {}={}", cell, run.name(cell)));
    bit_cells.emplace_back("map", fmt::format("pins[{}]={}", cell, run.name(cell)));
  }
  numbered += "\n";
  listed += "\n";
  dump += "$upscope $end\n$enddefinitions $end\n";
  bus += "$enddefinitions $end\n";
  for (const auto& [time, levels] : field_levels(run)) {
    named += decimal_seconds(time) + with_commas(levels) + "\n";
    listed += std::to_string(time) + with_commas(levels) + "\n";
    dump += fmt::format("#{}", 10 * time);
    for (CellId cell = 0; cell < run.cells(); ++cell) dump += fmt::format(" {}{:c}", levels[cell], '!' + cell);
    dump += "\n";
    bus += fmt::format("#{}\nb{} %\n", time, levels.substr(std::min(levels.find('1'), levels.size() - 1)));
  }
  for (const auto& [time, levels] : field_levels(run, '1', '0'))
    numbered += decimal_seconds(time) + with_commas(levels) + "\n";
  return {{{{"log", named}}},
          {{{"log", numbered}}, channel_cells},
          {{{"log", listed}}},
          {{{"log", dump}}},
          {{{"log", bus}}, bit_cells}};
}

/// `stamp` gives the time that a cell's clock shows.
template <class Stamp>
NamedTexts as_device_files(const FieldRun& run, Stamp stamp) {
  NamedTexts files;
  for (CellId cell = 0; cell < run.cells(); ++cell) files.emplace_back("logs/" + run.name(cell) + ".csv", "time_us\n");
  for (const FieldPulse& pulse : run.pulses) files[pulse.cell].second += fmt::format("{}\n", stamp(pulse));
  return files;
}

std::vector<long> random_clock_offsets(const FieldRun& run) {
  std::vector<long> offsets;
  offsets.reserve(run.cells());
  for (CellId cell = 0; cell < run.cells(); ++cell) offsets.push_back(pick(0, 100'000'000));
  return offsets;
}

std::vector<WrittenLog> by_device_clocks(const FieldRun& run) {
  constexpr long kTurn = 1 << 19;
  const std::vector<long> offsets = random_clock_offsets(run);
  const auto own_time = [&](const FieldPulse& pulse) { return pulse.time + offsets[pulse.cell]; };
  NamedTexts flags;
  for (CellId cell = 0; cell < run.cells(); ++cell) {
    flags.emplace_back("offset", fmt::format("{}={}us", run.name(cell), offsets[cell]));
  }
  NamedTexts wrapping = flags;
  wrapping.emplace_back("wrap", std::to_string(kTurn));
  FieldRun sorted = run;
  for (FieldPulse& pulse : sorted.pulses) pulse.time = own_time(pulse);
  const std::string as_received = plain_field_log(sorted);
  std::ranges::sort(sorted.pulses, {}, &FieldPulse::time);
  return {{as_device_files(run, [](const FieldPulse& pulse) { return pulse.time; })},
          {as_device_files(run, own_time), flags},
          {as_device_files(run, [&](const FieldPulse& pulse) { return own_time(pulse) % kTurn; }), wrapping},
          {{{"log", as_received}}, flags},
          {{{"log", plain_field_log(sorted)}}, flags}};
}

RC_GTEST_PROP(LogRuns, ComeBackFromEveryShape, ()) {
  const FieldRun run = field_run(pick(3, 8));
  const Conformance plain = check_text(plain_field_log(run), {}, run.system);
  RC_ASSERT(plain.verdict() == Status::proved);
  RC_ASSERT(plain.triggers == run.pulses.size());
  for (const auto& logs : {as_event_logs(run), as_captures(run), by_device_clocks(run)}) {
    for (const auto& [files, flags] : logs) {
      RC_LOG() << files[0].second.substr(0, 120) << '\n';
      const Conformance result = check_files(files, flags, run.system);
      RC_ASSERT(result.verdict() == Status::proved);
      RC_ASSERT(result.triggers == plain.triggers);
      RC_ASSERT(result.rounds == plain.rounds);
      RC_ASSERT(result.widest == plain.widest);
      RC_ASSERT(result.shortest_gap == plain.shortest_gap);
      RC_ASSERT(result.end - result.start == plain.end - plain.start);
    }
  }
}

RC_GTEST_PROP(LogRuns, DriftingClocksAreFollowedButProveNothing, ()) {
  // Over 200 rounds, the clocks drift apart by more than d.
  const FieldRun run = field_run(pick(0, 3) == 0 ? 200 : pick(4, 12));
  const std::vector<long> offsets = random_clock_offsets(run);
  const bool wraps = pick(0, 1) == 1;
  const auto stamp = [&](const FieldPulse& pulse) {
    const long drift = (pulse.cell % 2 == 0 ? 1 : -1) * (pulse.time - kMicrosecondsInSecond) / 11'000;
    return (pulse.time + offsets[pulse.cell] + drift) % (wraps ? 1L << 20 : 1L << 40);
  };
  NamedTexts flags{{"clocks", "separate"}, {"tolerance", "1us"}};
  if (wraps) flags.emplace_back("wrap", "20bit");
  const Conformance result = check_files(as_device_files(run, stamp), flags, run.system);
  // A clock that is taken to be off by whole periods makes its file seem to end early.
  for (const LogAnomaly& anomaly : result.anomalies) RC_ASSERT(anomaly.cause == AnomalyCause::silent);
  RC_ASSERT(result.verdict() == Status::unknown);
  RC_ASSERT(result.triggers == run.pulses.size());
  RC_ASSERT(!result.anomalies.empty() || result.rounds + 1 == run.pulses.size() / run.cells());
  RC_ASSERT(std::ssize(result.offsets) == run.cells());
  for (const auto& [cell, offset, uncertainty] : wraps ? std::vector<EstimatedOffset>() : result.offsets) {
    const Time error = offset - microseconds(offsets[cell] - offsets[0]);
    const Time periods = floor_of(error / microseconds(run.period) + fraction(1, 2));
    RC_ASSERT(Time(abs(error - periods * microseconds(run.period))) <= uncertainty);
  }
}

RC_GTEST_PROP(LogRuns, EachLostLineIsFoundAndBlamesNoRule, ()) {
  FieldRun run = field_run(14);
  std::vector<std::string> expected;
  for (const int round : {10, 6, 2}) {
    const auto lost = run.pulses.begin() + round * run.cells() + pick(0, run.cells() - 1);
    expected.insert(expected.begin(), "lost line " + run.name(lost->cell));
    run.pulses.erase(lost);
  }
  RC_LOG() << plain_field_log(run);
  const Conformance strict = check_text(plain_field_log(run), {}, run.system);
  RC_ASSERT(anomalies_of(strict, run.system) == joined(expected, ", "));
  RC_ASSERT(strict.lost_triggers == 3U);
  RC_ASSERT(strict.triggers == run.pulses.size());
  RC_ASSERT(strict.unexplained.has_value());
  RC_ASSERT(!strict.violation);
  RC_ASSERT(check_text(plain_field_log(run), {{"allow", "lost-lines"}}, run.system).verdict() == Status::unknown);

  const std::vector<long> offsets = random_clock_offsets(run);
  const NamedTexts files =
      as_device_files(run, [&](const FieldPulse& pulse) { return pulse.time + offsets[pulse.cell]; });
  const Conformance estimated = check_files(files, {{"clocks", "separate"}, {"allow", "lost-lines"}}, run.system);
  RC_ASSERT(estimated.verdict() == Status::unknown);
  RC_ASSERT(estimated.lost_triggers == 3U);
}

RC_GTEST_PROP(LogRuns, ManyLostLinesUnderJitterBlameNoRule, ()) {
  FieldRun run = field_run(12);
  constexpr int kJitter = 200;
  const int one_in = pick(3, 12);
  std::erase_if(run.pulses, [&](const FieldPulse&) { return pick(1, one_in) == 1; });
  for (FieldPulse& pulse : run.pulses) pulse.time += pick(-kJitter, kJitter);
  RC_LOG() << to_graph6(run.system.graph) << ' ' << as_flags(run.system.timing) << '\n' << plain_field_log(run);
  const NamedTexts flags{{"allow", "lost-lines"}, {"tolerance", fmt::format("{}us", kJitter)}};
  const Conformance result = check_text(plain_field_log(run), flags, run.system);
  RC_LOG() << anomalies_of(result, run.system);
  RC_ASSERT(result.verdict() != Status::violated);
}

RC_GTEST_PROP(LogRuns, ALineLostFromAnyLegalRunBlamesNoRule, ()) {
  const System system = small_system(6);
  std::vector<std::string> lines;
  for (const Trigger& trigger : play(system, {}, *gen::strategy(system.graph), 5 * system.timing.tau2()).run.triggers) {
    if (trigger.cause != Cause::initial)
      lines.push_back(fmt::format("{},{}\n", exact_text(trigger.time), trigger.cell));
  }
  lines.erase(lines.begin() + pick(0, static_cast<int>(lines.size()) - 1));
  const std::string log = "time,cell\n" + joined(lines, "");
  RC_LOG() << log;
  const Conformance result = check_text(log, {{"allow", "lost-lines"}}, system);
  RC_LOG() << anomalies_of(result, system);
  RC_ASSERT(!result.unexplained);
}

RC_GTEST_PROP(LogRuns, ARebootBlamesNoRule, ()) {
  FieldRun run = field_system();
  // It comes back while its neighbours are excited, so that it misses their signals and is the next to time out.
  FieldOutage outage{pick(0, run.cells() - 1), kMicrosecondsInSecond + 3 * run.period + run.period / 2};
  outage.boot = kMicrosecondsInSecond + pick(4, 6) * run.period - run.excited / 2;
  simulate_field(run, 12, pick(0, 1'000'000), outage);
  RC_LOG() << to_graph6(run.system.graph) << ' ' << as_flags(run.system.timing) << '\n' << plain_field_log(run);
  const std::string reboot = "reboot " + run.name(outage.cell);

  const Conformance unannounced = check_text(plain_field_log(run), {}, run.system);
  RC_ASSERT(anomalies_of(unannounced, run.system) == reboot);
  RC_ASSERT(unannounced.verdict() == Status::violated);
  RC_ASSERT(check_text(plain_field_log(run), {{"allow", "reboots"}}, run.system).verdict() == Status::unknown);

  bool booted = false;
  const std::string with_boot_line = field_rows(run, "time_us,cell,event\n", [&](long time, const std::string& name) {
    const bool is_due = time > outage.boot && !std::exchange(booted, true);
    const std::string boot = is_due ? fmt::format("{},{},boot\n", outage.boot, run.name(outage.cell)) : "";
    return boot + fmt::format("{},{},fire\n", time, name);
  });
  const Conformance announced = check_text(with_boot_line, {{"where", "event=fire"}}, run.system);
  RC_ASSERT(anomalies_of(announced, run.system) == reboot);
  RC_ASSERT(announced.verdict() == Status::unknown);

  const auto uptime = [&](const FieldPulse& pulse) {
    return pulse.cell == outage.cell && pulse.time > outage.boot ? pulse.time - outage.boot : pulse.time;
  };
  const Conformance restarted = check_files(as_device_files(run, uptime), {{"clocks", "separate"}}, run.system);
  RC_LOG() << anomalies_of(restarted, run.system);
  RC_ASSERT(anomalies_of(restarted, run.system).find(reboot) != std::string::npos);
  RC_ASSERT(restarted.verdict() == Status::unknown);
  RC_ASSERT(restarted.triggers == run.pulses.size());
}

}  // namespace
}  // namespace mepcheck
