#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mepcheck {

/// Numbers byte strings in the order first seen, packed into one buffer behind an open-addressed table.
class Interner {
 public:
  /// The string's number, and whether it is new.
  std::pair<std::uint32_t, bool> intern(std::string_view bytes) {
    if (2 * size() >= slots_.size()) grow();
    std::uint32_t& slot = slot_of(bytes);
    if (slot != kEmpty) return {slot, false};
    slot = static_cast<std::uint32_t>(size());
    arena_ += bytes;
    starts_.push_back(arena_.size());
    return {slot, true};
  }

  /// Valid until the next `intern`.
  std::string_view operator[](std::size_t id) const {
    return {arena_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }

 private:
  static constexpr std::uint32_t kEmpty = ~std::uint32_t{0};

  std::uint32_t& slot_of(std::string_view bytes) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = std::hash<std::string_view>{}(bytes)&mask;
    while (slots_[at] != kEmpty && (*this)[slots_[at]] != bytes) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    slots_.assign(slots_.empty() ? 64 : 2 * slots_.size(), kEmpty);
    for (std::uint32_t id = 0; id < size(); ++id) slot_of((*this)[id]) = id;
  }

  std::string arena_;
  std::vector<std::size_t> starts_{0};
  std::vector<std::uint32_t> slots_;
};

}  // namespace mepcheck
