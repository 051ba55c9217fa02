#include <algorithm>
#include <cmath>
#include <numeric>

#include "mepcheck/analysis/simulate/simulate.hpp"

namespace mepcheck {
namespace {

constexpr double kZ95 = 1.959964;

/// The interval is between order statistics, so it assumes nothing of the distribution's shape.
Estimate quantile(const std::vector<double>& sorted, double share) {
  const auto count = static_cast<double>(sorted.size());
  const auto at = [&](double rank) { return sorted[static_cast<std::size_t>(std::clamp(rank, 1.0, count)) - 1]; };
  const double spread = kZ95 * std::sqrt(count * share * (1 - share));
  return {at(std::ceil(count * share)), at(std::floor(count * share - spread)),
          at(std::ceil(count * share + spread) + 1)};
}

/// Wilson's interval, which stays sensible when all or none of the trials succeed.
Estimate proportion(double successes, double count) {
  const double z2 = kZ95 * kZ95;
  const double centre = (successes + z2 / 2) / (count + z2);
  const double spread = kZ95 * std::sqrt(successes * (count - successes) / count + z2 / 4) / (count + z2);
  return {successes / count, std::max(0.0, centre - spread), std::min(1.0, centre + spread)};
}

}  // namespace

SettleStatistics settle_statistics(const std::vector<Trial>& trials) {
  SettleStatistics result;
  for (const Trial& trial : trials) {
    if (trial.settled) result.times.push_back(Time(trial.unit * *trial.settled).get_d());
  }
  std::sort(result.times.begin(), result.times.end());
  const auto count = static_cast<double>(result.times.size());
  result.share = proportion(count, static_cast<double>(trials.size()));
  if (result.times.empty()) return result;
  const double mean = std::accumulate(result.times.begin(), result.times.end(), 0.0) / count;
  double squares = 0;
  for (const double time : result.times) squares += (time - mean) * (time - mean);
  const double spread = count > 1 ? kZ95 * std::sqrt(squares / (count - 1) / count) : 0;
  result.mean = {mean, std::max(0.0, mean - spread), mean + spread};
  result.median = quantile(result.times, 0.5);
  result.percentile95 = quantile(result.times, 0.95);
  return result;
}

}  // namespace mepcheck
