#include "mepcheck/analysis/logs/log_time.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <limits>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr int kMostWideDigits = 35;
constexpr unsigned kHalfBits = 62;

constexpr auto kWidePowersOfTen = [] {
  std::array<WideTicks, kMostWideDigits + 1> powers{1};
  for (std::size_t exponent = 1; exponent < powers.size(); ++exponent) powers[exponent] = 10 * powers[exponent - 1];
  return powers;
}();

/// Zero for no digits. Nothing for other characters, or for more digits than are sure to fit.
std::optional<std::uint64_t> value_of_digits(std::string_view digits) {
  if (digits.size() > std::numeric_limits<std::uint64_t>::digits10) return std::nullopt;
  std::uint64_t value = 0;
  for (const char digit : digits) {
    if (!is_digit(digit)) return std::nullopt;
    value = 10 * value + static_cast<std::uint64_t>(digit - '0');
  }
  return value;
}

[[noreturn]] void not_a_time(std::string_view text) {
  refuse("{} is not a time (write a number, or a date and time as 2026-03-01T08:15:02.5)", cited(text));
}

/// Takes `count` digits from the front of `text`, and then one of `marks` if any are given.
int take_field(std::string_view& text, std::size_t count, std::string_view marks, std::string_view whole) {
  const auto value = text.size() >= count && is_digit(text[0]) ? parse_integer(text.substr(0, count)) : std::nullopt;
  if (!value || (!marks.empty() && (text.size() == count || marks.find(text[count]) == std::string_view::npos)))
    not_a_time(whole);
  text.remove_prefix(count + (marks.empty() ? 0 : 1));
  return static_cast<int>(*value);
}

/// In seconds east of UTC.
int take_zone(std::string_view zone, std::string_view whole) {
  if (zone.empty() || lower_case(zone) == "z" || lower_case(zone) == "utc") return 0;
  if (zone[0] != '+' && zone[0] != '-') not_a_time(whole);
  const int sign = zone[0] == '-' ? -1 : 1;
  zone.remove_prefix(1);
  const int hours = take_field(zone, 2, zone.size() == 5 ? ":" : "", whole);
  const int minutes = zone.empty() ? 0 : take_field(zone, 2, "", whole);
  if (!zone.empty()) not_a_time(whole);
  return sign * 60 * (60 * hours + minutes);
}

/// In seconds since 1970.
long take_date(std::string_view& text, std::string_view whole) {
  if (!is_digit(text[2])) refuse("the date in {} could be day or month first; write it as 2026-03-01", cited(whole));
  const std::chrono::year year(take_field(text, 4, "-/.", whole));
  const std::chrono::month month(take_field(text, 2, "-/.", whole));
  const std::chrono::year_month_day date{year, month, std::chrono::day(take_field(text, 2, "Tt _", whole))};
  if (!date.ok()) not_a_time(whole);
  return 86400L * std::chrono::sys_days(date).time_since_epoch().count();
}

/// Takes `HH:MM:` or `MM:` from before the seconds. Only a fraction tells minutes and seconds from hours and minutes.
long take_hours_and_minutes(std::string_view& text, bool has_date, std::string_view whole) {
  const long first = take_field(text, std::clamp<std::size_t>(text.find(':'), 1, 4), ":", whole);
  const bool two_digits_follow = text.size() >= 2 && is_digit(text[0]) && is_digit(text[1]);
  if (!has_date && two_digits_follow) {
    if (text.size() == 2) {
      refuse("{0} could be hours and minutes, or minutes and seconds; write it as {1}:00 or as {1}.0", cited(whole),
             whole);
    }
    if (text[2] == '.' || text[2] == ',') return 60 * first;
  }
  return 3600 * first + 60L * take_field(text, 2, ":", whole);
}

/// Zephyr puts a comma between the milliseconds and the microseconds: `01.005,000`.
void join_microseconds(std::string& seconds) {
  constexpr std::size_t kGroup = 4;  // a mark and three digits
  const auto point = seconds.find('.');
  if (point != std::string::npos && seconds.size() == point + 2 * kGroup && seconds[point + kGroup] == ',') {
    seconds.erase(point + kGroup, 1);
  }
}

