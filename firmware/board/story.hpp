// One cell's part in a fault, in the terms of its source.
#pragma once

#include <string>

#include "mepcheck/firmware/board/board.hpp"

namespace mepcheck::firmware {

/// "the counter at 17, the alarm at 90, last_trigger = 4"
std::string tell_state(const Machine& machine, const State& state, Bits now);
/// "a signal arrives on port 2"
std::string tell_event(const Call& call);
/// "the code sends nothing and leaves the alarm (cell.c:31, 32)". It runs the call to see.
std::string tell_effect(const Machine& machine, const Call& call);
/// "undefined behaviour at cell.c:12: a call through a null pointer"
std::string tell_fault(const Fault& fault);

}  // namespace mepcheck::firmware
