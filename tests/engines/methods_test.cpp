#include <set>

#include "mepcheck/analysis/faults.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/analysis/methods/table.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

TEST(Methods, NoScheduleCanRunOneOutsideItsPremise) {
  const Question changed{system_of("path:3", "4", "15"), {{Compensation::none, 2}}};  // breaks closure
  int refused = 0;
  for (const Method& method : all_methods()) {
    if (method.premise.holds(changed)) continue;
    SettleBoard board(changed.system, changed.cell, false, {});
    Inquiry inquiry(changed, board);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, std::string("needs ") + method.premise.statement,
                        run_method(method, inquiry, Budget()));
    EXPECT_EQ(inquiry.open(kAllSubjects).size(), 5U) << method.name;
    EXPECT_FALSE(board.upper()) << method.name;
    ++refused;
  }
  EXPECT_EQ(refused, 19);
}

TEST(Methods, EachEngineGoesByItsOwnName) {
  const auto names = [](EngineChoice engine, const CellChoice& cell = {}) {
    std::set<std::string> seen;
    const Answer answer = decide({system_of("path:2", "3", "10"), cell, safety_properties(), engine}, Budget(600));
    EXPECT_EQ(answer.verdict, Status::proved);
    for (const Ruling& ruling : answer.rulings) seen.insert(ruling.engine);
    return joined({seen.begin(), seen.end()}, " ");
  };
  EXPECT_EQ(names(EngineChoice::plain), "plain");
  EXPECT_EQ(names(EngineChoice::plain, {{Compensation::none, 1, {"0"}}}), "plain");
  EXPECT_EQ(names(EngineChoice::explorer), "explorer");
  EXPECT_EQ(names(EngineChoice::sat), "sat smt");
  EXPECT_EQ(names(EngineChoice::smt), "smt");
  EXPECT_EQ(names(EngineChoice::theorem), "theorem");
}

TEST(Methods, ARulingNamesItsTheorem) {
  const auto argument = [](const System& system, const Time& limit) {
    return decide({system, {}, {{Claim::max_settle, limit}}, EngineChoice::theorem}, Budget()).rulings[0].reason;
  };
  const System path = system_of("path:3", "7", "100");
  EXPECT_EQ(argument(path, 25), "silent window");
  EXPECT_EQ(argument(system_of("path:3", "7", "22"), 100), "spaced timeouts");
}

TEST(Methods, OnlyWhatCoqHasCheckedIsCalledSo) {
  const auto checked = [](const System& system, const std::vector<Property>& properties, int tolerate = 0) {
    Question question{system, {}, properties};
    question.tolerate = tolerate;
    const Answer answer = decide_with_faults(question, Budget(600));
    EXPECT_EQ(answer.verdict, Status::proved);
    return std::ranges::count(answer.rulings, true, &Ruling::machine_checked);
  };
  EXPECT_EQ(checked(system_of("ring:5", "6", "60"), safety_properties()), 5);
  EXPECT_EQ(checked(system_of("ring:5", "6", "15"), safety_properties()), 4) << "convergence takes a search";
  EXPECT_EQ(checked(system_of("ring:5", "6", "60"), {{Claim::lemma1}, {Claim::lemma3}, {Claim::lemma4}}), 0);
  EXPECT_EQ(checked(system_of("ring:5", "6", "19"), {{Claim::convergence}}), 1);
  EXPECT_EQ(checked(system_of("ring:5", "6", "19"), {{Claim::convergence}}, 1), 0) << "the paths take a search";
}

TEST(Methods, OnACounterTheErrorCanGrowWithoutDrift) {
  System system = system_of("path:2", "3", "10");
  const auto verdict = [&](EngineChoice engine) {
    return decide({system, {}, {{Claim::error_monotone}}, engine}, Budget(600)).verdict;
  };
  EXPECT_EQ(verdict(EngineChoice::theorem), Status::proved);
  system.timing = on_counter(system.timing, 1);
  EXPECT_EQ(verdict(EngineChoice::theorem), Status::unknown);
  for (const EngineChoice engine : {EngineChoice::automatic, EngineChoice::explorer, EngineChoice::smt})
    EXPECT_EQ(verdict(engine), Status::violated);
}

TEST(Methods, EveryUnknownHasAReason) {
  for (const EngineChoice engine : {EngineChoice::automatic, EngineChoice::theorem, EngineChoice::explorer,
                                    EngineChoice::plain, EngineChoice::sat, EngineChoice::smt, EngineChoice::fuzz}) {
    const Answer answer = decide({system_of("path:24", "25", "110"), {}, safety_properties(), engine}, Budget(0));
    EXPECT_EQ(answer.verdict, Status::unknown);
    for (const Ruling& ruling : answer.rulings) EXPECT_TRUE(ruling.status == Status::proved || !ruling.reason.empty());
  }
}

}  // namespace
}  // namespace mepcheck
