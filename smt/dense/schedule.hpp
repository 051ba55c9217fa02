// What the times of a run must satisfy if it is to keep its skeleton: which excited phase each signal meets.
#pragma once

#include <optional>
#include <vector>

#include "mepcheck/model/run.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

class Schedule {
 public:
  /// An unknown time, and so many lengths of the run after it. The length is the period, or else the end.
  struct Point {
    int unknown = 0;  ///< number 0 is time 0
    int laps = 0;
  };
  enum class Room {
    none,
    margin,  ///< the margin by which every tie is avoided
    some,    ///< any at all
  };
  /// `late` is at least `by` after `early`, with `room` to spare.
  struct Order {
    Point early, late;
    Time by;
    Room room = Room::none;
  };
  using Way = std::vector<Order>;
  /// One of these must hold. The first is the one that the skeleton took.
  using Choice = std::vector<Way>;

  struct Solution {
    std::vector<Time> unknowns;
    Time length;
  };

  /// A finite run must stay unquiet beyond `outlast`. With `free_causes`, any trigger may become a timeout.
  Schedule(const System& system, const History& skeleton, const Time& outlast, bool free_causes);

  [[nodiscard]] const std::vector<Choice>& choices() const { return choices_; }
  /// The skeleton's own times, which need not fit.
  [[nodiscard]] Solution rough_times() const;
  [[nodiscard]] Run run(const Solution& solution) const;

 private:
  [[nodiscard]] bool own(int index) const { return index >= first_ && index < first_ + count_; }
  [[nodiscard]] int place(int index) const { return ((index - first_) % count_ + count_) % count_; }
  [[nodiscard]] Point time(int index) const { return {1 + 2 * place(index), (index - first_ - place(index)) / count_}; }
  [[nodiscard]] Point restore(int index) const { return {time(index).unknown + 1, time(index).laps}; }
  void require(Order order) { choices_.push_back({{std::move(order)}}); }
  /// Returns, for each trigger, the ways in which a signal can cause it.
  std::vector<Choice> add_signals();
  void add_trigger(int index, int before, Choice causes, bool free_causes);
  [[nodiscard]] Choice covered(const Time& before, const Point& now) const;

  const System& system_;
  const History& skeleton_;
  Bounds b_;
  int count_, first_;
  std::vector<Choice> choices_;
};

/// Solves the first way of each choice, as a longest-path problem. That is far quicker than Z3 on a large run.
std::optional<Schedule::Solution> stretch(const Schedule& schedule, const Time& margin, const Time& some_room,
                                          const Budget& budget);

}  // namespace mepcheck
