// `--where COLUMN=VALUE`, for tables of links and for logs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mepcheck {

/// A finite decimal number, with an optional sign and exponent.
std::optional<double> parse_real(std::string_view text);

/// As `parse_real`, but with a decimal comma too, except in the likes of `1,000`, where it may separate thousands.
std::optional<double> real_in_field(std::string_view field);

/// The position, from 0, of the column that `column` gives by its name or by its number from 1. A name in `header`
/// wins over a number, and may differ in case, blanks and punctuation. Refuses a column that is unknown or not unique.
std::size_t find_column(std::string_view column, const std::vector<std::string>& header);

/// Keeps the rows that meet all of its conditions. Each is a column, one of `=` `!=` `<` `<=` `>` `>=`, and a value.
///
/// Two numbers are compared as numbers, so `1.0` equals `1`. Anything else is compared as text, and has no order: a row
/// whose field is no number is refused rather than dropped, unless another condition drops it. Errors name neither the
/// flag nor the line, which callers add with `located`.
class RowFilter {
 public:
  /// Keeps every row.
  RowFilter() = default;
  explicit RowFilter(const std::vector<std::string>& conditions);

  [[nodiscard]] bool empty() const { return conditions_.empty(); }
  /// The columns as the conditions give them, for records that have keys instead of a header.
  [[nodiscard]] std::vector<std::string> column_names() const;
  /// "rssi>=-80 and channel=11"
  [[nodiscard]] std::string text() const;

  /// The conditions with `=` or `!=`, which pick rows, without those that set a threshold.
  [[nodiscard]] RowFilter without_thresholds() const;

  /// Finds the columns. `header` is empty for a table that has none. It must be called before what follows.
  void bind(const std::vector<std::string>& header);
  /// The position of each condition's column.
  [[nodiscard]] std::vector<std::size_t> columns() const;
  /// A field beyond the end of `fields` is empty.
  [[nodiscard]] bool keeps(std::span<const std::string> fields) const;

 private:
  enum class Relation { kEqual, kUnequal, kBelow, kAtMost, kAbove, kAtLeast };
  struct Condition {
    std::string text, column, value;
    Relation relation = Relation::kEqual;
    std::optional<double> real;
    std::optional<std::int64_t> integer;  ///< a double cannot tell two times in nanoseconds apart
    std::optional<std::size_t> position;
  };
  static Condition parse_condition(std::string_view text);
  /// Empty if the condition needs a number and `field` is none.
  static std::optional<bool> meets(const Condition& condition, std::string_view field);

  std::vector<Condition> conditions_;
};

}  // namespace mepcheck
