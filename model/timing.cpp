#include "mepcheck/model/timing.hpp"

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

Bounds Timing::bounds() const {
  const Time restored = tau2() - tau0;
  return {dmin, d, fastest(tau0 - shortfall()), slowest(tau0), fastest(restored - restored_slack), slowest(restored)};
}

Timing Timing::scaled(const Rational& factor) const {
  return {d * factor, dmin * factor, rho,      tau0 * factor,          tau1 * factor,
          seconds,    tick * factor, restarts, excited_slack * factor, restored_slack * factor};
}

void validate_network(const Timing& t) {
  if (t.d < 0 || t.dmin < 0) refuse("d and dmin cannot be negative");
  if (t.dmin > t.d) refuse("dmin ({}) is greater than d ({})", t.show(t.dmin), t.show(t.d));
  if (sgn(t.rho) < 0 || t.rho >= 1) refuse("rho ({}) must be at least 0 and below 1", readable(t.rho));
  if (t.tick < 0) refuse("the tick cannot be negative");
}

void require_whole_ticks(const std::string& name, const Time& threshold, const Timing& t) {
  if (t.tick == 0) return;
  const Rational count = threshold / t.tick;
  if (count == floor_of(count)) return;
  const auto choice = [&](const Rational& whole) {
    return fmt::format("{}ticks ({})", exact_text(whole), flag_text(whole * t.tick, t.seconds));
  };
  refuse("{} = {} is {} ticks of {}, but a timer counts whole ticks; write {} or {}", name, t.show(threshold),
         readable(count), t.show(t.tick), choice(floor_of(count)), choice(ceil_of(count)));
}

void validate(const Timing& t) {
  validate_network(t);
  if (t.tau0 <= 0) refuse("tau0 must be positive");
  if (t.tau2() <= t.tau0) {
    refuse("tau2 = tau1·(1+rho) ({}) must be greater than tau0 ({})", t.show(t.tau2()), t.show(t.tau0));
  }
  require_whole_ticks("tau0", t.tau0, t);
  require_whole_ticks("tau2", t.tau2(), t);
  if (t.tau0 <= t.shortfall()) {
    refuse(
        "tau0 must be at least 2 ticks: a free-running counter may step just after a trigger, and end the excited "
        "phase at once");
  }
}

bool is_valid(const Timing& timing) {
  try {
    validate(timing);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

Timing with_paper_recipe(Timing timing, int longest_path) {
  validate_network(timing);
  if (timing.d == 0) refuse("the paper's recipe needs d above 0; give tau0 and tau1 instead");
  timing.tau0 = (1 + timing.rho) * (longest_path + 2) * timing.d;
  if (timing.tick > 0) timing.tau0 = rounded_up(timing.tau0, timing.tick);
  timing.tau1 = 3 * (timing.slowest(timing.tau0) + timing.d);
  if (timing.tick > 0) timing.tau1 = timing.fastest(rounded_up(timing.tau2(), timing.tick));
  return timing;
}

std::string as_flags(const Timing& t) {
  std::string flags = "--d " + flag_text(t.d, t.seconds);
  if (t.dmin != 0) flags += " --dmin " + flag_text(t.dmin, t.seconds);
  if (t.rho != 0) flags += " --rho " + flag_text(t.rho);
  if (t.tick != 0) flags += " --tick " + flag_text(t.tick, t.seconds) + (t.restarts ? " --restart-timer" : "");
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
