#include "mepcheck/model/time.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kLongestNumber = 8000;
constexpr long kLargestExponent = 1000;

bool all_digits(std::string_view text) { return std::ranges::all_of(text, is_digit); }

Rational power_of_ten(long exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, static_cast<unsigned long>(std::abs(exponent)));
  return exponent >= 0 ? Rational(power) : Rational(1 / Rational(power));
}

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<Rational> parse_decimal(std::string_view text) {
  const bool negative = take_sign(text);
  long exponent = 0;
  if (const auto mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    std::string_view digits = text.substr(mark + 1);
    const bool down = take_sign(digits);
    if (digits.empty() || !all_digits(digits)) return std::nullopt;
    for (const char digit : digits) {
      exponent = exponent * 10 + (digit - '0');
      if (exponent > kLargestExponent) refuse("the exponent is beyond the limit of {}", kLargestExponent);
    }
    if (down) exponent = -exponent;
    text = text.substr(0, mark);
  }
  std::string digits(text);
  if (const auto point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  if (digits.empty() || !all_digits(digits)) return std::nullopt;
  const Rational size = mpz_class(digits, 10) * power_of_ten(exponent);
  return negative ? Rational(-size) : size;
}

/// Splits `250us` into `250` and `us`.
std::pair<std::string_view, std::string_view> split_suffix(std::string_view text) {
  const auto last = text.find_last_of("0123456789.");
  if (last == std::string_view::npos) return {text, ""};
  return {text.substr(0, last + 1), trimmed(text.substr(last + 1))};
}

/// In hertz. The case of the prefix matters: mHz is not MHz.
std::optional<Rational> frequency_unit(std::string_view name) {
  static constexpr std::array<std::pair<std::string_view, long>, 5> kPrefixes{
      {{"", 0}, {"k", 3}, {"K", 3}, {"M", 6}, {"G", 9}}};
  if (!lower_case(name).ends_with("hz")) return std::nullopt;
  name.remove_suffix(2);
  for (const auto& [prefix, exponent] : kPrefixes) {
    if (prefix == name) return power_of_ten(exponent);
  }
  return std::nullopt;
}

std::optional<std::string> decimal_text(const Rational& value, long most_places) {
  Rational scaled = abs(value);
  for (long places = 0; places <= most_places; ++places, scaled *= 10) {
    if (scaled.get_den() != 1) continue;
    std::string digits = scaled.get_num().get_str();
    if (places > 0) {
      const auto count = static_cast<std::size_t>(places);
      if (digits.size() <= count) digits.insert(0, count + 1 - digits.size(), '0');
      digits.insert(digits.size() - count, ".");
    }
    return (value < 0 ? "-" : "") + digits;
  }
  return std::nullopt;
}

std::pair<Rational, std::string> in_best_unit(const Time& value, bool seconds) {
  if (!seconds || value == 0) return {value, ""};
  Rational scaled = value;
  for (const char* name : {"s", "ms", "us"}) {
    if (abs(scaled) >= 1) return {scaled, name};
    scaled *= 1000;
  }
  return {scaled, "ns"};
}

}  // namespace

Rational parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.size() > kLongestNumber) refuse("the number is longer than the limit of {} characters", kLongestNumber);
  const auto slash = text.find('/');
  const auto top = parse_decimal(text.substr(0, slash));
  const auto bottom = slash == std::string_view::npos ? Rational(1) : parse_decimal(text.substr(slash + 1));
  if (!top || !bottom) refuse("{} is not a number (write 6, 6.25, 25/4 or 1e-3)", cited(text));
  if (*bottom == 0) refuse("{} divides by zero", cited(text));
  return *top / *bottom;
}

Rational parse_ratio(std::string_view text) {
  const auto [number, suffix] = split_suffix(text);
  const std::string name = lower_case(suffix);
  if (name == "ppm") return parse_number(number) * power_of_ten(-6);
  if (name == "ppb") return parse_number(number) * power_of_ten(-9);
  if (name == "%") return parse_number(number) * power_of_ten(-2);
  return parse_number(text);
}

