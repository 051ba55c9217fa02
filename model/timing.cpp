#include "mepcheck/model/timing.hpp"

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

Bounds Timing::bounds() const {
  const Time restored = tau2() - tau0;
  return {dmin, d, fastest(tau0), slowest(tau0), fastest(restored), slowest(restored)};
}

Timing Timing::scaled(const Rational& factor) const {
  return {d * factor, dmin * factor, rho, tau0 * factor, tau1 * factor, seconds};
}

void validate_network(const Timing& t) {
  if (t.d < 0 || t.dmin < 0) refuse("d and dmin cannot be negative");
  if (t.dmin > t.d) refuse("dmin ({}) is greater than d ({})", t.show(t.dmin), t.show(t.d));
  if (sgn(t.rho) < 0 || t.rho >= 1) refuse("rho ({}) must be at least 0 and below 1", readable(t.rho));
}

void validate(const Timing& t) {
  validate_network(t);
  if (t.tau0 <= 0) refuse("tau0 must be positive");
  if (t.tau2() <= t.tau0) {
    refuse("tau2 = tau1·(1+rho) ({}) must be greater than tau0 ({})", t.show(t.tau2()), t.show(t.tau0));
  }
}

Timing with_paper_recipe(Timing timing, int longest_path) {
  validate_network(timing);
  if (timing.d == 0) refuse("the paper's recipe needs d above 0; give tau0 and tau1 instead");
  timing.tau0 = (1 + timing.rho) * (longest_path + 2) * timing.d;
  timing.tau1 = 3 * (timing.slowest(timing.tau0) + timing.d);
  return timing;
}

std::string as_flags(const Timing& t) {
  std::string flags = "--d " + flag_text(t.d, t.seconds);
  if (t.dmin != 0) flags += " --dmin " + flag_text(t.dmin, t.seconds);
  if (t.rho != 0) flags += " --rho " + flag_text(t.rho);
  const std::string tau1 = flag_text(t.tau1, t.seconds);
  const std::string tau2 = flag_text(t.tau2(), t.seconds);
  // A decimal reads better than a fraction, and a short one better than a long one.
  const auto clumsiness = [](const std::string& text) {
    return std::pair(text.find('/') != std::string::npos, text.size());
  };
  return flags + " --tau0 " + flag_text(t.tau0, t.seconds) +
         (clumsiness(tau2) < clumsiness(tau1) ? " --tau2 " + tau2 : " --tau1 " + tau1);
}

}  // namespace mepcheck