std::string_view without_brackets(std::string_view text) {
  const bool enclosed =
      (text.starts_with('[') && text.ends_with(']')) || (text.starts_with('(') && text.ends_with(')'));
  return enclosed ? trimmed(text.substr(1, text.size() - 2)) : text;
}

}  // namespace

LogScale::LogScale(const Time& typical) {
  constexpr long kResolution = 1'000'000'000'000;
  while (typical < tick_ * kResolution) {
    tick_ /= 10;
    ++places_;
  }
  while (typical >= tick_ * kResolution * 1000) {
    tick_ *= 10;
    --places_;
  }
}

WideTicks LogScale::floor(const Time& time) const {
  const mpz_class ticks = floor_of(time / tick_).get_num();
  if (mpz_sizeinbase(ticks.get_mpz_t(), 10) > kMostWideDigits)
    refuse("the time {} is too large beside tau0", readable(time));
  const mpz_class high = ticks >> kHalfBits;
  return WideTicks{high.get_si()} * (WideTicks{1} << kHalfBits) + mpz_class(ticks - (high << kHalfBits)).get_si();
}

Time LogScale::time(WideTicks ticks) const {
  const auto high = static_cast<long>(ticks >> kHalfBits);
  return ((mpz_class(high) << kHalfBits) + static_cast<long>(ticks - WideTicks{high} * (WideTicks{1} << kHalfBits))) *
         tick_;
}

TimestampParser::TimestampParser(const LogScale& scale, bool seconds, Time unit, char decimal_mark)
    : scale_(scale), seconds_(seconds), unit_(std::move(unit)), decimal_mark_(decimal_mark) {
  Time power = 1;
  for (int shift = 0; shift <= 12; ++shift, power /= 10) {
    if (power == unit_) bare_places_ = scale.places() - shift;
  }
  const Rational ticks = unit_ / scale.time(1);
  if (ticks.get_num().fits_slong_p() && ticks.get_den().fits_slong_p()) {
    unit_numerator_ = ticks.get_num().get_si();
    unit_denominator_ = ticks.get_den().get_si();
  }
}

/// The quick way for a counter whose tick is no power of ten.
std::optional<WideTicks> TimestampParser::whole_units(std::string_view text) {
  constexpr std::int64_t kLargestCount = std::int64_t{1} << 52U;  // keeps the product within `kMostWideDigits`
  const std::optional<std::int64_t> count = unit_denominator_ == 0 ? std::nullopt : parse_integer(text);
  if (!count || *count < 0 || *count > kLargestCount) return std::nullopt;
  const WideTicks product = WideTicks{*count} * unit_numerator_;
  rounded_ = rounded_ || product % unit_denominator_ != 0;
  return product / unit_denominator_;
}

std::optional<WideTicks> TimestampParser::plain_decimal(std::string_view text, int places) const {
  const std::size_t mark = std::min(text.find(decimal_mark_), text.size());
  const std::string_view whole = text.substr(0, mark);
  const std::string_view fraction = text.substr(std::min(mark + 1, text.size()));
  const std::ptrdiff_t spare_places = places - std::ssize(fraction);
  const bool fits = spare_places >= 0 && std::ssize(whole) + places <= kMostWideDigits;
  if (!fits || (whole.empty() && fraction.empty())) return std::nullopt;
  const std::optional<std::uint64_t> whole_value = value_of_digits(whole);
  const std::optional<std::uint64_t> fraction_value = value_of_digits(fraction);
  if (!whole_value || !fraction_value) return std::nullopt;
  return *whole_value * kWidePowersOfTen[places] + *fraction_value * kWidePowersOfTen[spare_places];
}

