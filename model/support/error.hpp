#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace mepcheck {

/// The user's file or flag is at fault (exit status 2).
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// We are at fault, for example when two engines disagree (exit status 4).
struct InternalError : std::logic_error {
  using std::logic_error::logic_error;
};

/// An engine cannot go on. The message is the reason that `unknown` gives.
struct GaveUp : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// States what the code around it relies on. It is checked in every build: a broken invariant must end in exit status
/// 4, never in a verdict.
inline void invariant(bool holds, const char* statement) {
  if (!holds) throw InternalError(fmt::format("this should always hold, but does not: {}", statement));
}

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

/// Calls `work`, and puts `place` (a file, line or flag) in front of any input error.
template <class Work>
auto located(const std::string& place, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    refuse("{}: {}", place, error.what());
  }
}

}  // namespace mepcheck
