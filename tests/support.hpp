#pragma once

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <fstream>
#include <map>

#include "mepcheck/checker/fuzz/generators.hpp"
#include "mepcheck/counterexamples/findings.hpp"
#include "mepcheck/counterexamples/trace_file.hpp"
#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

inline System system_of(const std::string& graph, const char* tau0, const char* tau1, const char* rho = "0",
                        const char* dmin = "0", const char* d = "1") {
  return {family(graph),
          {parse_number(d), parse_number(dmin), parse_number(rho), parse_number(tau0), parse_number(tau1)}};
}

/// The message of the input error that `work` must throw.
template <class Work>
std::string refusal(Work work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

#define EXPECT_REFUSED(statement, cause) \
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, cause, refusal([&] { static_cast<void>(statement); }))

inline int pick(int low, int high) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1)); }

/// A property that can be followed by checks on all of its cases together.
template <class Body>
void for_random_cases(Body body) {
  EXPECT_TRUE(rc::check(body));
}

/// Counts kinds of case, so that a property cannot pass by never meeting one.
class Tally {
 public:
  void add(const std::string& kind) {
    ++counts_[kind];
    ++total_;
  }

  /// Each kind must make up at least its share of all that was counted.
  void require(const std::map<std::string, double>& shares) const {
    for (const auto& [kind, share] : shares) {
      const int count = counts_.contains(kind) ? counts_.at(kind) : 0;
      EXPECT_GT(count, share * total_) << kind << " among " << testing::PrintToString(counts_);
    }
  }

 private:
  std::map<std::string, int> counts_;
  int total_ = 0;
};

/// "drift", "counter" or "ideal".
inline std::string timer_kind(const Timing& timing) {
  if (timing.rho > 0) return "drift";
  return timing.shortfall() > 0 ? "counter" : "ideal";
}

/// `timing` on a free-running counter, with both thresholds a tick longer, so that its shortest phases stay the same.
inline Timing on_counter(Timing timing, const Time& tick) {
  timing.tick = tick;
  timing.tau0 += tick;
  timing.tau1 += timing.fastest(tick);
  return timing;
}

/// A system on a small exact grid with E⁻ > d, in and out of the safe region. Some drift, and some count ticks.
inline System small_system(int most_cells) {
  const int d = pick(0, 5) == 0 ? pick(0, 2) : 1;
  const int excited = d + pick(1, 4);
  System system{*gen::connected_graph(2, most_cells),
                {d, pick(0, 1) * pick(0, d), 0, excited, excited + pick(1, 2 * excited + 3)}};
  if (pick(0, 3) == 0 && system.graph.size() < 4) {
    // With ρ = 1/5, the slowest clock takes half as long again as the fastest.
    system.timing.rho = fraction(1, 5);
    system.timing.tau0 = fraction(6, 5) * 2 * pick(d == 2 ? 2 : 1, 2);
    system.timing.tau1 = system.timing.fastest(system.timing.tau0) + 2 * pick(1, 5);
  }
  if (system.timing.rho == 0 && pick(0, 3) == 0) system.timing = on_counter(system.timing, 1);
  RC_LOG() << to_graph6(system.graph) << ' ' << as_flags(system.timing) << '\n';
  return system;
}

/// "never", the exact settle time, or "open".
inline std::string settle_of(const SettleBoard& board) {
  const SettleFindings found = board.findings();
  if (found.lasso) return "never";
  return found.upper == found.lower ? exact_text(found.lower) : "open";
}

inline Trace corpus_trace(const std::string& name) {
  return load_trace(SOURCE_DIR "/counterexamples/corpus/" + name + ".json");
}

struct KnownCase {
  System system;
  std::string settle, verdict, text;
};

inline std::vector<KnownCase> known_cases(int most_cells) {
  std::ifstream file(SOURCE_DIR "/tests/data/settle.csv");
  std::vector<KnownCase> cases;
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    const std::vector<std::string> row = split(trimmed(line), ',');
    if (std::stoi(row[1]) > most_cells) continue;
    cases.push_back(
        {system_of("g6:" + row[0], row[5].c_str(), row[6].c_str(), row[4].c_str(), row[2].c_str(), row[3].c_str()),
         row[7], row[8], line});
  }
  EXPECT_GE(cases.size(), 10U);
  return cases;
}

}  // namespace mepcheck
