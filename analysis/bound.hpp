// "Safe" needs upper bounds on what can go wrong, and "impossible" needs lower ones. Neither type converts to the
// other.
#pragma once

#include "mepcheck/model/graph/shape.hpp"

namespace mepcheck {

template <class T>
struct AtMost {
  T value;
};

template <class T>
struct AtLeast {
  T value;
};

/// What the theorems for `safe` may know of a graph.
struct ShapeAtMost {
  AtMost<int> diameter, cycle, path;
};

/// What a graph is known to contain: two cells this far apart, a cycle or link of exactly this length, and so on.
struct ShapeAtLeast {
  AtLeast<int> diameter, cycle, path;
};

inline ShapeAtMost upper_bounds(const Shape& shape) {
  return {{shape.diameter.range.upper}, {shape.k().upper}, {shape.longest_path.upper}};
}

inline ShapeAtLeast lower_bounds(const Shape& shape) {
  return {{shape.diameter.range.lower}, {shape.k().lower}, {shape.longest_path.lower}};
}

}  // namespace mepcheck
