// GoogleTest and RapidCheck assertions about your own cell. Link `mepcheck::testing` and your GoogleTest.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <memory>
#include <string>

#include "mepcheck/analysis/check.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"
#include "mepcheck/checker/fuzz/generators.hpp"
#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/report/text_report.hpp"

namespace mepcheck {

/// `tick` is the period of the cell's timer; by default the longest that divides τ0, τ2 and d.
template <UserCell C>
CellChoice cell_of(const std::string& name = "user cell", const Time& tick = 0) {
  return {{}, std::make_shared<const CellCode>(name, cell_interface<C>()), tick};
}

/// Explores every run. Only a proof passes: `unknown` fails too, with its reason.
inline ::testing::AssertionResult is_safe(const CellChoice& cell, const Graph& graph, const Timing& timing,
                                          const std::vector<Property>& properties = safety_properties(),
                                          const Budget& budget = Budget()) {
  validate(timing);
  if (!is_connected(graph)) return ::testing::AssertionFailure() << "the graph is not connected";
  const Question question{{graph, timing}, cell, properties};
  const Answer answer = check(question, budget);
  return ::testing::AssertionResult(answer.verdict == Status::proved)
         << check_text(size_text(graph), question, answer, {});
}

/// Passes if `runs` generated runs break nothing, which proves nothing.
inline ::testing::AssertionResult survives_fuzzing(const CellChoice& cell, const Graph& graph, const Timing& timing,
                                                   std::uint64_t runs = 2000, std::uint64_t seed = 1,
                                                   const Budget& budget = Budget(600)) {
  validate(timing);
  if (!is_connected(graph)) return ::testing::AssertionFailure() << "the graph is not connected";
  const FuzzOutcome outcome = fuzz({graph, timing, cell, safety_properties(), 0, seed, runs}, budget);
  if (!outcome.found)
    return ::testing::AssertionResult(outcome.runs >= runs) << outcome.runs << " of " << runs << " runs found nothing";
  const Counterexample core = tidied(*outcome.found, ShrinkScope::system, budget);
  return ::testing::AssertionFailure() << "seed " << seed << ", shrunk to " << size_text(core.system().graph) << "\n"
                                       << run_text(core.replayed());
}

/// For the body of a RapidCheck property: draws an initial state and an adversary, and fails if their run breaks one of
/// `properties`.
inline void rc_assert_run_is_safe(const CellChoice& cell, const Graph& graph, const Timing& timing,
                                  const std::vector<Property>& properties = safety_properties()) {
  validate(timing);
  const Trace trace = play({graph, timing}, cell, *gen::strategy(graph), 4 * timing.bounds().timeout_max());
  for (const Property& property : properties) {
    if (const auto found = Counterexample::confirm(trace, property)) RC_FAIL(run_text(found->replayed()));
  }
}

}  // namespace mepcheck
