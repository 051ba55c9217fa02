#include "mepcheck/analysis/audit.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include "mepcheck/analysis/check.hpp"
#include "mepcheck/analysis/methods/judge.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/analysis/prove.hpp"
#include "mepcheck/model/graph/catalogue.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr int kMostDriftingCells = 4;

/// One stage of the audit: some graphs, each under one kind of timing.
struct AuditStage {
  std::string timing;
  Rational rho;
  int most_cells, most_tree_cells;
  std::function<std::vector<Ruling>(const Graph&, const std::vector<Claim>&, const Budget&)> rule;
};

/// The least whole τ0 and τ1 that meet the constraint, with d = 1.
Timing tightest_timing(const Graph& graph, const Rational& rho) {
  Timing timing{1, 0, rho};
  timing.tau0 = floor_of((1 + rho) * (longest_path(graph).upper + 1)) + 1;
  timing.tau1 = floor_of(3 * timing.slowest(timing.tau0)) + 1;
  return timing;
}

/// `decide` stops at the first violation, so it is asked again about what that left open.
std::vector<Ruling> rule_on_all(const System& system, const std::vector<Claim>& claims, const Budget& budget) {
  Question question{system, {}, {}};
  for (const Claim claim : claims) question.properties.push_back({claim});
  std::vector<Ruling> rulings;
  while (!question.properties.empty()) {
    const Answer answer = decide(question, budget);
    question.properties.clear();
    for (const Ruling& ruling : answer.rulings) {
      if (ruling.status == Status::unknown && answer.verdict == Status::violated) {
        question.properties.push_back(ruling.property);
      } else {
        rulings.push_back(ruling);
      }
    }
  }
  return rulings;
}

std::vector<AuditStage> stages_of(const AuditPlan& plan) {
  const auto fixed = [](const Rational& rho) {
    return [rho](const Graph& graph, const std::vector<Claim>& claims, const Budget& budget) {
      return rule_on_all({graph, tightest_timing(graph, rho)}, claims, budget);
    };
  };
  const RegionChoice region{std::nullopt, 3, plan.rho};
  std::vector<AuditStage> stages{
      {"d = 1, τ0 = L+2 and τ1 = 3τ0+1", 0, plan.most_cells, plan.most_tree_cells, fixed(0)}};
  if (plan.rho > 0) {
    stages.push_back({fmt::format("d = 1, ρ = {} and the least whole τ0 and τ1 in the constraint", readable(plan.rho)),
                      plan.rho, std::min(plan.most_cells, kMostDriftingCells), 0, fixed(plan.rho)});
  }
  stages.push_back({region.describe(), plan.rho, std::min(plan.most_cells, plan.most_parametric_cells), 0,
                    [region](const Graph& graph, const std::vector<Claim>& claims, const Budget& budget) {
                      return prove_region(graph, region, claims, budget);
                    }});
  return stages;
}

class Auditor {
 public:
  Auditor(const AuditPlan& plan, const Budget& budget) : plan_(plan), budget_(budget) {
    for (const ClaimInfo& entry : all_claims()) {
      if (plan.claims.empty() ? is_paper_claim(entry.claim) : std::ranges::count(plan.claims, entry.claim) > 0)
        records_[entry.claim];
    }
  }

  Audit run() {
    for (const AuditStage& stage : stages_of(plan_)) run_stage(stage);
    Audit result;
    for (const auto& [claim, found] : records_) {
      AuditedClaim& entry = result.claims.emplace_back(
          AuditedClaim{claim, judge_every(found.statuses, found.graphs), joined(found.scopes, "; ")});
      if (!found.counterexample) continue;
      const Counterexample small = tidied(*found.counterexample, ShrinkScope::system, budget_);
      entry.scope = fmt::format("refuted on {}, within the paper's constraint",
                                counted(small.system().graph.names().size(), "cell"));
      entry.counterexample = small;
    }
    return result;
  }

 private:
  struct Record {
    std::optional<Counterexample> counterexample;
    std::size_t found_on = 0;  // the first such graph wins, whichever thread is quicker
    std::vector<std::string> scopes;
    std::vector<Status> statuses;  // of each graph and stage that has been ruled on
    std::size_t graphs = 0;        // of all stages
  };

  std::vector<Claim> open_claims() {
    const std::scoped_lock lock(mutex_);
    std::vector<Claim> claims;
    for (const auto& [claim, found] : records_) {
      if (!found.counterexample) claims.push_back(claim);
    }
    return claims;
  }

  void run_stage(const AuditStage& stage) {
    std::vector<Graph> graphs = catalogue(stage.most_cells, stage.most_tree_cells);
    std::erase_if(graphs, [](const Graph& graph) { return graph.size() == 1; });
    if (graphs.empty()) return;
    // Compact graphs are the quicker to search, so a refutation among them spares the long ones.
    std::ranges::stable_sort(graphs, {},
                             [](const Graph& graph) { return std::pair(graph.size(), diameter(graph).range.upper); });
    std::map<Claim, std::size_t> proved;
    const std::vector<Claim> claims = open_claims();
    parallel_for(graphs.size(), budget_.threads(), [&](std::size_t index) {
      if (budget_.expired()) return;
      budget_.progress(fmt::format("audit: graph {} of {}", index + 1, graphs.size()));
      Budget share = budget_.slice(budget_.seconds_left() / 3).with_threads(1);
      share.on_progress(nullptr);
      const std::vector<Ruling> rulings = stage.rule(graphs[index], open_claims(), share);
      const std::scoped_lock lock(mutex_);
      for (const Ruling& ruling : rulings) {
        Record& found = records_[ruling.property.claim];
        proved[ruling.property.claim] += ruling.status == Status::proved ? 1 : 0;
        found.statuses.push_back(ruling.status);
        if (!ruling.counterexample || (found.counterexample && found.found_on < index)) continue;
        found.counterexample = ruling.counterexample;
        found.found_on = index;
      }
    });
    for (const Claim claim : claims) note_scope(claim, stage, graphs.size(), proved[claim]);
  }

  void note_scope(Claim claim, const AuditStage& stage, std::size_t graphs, std::size_t proved) {
    std::string which = fmt::format("every connected graph of 2 to {} cells", stage.most_cells);
    if (stage.most_tree_cells > stage.most_cells)
      which += fmt::format(" and every tree of up to {}", stage.most_tree_cells);
    which = proved == graphs ? fmt::format("{} ({})", which, counted(graphs, "graph"))
                             : fmt::format("only {} of the {} among {}", proved, counted(graphs, "graph"), which);
    if (claim == Claim::lemma3 && proved == graphs) which = "the graph of 2 cells";
    Record& found = records_[claim];
    found.graphs += graphs;
    found.scopes.push_back(fmt::format("{}, at {}", which, stage.timing));
    if (out_of_scope(claim, 2, stage.rho)) found.scopes.back() += " (the claim itself speaks only of ρ = 0)";
  }

  const AuditPlan& plan_;
  const Budget& budget_;
  std::mutex mutex_;
  std::map<Claim, Record> records_;
};

}  // namespace

Status Audit::verdict() const {
  Status worst = Status::proved;
  for (const AuditedClaim& claim : claims) worst = std::max(worst, claim.status);
  return worst;
}

const char* audit_status_name(Status status) {
  return std::array{"holds", "unknown", "refuted"}[static_cast<std::size_t>(status)];
}

Audit audit(const AuditPlan& plan, const Budget& budget) { return Auditor(plan, budget).run(); }

}  // namespace mepcheck
