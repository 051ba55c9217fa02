// Numbers frontiers, by open addressing. The tables spend most of their time here, so unlike `Interner` this keeps each
// key beside its number, and a look-up misses the cache once.
#pragma once

#include <utility>

#include "mepcheck/model/graph/walks/frontier.hpp"

namespace mepcheck::walks {

class FrontierIndex {
 public:
  explicit FrontierIndex(std::size_t expected) : places_(std::bit_ceil(kPlacesForAKey * (expected + 1))) {}

  /// The number of `frontier`. If it has none yet, it gets `fresh`, which must not be zero.
  std::uint32_t find_or_add(const Frontier& frontier, std::uint32_t fresh) {
    Place& place = place_of(frontier.code());
    if (place.number != kEmpty) return place.number;
    place = {frontier.code(), fresh};
    if (kPlacesForAKey * ++keys_ > places_.size()) grow();
    return fresh;
  }

 private:
  static constexpr std::uint32_t kEmpty = 0;
  static constexpr std::size_t kPlacesForAKey = 2;
  static constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;  // mixes all bits into the highest

  struct Place {
    std::uint64_t code = 0;
    std::uint32_t number = kEmpty;
  };

  Place& place_of(std::uint64_t code) {
    const std::uint64_t mask = places_.size() - 1;
    std::uint64_t at = (code * kGoldenRatio) >> static_cast<unsigned>(std::countl_zero(mask));
    while (places_[at].number != kEmpty && places_[at].code != code) at = (at + 1) & mask;
    return places_[at];
  }

  void grow() {
    const std::vector<Place> old = std::exchange(places_, std::vector<Place>(2 * places_.size()));
    for (const Place& place : old) {
      if (place.number != kEmpty) place_of(place.code) = place;
    }
  }

  std::vector<Place> places_;
  std::size_t keys_ = 0;
};

}  // namespace mepcheck::walks
