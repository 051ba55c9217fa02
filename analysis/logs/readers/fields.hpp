// Cuts a row of a log into fields: at a separator, by the keys of a JSON object, or by the groups of a pattern.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mepcheck {

inline constexpr std::size_t kLongestLogPattern = 4096;
inline constexpr std::size_t kMostLogKeys = 1000;

class LogFields {
 public:
  virtual ~LogFields() = default;
  /// False if the row is none of the log's, as a line that the pattern does not match.
  virtual bool split(std::string_view row, std::vector<std::string>& fields) = 0;
  /// The fields of a further record in the row that was split last, if it has one.
  virtual bool split_rest(std::string_view /*row*/, std::vector<std::string>& /*fields*/) { return false; }
};

std::unique_ptr<LogFields> separated_fields(char separator);

/// Adds the keys of the object `row` that `keys` lacks.
void collect_json_keys(std::string_view row, std::vector<std::string>& keys);
/// A field for each of `keys`.
std::unique_ptr<LogFields> json_fields(std::vector<std::string> keys);

/// A field for each named group, whose names it puts in `groups`. One more field holds the rest of the line.
std::unique_ptr<LogFields> pattern_fields(const std::string& pattern, std::vector<std::string>& groups);

}  // namespace mepcheck
