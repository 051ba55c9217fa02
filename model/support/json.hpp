#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "mepcheck/model/time.hpp"
#include "mepcheck/model/timing.hpp"

namespace mepcheck {

using Json = nlohmann::ordered_json;

/// Refuses bad syntax, repeated keys and deep nesting. Numbers with a fraction or exponent arrive as strings, so that
/// they stay exact.
Json parse_json(std::string_view text);
/// One line.
std::string compact(const Json& value);
/// Indented, with one line for each short record in a list.
std::string pretty(const Json& value);

/// These refuse a missing key or a wrong type by name.
const Json& member(const Json& object, const std::string& key);
const Json& list_member(const Json& object, const std::string& key);
std::string text_member(const Json& object, const std::string& key);
Rational number_member(const Json& object, const std::string& key);
/// A whole number from 0 to below `limit`.
int as_index(const Json& value, std::size_t limit, const std::string& what);
/// A string as it is, and anything else as JSON.
std::string as_text(const Json& value);
/// Refuses a file whose `format` is not `expected`.
void require_format(const Json& object, const std::string& expected);

Json to_json(const Timing& timing);
Timing timing_from_json(const Json& object);

}  // namespace mepcheck
