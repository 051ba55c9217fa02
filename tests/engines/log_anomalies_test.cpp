#include "mepcheck/tests/engines/log_support.hpp"

namespace mepcheck {
namespace {

/// Twelve rounds, in which each of `edits` replaces some text.
std::string edited_rounds(const NamedTexts& edits) {
  std::string log = "time_ms,node\n" + tree_rows("{0},{1}\n", 12);
  for (const auto& [from, to] : edits) {
    EXPECT_HOLDS(log, from);
    log = replaced(log, from, to);
  }
  return log;
}

/// A file for each cell. `stamp` turns the time in milliseconds and the cell's name into its lines.
template <class Stamp>
NamedTexts tree_files(Stamp stamp, int rounds = 8) {
  NamedTexts files;
  for (const std::string own : {"alder", "birch", "cedar"}) {
    const auto row = [&](int time, const std::string& name, int) { return name == own ? stamp(time, name) : ""; };
    files.emplace_back(own + ".log", "time_ms\n" + tree_rounds(rounds, row));
  }
  return files;
}

std::string time_line(int time) { return fmt::format("{}\n", time); }

NamedTexts birch_ahead_by(int offset) {
  return tree_files(
      [&](int time, const std::string& name) { return time_line(time + (name == "birch" ? offset : 0)); });
}

TEST(LogAnomalies, OneDoesNotHideTheNext) {
  const Conformance result = check_text(edited_rounds({{"1805,birch\n", ""},
                                                       {"3010,cedar\n", "3010,cedar\n3030,cedar\n"},
                                                       {"4210,cedar\n", "4210,cedar\n4400,birch\n"}}));
  EXPECT_EQ(anomalies_of(result), "lost line birch, broken rule cedar, broken rule birch");
  EXPECT_EQ(result.anomalies.at(1).fault.rule, "excitation");
  EXPECT_EQ(result.anomalies.at(2).fault.rule, "signal");
  EXPECT_EQ(result.triggers, 37U);
  EXPECT_EQ(result.unexplained.value().line, 8U);
  EXPECT_EQ(result.widest, fraction(1, 100)) << "rounds near an anomaly are not measured";
  EXPECT_GT(result.unmeasured_triggers, 0U);
}

TEST(LogAnomalies, AllowingLostLinesExcusesNoBrokenRule) {
  const NamedTexts allow{{"allow", "lost-lines"}};
  const Conformance lost = check_text(edited_rounds({{"1805,birch\n", ""}}), allow);
  EXPECT_EQ(lost.verdict(), Status::unknown);
  EXPECT_EQ(lost.lost_triggers, 1U);
  const Conformance late = check_text(edited_rounds({{"1805,birch\n", ""}, {"3410,cedar", "3440,cedar"}}), allow);
  EXPECT_EQ(anomalies_of(late), "lost line birch, broken rule cedar");
  EXPECT_EQ(late.unexplained.value().cell, 2);
  EXPECT_HOLDS(late.unexplained.value().what, "late");
}

TEST(LogAnomalies, ALateCellIsNotExplainedByInventedLines) {
  const Conformance result = check_text(edited_rounds({{"1810,cedar", "1900,cedar"}}), {{"allow", "lost-lines"}});
  EXPECT_EQ(anomalies_of(result), "reboot cedar");
  EXPECT_EQ(result.verdict(), Status::violated);
}

TEST(LogAnomalies, ANeighbourMayWitnessALostTrigger) {
  System system = three_trees();
  system.timing.tau1 = fraction(399, 1000);
  system.timing.rho = fraction(1, 200);
  const Conformance result =
      check_text(edited_rounds({{"2600,alder\n2605,birch\n2610,cedar\n", "2599,alder\n2608,cedar\n"}}), {}, system);
  EXPECT_EQ(anomalies_of(result), "lost line birch");
  EXPECT_HOLDS(result.anomalies.at(0).fault.what, "cedar triggers as if on its signal");
}

TEST(LogAnomalies, ALineMayBeLostInTheLastRound) {
  const Conformance result = check_text("time_ms,node\n" + tree_rows("{0},{1}\n", 2) + "1800,alder\n1806,cedar\n");
  EXPECT_EQ(anomalies_of(result), "lost line birch");
}

TEST(LogAnomalies, AWholeLostRoundIsNoSlowTimer) {
  EXPECT_EQ(anomalies_of(check_text(edited_rounds({{"2200,alder\n2205,birch\n2210,cedar\n", ""}}))),
            "lost line alder, lost line birch, lost line cedar");
  System hasty = three_trees();
  hasty.timing.tau1 = fraction(3, 10);
  const Conformance slow = check_text(edited_rounds({}), {{"allow", "lost-lines"}, {"allow", "reboots"}}, hasty);
  EXPECT_EQ(slow.anomaly_counts, (std::array<std::size_t, 4>{33, 0, 0, 0}));
  EXPECT_EQ(slow.unexplained.value().rule, "timeout");
}

TEST(LogAnomalies, ACellThatNeverComesBackIsOneAnomaly) {
  const std::string log = "time_ms,node\n" + tree_rounds(12, [](int time, const std::string& name, int round) {
                            return name == "cedar" && round > 3 ? "" : fmt::format("{},{}\n", time, name);
                          });
  EXPECT_EQ(anomalies_of(check_text(log)), "silent cell cedar");
  EXPECT_EQ(check_text(log).verdict(), Status::violated);
}

TEST(LogAnomalies, APropertyIsStillJudgedAfterOne) {
  Question question{three_trees()};
  question.properties.push_back({Claim::max_skew, fraction(9, 1000)});
  std::vector<LogFile> files;
  files.push_back(
      {"", std::make_unique<std::istringstream>(edited_rounds({{"1405,birch\n1410,cedar\n", "1405,birch\n"}}))});
  LogOptions options;
  options.allow_lost_lines = true;
  const Conformance result = conform(std::move(files), options, question, Budget());
  EXPECT_EQ(result.violation.value().time, fraction(221, 100));
}

TEST(LogAnomalies, AreCountedBeyondTheList) {
  std::string log = "time_ms,node\n";
  for (int line = 0; line < 5000; ++line) log += "1,alder\n";
  const Conformance result = check_text(log, {{"all-rows", "true"}});
  EXPECT_EQ(result.anomalies.size(), kMostListedAnomalies);
  EXPECT_EQ(result.anomaly_counts[0], 4999U);
  EXPECT_EQ(result.triggers, 5000U);
}

TEST(LogClocks, FilesThatDisagreeDoNotBlameTheDevices) {
  EXPECT_EQ(check_files(birch_ahead_by(0)).verdict(), Status::proved);
  const Conformance unstated = check_files(birch_ahead_by(150));
  EXPECT_EQ(unstated.verdict(), Status::unknown);
  EXPECT_HOLDS(joined(unstated.doubts, "\n"), "--clocks shared");
  EXPECT_EQ(check_files(birch_ahead_by(150), {{"clocks", "shared"}}).verdict(), Status::violated);
  EXPECT_EQ(check_files(birch_ahead_by(150), {{"offset", "birch=150ms"}}).verdict(), Status::proved);
  EXPECT_EQ(check_files(birch_ahead_by(-150), {{"offset", "birch.log=-150ms"}}).verdict(), Status::proved);
  EXPECT_EQ(check_files(birch_ahead_by(150), {{"offset", "birch=100ms"}}).verdict(), Status::violated);
  EXPECT_REFUSED(check_files(birch_ahead_by(0), {{"offset", "brich=1ms"}}),
                 "--offset: no cell or file is named 'brich'");
}

TEST(LogClocks, AnEstimateSaysWhatItCosts) {
  const Conformance result = check_files(birch_ahead_by(7350), {{"clocks", "separate"}});
  EXPECT_EQ(result.verdict(), Status::unknown);
  EXPECT_EQ(anomalies_of(result), "");
  EXPECT_EQ(result.offsets.at(1).offset, fraction(7355, 1000)) << "its true lag passes for a part of the offset";
  EXPECT_EQ(result.offsets.at(1).uncertainty, fraction(1, 100));
  EXPECT_EQ(result.offsets.at(2).uncertainty, fraction(2, 100));
  EXPECT_EQ(result.skew_uncertainty, fraction(4, 100));
}

TEST(LogClocks, OnlyWhatOneClockShowsIsAViolationUnderAnEstimate) {
  const auto with_extra = [](int after) {
    return tree_files(
        [&](int time, const std::string&) { return time_line(time) + (time == 2205 ? time_line(time + after) : ""); });
  };
  const Conformance too_soon = check_files(with_extra(30), {{"clocks", "separate"}});
  EXPECT_EQ(too_soon.unexplained.value().rule, "excitation");
  EXPECT_EQ(too_soon.unexplained.value().file, 1U);
  const Conformance uncaused = check_files(with_extra(200), {{"clocks", "separate"}});
  EXPECT_EQ(anomalies_of(uncaused), "broken rule birch");
  EXPECT_EQ(uncaused.verdict(), Status::unknown);
}

TEST(LogClocks, FilesNeedNotStartOrEndTogether) {
  const auto cedar_within = [](int from, int to) {
    return tree_files([=](int time, const std::string& name) {
      return name == "cedar" && (time < from || time > to) ? "" : time_line(time);
    });
  };
  const Conformance late = check_files(cedar_within(2000, 9000));
  EXPECT_EQ(late.verdict(), Status::proved);
  EXPECT_HOLDS(joined(late.notes, "\n"), "starts later for cedar, so it is checked in full only from 2.21s");
  const Conformance early = check_files(cedar_within(0, 2700), {{"clocks", "shared"}});
  EXPECT_EQ(early.verdict(), Status::unknown);
  EXPECT_HOLDS(early.anomalies.at(0).fault.what, "--until 2.61s");
  EXPECT_EQ(check_files(cedar_within(0, 2700), {{"until", "2.61s"}}).verdict(), Status::proved);
  EXPECT_REFUSED(check_files(cedar_within(0, 0)), "cedar.log: ");
  NamedTexts two = birch_ahead_by(0);
  two.pop_back();
  EXPECT_REFUSED(check_files(two), "no file or channel stands for cedar");
}

TEST(LogClocks, WrapOnlyWhereTheyAreSaidTo) {
  const auto wrapping = [](int turn) {
    return "time_ms,node\n" + tree_rounds(8, [&](int time, const std::string& name, int) {
             return fmt::format("{},{}\n", time % turn, name);
           });
  };
  EXPECT_REFUSED(check_text(wrapping(2048)), "pass --wrap");
  for (const char* length : {"2048", "11bit", "2.048s"}) {
    EXPECT_EQ(check_text(wrapping(2048), {{"wrap", length}}).end, fraction(381, 100)) << length;
  }
  EXPECT_REFUSED(check_text(wrapping(2048), {{"wrap", "1024"}}), "line 5: the time 1.4s is beyond");
  EXPECT_REFUSED(check_text(wrapping(256), {{"wrap", "8bit"}}), "could do so unseen");
  const std::string midnight =
      "time,node\n23:59:59.995,alder\n00:00:00.000,birch\n00:00:00.005,cedar\n00:00:00.395,alder\n";
  EXPECT_EQ(check_text(midnight, {{"wrap", "24h"}}).verdict(), Status::proved);
}

}  // namespace
}  // namespace mepcheck
