#include "mepcheck/tests/engines/log_support.hpp"

namespace mepcheck {
namespace {

const std::string kTreeDumpHead =
    "$timescale 1 ms $end\n$scope module top $end\n$var wire 1 a alder $end\n$var wire 1 b birch $end\n"
    "$var wire 1 c cedar $end\n$upscope $end\n$enddefinitions $end\n";

/// The number of triggers of a log that conforms, or else 0.
std::size_t conforming_triggers(const std::string& text, const NamedTexts& flags = {}) {
  const Conformance result = check_text(text, flags);
  return result.verdict() == Status::proved ? result.triggers : 0;
}

/// A row for each millisecond, in which a channel is high for `width` after its trigger.
std::string tree_samples(int width, char idle = '0', char active = '1') {
  std::string text;
  for (int time = 0; time < 2300; ++time) {
    for (int cell = 0; cell < 3; ++cell) {
      const int since = time - 1000 - 5 * cell;
      text += since >= 0 && since % 400 < width ? active : idle;
      text += cell < 2 ? ',' : '\n';
    }
  }
  return text;
}

std::string tree_changes() {
  return tree_rounds(4, [](int time, const std::string& name, int) {
    return fmt::format("#{0}\n1{1}\n#{2}\n0{1}\n", time, name[0], time + 1);
  });
}

TEST(LogTimes, ReadMinutesZephyrAndBrackets) {
  const LogScale scale(fraction(7, 100));
  const auto seconds = [&](const char* text) { return scale.time(TimestampParser(scale, true, 1, '.').parse(text)); };
  EXPECT_EQ(seconds("02:01.005"), parse_number("121.005"));
  EXPECT_EQ(seconds("125:01,5"), parse_number("7501.5"));
  EXPECT_EQ(seconds("1:02:01.005"), parse_number("3721.005"));
  EXPECT_EQ(seconds("[00:01:01.005,250]"), parse_number("61.00525"));
  EXPECT_EQ(seconds("[   12.345678]"), parse_number("12.345678"));
  EXPECT_REFUSED(seconds("08:15"), "could be hours and minutes, or minutes and seconds");
  EXPECT_REFUSED(seconds("2026-03-01 08:15.5"), "is not a time");
  EXPECT_REFUSED(seconds("00:00:01.005,25"), "is not a number");
}

TEST(LogTimes, CountTicksThatAreNoPowerOfTen) {
  const LogScale scale(fraction(7, 100));
  TimestampParser parser(scale, true, fraction(1, 3000), '.');
  EXPECT_EQ(scale.time(parser.parse("6000")), 2);
  EXPECT_FALSE(parser.rounded());
  EXPECT_TRUE(parser.parse("1") == scale.floor(fraction(1, 3000)));
  EXPECT_TRUE(parser.rounded());
}

TEST(LogColumns, AreGivenByNumber) {
  const NamedTexts numbers{{"time-column", "3"}, {"cell-column", "2"}, {"time-unit", "ms"}};
  EXPECT_EQ(conforming_triggers(tree_rows("INFO {1} {0}\n"), numbers), 12U);
  EXPECT_EQ(conforming_triggers("Bench 4\nlevel who when\n" + tree_rows("INFO {1} {0}\n"), numbers), 12U);
  EXPECT_EQ(conforming_triggers("who,when_ms\n" + tree_rows("{1},{0}\n"), {{"time-column", "2"}}), 12U);
  EXPECT_EQ(conforming_triggers("who,t_ms\n" + tree_rows("{1},{0}\n"), {{"cell-column", "1"}}), 12U);
  EXPECT_EQ(conforming_triggers("0,1\n" + tree_rows("{0}ms,{1}\n"), {{"time-column", "0"}, {"cell-column", "1"}}), 12U);
  EXPECT_EQ(conforming_triggers(tree_rows("[{0}ms] <inf> {1}: pulse\n"), {{"time-column", "1"}, {"cell-column", "3"}}),
            12U);
  EXPECT_REFUSED(check_text(tree_rows("{0} {1}\n"), {{"time-column", "2"}}), "line 1: column 2 holds no time");
  EXPECT_REFUSED(check_text(tree_rows("{0} {1}\n"), {{"time-column", "0"}}), "numbered from 1");
  EXPECT_REFUSED(check_text(tree_rows("INFO {1} {0}\n")), "--time-column and --cell-column, or read free text");
}

TEST(LogColumns, AMessageIsNoHeader) {
  for (const char* message : {"900ms alder node time set\n", "900ms alder set time\n"}) {
    EXPECT_EQ(conforming_triggers(message + tree_rows("{0}ms {1} pulse {2}\n"), {{"where", "3=pulse"}}), 12U)
        << message;
  }
}

TEST(LogColumns, ASecondReadingIsOfferedBeforeTheDevicesAreBlamed) {
  EXPECT_EQ(conforming_triggers(tree_rows("{0}ms {1} {2}\n")), 12U);
  EXPECT_REFUSED(check_text(tree_rows("{2} {1} {0}ms\n")), "the time is in column 3: pass --time-column 3");
  EXPECT_REFUSED(check_text("time,cell\n" + tree_rows("{0},{1}\n")), "as with --time-unit ms");
  const std::string grouped = "time_ms;cell\n1.000;alder\n1.005;birch\n1.010;cedar\n1.400;alder\n";
  EXPECT_REFUSED(check_text(grouped), "it groups thousands: pass --decimal comma");
  EXPECT_EQ(conforming_triggers(grouped, {{"decimal", "comma"}}), 4U);
  EXPECT_EQ(check_text("time,cell\n" + tree_rows("{0},{1}\n"), {{"time-unit", "s"}}).verdict(), Status::violated);
}

TEST(LogColumns, ASecondColumnOfTimesIsNotPassedOver) {
  const std::string late = "time_ms,cell,device_time_ms\n" + tree_rounds(4, [](int time, const std::string& name, int) {
                             return fmt::format("{},{},{}\n", time + (name == "cedar" ? 30 : 0), name, time);
                           });
  EXPECT_REFUSED(check_text(late), "pass --time-column 'device_time_ms'");
  EXPECT_EQ(conforming_triggers(late, {{"time-column", "device_time_ms"}}), 12U);
  EXPECT_EQ(check_text(late, {{"time-column", "time_ms"}}).verdict(), Status::violated);
  EXPECT_REFUSED(check_text("time,msec,cell\n" + tree_rows("7,{0},{1}\n")), "parts of one time");
  EXPECT_HOLDS(check_text("time_ms,cell,uptime\n" + tree_rows("{0},{1},{2}\n")).notes.at(0), "not from 'uptime'");
}

TEST(LogEvents, ARepeatedLineIsNotBlamedOnTheDevice) {
  const std::string log = "time_ms,cell\n" + tree_rows("{0},{1}\n") + "2210,cedar\n";
  EXPECT_REFUSED(check_text(log), "line 14 has the time and the cell of the trigger before it");
  EXPECT_EQ(check_text(log, {{"all-rows", "true"}}).verdict(), Status::violated);
}

TEST(LogPatterns, LoseNoTriggerAndNoDigit) {
  const auto with = [](const std::string& pattern) { return NamedTexts{{"pattern", pattern}, {"time-unit", "ms"}}; };
  const std::string pattern = R"((?P<time>\d+) (?P<cell>\w+))";
  EXPECT_REFUSED(check_text(tree_rows("{0} {1}\n") + "2600 alder 2602 alder\n", with(pattern)),
                 "line 13: --pattern matches");
  EXPECT_EQ(conforming_triggers(tree_rows("{0} {1} 3 bytes\n"), with(pattern)), 12U);
  EXPECT_EQ(conforming_triggers(tree_rows("{0} {1} 3 alder\n"), with("^" + pattern)), 12U);
  EXPECT_REFUSED(check_text(tree_rows("I {0} {1}\n"), with("I.*" + pattern)), "only part of a number");
  EXPECT_REFUSED(check_text(tree_rows("{0}.5 {1}\n"), with(pattern)), "takes '5' for the time");
  EXPECT_REFUSED(check_text(tree_rows("{0}e+00 {1}\n"), with(pattern)), "takes '00' for the time");
  EXPECT_REFUSED(check_text(tree_rows("{1} {0}.5\n"), with(R"((?P<cell>\w+) (?P<time>\d+))")), "only part of a number");
}

TEST(LogEvents, OtherEventsAreNeverBlamedOnTheDevices) {
  const std::string mixed = "time_ms,node,event\n" + tree_rows("{0},{1},fire\n{0}.5,{1},rx\n");
  EXPECT_REFUSED(check_text(mixed), "--where 'event=fire'");
  EXPECT_EQ(conforming_triggers(mixed, {{"where", "event=fire"}}), 12U);
  EXPECT_EQ(check_text(mixed, {{"all-rows", "true"}}).verdict(), Status::violated);
  EXPECT_REFUSED(check_text("time_ms,node,pin\n" + tree_rows("{0},{1},1\n{0}.5,{1},0\n")), "--where 'pin=1'");
  EXPECT_REFUSED(check_text("time_ms,node,note\n" + tree_rows("{0},{1},a\n{0}.5,{1},b\n")), "differ in 'note'");
  EXPECT_REFUSED(check_text(tree_rows("{0}ms {1}\n{0}.5ms {1} heard\n")), "differ in column 3");
  EXPECT_REFUSED(check_text(tree_rows("{0}ms\tID:{1}\tsent {2}\n{0}.5ms\tID:{1}\tgot {2}\n")), "with --pattern");
  EXPECT_REFUSED(check_text(tree_rows(R"({{"t_ms":{0},"id":"{1}"}})"
                                      "\n"
                                      R"({{"t_ms":{0},"id":"{1}","type":"rx"}})"
                                      "\n")),
                 "differ in 'type'");
  EXPECT_REFUSED(check_text("0ms alder up\n900ms birch up\n1800ms alder battery low\n"), "differ in column 3");
  EXPECT_REFUSED(check_text(mixed, {{"where", "kind=fire"}}), "--where: no column is named 'kind'");
  EXPECT_REFUSED(check_text(mixed, {{"where", "event=fired"}}), "skipped 24 rows by --where event=fired");
}

TEST(LogEvents, ARowOfAnotherEventDoesNotStandInForATrigger) {
  const auto with_one = [](const char* usual, const char* other) {
    return "time_ms,node,event\n" + tree_rounds(4, [&](int time, const std::string& name, int) {
             return fmt::format("{},{},{}\n", time, name, time == 1805 ? other : usual);
           });
  };
  EXPECT_REFUSED(check_text(with_one("pulse", "missed")), "'missed' (line 9)");
  EXPECT_EQ(conforming_triggers(with_one("timeout", "signal")), 12U);
  EXPECT_HOLDS(check_text(with_one("ext", "int")).notes.at(0), "all were read as triggers");
}

TEST(LogEvents, ColumnsThatTellNothingDoNotHideAFault) {
  const std::string log = "time_ms,node,site,seq,rssi\n" + tree_rows("{0},{1},at {1},{2},-7{2}\n");
  EXPECT_EQ(anomalies_of(check_text(log + "2230,cedar,at cedar,4,-70\n")), "broken rule cedar");
}

TEST(LogPatterns, PickLinesAndNameColumns) {
  const std::string log = "starting\n" + tree_rows("t={0} {1} \"pulse\nt={0} {1} \"rx\n");
  const auto with = [](const std::string& pattern) { return NamedTexts{{"pattern", pattern}, {"time-unit", "ms"}}; };
  const std::string head = R"(t=(?P<time>\d+) (?P<cell>\w+) ")";
  EXPECT_EQ(check_text(log, with(head + "pulse")).notes, Notes{"skipped 13 lines that --pattern does not match"});
  EXPECT_EQ(
      conforming_triggers(log, {{"pattern", head + "(?P<what>.*)"}, {"where", "what=pulse"}, {"time-unit", "ms"}}),
      12U);
  EXPECT_REFUSED(check_text(log, with(head)), "narrow --pattern");
  EXPECT_REFUSED(check_text(log, with(head + "fire")), "skipped 25 lines that --pattern does not match");
  EXPECT_REFUSED(check_text(log, with("(?P<cell>a)")), "needs a group (?P<time>");
  EXPECT_REFUSED(check_text(log, with("(?P<time>a)")), "needs a group (?P<cell>");
  EXPECT_REFUSED(check_text(log, with("(?P<time>a")), "--pattern: missing )");
  EXPECT_REFUSED(check_text(log, with(std::string(5000, 'a'))), "limit of 4096 bytes");
  EXPECT_REFUSED(check_text(log, with(".{1000}")), "limit of 5000 steps");
}

TEST(LogNames, AreMappedAndDeadOnesAreNamedAsSuch) {
  const std::string log = "time_ms,node\n" + replaced(tree_rows("{0},{1}\n"), "birch", "0x2b");
  EXPECT_REFUSED(check_text(log), "line 3: no cell is named '0x2b'");
  EXPECT_EQ(conforming_triggers(log, {{"map", "0x2b=birch"}}), 12U);
  EXPECT_HOLDS(check_text(log, {{"map", "0x2b=birch"}, {"map", "0x2c=cedar"}}).notes.at(0), "'0x2c'");
  EXPECT_REFUSED(check_text(log, {{"map", "0x2b=brich"}}), "--map: no cell is named 'brich'");
  EXPECT_REFUSED(check_text("time_ms,node\n1,alder\n2,b5\n", {{"dead", "b5"}}),
                 "line 3: 'b5' triggers here, but --dead");
}

TEST(LogCaptures, SamplesAreCountedAtTheirRate) {
  const std::string comments = "; CSV of a capture\n; Channels (3/8): alder, birch, cedar\n; Samplerate: 1 kHz\n";
  for (const std::string& head : {comments, comments + "logic,logic,logic\n", comments + "alder,birch,cedar\n"}) {
    const Conformance result = check_text(head + tree_samples(70));
    EXPECT_EQ(result.verdict(), Status::proved) << head;
    EXPECT_EQ(result.start, 1);
    EXPECT_EQ(result.triggers, 12U);
  }
  EXPECT_EQ(conforming_triggers("alder,birch,cedar\n" + tree_samples(1), {{"time-unit", "1kHz"}}), 12U);
  EXPECT_REFUSED(check_text("alder,birch,cedar\n" + tree_samples(1)), "does not give their rate");
  EXPECT_REFUSED(check_text(replaced(comments, "1 kHz", "10 Hz") + tree_samples(1)), "too coarse");
  EXPECT_EQ(conforming_triggers(comments + "alder,birch,cedar\n" + replaced(tree_samples(1), "1", "1.0")), 12U);
  EXPECT_EQ(check_text(comments + "cedar,birch,alder,milliseconds\n0,0,0,0\n0,0,1,7\n").start, fraction(7, 1000));
  EXPECT_REFUSED(check_text(comments + "0,0\n"), "the comment above lists 3 channels");
}

TEST(LogCaptures, ChannelsAreNeverMatchedByGuess) {
  const NamedTexts rate{{"time-unit", "ms"}};
  EXPECT_REFUSED(check_text("D0,D1,D2\n" + tree_samples(1), rate), "--map CHANNEL=CELL, from 'D0', 'D1', 'D2'");
  EXPECT_REFUSED(check_text("alder,birch,D2\n" + tree_samples(1), rate), "no file or channel stands for cedar");
  EXPECT_REFUSED(check_text("Time,alder,birch,Alder\n0,0,0,0\n"), "both stand for cell alder");
  EXPECT_REFUSED(check_text("Time,alder,birch,cedar\n0,0.02,3.3,0\n"),
                 "line 2: 'alder' holds '0.02', which is no level");
  EXPECT_REFUSED(check_text("Time,alder,birch,cedar\n0,0,0,0\n1,1,0"), "line 3: '1,1,0' has 3 fields");
  EXPECT_REFUSED(check_text("Time,alder,birch,cedar\n0,1,1,1\n1,0,0,0"), "the log has no triggers");
  EXPECT_REFUSED(check_text("Time,alder,birch,cedar,b5\n0,0,0,0,0\n1,0,0,0,1", {{"dead", "b5"}}), "--dead says");
}

TEST(LogCaptures, APinThatTogglesIsNotBlamed) {
  const std::string toggling =
      kTreeDumpHead + "#0 0a 0b 0c\n" + tree_rounds(8, [](int time, const auto& name, int round) {
        return fmt::format("#{} {}{}\n", time, 1 - round % 2, name[0]);
      });
  EXPECT_REFUSED(check_text(toggling), "--edge both");
  EXPECT_EQ(conforming_triggers(toggling, {{"edge", "both"}}), 24U);
  EXPECT_EQ(check_text(toggling, {{"edge", "rising"}}).verdict(), Status::violated);
  const Conformance inverted = check_text("alder,birch,cedar\n" + tree_samples(70, '1', '0'), {{"time-unit", "ms"}});
  EXPECT_HOLDS(joined(inverted.notes, "\n"), "if they are active low");
}

TEST(LogCaptures, HolesAndALongSilenceLeaveADoubt) {
  const std::string dump = kTreeDumpHead + "#0 0a 0b 0c\n" + tree_changes();
  const Conformance blind = check_text(replaced(dump, "#1805\n1b", "#1805\nxb"));
  EXPECT_EQ(anomalies_of(blind), "lost line birch");
  EXPECT_EQ(blind.verdict(), Status::unknown);
  EXPECT_EQ(check_text(dump + "#9000\n").verdict(), Status::unknown);
  EXPECT_EQ(conforming_triggers(dump + "#9000\n", {{"until", "2.21s"}}), 12U);
  EXPECT_EQ(conforming_triggers(dump + "#2300 $dumpoff xa xb xc $end\n"), 12U);
}

TEST(LogDumps, ReadWhatSimulatorsWrite) {
  const std::string head =
      "$date\n today\n$end $timescale 1000000000000fs $end $scope module tb $end $var real 64 r gain $end\n"
      "$scope module u0 $end $var wire 1 a out $end $upscope $end $scope module u1 $end $var wire 1 b out $end\n"
      "$var wire 1 a in $end $upscope $end $var event 1 c cedar $end $upscope $end $enddefinitions $end\n"
      "$dumpvars xa zb 1c r0.5 r $end $comment 1a $end #1 0a b0 b\n";
  const Conformance result = check_text(head + tree_changes(), {{"map", "u0.out=alder"}, {"map", "tb.u1.out=birch"}});
  EXPECT_EQ(result.verdict(), Status::proved);
  EXPECT_EQ(result.triggers, 12U);
  EXPECT_EQ(result.end, fraction(221, 100));
  EXPECT_REFUSED(check_text(head, {{"map", "out=alder"}}), "'tb.u0.out' and 'tb.u1.out' both stand for cell alder");
}

TEST(LogDumps, AFullNameWinsOverTheEndOfALongerOne) {
  const std::string head = "$var wire 1 a out $end $scope module u $end $var wire 1 d out $end $upscope $end\n" +
                           replaced(kTreeDumpHead, "$var wire 1 a alder $end", "");
  EXPECT_EQ(conforming_triggers(head + "#0 0a 0b 0c 0d\n" + tree_changes(), {{"map", "out=alder"}}), 12U);
}

TEST(LogDumps, DamageAndLimitsAreNamed) {
  EXPECT_REFUSED(check_text(kTreeDumpHead + "#5 1q"), "line 8: no $var has the code 'q'");
  EXPECT_REFUSED(check_text(kTreeDumpHead + "#5 #4"), "the time goes back");
  EXPECT_REFUSED(check_text(kTreeDumpHead + "#5 b1"), "cut off");
  EXPECT_REFUSED(check_text(kTreeDumpHead.substr(0, 50)), "has no $end");
  EXPECT_REFUSED(check_text(kTreeDumpHead.substr(kTreeDumpHead.find("$scope"))), "no $timescale");
  EXPECT_REFUSED(check_text(kTreeDumpHead, {{"where", "a=1"}}), "has no columns");
  std::string deep;
  std::string wide;
  for (int count = 0; count < 300; ++count) {
    deep += "$scope module a $end\n";
    wide += "$var wire 1000 a bus $end\n";
  }
  EXPECT_REFUSED(check_text(deep), "line 101: scopes are nested deeper");
  EXPECT_REFUSED(check_text(wide), "limit of 262144 channels");
}

TEST(LogReaders, StopWhenTheBudgetEndsThoughNoLineIsATrigger) {
  std::string log = "time_ms,node,event\n1,alder,fire\n";
  while (log.size() < 1'000'000) log += "2,alder,restore\n";
  const Budget budget;
  budget.cancel();
  const Conformance result = conform(std::make_unique<std::istringstream>(log), {}, {three_trees()}, 0, budget);
  EXPECT_FALSE(result.complete);
  EXPECT_EQ(result.verdict(), Status::unknown);
}

TEST(LogReaders, GiveOnlyTriggersThroughTheStreamingClass) {
  const System system = three_trees();
  const LogScale scale(system.timing.tau0);
  TriggerLog log(std::make_unique<std::istringstream>(kTreeDumpHead + "#0 0a xb #7 1a #9"), system.graph, scale, true,
                 {});
  LoggedTrigger trigger{};
  ASSERT_TRUE(log.next(trigger));
  EXPECT_EQ(scale.time(trigger.time), fraction(7, 1000));
  EXPECT_FALSE(log.next(trigger));
}

}  // namespace
}  // namespace mepcheck
