#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <string>

#include "mepcheck/model/cell/cell.hpp"
#include "mepcheck/model/cell_abi.h"

namespace mepcheck {

inline constexpr std::uint32_t kLargestCellState = 256;

/// The call of a user's code that is under way. Another process may read it, to say where that code crashed or hangs.
struct CallUnderWay {
  enum Function { kNone, kLoading, kInitialStates, kInitialise, kOnTick, kOnSignal, kIsExcited };
  std::atomic<std::uint64_t> number = 0;
  std::atomic<Function> function = kNone;
  std::uint32_t state = 0, size = 0;
  std::array<char, kLargestCellState> bytes{};

  /// "on_signal in state 12 (bytes 0c 00)"
  [[nodiscard]] std::string describe() const;
};

/// Refuses an interface that cannot be called.
void require_callable(const mep_cell& code);

/// Runs `code` from each initial state through all that it can reach. `after_call` may throw to stop that.
CellTable tabulate_watched(const mep_cell& code, const mep_config& config, const Time& tick, bool merge,
                           CallUnderWay& call, const std::function<void()>& after_call);

}  // namespace mepcheck
