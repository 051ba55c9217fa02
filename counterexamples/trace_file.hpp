#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "mepcheck/counterexamples/replay.hpp"

namespace mepcheck {

nlohmann::ordered_json to_json(const Replayed& replayed);

/// A trace of a user's cell needs `code`: a trace file never makes us load a library.
Trace parse_trace(std::string_view text, const std::shared_ptr<const CellCode>& code = nullptr);
Trace load_trace(const std::string& path, const std::shared_ptr<const CellCode>& code = nullptr);
/// The same, where `cell` has the library or the firmware.
Trace parse_trace_of(const CellChoice& cell, std::string_view text);
Trace load_trace_of(const CellChoice& cell, const std::string& path);
/// The width of the counter in a trace of firmware. Nothing for any other trace.
std::optional<unsigned> counter_bits_in(std::string_view text);
void save_trace(const std::string& path, const Replayed& replayed);

const char* to_string(Cause cause);

}  // namespace mepcheck
