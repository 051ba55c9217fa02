#include "mepcheck/analysis/logs/readers/fields.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/json.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// RE2 takes time in proportion to the line and to the compiled pattern, so this bounds the time for one line.
constexpr int kLargestPatternProgram = 5000;
constexpr int kMostPatternGroups = 32;

class SeparatedFields : public LogFields {
 public:
  explicit SeparatedFields(char separator) : separator_(separator) {}

  bool split(std::string_view row, std::vector<std::string>& fields) override {
    split_fields(row, separator_, fields);
    return true;
  }

 private:
  char separator_;
};

Json parse_log_record(std::string_view row) {
  Json record = parse_json(row);
  if (!record.is_object()) refuse("expected a JSON object");
  return record;
}

class JsonFields : public LogFields {
 public:
  explicit JsonFields(std::vector<std::string> keys) : keys_(std::move(keys)) {}

  bool split(std::string_view row, std::vector<std::string>& fields) override {
    const Json record = parse_log_record(row);
    fields.clear();
    for (const std::string& key : keys_) {
      const auto value = record.find(key);
      fields.emplace_back(value == record.end() ? "" : trimmed(as_text(*value)));
    }
    return true;
  }

 private:
  std::vector<std::string> keys_;
};

class PatternFields : public LogFields {
 public:
  PatternFields(const std::string& pattern, std::vector<std::string>& names) : expression_(pattern, RE2::Quiet) {
    if (!expression_.ok()) refuse("{} (the syntax is RE2's)", printable(clipped(expression_.error(), 200)));
    if (expression_.ProgramSize() > kLargestPatternProgram) {
      refuse("it unfolds into more than the limit of {} steps; repeat less", kLargestPatternProgram);
    }
    if (expression_.NumberOfCapturingGroups() > kMostPatternGroups) {
      refuse("it has more than the limit of {} groups; write (?:…) for those without a name", kMostPatternGroups);
    }
    for (const auto& [group, name] : expression_.CapturingGroupNames()) {
      if (std::ranges::count(names, name) > 0) refuse("two groups are named {}", cited(name));
      if (name == "time") time_group_ = group;
      groups_.push_back(group);
      names.push_back(name);
    }
    matches_.resize(1 + expression_.NumberOfCapturingGroups());
  }

  bool split(std::string_view row, std::vector<std::string>& fields) override {
    if (!split_from(0, row, fields)) return false;
    require_whole_time(row);
    return true;
  }

  bool split_rest(std::string_view row, std::vector<std::string>& fields) override {
    return match_end_ < row.size() && split_from(match_end_, row, fields);
  }

 private:
  /// After a greedy `.*`, or in `1.5e-02`, the group may catch only some digits, which are a valid time too.
  void require_whole_time(std::string_view row) const {
    const re2::StringPiece& time = matches_[time_group_];
    if (time_group_ == 0 || time.empty()) return;
    const auto start = static_cast<std::size_t>(time.data() - row.data());
    std::string_view before = row.substr(0, start);
    std::string_view after = row.substr(start + time.size());
    for (const int group : groups_) {  // fields of fixed width may touch
      const re2::StringPiece& other = matches_[group];
      if (other.empty()) continue;
      if (other.data() + other.size() == time.data()) before = {};
      if (other.data() == time.data() + time.size()) after = {};
    }
    for (const std::string_view joint : {".", "e-", "e+", "E-", "E+"}) {
      if (before.ends_with(joint)) before.remove_suffix(joint.size());
      if (after.starts_with(joint)) after.remove_prefix(joint.size());
    }
    const bool starts_late = !before.empty() && is_digit(before.back()) && (is_digit(time[0]) || time[0] == '.');
    const bool ends_early = !after.empty() && is_digit(after[0]) && is_digit(time[time.size() - 1]);
    if (!starts_late && !ends_early) return;
    refuse("--pattern takes {} for the time, which is only part of a number in {}; let the group match all of it",
           cited(row.substr(start, time.size())), cited(row));
  }

  bool split_from(std::size_t from, std::string_view row, std::vector<std::string>& fields) {
    const re2::StringPiece text(row.data(), row.size());
    const auto count = static_cast<int>(matches_.size());
    if (!expression_.Match(text, from, text.size(), RE2::UNANCHORED, matches_.data(), count)) return false;
    match_end_ = static_cast<std::size_t>(matches_[0].data() - row.data()) + matches_[0].size();

    fields.clear();
    std::string rest;
    std::size_t done = 0;
    for (const int group : groups_) {
      const re2::StringPiece& match = matches_[group];
      fields.emplace_back(trimmed({match.data(), match.size()}));
      if (match.empty()) continue;
      const auto start = static_cast<std::size_t>(match.data() - row.data());
      if (start >= done) rest.append(row.substr(done, start - done)).append("…");
      done = std::max(done, start + match.size());
    }
    fields.push_back(std::move(rest.append(row.substr(done))));
    return true;
  }

  RE2 expression_;
  int time_group_ = 0;
  std::size_t match_end_ = 0;
  std::vector<int> groups_;  // those with a name
  std::vector<re2::StringPiece> matches_;
};

}  // namespace

std::unique_ptr<LogFields> separated_fields(char separator) { return std::make_unique<SeparatedFields>(separator); }

void collect_json_keys(std::string_view row, std::vector<std::string>& keys) {
  const Json record = parse_log_record(row);
  for (const auto& item : record.items()) {
    if (std::ranges::find(keys, item.key()) != keys.end()) continue;
    if (keys.size() == kMostLogKeys) refuse("the records have more than the limit of {} keys", kMostLogKeys);
    keys.push_back(item.key());
  }
}

std::unique_ptr<LogFields> json_fields(std::vector<std::string> keys) {
  return std::make_unique<JsonFields>(std::move(keys));
}

std::unique_ptr<LogFields> pattern_fields(const std::string& pattern, std::vector<std::string>& groups) {
  if (pattern.size() > kLongestLogPattern) refuse("it is longer than the limit of {} bytes", kLongestLogPattern);
  return std::make_unique<PatternFields>(pattern, groups);
}

}  // namespace mepcheck
