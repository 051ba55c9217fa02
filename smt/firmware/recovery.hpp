#pragma once

#include "mepcheck/smt/firmware/contract.hpp"

namespace mepcheck::firmware {

/// The most steps of the counter before a cell has set its alarm and triggered, from any state and under any signals.
/// If that cannot be bounded, `breach` says why.
std::optional<Bits> bound_recovery(SymbolicCell& cell, const Course& course, Breach& breach);

}  // namespace mepcheck::firmware
