#include "mepcheck/model/support/row_filter.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <compare>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

template <class Matches>
std::optional<std::size_t> only_column(std::string_view column, const std::vector<std::string>& header,
                                       Matches matches) {
  const auto found = std::ranges::find_if(header, matches);
  if (found == header.end()) return std::nullopt;
  if (std::any_of(found + 1, header.end(), matches)) {
    refuse("several columns are named {}; give its number, from 1", cited(column));
  }
  return static_cast<std::size_t>(found - header.begin());
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> real_in_field(std::string_view field) {
  constexpr std::size_t kDigitsInGroup = 3;
  const std::size_t comma = field.find(',');
  if (comma == std::string_view::npos) return parse_real(field);
  if (field.size() - comma - 1 == kDigitsInGroup && !field.starts_with("0,")) return std::nullopt;
  return parse_real(replaced(std::string(field), ",", "."));
}

std::size_t find_column(std::string_view column, const std::vector<std::string>& header) {
  if (const auto exact = only_column(column, header, [&](const std::string& name) { return name == column; })) {
    return *exact;
  }
  if (const auto number = parse_integer(column)) {
    if (*number < 1) refuse("there is no column {}: columns are numbered from 1", *number);
    return static_cast<std::size_t>(*number - 1);
  }
  if (header.empty()) refuse("there is no header to name a column {}; give its number, from 1", cited(column));
  const std::string plain = simplified(column);
  const auto is_like = [&](const std::string& name) { return !plain.empty() && simplified(name) == plain; };
  if (const auto loose = only_column(column, header, is_like)) return *loose;
  refuse("no column is named {}{}", cited(column), printable(suggestion(column, header)));
}

RowFilter::RowFilter(const std::vector<std::string>& conditions) {
  for (const std::string& text : conditions) conditions_.push_back(parse_condition(trimmed(text)));
}

RowFilter::Condition RowFilter::parse_condition(std::string_view text) {
  // A sign comes before any that it starts with.
  static constexpr std::array<std::pair<std::string_view, Relation>, 7> kSigns{{{"!=", Relation::kUnequal},
                                                                                {"<=", Relation::kAtMost},
                                                                                {">=", Relation::kAtLeast},
                                                                                {"==", Relation::kEqual},
                                                                                {"=", Relation::kEqual},
                                                                                {"<", Relation::kBelow},
                                                                                {">", Relation::kAbove}}};
  const std::size_t at = std::min({text.find("!="), text.find_first_of("=<>"), text.size()});
  const auto* const sign =
      std::ranges::find_if(kSigns, [&](const auto& known) { return text.substr(at).starts_with(known.first); });
  if (at == 0 || sign == kSigns.end()) {
    refuse("{} is no condition; write COLUMN=VALUE, or use !=, <, <=, > or >=, in quotes for the shell", cited(text));
  }
  if (text.substr(at).starts_with("=>") || text.substr(at).starts_with("=<")) {
    refuse("{} has its signs the wrong way round; write >= or <=", cited(text));
  }
  Condition condition;
  condition.text = text;
  condition.column = trimmed(text.substr(0, at));
  condition.value = trimmed(text.substr(at + sign->first.size()));
  condition.relation = sign->second;
  condition.real = parse_real(condition.value);
  condition.integer = parse_integer(condition.value);
  if (!condition.real && sign->second != Relation::kEqual && sign->second != Relation::kUnequal) {
    refuse("{} needs a number after {}", cited(text), sign->first);
  }
  return condition;
}

std::vector<std::string> RowFilter::column_names() const {
  std::vector<std::string> names;
  names.reserve(conditions_.size());
  for (const Condition& condition : conditions_) names.push_back(condition.column);
  return names;
}

std::string RowFilter::text() const {
  std::vector<std::string> texts;
  texts.reserve(conditions_.size());
  for (const Condition& condition : conditions_) texts.push_back(printable(condition.text));
  return joined(texts, " and ");
}

RowFilter RowFilter::without_thresholds() const {
  RowFilter rest = *this;
  std::erase_if(rest.conditions_, [](const Condition& condition) {
    return condition.relation != Relation::kEqual && condition.relation != Relation::kUnequal;
  });
  return rest;
}

void RowFilter::bind(const std::vector<std::string>& header) {
  for (Condition& condition : conditions_) condition.position = find_column(condition.column, header);
}

std::vector<std::size_t> RowFilter::columns() const {
  std::vector<std::size_t> positions;
  for (const Condition& condition : conditions_) {
    if (condition.position) positions.push_back(*condition.position);
  }
  invariant(positions.size() == conditions_.size(), "a filter is bound before it is used");
  return positions;
}

std::optional<bool> RowFilter::meets(const Condition& condition, std::string_view field) {
  std::partial_ordering order = std::partial_ordering::unordered;
  if (field == condition.value) {
    order = std::partial_ordering::equivalent;
  } else if (condition.real) {
    const std::optional<std::int64_t> integer = parse_integer(field);
    if (integer && condition.integer) {
      order = *integer <=> *condition.integer;
    } else if (const std::optional<double> real = real_in_field(field)) {
      order = *real <=> *condition.real;
    }
  }
  if (condition.relation == Relation::kEqual) return std::is_eq(order);
  if (condition.relation == Relation::kUnequal) return std::is_neq(order);
  if (order == std::partial_ordering::unordered) return std::nullopt;
  if (condition.relation == Relation::kBelow) return std::is_lt(order);
  if (condition.relation == Relation::kAtMost) return std::is_lteq(order);
  if (condition.relation == Relation::kAbove) return std::is_gt(order);
  return std::is_gteq(order);
}

bool RowFilter::keeps(std::span<const std::string> fields) const {
  const Condition* undecided = nullptr;
  std::string_view undecided_field;
  for (const Condition& condition : conditions_) {
    invariant(condition.position.has_value(), "a filter is bound before it is used");
    const std::size_t position = condition.position.value_or(0);
    const std::string_view field = position < fields.size() ? std::string_view(fields[position]) : "";
    const std::optional<bool> met = meets(condition, field);
    if (!met) {
      undecided = &condition;
      undecided_field = field;
    } else if (!*met) {
      return false;
    }
  }
  if (undecided != nullptr) {
    refuse("{} needs a number, but the field is {}; to leave such rows out, add the condition {}",
           cited(undecided->text), cited(undecided_field),
           cited(undecided->column + "!=" + std::string(undecided_field)));
  }
  return true;
}

}  // namespace mepcheck
