#include <map>
#include <set>

#include "mepcheck/analysis/sweep/sweep.hpp"
#include "mepcheck/analysis/sweep/sweep_file.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// Whether the settle time of `record` is surely above that of `other`.
bool settles_later(const Json& record, const Json& other) {
  if (!record.contains("settle") || !other.contains("settle")) return false;
  const Json& bounds = other["settle"];
  if (!bounds.is_object() || member(bounds, "upper").is_null()) return false;
  return !record["settle"].is_object() || number_member(record["settle"], "lower") > number_member(bounds, "upper");
}

/// A run with more time may have decided more, which is no conflict.
bool conflict(const Json& a, const Json& b) {
  const bool both_decided = a["verdict"] != "unknown" && b["verdict"] != "unknown";
  return (both_decided && a["verdict"] != b["verdict"]) || settles_later(a, b) || settles_later(b, a);
}

std::string describe_missing(const std::vector<std::size_t>& missing, std::size_t total,
                             const std::set<std::size_t>& splits) {
  std::string text =
      fmt::format("{} of {} are missing, from index {} on", missing.size(), counted(total, "result"), missing[0]);
  const std::size_t shards = *splits.rbegin();
  std::set<std::size_t> incomplete;
  for (const std::size_t index : missing) incomplete.insert(index % shards + 1);
  std::vector<std::string> names;
  names.reserve(incomplete.size());
  for (const std::size_t shard : incomplete) names.push_back(fmt::format("{}/{}", shard, shards));
  return text + "; run or resume shard " + abridged(names, 20);
}

}  // namespace

Merged merge_sweeps(const std::vector<std::string>& paths) {
  struct Kept {
    std::string line, verdict;
    const std::string* path;
  };
  std::map<std::size_t, Kept> results;
  std::set<std::size_t> splits;
  std::optional<SweepLine> first;
  for (const std::string& path : paths) {
    read_sweep_file(path, [&](const SweepLine& line) {
      if (!first) first = line;
      if (line.sweep != first->sweep || line.total != first->total) {
        refuse("conflict: this result is of other graphs or flags than those in {}",
               printable(*results.begin()->second.path));
      }
      splits.insert(std::max(1, as_index(member(line.record, "shards"), 1'000'001, "'shards'")));
      const Kept fresh{compact(line.record), text_member(line.record, "verdict"), &path};
      Kept& kept = results.try_emplace(line.index, fresh).first->second;
      if (kept.line != fresh.line && conflict(parse_json(kept.line), line.record)) {
        refuse("conflict: result {} contradicts the one in {}", line.index, printable(*kept.path));
      }
      if (kept.verdict == "unknown") kept = fresh;
    });
  }
  if (!first) refuse("the files hold no results");
  Merged merged;
  std::vector<std::size_t> missing;
  for (std::size_t index = 0; index < first->total; ++index) {
    if (!results.contains(index)) missing.push_back(index);
  }
  for (const auto& [index, kept] : results) {
    merged.lines += kept.line + "\n";
    merged.tally.add(kept.verdict);
  }
  merged.tally.missing = missing.size();
  if (!missing.empty()) merged.absentee = describe_missing(missing, first->total, splits);
  return merged;
}

}  // namespace mepcheck
