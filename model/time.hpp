// Exact time. No floating point takes part in a verdict.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mepcheck {

using Rational = mpq_class;
using Time = Rational;
/// A time as a whole number of grid steps.
using Ticks = std::int64_t;

/// Reads `6`, `-6.25`, `25/4` or `1e-3`.
Rational parse_number(std::string_view text);

/// Reads a ratio: a number, optionally followed by `ppm`, `ppb` or `%`.
Rational parse_ratio(std::string_view text);

/// The length in seconds of a unit such as `ms`, if `name` is one.
std::optional<Time> unit_length(std::string_view name);

/// Reads the times of one question, which must all have a unit or all have none. Zero goes with either.
class TimeParser {
 public:
  /// `label` names the flag or key in errors. A time with a unit is returned in seconds.
  Time parse(std::string_view text, const std::string& label);
  /// Reads the period of a timer, which may be given as a frequency such as `32768Hz`. From then on, `parse` also takes
  /// counts of it, such as `1639ticks`.
  Time parse_tick(std::string_view text, const std::string& label);
  [[nodiscard]] bool seconds() const { return !with_unit_.empty(); }

 private:
  std::string with_unit_;
  std::string without_unit_;
  Time tick_;
};

Rational fraction(std::int64_t numerator, std::int64_t denominator);
Rational floor_of(const Rational& value);
Rational ceil_of(const Rational& value);
/// The least multiple of `step` that is not below `value`.
Rational rounded_up(const Rational& value, const Rational& step);
/// The largest number of which both are whole multiples.
Rational common_unit(const Rational& a, const Rational& b);
/// `whole` as an integer, if it is one of magnitude at most `limit`.
std::optional<Ticks> to_ticks(const Rational& whole, Ticks limit);

/// `25/4`: the form that files and JSON use.
std::string exact_text(const Rational& value);
/// `6.25`, `23/3` or `1.5ms`. A value with no short exact form is rounded and marked with `≈`.
std::string readable(const Time& value, bool seconds = false);
/// As `readable`, but never rounded, so that it can be pasted into a flag.
std::string flag_text(const Time& value, bool seconds = false);

}  // namespace mepcheck
