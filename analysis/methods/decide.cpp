#include "mepcheck/analysis/methods/decide.hpp"

#include <algorithm>
#include <cmath>

#include "mepcheck/analysis/methods/portfolio.hpp"
#include "mepcheck/analysis/theorems/theorem_engine.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/checker/plain/plain_explorer.hpp"
#include "mepcheck/smt/dense/dense_engine.hpp"

namespace mepcheck {
namespace {

using Subjects = std::initializer_list<Subject>;
constexpr Subjects kRoundSubjects{Subject::closure, Subject::measure, Subject::patterns, Subject::association};
constexpr Subjects kSettlingSubjects{Subject::settling, Subject::association};
constexpr Subjects kAllSubjects{Subject::settling, Subject::closure, Subject::measure,
                                Subject::patterns, Subject::silence, Subject::association};

class Decision {
 public:
  Decision(const Question& question, const Budget& budget)
      : question_(question),
        system_(question.system),
        budget_(budget),
        engine_(question.engine),
        stock_(question.cell.stock()),
        argues_(stock_ && (engine_ == EngineChoice::automatic || engine_ == EngineChoice::theorem)),
        board_(system_, question.cell, question.exact, settle_limits(question)) {
    if (!stock_ && (engine_ == EngineChoice::theorem || engine_ == EngineChoice::sat || engine_ == EngineChoice::smt)) {
      refuse("the {} engine knows only the stock cell; use auto, explorer or fuzz",
             engine_names()[static_cast<int>(engine_)]);
    }
    if (!is_connected(system_.graph)) refuse("the graph is not connected");
    answer_.shape = question.shape ? *question.shape : shape_for(system_);
    population_ = question.cell.populate(system_.graph, system_.timing);
    for (const Property& property : question.properties) {
      Ruling& ruling = answer_.rulings.emplace_back(Ruling{property});
      const auto why = out_of_scope(property.claim, system_.graph.size(), system_.timing.rho);
      if (why && engine_ != EngineChoice::fuzz) prove(ruling, "theorem", *why);
    }
  }

  Answer run() {
    for (const Trace& trace : question_.saved) try_saved(trace);
    if (engine_ == EngineChoice::fuzz) {
      run_fuzzer(~std::uint64_t{0}, budget_);
      return finish();
    }
    if (argues_) argue();
    // Exhaustive search gives the shortest runs, so the fuzzer goes first only where that would be slow.
    const bool fuzzes = !stock_ && engine_ == EngineChoice::automatic;
    if (fuzzes && std::pow(population_.tables[0]->states.size() * 4, system_.graph.size()) > 1e6) {
      run_fuzzer(3000, budget_.slice(budget_.seconds_left() / 4));
    }
    if (engine_ != EngineChoice::theorem) search(fuzzes ? budget_.slice(budget_.seconds_left() * 0.8) : budget_);
    if (fuzzes) run_fuzzer(~std::uint64_t{0}, budget_);
    return finish();
  }

 private:
  static std::vector<Time> settle_limits(const Question& question) {
    std::vector<Time> limits;
    for (const Property& property : question.properties) {
      if (const auto limit = settle_limit(property, question.system.timing)) limits.push_back(*limit);
      if (property.subject() == Subject::association) limits.push_back(warm_up(question.system.timing.bounds()));
    }
    return limits;
  }

  static void prove(Ruling& ruling, const std::string& engine, const std::string& reason = "") {
    ruling = {ruling.property, Status::proved, engine, reason};
  }

  std::vector<Ruling*> open(Subjects subjects) {
    std::vector<Ruling*> rulings;
    for (Ruling& ruling : answer_.rulings) {
      if (ruling.status == Status::unknown && std::ranges::count(subjects, ruling.property.subject()) > 0)
        rulings.push_back(&ruling);
    }
    return rulings;
  }

  [[nodiscard]] bool violated() const {
    return std::ranges::count(answer_.rulings, Status::violated, &Ruling::status) > 0;
  }
  bool wanted(Subjects subjects) { return !violated() && !open(subjects).empty(); }

  void leave_open(Subjects subjects, const std::string& engine, const std::string& reason) {
    for (Ruling* ruling : open(subjects)) *ruling = {ruling->property, Status::unknown, engine, reason};
  }

  void try_run(const Trace& trace, Subjects subjects, const std::string& engine, const std::string& reason = "") {
    for (Ruling* ruling : open(subjects)) {
      if (auto found = Counterexample::confirm(trace, ruling->property))
        *ruling = {ruling->property, Status::violated, engine, reason, found};
    }
  }

