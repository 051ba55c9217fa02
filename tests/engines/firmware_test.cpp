// The layers under a proof about firmware, each against something plainer.
#include "mepcheck/firmware/firmware.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <random>

#include "mepcheck/analysis/firmware/examination.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/firmware/board/shift.hpp"
#include "mepcheck/smt/firmware/conduct.hpp"
#include "mepcheck/smt/firmware/contract.hpp"
#include "mepcheck/smt/firmware/invariant.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck::firmware {
namespace {

const std::vector<std::string> kStyles{"TIMESTAMP",  "POLLING",         "PHASES",    "COUNT_UP",
                                       "COUNT_DOWN", "COUNT_IN_PHASES", "SOFT_CLOCK"};

std::shared_ptr<const Firmware> compiled(const std::string& file, const std::string& flags,
                                         unsigned counter_bits = 32) {
  setenv("MEPCHECK_LIFT", BINARY_DIR "/mepcheck-lift", 1);
  return Firmware::compile({{SOURCE_DIR "/tests/firmware/" + file}, split_flags(flags), counter_bits}, Budget());
}

/// On a counter of 6 bits, so that plain stepping sees it wrap.
std::shared_ptr<const Firmware> small_case(const std::string& style, const std::string& fault = "NONE") {
  return compiled("cases.c", "-DCOUNTER_MASK=63 -DSTYLE=" + style + " -DFAULT=" + fault, 6);
}

Timing ticking(int tau0, int tau2) { return {1, 0, 0, tau0, tau2, false, 1}; }

Board any_board(const Machine& machine, std::mt19937_64& random) {
  State state;
  for (std::size_t i = 0; i < machine.variables.size(); ++i)
    state.push_back((random() % 2 == 0 ? random() : random() % 40 - 5) & mask_of(machine.width(i)));
  return {machine, state, random() & machine.counter_mask()};
}

class NativeCode {
 public:
  explicit NativeCode(const std::string& name)
      : library_(dlopen((BINARY_DIR "/tests/lib" + name + ".so").c_str(), RTLD_NOW)) {}
  ~NativeCode() { dlclose(library_); }
  NativeCode(const NativeCode&) = delete;
  NativeCode& operator=(const NativeCode&) = delete;

  template <class Symbol>
  Symbol* get(const char* name) const {
    return reinterpret_cast<Symbol*>(dlsym(library_, name));
  }

  std::vector<unsigned> run(const Call& call, const Configuration& c) const {
    auto* const sends = get<unsigned>("board_sends");
    std::fill_n(sends, c.ports, 0);
    *get<std::uint32_t>("board_now") = static_cast<std::uint32_t>(call.now);
    if (call.kind == Call::kInit)
      get<void(std::uint32_t, std::uint32_t, unsigned)>("mep_init")(c.tau0, c.tau2, c.ports);
    if (call.kind == Call::kAlarm) get<void()>("mep_on_alarm")();
    if (call.kind == Call::kSignal) get<void(unsigned)>("mep_on_signal")(call.port);
    return {sends, sends + c.ports};
  }

