#include "mepcheck/analysis/theorems/necessary.hpp"

#include <algorithm>

#include "mepcheck/analysis/theorems/theorems.hpp"
#include "mepcheck/smt/dense/prover.hpp"

namespace mepcheck {
namespace {

struct Necessity {
  z3::expr formula;
  std::string statement;
};

/// The thresholds as unknowns. With ρ and the tick given, all six bounds are linear in them.
class UnknownThresholds {
 public:
  UnknownThresholds(Prover& prover, const ThresholdSpace& space)
      : prover_(prover), space_(space), tau0_(unknown("tau0", space.tau0)), tau2_(unknown("tau2", space.tau2)) {}

  [[nodiscard]] SymbolicBounds bounds() const {
    const Timing& network = space_.network;
    const z3::expr fastest = prover_.real(network.fastest(1));
    const z3::expr slowest = prover_.real(network.slowest(1));
    const z3::expr restored = tau2_ - tau0_;
    return {prover_.real(network.dmin),
            prover_.real(network.d),
            (tau0_ - prover_.real(network.shortfall())) * fastest,
            tau0_ * slowest,
            restored * fastest,
            restored * slowest};
  }

  [[nodiscard]] z3::expr in_space() const {
    Formulas parts{tau0_ > prover_.real(space_.network.shortfall()), tau2_ > tau0_};
    if (space_.tau0.below) parts.push_back(tau0_ < prover_.real(*space_.tau0.below));
    if (space_.tau2.below) parts.push_back(tau2_ < prover_.real(*space_.tau2.below));
    for (const Timing& point : space_.excluded)
      parts.push_back(tau0_ != prover_.real(point.tau0) || tau2_ != prover_.real(point.tau2()));
    return prover_.all(parts);
  }

  [[nodiscard]] Timing timing_in(const z3::model& model) const {
    Timing timing = space_.network;
    timing.tau0 = value_of(model, tau0_);
    timing.tau1 = timing.fastest(value_of(model, tau2_));
    return timing;
  }

 private:
  [[nodiscard]] z3::expr unknown(const char* name, const ThresholdRange& range) const {
    if (range.fixed) return prover_.real(*range.fixed);
    if (space_.step == 0) return prover_.fresh_real();
    const z3::expr step = prover_.real(space_.step);
    return z3::to_real(step.ctx().int_const(name)) * step;
  }

  Prover& prover_;
  const ThresholdSpace& space_;
  z3::expr tau0_, tau2_;
};

class Necessities {
 public:
  Necessities(Prover& prover, const Timing& network, const SymbolicBounds& bounds, const ShapeAtLeast& shape)
      : prover_(prover),
        network_(network),
        b_(bounds),
        shape_(shape),
        alone_(shape.diameter.value == 0),
        skew_(theorem::steady_skew(b_, shape.diameter.value)),
        skew_is_reached_(b_.d * shape.diameter.value < b_.restored_max) {}

  std::vector<Necessity> of(const std::vector<Property>& properties) {
    const auto asks = [&](Claim claim) { return std::ranges::count(properties, claim, &Property::claim) > 0; };
    if (asks(Claim::convergence) && !alone_) add_convergence();
    // The runs behind the conditions on rounds either reach a measure or break closure, so those need closure too.
    const bool closed = asks(Claim::closure);
    if (closed && !alone_)
      add(timeout_beyond(skew_ + b_.excited_max),
          "closure needs " + timeout_text() + " above E⁺ plus the skew" + skew_text());
    if (closed && asks(Claim::separation))
      add(timeout_beyond(skew_ * 4), "separation needs " + timeout_text() + " above four times the skew" + skew_text());
    for (const Property& property : properties) add_limit(property, closed);
    return std::move(found_);
  }

 private:
  void add(const z3::expr& formula, std::string statement) { found_.push_back({formula, std::move(statement)}); }

