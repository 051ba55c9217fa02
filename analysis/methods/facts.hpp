// What methods find out. A fact is a statement about runs, and never names a verdict: drawing that is the judge's job.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "mepcheck/analysis/bound.hpp"
#include "mepcheck/counterexamples/replay.hpp"
#include "mepcheck/model/cell/phase_bounds.hpp"

namespace mepcheck {
namespace fact {

/// Every run has become quiet by `time`.
struct SettlesBy {
  AtMost<Time> time;
};

/// The same, for the runs in which every cell of firmware starts in `mep_init`.
struct SettlesFromPowerOn {
  AtMost<Time> time;
};

/// Some run is not quiet before `time`.
struct UnquietUntil {
  AtLeast<Time> time;
};

/// From any quiet state a one-shot round leads to quiet again, and no round is worse than this.
struct CleanRounds {
  AtMost<Time> span;
  AtLeast<Time> gap;
  AtMost<Time> period;
  std::optional<AtMost<Time>> link_lag;
  std::optional<AtMost<Time>> error_growth;
  /// The span is also at most D·d for the true D, which may itself be known only within bounds.
  bool within_diameter = false;
  /// It covers only the runs in which a next trigger comes at all, so it counts only beside `Live`.
  bool needs_liveness = false;
};

/// Every forest of pioneers that a one-shot round can have satisfies Lemma 6.
struct PatternsHold {};

/// No more than τ2/(1−ρ) passes without a trigger.
struct Live {};

/// Every signal is accepted, or is rejected in the excited phase of a trigger.
struct SignalsMeetPhases {};

/// No call of a handler has undefined behaviour, fails to return, or does what cannot be modelled.
struct Behaves {};

/// A user's library was seen to crash.
struct Crashes {};

/// After at most `recovery`, each cell is a stock cell with these phases. This is reported, and proves nothing by
/// itself.
struct KeepsContract {
  PhaseBounds phases;
  Time recovery;
};

/// `claim` says nothing about a system like this one.
struct OutOfScope {
  Claim claim;
};

/// Replay has confirmed that `run` is legal, and breaks the property that it names.
struct Replays {
  Counterexample run;
};

/// Dead cells have cut the graph, so a wave cannot reach every live cell.
struct Split {};

/// No live cell may time out, so nothing ever follows a quiet state.
struct NoTimeouts {};

/// For every configuration of a region, every run becomes quiet: at all, or by the time that is named.
struct RegionSettles {
  enum By { kEver, kWarmUp, kDeadline };
  By by;
};

/// For every configuration of a region, closure holds and the rounds satisfy `claim`.
struct RegionRoundsKeep {
  Claim claim;
};

}  // namespace fact

using Fact = std::variant<fact::SettlesBy, fact::UnquietUntil, fact::CleanRounds, fact::PatternsHold, fact::Live,
                          fact::SignalsMeetPhases, fact::OutOfScope, fact::Replays, fact::Split, fact::NoTimeouts,
                          fact::RegionSettles, fact::RegionRoundsKeep, fact::SettlesFromPowerOn, fact::Behaves,
                          fact::Crashes, fact::KeepsContract>;

/// What a fact rests on. The words are for the reader; the judge passes them on, and decides nothing by them.
struct Basis {
  std::string engine;
  std::string argument;
  bool machine_checked = false;  ///< the fact is a theorem of proofs/Tie.v, applied to these bounds
};

struct Finding {
  Fact fact;
  Basis basis;
};

/// In the order in which they were found.
using Findings = std::vector<Finding>;

/// The first finding whose fact is an `F` that passes `test`, or null.
template <class F, class Test>
const Finding* first_finding(const Findings& findings, Test test) {
  for (const Finding& finding : findings) {
    const F* const found = std::get_if<F>(&finding.fact);
    if (found != nullptr && test(*found)) return &finding;
  }
  return nullptr;
}

template <class F>
const Finding* first_finding(const Findings& findings) {
  return first_finding<F>(findings, [](const F&) { return true; });
}

}  // namespace mepcheck
