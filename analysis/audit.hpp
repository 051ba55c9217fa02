// The paper's claims, put to every small graph under the paper's own constraint.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/analysis/question.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

struct AuditPlan {
  int most_cells = 5;
  int most_tree_cells = 9;
  int most_parametric_cells = 4;  ///< these graphs are also proved for the whole constraint
  Rational rho = fraction(1, 100);
  std::vector<Claim> claims;  ///< all of the paper's if empty
};

struct AuditedClaim {
  Claim claim;
  Status status = Status::unknown;
  std::string scope;
  std::optional<Counterexample> counterexample;
};

struct Audit {
  std::vector<AuditedClaim> claims;
  [[nodiscard]] Status verdict() const;
};

/// "holds", "unknown" or "refuted".
const char* audit_status_name(Status status);

Audit audit(const AuditPlan& plan, const Budget& budget);

}  // namespace mepcheck
