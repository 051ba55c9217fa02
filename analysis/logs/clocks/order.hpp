// Puts entries that are nearly in order of time fully in order.
#pragma once

#include <deque>
#include <queue>
#include <tuple>

#include "mepcheck/analysis/logs/trigger_log.hpp"

namespace mepcheck {

/// Most entries come in order, and pass through a plain queue. Only those that are late pay for a heap.
class LogOrder {
 public:
  [[nodiscard]] std::size_t size() const { return in_order_.size() + late_.size(); }
  [[nodiscard]] bool empty() const { return in_order_.empty() && late_.empty(); }
  [[nodiscard]] const LoggedTrigger& first() const { return first_is_late() ? late_.top() : in_order_.front(); }

  void push(const LoggedTrigger& entry) {
    if (!in_order_.empty() && Later()(in_order_.back(), entry)) {
      late_.push(entry);
    } else {
      in_order_.push_back(entry);
    }
  }

  void pop() {
    if (first_is_late()) {
      late_.pop();
    } else {
      in_order_.pop_front();
    }
  }

 private:
  struct Later {
    bool operator()(const LoggedTrigger& a, const LoggedTrigger& b) const {
      return std::tie(a.time, a.file, a.line, a.kind) > std::tie(b.time, b.file, b.line, b.kind);
    }
  };

  [[nodiscard]] bool first_is_late() const {
    return !late_.empty() && (in_order_.empty() || Later()(in_order_.front(), late_.top()));
  }

  std::deque<LoggedTrigger> in_order_;
  std::priority_queue<LoggedTrigger, std::vector<LoggedTrigger>, Later> late_;
};

}  // namespace mepcheck
