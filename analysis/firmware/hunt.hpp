#pragma once

#include "mepcheck/analysis/firmware/scenarios.hpp"
#include "mepcheck/analysis/methods/inquiry.hpp"
#include "mepcheck/checker/fuzz/fuzzer.hpp"

namespace mepcheck::firmware {

Trace trace_of(const Question& question, Scenario scenario);

/// Looks for a run of the code that breaks an open property: first where the failed proof points, then at random.
/// Throws `GaveUp` if it finds none.
void hunt(Inquiry& inquiry, const Budget& budget);

/// The same, for a plan with firmware, a graph and a timing.
FuzzOutcome fuzz_firmware(const FuzzPlan& plan, const Budget& budget);

}  // namespace mepcheck::firmware