  /// Where the cells' own timers cap the skew, runs only approach it, and so rule out only what lies strictly below.
  [[nodiscard]] z3::expr timeout_beyond(const z3::expr& time) const {
    return z3::ite(skew_is_reached_, b_.timeout_min() > time, b_.timeout_min() >= time);
  }

  [[nodiscard]] std::string timeout_text() const { return network_.shortfall() > 0 ? "τ1 less a tick" : "τ1"; }

  [[nodiscard]] std::string skew_text() const {
    return fmt::format(" (the skew reaches {}, or W⁺ if that is less)",
                       network_.show(network_.d * shape_.diameter.value));
  }

  void add_convergence() {
    const int cycle = shape_.cycle.value;
    const auto add_rotation = [&](int length, const std::string& where) {
      const std::string too_fast = ", or E⁺ < " + network_.show(network_.dmin * length);
      add(!theorem::wave_rotates(b_, length),
          fmt::format("convergence needs E⁻ > {}{}, lest a wave go on for ever {}", network_.show(network_.d * length),
                      network_.dmin > 0 ? too_fast : "", where));
    };
    add_rotation(2, "over one link");
    if (cycle > 2) add_rotation(cycle, fmt::format("round a cycle of {} cells", cycle));
    add(b_.restored_min > b_.excited_max - b_.dmin * 2,
        "convergence needs W⁻ > E⁺ − 2·dmin, lest two groups of cells take turns for ever");
  }

  void add_limit(const Property& property, bool closed) {
    const z3::expr limit = prover_.real(property.limit);
    const std::string needs = fmt::format("{} {} needs ", property.name(), network_.show(property.limit));
    if (property.claim == Claim::max_settle && alone_) add(b_.excited_max <= limit, needs + "E⁺ within it");
    if (property.claim == Claim::max_settle && !alone_) add(b_.d + b_.excited_max <= limit, needs + "d + E⁺ within it");
    if (!closed) return;
    if (property.claim == Claim::max_skew) add(skew_ <= limit, needs + "the skew within it" + skew_text());
    if (property.claim == Claim::min_gap)
      add(b_.timeout_min() - skew_ >= limit, needs + timeout_text() + " at least that plus the skew" + skew_text());
    if (property.claim == Claim::max_period) add(b_.timeout_max() <= limit, needs + "τ2/(1−ρ) within it");
  }

  Prover& prover_;
  const Timing& network_;
  SymbolicBounds b_;
  ShapeAtLeast shape_;
  bool alone_;
  z3::expr skew_;  // that some round has, or comes as close to as it likes
  z3::expr skew_is_reached_;
  std::vector<Necessity> found_;
};

std::optional<z3::model> meeting(Prover& prover, const z3::expr& space, const std::vector<Necessity>& necessities) {
  Formulas formulas{space};
  for (const Necessity& necessity : necessities) formulas.push_back(necessity.formula);
  return prover.solve(formulas);
}

/// Drops each condition that the conflict can do without.
std::vector<std::string> least_conflict(Prover& prover, const z3::expr& space, const std::vector<Necessity>& all) {
  std::vector<Necessity> needed;
  std::vector<std::string> statements;
  for (auto next = all.begin(); next != all.end(); ++next) {
    std::vector<Necessity> others = needed;
    others.insert(others.end(), next + 1, all.end());
    if (!meeting(prover, space, others)) continue;
    needed.push_back(*next);
    statements.push_back(next->statement);
  }
  return statements;
}

}  // namespace

Admission find_admissible(const ThresholdSpace& space, const ShapeAtLeast& shape,
                          const std::vector<Property>& properties, const Budget& budget) {
  return with_prover(budget, [&](Prover& prover) -> Admission {
    const UnknownThresholds thresholds(prover, space);
    const std::vector<Necessity> necessities =
        Necessities(prover, space.network, thresholds.bounds(), shape).of(properties);
    const z3::expr in_space = thresholds.in_space();
    if (const auto model = meeting(prover, in_space, necessities)) return {thresholds.timing_in(*model)};
    return {std::nullopt, least_conflict(prover, in_space, necessities)};
  });
}

}  // namespace mepcheck