 private:
  void* library_;
};

void expect_same_as_native(const Machine& machine, const std::string& library) {
  const NativeCode native(library);
  std::mt19937_64 random(1);
  Call call{Call::kInit, State(machine.variables.size()), 0xffff'ff00};
  int triggers = 0;
  for (int event = 0; event < 1500; ++event) {
    const Effect effect = effect_of(machine, call);
    ASSERT_EQ(effect.fault, nullptr) << library << ": " << effect.fault->what << " at " << effect.fault->place;
    ASSERT_EQ(effect.sends, native.run(call, machine.configuration)) << library << ", event " << event;
    ASSERT_EQ(effect.next[Machine::kAlarm], *native.get<std::uint32_t>("board_alarm"))
        << library << ", event " << event;
    triggers += effect.triggers ? 1 : 0;
    const Bits later = call.now + (random() % 4 == 0 ? random() : random() % 4);
    call = {random() % 3 == 0 ? Call::kSignal : Call::kAlarm, effect.next, later & machine.counter_mask(),
            static_cast<unsigned>(random() % 3)};
  }
  EXPECT_GT(triggers, 20) << library;
}

TEST(Firmware, LiftedCodeDoesWhatNativeCodeDoes) {
  expect_same_as_native(compiled("language.c", "")->machine(ticking(4, 15), 3), "native_language");
  for (const std::string& style : kStyles)
    expect_same_as_native(compiled("cases.c", "-DFAULT=STATISTICS -DSTYLE=" + style)->machine(ticking(4, 15), 3),
                          "native_" + style);
}

TEST(Firmware, Z3ComputesWhatReplayComputes) {
  const auto code = compiled("language.c", "");
  const Machine& machine = code->machine(ticking(4, 15), 3);
  with_prover(Budget(), [&](Prover& prover) {
    SymbolicCell cell(prover, machine);
    const z3::model nothing = cell.solve({}).value();
    std::mt19937_64 random(2);
    Call call{Call::kSignal, Board::powered_on(machine, 7).state(), 7};
    for (int event = 0; event < 12; ++event) {
      Symbols before{{}, cell.constant(call.now, 32)};
      for (std::size_t i = 0; i < call.state.size(); ++i)
        before.state.push_back(cell.constant(call.state[i], machine.width(i)));
      const z3::expr port = cell.constant(call.port, 32);
      const Effect effect = effect_of(machine, call);
      EXPECT_EQ(call_in(nothing, call.kind, cell.call(call.kind, before, port, true).after, port).state, effect.next);
      call = {Call::kSignal, effect.next, random() & machine.counter_mask(), static_cast<unsigned>(random() % 3)};
    }
  });
}

TEST(Firmware, ATrendIsExactUpToItsHorizon) {
  const std::vector<Op> operations{Op::add, Op::sub,     Op::mul,    Op::udiv, Op::urem, Op::srem,
                                   Op::shl, Op::bit_and, Op::bit_or, Op::eq,   Op::ult,  Op::slt};
  std::mt19937_64 random(3);
  int long_horizons = 0;
  for (int round = 0; round < 1500; ++round) {
    Terms terms;
    std::vector<Term> pool{terms.input(8), terms.input(8), terms.constant(random(), 8),
                           terms.constant(mask_of(random() % 8), 8)};
    for (int count = 0; count < 5; ++count) {
      const auto pick = [&] { return pool[random() % pool.size()]; };
      Term made = terms.binary(operations[random() % operations.size()], pick(), pick());
      if (terms.width(made) == 1) made = terms.select(made, pick(), pick());
      if (random() % 3 == 0) made = terms.resized(terms.resized(made, 5), 8, random() % 2 == 0 ? Op::zext : Op::sext);
      pool.push_back(made);
    }
    const std::vector<Term> order = terms.cone(pool);
    std::vector<Trend> trends(terms.size());
    for (const Term input : {pool[0], pool[1]}) trends[input] = {random() & 255, (random() % 5 - 2) & 255};
    evaluate(terms, order, trends);
    long_horizons += trends[pool.back()].horizon > 3 ? 1 : 0;
    std::vector<Trend> plain(terms.size());
    for (Bits n = 0; n < 260; n += 1 + n / 40) {
      for (const Term input : {pool[0], pool[1]})
        plain[input] = {(trends[input].value + n * trends[input].slope) & 255};
      evaluate(terms, order, plain);
      for (const Term term : order) {
        const Trend& trend = trends[term];
        if (n < trend.horizon && plain[term].value != ((trend.value + n * trend.slope) & mask_of(terms.width(term))))
          FAIL() << "round " << round << ", term " << term << ", n = " << n;
      }
    }
  }
  EXPECT_GT(long_horizons, 500);
}

TEST(Firmware, SkippingAStretchIsTheSameAsStepping) {
  for (const std::string& style : kStyles) {
    const auto code = small_case(style);
    const Machine& machine = code->machine(ticking(7, 30), 2);
    std::mt19937_64 random(4);
    Bits skipped = 0;
    for (int round = 0; round < 200; ++round) {
      Board fast = advanced(any_board(machine, random), random() % 70);
      Board plain = fast;
      const Stretch stretch = fast.stretch();
      const Bits steps = std::min<Bits>(stretch.steps, 300);
      for (Bits step = 0; step < steps; ++step) {
        const std::optional<Effect> effect = plain.step();
        ASSERT_EQ(effect.has_value(), stretch.rings) << style;
        ASSERT_FALSE(effect && effect->triggers) << style;
        ASSERT_EQ(plain.restored(), fast.restored()) << style;
      }
      fast.skip(stretch, steps);
      ASSERT_EQ(fast.state(), plain.state()) << style;
      ASSERT_EQ(fast.now(), plain.now()) << style;
      skipped += steps;
    }
    EXPECT_GT(skipped, 600U) << style;
  }
}

TEST(Firmware, ALoopRepeatsOnlyIfTheCodeCannotTellTheTime) {
  const auto repeats_with = [](const std::string& flags) {
    const auto code = compiled("cases.c", flags);
    const Board earlier = after_timeout(code->machine(ticking(7, 30), 2));
    EXPECT_FALSE(repeats(earlier, advanced(earlier, 29))) << flags;
    return repeats(earlier, advanced(earlier, 30));
  };
  for (const char* style : {"TIMESTAMP", "PHASES", "COUNT_DOWN", "SOFT_CLOCK"})
    EXPECT_TRUE(repeats_with(std::string("-DFAULT=STATISTICS -DSTYLE=") + style)) << style;
  EXPECT_FALSE(repeats_with("-DFAULT=ONE_COUNTER_VALUE"));
  EXPECT_FALSE(repeats_with("-DFAULT=ONE_SEQUENCE_NUMBER"));
}

ContractProof contract_for(const Machine& machine) {
  return with_prover(Budget(), [&](Prover& prover) {
    SymbolicCell cell(prover, machine);
    const Conduct conduct = examine_conduct(cell);
    EXPECT_FALSE(conduct.faulty || conduct.unmodelled != nullptr);
    return prove_contract(cell);
  });
}

/// Steps one tick at a time under random signals, and returns how many triggers kept the contract.
int watch_plainly(Board board, const Contract& contract, std::mt19937_64& random) {
  const Bits rarity = 1 + random() % 60;
  const Thresholds* thresholds = nullptr;
  bool armed = false;
  int kept = 0;
  for (Bits steps = 0, elapsed = 0; steps < 250;) {
    const bool by_signal = random() % (rarity + 1) == 0;
    const std::optional<Effect> effect = by_signal ? board.signal(static_cast<unsigned>(random() % 2)) : board.step();
    steps += by_signal ? 0 : 1;
    elapsed += by_signal ? 0 : 1;
    const bool triggers = effect && effect->triggers;
    if (thresholds != nullptr) {
      EXPECT_EQ(triggers, by_signal ? elapsed >= thresholds->restored : elapsed == thresholds->timeout);
      kept += triggers ? 1 : 0;
    }
    armed = armed || (effect && effect->sets_alarm);
    if (armed && triggers) {
      EXPECT_TRUE(effect->sends_to_all);
      thresholds = by_signal ? &contract.by_signal : &contract.by_alarm;
      elapsed = 0;
    }
    EXPECT_TRUE(thresholds != nullptr || steps < contract.recovery);
  }
  return kept;
}

TEST(Firmware, AProvedContractHoldsInPlainRuns) {
  for (const std::string& style : kStyles) {
    SCOPED_TRACE(style);
    const auto code = small_case(style, "SIGNAL_SHORTENS");
    const Machine& machine = code->machine(ticking(7, 30), 2);
    const ContractProof proof = contract_for(machine);
    ASSERT_TRUE(proof.contract) << proof.breach.what;
    EXPECT_EQ(std::pair(proof.contract->by_alarm.restored, proof.contract->by_alarm.timeout),
              std::pair(Bits{7}, Bits{30}));
    EXPECT_EQ(std::pair(proof.contract->by_signal.restored, proof.contract->by_signal.timeout),
              std::pair(Bits{6}, Bits{29}));
    EXPECT_EQ(proof.contract->power_on, 30U);
    std::mt19937_64 random(5);
    int kept = 0;
    for (int round = 0; round < 60 && !HasFailure(); ++round)
      kept += watch_plainly(any_board(machine, random), *proof.contract, random);
    EXPECT_GT(kept, 100);
  }
}

TEST(Firmware, RecoveryTakesATurnOfTheCounterAndWhatTheStateCanHold) {
  const Bits turn = Bits{1} << 32U;
  const auto recovery = [](const std::string& style) {
    return contract_for(compiled("cases.c", "-DSTYLE=" + style)->machine(ticking(50, 1000), 2))
        .contract.value()
        .recovery;
  };
  EXPECT_EQ(recovery("TIMESTAMP"), turn);
  EXPECT_EQ(recovery("PHASES"), turn + 950);
  EXPECT_EQ(recovery("COUNT_UP"), turn + 1000);
  EXPECT_EQ(recovery("COUNT_IN_PHASES"), turn + (turn - 1) + 950);
}

TEST(Firmware, TheInvariantCanHoldAndEachWeakerCellFails) {
  const auto code = compiled("cases.c", "-DSTYLE=COUNT_DOWN");
  const Machine& machine = code->machine(ticking(2000, 9000), 3);
  with_prover(Budget(), [&](Prover& prover) {
    SymbolicCell cell(prover, machine);
    const Invariant invariant(cell, follow(after_timeout(machine)));
    ASSERT_GE(invariant.spans().size(), 2U);
    for (std::size_t span = 0; span < invariant.spans().size(); ++span)
      EXPECT_TRUE(cell.solve(invariant.holds(span, cell.any_state(), cell.fresh(kElapsedBits))));
  });
  for (const char* fault :
       {"ONE_COUNTER_VALUE", "ONE_SEQUENCE_NUMBER", "ONE_EARLY_TICK", "HUNDREDTH_REJECTION", "DEAF_PORT", "LAST_PORT",
        "NEVER_EXCITED", "REJECTION_RESTARTS", "SENDS_TWICE", "STUCK_PHASE -DSTYLE=PHASES"}) {
    const auto weaker = compiled("cases.c", std::string("-DFAULT=") + fault);
    EXPECT_FALSE(contract_for(weaker->machine(ticking(2000, 9000), 3)).contract) << fault;
  }
}

TEST(Firmware, OnlyWhatNothingCanWriteKeepsItsValue) {
  constexpr int kSettings = 3;
  constexpr int kWatched = 25;
  const auto code = compiled("stores.c", "");
  for (int watched = 0; watched < kWatched; ++watched) {
    const Machine& machine = code->machine(ticking(watched + 1, 100), 1);
    ASSERT_TRUE(machine.on_signal.outcome.faults.empty()) << watched;
    const bool kept = !machine.doubt && machine.terms.known(machine.on_signal.triggers);
    EXPECT_EQ(kept, watched < kSettings) << "watched[" << watched << "]";
  }
}

TEST(Firmware, AProofThatWasCutShortIsTriedAgain) {
  const auto code = compiled("cases.c", "");
  Question question{{family("path:2"), ticking(7, 30)}, {}, {{Claim::convergence}}, EngineChoice::theorem};
  question.cell.firmware = code;
  const auto cut_short = [] { return std::make_shared<const Examination>(Examination{.cut_short = true}); };
  code->remembered(code->machine(question.system.timing, 1), cut_short, [](const Examination&) { return true; });
  EXPECT_TRUE(examine(question, Budget()).at(1)->cut_short);  // a hunt keeps its time for runs
  EXPECT_EQ(decide(question, Budget()).verdict, Status::proved);
  const auto finished = examine(question, Budget()).at(1);
  EXPECT_EQ(examine(question, Budget(), CutShort::try_again).at(1), finished);
}

TEST(Firmware, FlagsAreSplitAsAShellWould) {
  EXPECT_EQ(split_flags(R"( -DA=1  -I"my dir" '-DB="x"' a\ b "")"),
            (std::vector<std::string>{"-DA=1", "-Imy dir", "-DB=\"x\"", "a b", ""}));
  EXPECT_THROW(split_flags("-DA='1"), InputError);
}

}  // namespace
}  // namespace mepcheck::firmware
