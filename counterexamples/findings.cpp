#include "mepcheck/counterexamples/findings.hpp"

#include <algorithm>

#include "mepcheck/counterexamples/firmware/scenario.hpp"

namespace mepcheck {

bool ProofProgress::is_promising() const {
  constexpr double kSecondsToShowPace = 2;
  const bool is_gaining = 2 * ruled_out >= cells && 3 * seconds_of_gain >= seconds;
  return !stuck && (seconds < kSecondsToShowPace || is_gaining);
}

SettleBoard::SettleBoard(const System& system, CellChoice cell, bool exact, std::vector<Time> limits)
    : system_(system), cell_(std::move(cell)), exact_(exact), limits_(std::move(limits)) {
  std::sort(limits_.begin(), limits_.end());
}

void SettleBoard::check_agreement() const {
  if (!found_.upper || (!found_.lasso && found_.lower <= *found_.upper)) return;
  throw InternalError(fmt::format(
      "the engines disagree: {} has every run quiet by {}, but another finds one that is {}", found_.prover,
      exact_text(*found_.upper), found_.lasso ? "never quiet" : "not quiet before " + exact_text(found_.lower)));
}

void SettleBoard::post_upper(const Time& time, const std::string& engine) {
  const std::scoped_lock lock(mutex_);
  if (found_.upper && *found_.upper <= time) return;
  found_.upper = time;
  found_.prover = engine;
  check_agreement();
}

void SettleBoard::post_wave_length(const Time& time) {
  const std::scoped_lock lock(mutex_);
  found_.wave_length = time;
}

void SettleBoard::post_lower(const Time& time) {
  const std::scoped_lock lock(mutex_);
  found_.lower = std::max(found_.lower, time);
  check_agreement();
}

bool SettleBoard::post_run(Trace trace, const std::string& engine) {
  const bool endless = trace.run.loop || trace.script.loop || (trace.scenario && trace.scenario->loop);
  const auto run = Counterexample::confirm(std::move(trace),
                                           endless ? Property{Claim::convergence} : Property{Claim::max_settle, 0});
  if (!run) return false;
  const std::scoped_lock lock(mutex_);
  if (found_.lasso) return true;
  if (endless) {
    found_.lasso = run;
    found_.finder = engine;
  } else if (run->violation().at > found_.longest_until) {
    found_.longest = run->trace();
    found_.longest_until = run->violation().at;
    found_.lower = std::max(found_.lower, found_.longest_until);
    found_.finder = engine;
  }
  check_agreement();
  return true;
}

void SettleBoard::post_progress(const ProofProgress& progress) {
  const std::scoped_lock lock(mutex_);
  if (!found_.progress || progress.ruled_out >= found_.progress->ruled_out) found_.progress = progress;
}

std::optional<ProofProgress> SettleBoard::progress() const {
  const std::scoped_lock lock(mutex_);
  return found_.progress;
}

std::vector<Time> SettleBoard::open_limits() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Time> open = limits_;
  std::erase_if(open, [&](const Time& limit) { return !undecided(limit); });
  return open;
}

bool SettleBoard::undecided(const Time& limit) const {
  return !found_.lasso && found_.longest_until <= limit && !(found_.upper && *found_.upper <= limit);
}

bool SettleBoard::answered() const {
  const std::scoped_lock lock(mutex_);
  if (found_.lasso) return true;
  return found_.upper && (!exact_ || found_.lower == *found_.upper) &&
         std::ranges::none_of(limits_, [&](const Time& limit) { return undecided(limit); });
}

std::optional<Time> SettleBoard::limit_below(const Time& reach) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::find_if(limits_.rbegin(), limits_.rend(),
                                  [&](const Time& limit) { return limit < reach && undecided(limit); });
  return found == limits_.rend() ? std::nullopt : std::optional(*found);
}

SettleFindings SettleBoard::findings() const {
  const std::scoped_lock lock(mutex_);
  return found_;
}

Time SettleBoard::lower() const {
  const std::scoped_lock lock(mutex_);
  return found_.lower;
}

std::optional<Time> SettleBoard::upper() const {
  const std::scoped_lock lock(mutex_);
  return found_.upper;
}

std::optional<Time> SettleBoard::wave_length() const {
  const std::scoped_lock lock(mutex_);
  return found_.wave_length;
}

}  // namespace mepcheck
