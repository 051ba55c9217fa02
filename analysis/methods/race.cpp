// Which method settles a question first is hard to foresee, so several start on threads of their own, and the first to
// answer the board stops the others.
#include "mepcheck/analysis/methods/race.hpp"

#include <algorithm>
#include <condition_variable>
#include <set>

#include "mepcheck/analysis/methods/handicap.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class Race {
 public:
  Race(Inquiry& inquiry, const Budget& budget)
      : inquiry_(inquiry), racers_(racers_for(inquiry, budget)), shared_(budget.slice(budget.seconds_left())) {}

  /// Returns the reasons of those that gave up.
  std::set<std::string> run() {
    parallel_for(racers_.size(), static_cast<int>(racers_.size()), [&](std::size_t place) {
      wait_for_start(place);
      try {
        finish(place, run_racer(*racers_[place].method));
      } catch (...) {
        shared_.cancel();
        finish(place, "");
        throw;
      }
    });
    return reasons_;
  }

 private:
  [[nodiscard]] bool may_start_early(std::size_t place) const {
    const std::optional<MethodId>& relieved = racers_[place].relieves;
    return finished_.size() >= place || (relieved && finished_.contains(*relieved));
  }

  void wait_for_start(std::size_t place) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::duration<double>(racers_[place].delay),
                      [&] { return may_start_early(place) || shared_.expired(); });
  }

  std::string run_racer(const Method& method) {
    if (inquiry_.board().answered()) return "";
    std::string reason = attempt([&] { shared_.check(); });
    if (reason.empty()) reason = run_method(method, inquiry_, shared_);
    if (inquiry_.board().answered()) shared_.cancel();
    return reason;
  }

  void finish(std::size_t place, const std::string& reason) {
    const std::scoped_lock lock(mutex_);
    if (!reason.empty()) reasons_.insert(reason);
    finished_.insert(racers_[place].method->id);
    changed_.notify_all();
  }

  Inquiry& inquiry_;
  std::vector<Racer> racers_;
  Budget shared_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::set<MethodId> finished_;
  std::set<std::string> reasons_;
};

}  // namespace

std::string race_for_settling(Inquiry& inquiry, const Budget& budget) {
  const std::set<std::string> reasons = Race(inquiry, budget).run();
  if (inquiry.board().answered()) return "";
  if (std::string spent = attempt([&] { budget.check(); }); !spent.empty()) return spent;
  return joined({reasons.begin(), reasons.end()}, "; ");
}

}  // namespace mepcheck