std::optional<Time> unit_length(std::string_view name) {
  // Both the micro sign and the Greek mu are in use.
  static constexpr std::array<std::pair<std::string_view, long>, 7> kUnits{
      {{"s", 0}, {"ms", -3}, {"us", -6}, {"\u00b5s", -6}, {"\u03bcs", -6}, {"ns", -9}, {"ps", -12}}};
  for (const auto& [unit, exponent] : kUnits) {
    if (unit == name) return power_of_ten(exponent);
  }
  if (name == "min") return Time(60);
  if (name == "h") return Time(3600);
  return std::nullopt;
}

Time TimeParser::parse(std::string_view text, const std::string& label) {
  return located(label, [&] {
    const auto [number, suffix] = split_suffix(text);
    Time value = parse_number(number);
    if (value < 0) refuse("{} is negative", cited(text));
    if (suffix == "ticks" || suffix == "tick") {
      if (tick_ == 0) refuse("{} counts ticks, but no tick is given", cited(text));
      return Time(value * tick_);
    }
    if (!suffix.empty()) {
      const auto length = unit_length(suffix);
      if (!length) refuse("unknown unit {} (use h, min, s, ms, us, ns or ps)", cited(suffix));
      value *= *length;
      with_unit_ = label;
    } else if (value != 0) {
      without_unit_ = label;
    }
    if (!with_unit_.empty() && !without_unit_.empty()) {
      refuse("{} has a unit and {} has none; give every time a unit, or none", with_unit_, without_unit_);
    }
    return value;
  });
}

Time TimeParser::parse_tick(std::string_view text, const std::string& label) {
  const auto [number, suffix] = split_suffix(text);
  std::string period(text);
  if (const std::optional<Rational> hertz = frequency_unit(suffix)) {
    const Rational frequency = located(label, [written = number] { return parse_number(written); }) * *hertz;
    if (frequency <= 0) refuse("{}: must be positive", label);
    period = exact_text(1 / frequency) + "s";
  } else if (lower_case(suffix).ends_with("hz")) {
    refuse("{}: unknown unit {} (use Hz, kHz, MHz or GHz)", label, cited(suffix));
  }
  tick_ = parse(period, label);
  if (tick_ == 0) refuse("{}: must be positive", label);
  return tick_;
}

Rational fraction(std::int64_t numerator, std::int64_t denominator) { return Rational(numerator) / denominator; }

Rational floor_of(const Rational& value) {
  mpz_class whole;
  mpz_fdiv_q(whole.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return {whole};
}

Rational ceil_of(const Rational& value) { return -floor_of(-value); }

Rational rounded_up(const Rational& value, const Rational& step) { return ceil_of(value / step) * step; }

Rational common_unit(const Rational& a, const Rational& b) {
  return Rational(mpz_class(gcd(a.get_num(), b.get_num()))) / mpz_class(lcm(a.get_den(), b.get_den()));
}

std::optional<Ticks> to_ticks(const Rational& whole, Ticks limit) {
  if (whole.get_den() != 1 || abs(whole) > limit) return std::nullopt;
  return whole.get_num().get_si();
}

std::string exact_text(const Rational& value) { return value.get_str(); }

std::string flag_text(const Time& value, bool seconds) {
  const auto [scaled, unit] = in_best_unit(value, seconds);
  return decimal_text(scaled, 15).value_or(exact_text(scaled)) + unit;
}

std::string readable(const Time& value, bool seconds) {
  const auto [scaled, unit] = in_best_unit(value, seconds);
  if (const auto text = decimal_text(scaled, 6); text && text->size() <= 16) return *text + unit;
  if (const std::string text = exact_text(scaled); text.size() <= 4 && !seconds) return text + unit;
  std::array<char, 48> buffer{};
  gmp_snprintf(buffer.data(), buffer.size(), "%.7Fg", mpf_class(scaled).get_mpf_t());
  return fmt::format("≈{}{}", buffer.data(), unit);
}

}  // namespace mepcheck
