// Timestamps as loggers and spreadsheets write them, read exactly and without allocation.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/model/time.hpp"

namespace mepcheck {

/// Wide enough for nanoseconds since 1970 on a far finer scale.
__extension__ using WideTicks = __int128;

/// A power of ten, so small beside `typical` that rounding to it cannot matter.
class LogScale {
 public:
  explicit LogScale(const Time& typical);
  [[nodiscard]] int places() const { return places_; }
  [[nodiscard]] WideTicks floor(const Time& time) const;
  [[nodiscard]] WideTicks ceil(const Time& time) const { return -floor(-time); }
  [[nodiscard]] Time time(WideTicks ticks) const;

 private:
  int places_ = 0;
  Time tick_ = 1;
};

class TimestampParser {
 public:
  /// `unit` is the length in seconds of a bare number. `seconds` says whether the timing has units at all.
  TimestampParser(const LogScale& scale, bool seconds, Time unit, char decimal_mark);

  /// Reads `12.5`, `12,5`, `1,234.5`, `1.25e1`, `25/2`, `12.5 ms`, `15:02.5`, `08:15:02.5`,
  /// `08:15:02.500,000` or `2026-03-01T08:15:02.5+01:00`, each also in brackets.
  WideTicks parse(std::string_view text);
  /// Whether a timestamp has had to be rounded down.
  [[nodiscard]] bool rounded() const { return rounded_; }
  /// Whether a bare number has been read.
  [[nodiscard]] bool saw_bare() const { return saw_bare_; }

 private:
  [[nodiscard]] std::optional<WideTicks> plain_decimal(std::string_view text, int places) const;
  [[nodiscard]] std::string normalised(std::string_view number) const;
  std::optional<WideTicks> whole_units(std::string_view text);
  WideTicks exactly(const Time& time);
  WideTicks clock_time(std::string_view text);

  const LogScale& scale_;
  bool seconds_;
  Time unit_;
  std::optional<int> bare_places_;                  // if the unit is a power of ten
  long unit_numerator_ = 0, unit_denominator_ = 0;  // the unit in ticks, if it fits
  char decimal_mark_;
  bool rounded_ = false, saw_bare_ = false;
};

/// Tells from some timestamps whether a comma or a point is the decimal mark. Refuses `1,234` if nothing else tells.
char detect_decimal_mark(const std::vector<std::string>& samples, char separator);

}  // namespace mepcheck
