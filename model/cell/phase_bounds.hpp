// What a contract comes to: the code is a stock cell whose phases last between these bounds.
#pragma once

#include <algorithm>

#include "mepcheck/model/timing.hpp"

namespace mepcheck {

/// All on the cell's own clock.
struct PhaseBounds {
  Time excited_least, excited_most;
  Time restored_least, restored_most;
  Time timeout_most;  ///< from any moment to the next trigger

  /// Bounds that hold for both.
  [[nodiscard]] PhaseBounds with(const PhaseBounds& other) const {
    return {std::min(excited_least, other.excited_least), std::max(excited_most, other.excited_most),
            std::min(restored_least, other.restored_least), std::max(restored_most, other.restored_most),
            std::max(timeout_most, other.timeout_most)};
  }

  /// The timing of the stock cell that can do just this, on the delays and drift of `network`.
  [[nodiscard]] Timing as_stock(const Timing& network) const {
    Timing stock{network.d,      network.dmin, network.rho, excited_most, network.fastest(excited_most + restored_most),
                 network.seconds};
    stock.excited_slack = excited_most - excited_least;
    stock.restored_slack = restored_most - restored_least;
    return stock;
  }
};

}  // namespace mepcheck
