// A hash table for the results of operations on diagrams. It allocates nothing for an entry, and keeps its memory when
// it is cleared.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace mepcheck {

/// Spreads the bits of a key over the high half of the result: 2⁶⁴ divided by the golden ratio.
inline constexpr std::uint64_t kHashMultiplier = 0x9E3779B97F4A7C15;

/// From pairs of numbers to numbers. The first of a pair is never 0, and no value is `kAbsent`.
class PairMap {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  [[nodiscard]] std::uint32_t find(std::uint32_t first, std::uint32_t second) const {
    return entries_[slot_of(first, second)].value;
  }

  /// The pair must be new.
  void insert(std::uint32_t first, std::uint32_t second, std::uint32_t value) {
    if (kSlotsPerPair * ++size_ > entries_.size()) grow();
    entries_[slot_of(first, second)] = {first, second, value};
  }

  void clear() {
    std::ranges::fill(entries_, Entry{});
    size_ = 0;
  }

 private:
  static constexpr std::size_t kFirstSlots = 256;
  static constexpr std::size_t kSlotsPerPair = 2;

  struct Entry {
    std::uint32_t first = 0, second = 0, value = kAbsent;
  };

  /// Where the pair is, or else where it belongs.
  [[nodiscard]] std::size_t slot_of(std::uint32_t first, std::uint32_t second) const {
    const std::uint64_t hash = (std::uint64_t{second} << 32U | first) * kHashMultiplier;
    for (std::size_t slot = (hash >> 32U) & mask_;; slot = (slot + 1) & mask_) {
      const Entry& entry = entries_[slot];
      if ((entry.first == first && entry.second == second) || entry.first == 0) return slot;
    }
  }

  void grow() {
    const std::vector<Entry> old = std::exchange(entries_, std::vector<Entry>(2 * entries_.size()));
    mask_ = entries_.size() - 1;
    for (const Entry& entry : old) {
      if (entry.first != 0) entries_[slot_of(entry.first, entry.second)] = entry;
    }
  }

  std::vector<Entry> entries_ = std::vector<Entry>(kFirstSlots);
  std::size_t mask_ = kFirstSlots - 1;
  std::size_t size_ = 0;
};

}  // namespace mepcheck