  void try_saved(Trace trace) {
    if (trace.system.graph != system_.graph || trace.cell.stock() != stock_) return;
    trace.system.timing = system_.timing;
    trace.cell = question_.cell;
    board_.post_run(trace, "saved trace");
    try_run(trace, kAllSubjects, "saved trace");
  }

  void argue() {
    for (Ruling* ruling : open({Subject::silence})) prove(*ruling, "theorem", "every cell times out");
    for (Ruling* ruling : open({Subject::association})) {
      if (ruling->property.claim == Claim::lemma1) prove(*ruling, "theorem", "every signal is accepted or rejected");
    }
    take_rounds({argue_rounds(system_.timing.bounds(), answer_.shape)}, "theorem", "steady state");
    const std::string stopped = attempt([&] {
      argument_ = argue_settling(board_, answer_.shape, budget_);
      take_settling();
      if (open({Subject::closure, Subject::measure}).empty()) return;
      budget_.check();
      for (const Trace& trace : extreme_rounds(system_, answer_.shape))
        try_run(trace, kRoundSubjects, "theorem", "steady state");
    });
    leave_open(kAllSubjects, "theorem",
               stopped.empty() ? "no argument covers this; a search might (--engine auto)" : stopped);
  }

  void search(const Budget& budget) {
    const bool dense = engine_ == EngineChoice::smt || engine_ == EngineChoice::sat;
    const std::string name = dense ? "smt" : "explorer";
    if (wanted({Subject::silence}) || (!stock_ && !violated())) {
      const std::string reason =
          attempt([&] { dense ? void(live_ = prove_liveness(system_.timing, budget)) : explore_liveness(budget); });
      for (Ruling* ruling : live_ ? open({Subject::silence}) : std::vector<Ruling*>{}) prove(*ruling, name);
      leave_open({Subject::silence}, name, reason);
    }
    if (wanted({Subject::closure, Subject::measure, Subject::patterns}) ||
        (wanted({Subject::association}) && !answer_.rounds)) {
      const Budget share = budget.slice(budget.seconds_left() / (open(kSettlingSubjects).empty() ? 1 : 2));
      const std::string reason = attempt([&] {
        dense ? take_rounds(prove_rounds(system_, round_question(), share), name) : explore_all_rounds(share);
      });
      leave_open(kRoundSubjects, name,
                 reason.empty() ? "the search found neither a proof nor a run that replays" : reason);
    }
    take_settling();
    if (!board_.answered() && (question_.exact || wanted(kSettlingSubjects))) {
      answer_.settle_gap = search_settling(board_, engine_, budget);
      take_settling();
      leave_open(kSettlingSubjects, engine_names()[static_cast<int>(engine_)],
                 answer_.settle_gap.empty()
                     ? "some runs are not in clean rounds after the warm-up, but none that was found breaks this"
                     : answer_.settle_gap);
    }
  }

  void explore_liveness(const Budget& budget) {
    live_ = live_alone(population_, system_.timing);
    if (live_) return;
    for (const CellGrid& grid : plain_grids(system_.timing, population_)) {
      const SilenceFindings found =
          explore_silence({system_, question_.cell, population_, grid}, budget.slice(budget.seconds_left() / 3));
      if (found.suspect) try_run(*found.suspect, {Subject::silence}, "explorer");
      live_ = found.bounded;
      if (live_ || violated()) return;
    }
    throw GaveUp("the exact time grid is too fine");
  }

  RoundQuestion round_question() {
    const auto asks = [&](Claim claim) {
      return std::ranges::count(question_.properties, claim, &Property::claim) > 0;
    };
    return {!open({Subject::association}).empty(), asks(Claim::error_monotone) && system_.timing.rho == 0,
            asks(Claim::lemma6)};
  }

  void explore_all_rounds(const Budget& budget) {
    if (!answer_.rounds || !open({Subject::measure}).empty()) explore_measures(budget);
    if (!answer_.rounds || !wanted({Subject::patterns}) || !explore_patterns(system_.graph, budget)) return;
    for (Ruling* ruling : open({Subject::patterns})) prove(*ruling, "explorer");
  }

  void explore_measures(const Budget& budget) {
    for (const CellGrid& grid : plain_grids(system_.timing, population_)) {
      RoundFindings found = explore_rounds({system_, question_.cell, population_, grid}, round_question(), budget);
      if (!stock_ && !live_) found.worst.reset();  // a quiet state might never end
      take_rounds(found, "explorer", grid.refutes ? "" : "on a coarse grid, so its bounds are loose");
      if (!wanted({Subject::closure, Subject::measure}) && (answer_.rounds || violated())) return;
    }
  }

