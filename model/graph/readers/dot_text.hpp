#pragma once

#include <string>
#include <string_view>

namespace mepcheck {

/// cgraph takes a name that starts with `%` for one of its own, so this goes before it, and comes off afterwards.
inline constexpr char kDotNameGuard = '\x01';

struct DotText {
  std::string text;
  bool has_split_chain = false;  ///< the attributes of such a chain reach only its last part
};

/// The same graph on the same lines, in a form that cgraph reads rightly. Refuses what it would misread or choke on.
DotText prepared_for_cgraph(std::string_view text);

}  // namespace mepcheck
