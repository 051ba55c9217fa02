#pragma once

#include <string>
#include <vector>

#include "mepcheck/model/time.hpp"

namespace mepcheck {

struct Violation {
  Time at;
  std::string what;
  std::vector<int> triggers;  ///< those to point at
};

}  // namespace mepcheck