  [[nodiscard]] bool rounds_keep(const Property& property, bool by_argument) const {
    if (by_argument && property.claim == Claim::error_monotone && system_.timing.shortfall() > 0) return false;
    // The argument is about the true D, so any bound on it will do there.
    const Range& diameter = answer_.shape.diameter.range;
    const Range& path = answer_.shape.longest_path;
    return answer_.rounds && rounds_satisfy(property.claim, property.limit, *answer_.rounds, system_.timing.bounds(),
                                            by_argument ? diameter.upper : diameter.lower,
                                            by_argument ? std::max(diameter.upper, path.lower) : path.lower);
  }

  void take_rounds(const RoundFindings& found, const std::string& engine, const std::string& reason = "") {
    if (found.worst) {
      answer_.rounds = found.worst;
      rounds_engine_ = engine;
      for (Ruling* ruling : open({Subject::closure, Subject::measure, Subject::patterns})) {
        const Subject subject = ruling->property.subject();
        if (subject == Subject::closure ||
            (subject == Subject::patterns ? found.patterns_hold : rounds_keep(ruling->property, engine == "theorem"))) {
          prove(*ruling, engine, reason);
        }
      }
    }
    for (const Trace& trace : found.suspects)
      try_run(trace, {Subject::closure, Subject::measure, Subject::patterns}, engine);
  }

  void take_settling() {
    const SettleFindings found = board_.findings();
    const auto how = [&](const std::string& engine) { return engine == "theorem" ? argument_ : ""; };
    for (Ruling* ruling : found.upper ? open(kSettlingSubjects) : std::vector<Ruling*>{}) {
      if (ruling->property.subject() == Subject::settling) {
        if (*found.upper <= settle_limit(ruling->property, system_.timing).value_or(*found.upper))
          prove(*ruling, found.prover, how(found.prover));
      } else if (stock_ && *found.upper <= warm_up(system_.timing.bounds()) &&
                 rounds_keep(ruling->property, rounds_engine_ == "theorem")) {
        // No signal spans a quiet interval, so each trigger after the warm-up is associated only within its round.
        prove(*ruling, found.prover, "every run is in clean rounds by the warm-up");
      }
    }
    if (found.lasso) try_run(found.lasso->trace(), kSettlingSubjects, found.finder, how(found.finder));
    if (found.longest) try_run(*found.longest, kSettlingSubjects, found.finder);
  }

  void run_fuzzer(std::uint64_t runs, const Budget& budget) {
    if (!wanted(kAllSubjects)) return;
    FuzzPlan plan{system_.graph, system_.timing, question_.cell, {}, 0, question_.seed, runs};
    for (const Ruling* ruling : open(kAllSubjects)) plan.properties.push_back(ruling->property);
    FuzzOutcome outcome;
    std::string reason = attempt([&] { outcome = fuzz(plan, budget); });
    board_.post_lower(outcome.longest_unquiet);
    if (outcome.found) {
      board_.post_run(outcome.found->trace(), "fuzz");
      try_run(outcome.found->trace(), kAllSubjects, "fuzz", fmt::format("seed {}", question_.seed));
    }
    if (reason.empty())
      reason =
          fmt::format("{} fuzzed runs from seed {} found nothing, which proves nothing", outcome.runs, question_.seed);
    for (Ruling* ruling : open(kAllSubjects)) {
      if (engine_ == EngineChoice::fuzz) *ruling = {ruling->property, Status::unknown, "fuzz", reason};
      if (engine_ != EngineChoice::fuzz && !ruling->reason.empty()) ruling->reason += "; " + reason;
    }
  }

  Answer finish() {
    const SettleFindings found = board_.findings();
    answer_.never_settles = found.lasso.has_value();
    answer_.settle_lower = found.lower;
    answer_.settle_upper = found.upper;
    if (violated()) leave_open(kAllSubjects, "none", "not needed for the verdict");
    if (question_.exact && !answer_.settle_gap.empty()) leave_open(kSettlingSubjects, "none", answer_.settle_gap);
    answer_.verdict = Status::proved;
    for (const Ruling& ruling : answer_.rulings) {
      answer_.verdict = std::max(answer_.verdict, ruling.status);
      const bool endless = ruling.counterexample && ruling.property.claim == Claim::convergence;
      if (endless || !answer_.counterexample) answer_.counterexample = ruling.counterexample;
    }
    return std::move(answer_);
  }

  const Question& question_;
  const System& system_;
  const Budget& budget_;
  EngineChoice engine_;
  bool stock_, argues_;
  SettleBoard board_;
  Population population_;
  Answer answer_;
  std::string argument_, rounds_engine_;
  bool live_ = false;
};

}  // namespace

Answer decide(const Question& question, const Budget& budget) { return Decision(question, budget).run(); }

}  // namespace mepcheck
