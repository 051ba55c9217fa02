// What a set of disjoint paths looks like from a bag of cells: which cells have no link yet, which have two, and where
// the path that ends at each of the others has its far end. Whether further links make one simple cycle of the paths
// depends on nothing else, so of all sets with the same frontier only the heaviest matters.
#pragma once

#include <bit>
#include <cstdint>

#include "mepcheck/model/graph/walks/elimination.hpp"

namespace mepcheck::walks {

class Frontier {
 public:
  /// Stands for the slot of any hub. A hub takes any number of links, and does not join their paths.
  static constexpr int kHub = kMostWidth + 1;

  enum class Joined { paths, cycle, nothing };

  /// No links.
  Frontier() = default;
  /// One link.
  Frontier(int from, int to) {
    pair_up(from, to);
    if (from == kHub || to == kHub) code_ |= kMeetsHub;
  }

  [[nodiscard]] std::uint64_t code() const { return code_; }

  /// Sets of slots, with one bit for each in the lowest place of its digit.
  [[nodiscard]] std::uint64_t used() const { return (code_ | code_ >> 1U | code_ >> 2U | code_ >> 3U) & kAllSlots; }
  [[nodiscard]] std::uint64_t full() const { return code_ & code_ >> 1U & code_ >> 2U & code_ >> 3U & kAllSlots; }
  [[nodiscard]] std::uint64_t ends() const { return used() & ~full(); }
  static std::uint64_t only(int slot) { return std::uint64_t{1} << shift(slot); }

  /// Adds the paths of `other`, which must share no link with ours, and leave no cell with more than two.
  Joined add(const Frontier& other) {
    code_ |= other.full() * kFull | (other.code_ & kMeetsHub);
    for (std::uint64_t waiting = other.ends(); waiting != 0;) {
      const int from = std::countr_zero(waiting) / kDigitBits;
      const int to = other.far_end(from);
      waiting &= ~(only(from) | only(to));
      if (to != kHub && far_end(from) == to) {
        const bool is_all = waiting == 0 && ends() == (only(from) | only(to)) && (code_ & kMeetsHub) == 0;
        return is_all ? Joined::cycle : Joined::nothing;
      }
      const int new_from = pass_through(from);
      const int new_to = pass_through(to);
      pair_up(new_from, new_to);
    }
    return Joined::paths;
  }

  /// Frees the slot for another cell. No path may end there.
  void forget(int slot) { set_digit(slot, kUnused); }

 private:
  // Each slot has a digit: one of these two, or else one more than the slot of the far end.
  static constexpr std::uint64_t kUnused = 0;
  static constexpr std::uint64_t kFull = 15;
  static constexpr int kDigitBits = 4;
  static constexpr std::uint64_t kAllSlots = ((std::uint64_t{1} << (kDigitBits * kHub)) - 1) / kFull;
  static constexpr std::uint64_t kMeetsHub = std::uint64_t{1} << 63U;
  static_assert(kHub + 1 < kFull);

  static unsigned shift(int slot) { return static_cast<unsigned>(kDigitBits * slot); }
  [[nodiscard]] std::uint64_t digit(int slot) const { return code_ >> shift(slot) & kFull; }
  void set_digit(int slot, std::uint64_t value) { code_ = (code_ & ~(kFull << shift(slot))) | value << shift(slot); }
  /// Negative for an unused slot.
  [[nodiscard]] int far_end(int slot) const { return static_cast<int>(digit(slot)) - 1; }

  /// Where a new path that comes to `slot` ends: there, or at the far end of the path that it meets.
  int pass_through(int slot) {
    if (slot == kHub || digit(slot) == kUnused) return slot;
    const int end = far_end(slot);
    set_digit(slot, kFull);
    return end;
  }

  void pair_up(int a, int b) {
    if (a != kHub) set_digit(a, b + 1);
    if (b != kHub) set_digit(b, a + 1);
  }

  std::uint64_t code_ = 0;
};

}  // namespace mepcheck::walks