/// Drops the marks that group thousands, which must each have three digits after them.
std::string TimestampParser::normalised(std::string_view number) const {
  std::string text(number);
  for (const char* space : {"\u00a0", "\u202f", "\u2009", "'", decimal_mark_ == '.' ? "," : "."})
    text = replaced(text, space, " ");
  for (auto at = text.find(' '); at != std::string::npos; at = text.find(' ')) {
    const auto digits = std::min(text.find_first_not_of("0123456789", at + 1), text.size()) - at - 1;
    if (digits != 3 || text.starts_with('0') || text.rfind(decimal_mark_, at) != std::string::npos) {
      refuse("{} does not fit the decimal mark '{}' of the lines before it; see --decimal", cited(number),
             decimal_mark_);
    }
    text.erase(at, 1);
  }
  return replaced(replaced(text, ",", "."), "\u2212", "-");
}

WideTicks TimestampParser::exactly(const Time& time) {
  const WideTicks ticks = scale_.floor(time);
  rounded_ = rounded_ || scale_.time(ticks) != time;
  return ticks;
}

WideTicks TimestampParser::clock_time(std::string_view text) {
  const std::string_view whole = text;
  if (!seconds_) refuse("{} is a time of day, so --d and the thresholds need units", cited(whole));
  const bool has_date = text.find(':') > 4;
  long seconds = has_date ? take_date(text, whole) : 0;
  seconds += take_hours_and_minutes(text, has_date, whole);
  std::string rest(text.substr(0, text.find_first_not_of("0123456789.,")));
  seconds -= take_zone(trimmed(text.substr(rest.size())), whole);
  join_microseconds(rest);
  std::ranges::replace_if(
      rest, [](char c) { return !is_digit(c); }, decimal_mark_);
  const auto within = plain_decimal(rest, scale_.places());
  constexpr int kDigitsOfAnyDate = 12;  // in seconds
  if (within && scale_.places() + kDigitsOfAnyDate < kMostWideDigits) {
    return *within + kWidePowersOfTen[scale_.places()] * seconds;
  }
  return exactly(parse_number(replaced(rest, ",", ".")) + seconds);
}

WideTicks TimestampParser::parse(std::string_view text) {
  if (const auto ticks = bare_places_ ? plain_decimal(text, *bare_places_) : std::nullopt) {
    saw_bare_ = true;
    return *ticks;
  }
  if (const auto ticks = whole_units(text)) {
    saw_bare_ = true;
    return *ticks;
  }
  text = without_brackets(text);
  if (text.find(':') != std::string_view::npos) return clock_time(text);
  const auto last = text.find_last_of("0123456789.");
  if (last == std::string_view::npos) not_a_time(text);
  const std::string_view suffix = trimmed(text.substr(last + 1));
  const std::optional<Time> unit = suffix.empty() ? unit_ : unit_length(lower_case(suffix));
  if (!unit) not_a_time(text);
  if (!suffix.empty() && !seconds_) refuse("{} has a unit, but --d and the thresholds have none", cited(text));
  saw_bare_ = saw_bare_ || suffix.empty();
  return exactly(parse_number(normalised(text.substr(0, last + 1))) * *unit);
}

char detect_decimal_mark(const std::vector<std::string>& samples, char separator) {
  const std::string* doubtful = nullptr;
  bool has_point = false;
  for (const std::string& sample : samples) {
    const auto last = sample.find_last_of(",.");
    if (last == std::string::npos || sample.find(':') != std::string::npos) continue;
    const char mark = sample[last];
    if (sample.find(mark) != last) return mark == ',' ? '.' : ',';  // only groups repeat
    const auto digits = std::min(sample.find_first_not_of("0123456789", last + 1), sample.size()) - last - 1;
    if (digits != 3 || last > 3 || sample.starts_with('0') || sample.find_first_of(",.") != last) return mark;
    has_point = has_point || mark == '.';
    if (mark == ',') doubtful = &sample;
  }
  if (doubtful == nullptr) return '.';
  if (separator != ';' || has_point)
    refuse("the comma in {} could be a decimal mark or group thousands; pass --decimal comma or point",
           cited(*doubtful));
  return ',';
}

}  // namespace mepcheck
