// Even in the right columns, a row may hold something that is no cell: a value that slid left where an end is missing,
// the title of a second table, a total, or a name with punctuation left on it. Each would make another graph.
#include <algorithm>
#include <array>
#include <set>

#include "mepcheck/model/graph/readers/link_table.hpp"
#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// Without the punctuation, the remark or the `.0` that another syntax would have taken off.
std::string_view core_of_name(std::string_view name) {
  name = name.substr(0, name.find(" #"));
  if (name.ends_with(".0") && parse_integer(name.substr(0, name.size() - 2))) name.remove_suffix(2);
  const bool is_tuple = name.starts_with('(') && name.ends_with(')');
  if (is_tuple) return name;
  const std::size_t start = std::min(name.find_first_not_of("[({ "), name.size());
  name.remove_prefix(start);
  return name.substr(0, name.find_last_not_of(":;,])} ") + 1);
}

/// What is left of `[a, b]` or `a b;` when it is split as a table.
bool has_stray_punctuation(std::string_view name) {
  if (name.size() > 1 && (name.ends_with(';') || name.ends_with(','))) return true;
  const auto lacks = [&](char bracket) { return name.find(bracket) == std::string_view::npos; };
  return (name.starts_with('[') && lacks(']')) || (name.starts_with('(') && lacks(')')) ||
         (name.starts_with('{') && lacks('}'));
}

bool is_list_of_cells(const Table& table, const std::vector<bool>& is_cell, std::string_view name) {
  constexpr std::string_view kGaps = " ,;|";
  if (name.starts_with('(') || name.find_first_of(kGaps) == std::string_view::npos) return false;
  std::size_t parts = 0;
  for (std::size_t at = name.find_first_not_of(kGaps); at < name.size(); at = name.find_first_not_of(kGaps, at)) {
    const std::size_t end = std::min(name.find_first_of(kGaps, at), name.size());
    const std::string_view part = core_of_name(name.substr(at, end - at));
    if (!is_cell[table.find(part)] && !parse_integer(part)) return false;
    ++parts;
    at = end;
  }
  return parts > 1;
}

/// A row that is narrower than its header may lack an end, and then its next value stands in for it.
void doubt_short_rows(const LinkTable& links) {
  const Table& table = links.table;
  const auto is_short = [&](const TableRow& row) { return row.width < links.header.size() && !row.ends_in_empty; };
  if (std::ranges::none_of(links.rows, is_short)) return;
  std::vector<std::uint32_t> uses(table.word_count());
  std::array<bool, 4> kind_of_end{};
  bool numbers_follow = false;
  for (const TableRow& row : links.rows) {
    for (const Word end : {links.source(row), links.target(row)}) {
      ++uses[end];
      if (!is_short(row)) kind_of_end[static_cast<std::size_t>(table.kind(end))] = true;
    }
    numbers_follow =
        numbers_follow || table.is_number(table.at(row, std::max(links.ends.source, links.ends.target) + 1));
  }
  const bool all_short = std::ranges::all_of(links.rows, is_short);
  for (const TableRow& row : links.rows) {
    if (!is_short(row)) continue;
    const Word last = table.at(row, std::max(links.ends.source, links.ends.target));
    const bool unlike_ends = !all_short && !kind_of_end[static_cast<std::size_t>(table.kind(last))];
    const bool lone_number = table.separator() != kBlanks && numbers_follow && table.is_number(last) && uses[last] == 1;
    const bool header_has_blanks =
        all_short && table.separator() == kBlanks && !links.ends_chosen && links.ends != EndColumns{};
    if (!unlike_ends && !lone_number && !header_has_blanks) continue;
    refuse("{}, has {} where the header has {}, so {} may be no cell; add what is missing, or remove the row",
           table.cite(row), counted(row.width, "field"), links.header.size(), cited(table.text(last)));
  }
}

/// The `--where` that leaves out the rows that start as `odd` does, if none of those is a plain link.
template <class IsOdd>
std::string condition_against(const LinkTable& links, const TableRow& odd, IsOdd is_odd) {
  const Word keyword = links.table.at(odd, 0);
  if (links.ends.source == 0 || links.ends.target == 0 || links.table.kind(keyword) != WordKind::kText) return "";
  const auto alike =
      std::ranges::count_if(links.rows, [&](const TableRow& row) { return links.table.at(row, 0) == keyword; });
  const auto odd_ones = std::ranges::count_if(links.rows, is_odd);
  return alike == odd_ones ? "--where " + cited("1!=" + links.table.text(keyword)) : "";
}

/// Packet logs send to everyone, which as a cell would be a hub. In a numbering that runs so far, it is only a number.
bool is_broadcast(const Table& table, Word word) {
  const std::string& text = table.text(word);
  if (text.find_first_of("026bBfF*") != 0) return false;
  if (text == "65535") return table.find("65534") == kNoWord;
  const std::string name = lower_case(text);
  if (name == "0xffff" || name == "ffff") return table.word_count() < 0xffff;
  return name == "*" || name == "broadcast" || name == "255.255.255.255" || name == "0xffffffff" ||
         name == "ff:ff:ff:ff:ff:ff" || name == "ff-ff-ff-ff-ff-ff" || name.starts_with("ff02::");
}

/// Measurements and placeholders that turn up among the names at one end only: `-1` for no parent, or a noise floor.
void doubt_odd_ends(const LinkTable& links) {
  const Table& table = links.table;
  const auto is_odd = [&](Word word) {
    return table.kind(word) == WordKind::kMeasure || is_placeholder(table.text(word)) || is_broadcast(table, word);
  };
  const auto odd_source = [&](const TableRow& row) { return is_odd(links.source(row)); };
  const auto odd_target = [&](const TableRow& row) { return is_odd(links.target(row)); };
  const auto sources = std::ranges::count_if(links.rows, odd_source);
  const auto targets = std::ranges::count_if(links.rows, odd_target);
  if ((sources > 0) == (targets > 0) || sources + targets == std::ssize(links.rows)) return;
  const auto has_odd_end = [&](const TableRow& row) { return odd_source(row) || odd_target(row); };
  const TableRow& row = *std::ranges::find_if(links.rows, has_odd_end);
  const std::size_t column = sources > 0 ? links.ends.source : links.ends.target;
  const std::string& value = table.text(table.at(row, column));
  const std::string cause = fmt::format("{}, has {} where other rows have a cell", table.cite(row), cited(value));
  if (const std::string where = condition_against(links, row, has_odd_end); !where.empty()) {
    refuse("{}; leave out the rows of its kind with {}", cause, where);
  }
  if (links.ends_chosen) return;
  refuse_readings(cause, {{"that row is no link", "--where " + cited(fmt::format("{}!={}", column + 1, value))},
                          {"it is the name of a cell", links.columns_flag()}});
}

/// `Total 8` or `8 nodes` would hang a cell on the cell 8.
void doubt_summary(const LinkTable& links, const TableRow& row) {
  const Table& table = links.table;
  for (const auto& [word, number] :
       {std::pair(links.source(row), links.target(row)), {links.target(row), links.source(row)}}) {
    if (table.kind(number) != WordKind::kWhole ||
        !is_among(table.text(word),
                  {"total", "sum", "count", "rows", "nodes", "vertices", "cells", "edges", "links"})) {
      continue;
    }
    refuse("{}, reads like a count rather than a link; remove it, or if {} is a cell, rename that", table.cite(row),
           cited(table.text(word)));
  }
}

void doubt_second_table(const LinkTable& links) {
  const Table& table = links.table;
  if (links.header.empty()) return;
  for (std::size_t index = 1; index < links.rows.size(); ++index) {
    const TableRow& row = links.rows[index];
    const bool after_gap = row.line > links.rows[index - 1].line + 1;
    const bool is_title = row.width == 1 || table.text(table.at(row, 0)).ends_with(':');
    if (after_gap && (is_title || usual_ends(table.texts(row)))) {
      refuse("{}, starts a second table; keep only the table of links in the file", table.cite(row));
    }
  }
}

/// Cytoscape's `a relation b c d` has more targets than the one that is chosen.
void doubt_more_targets(const LinkTable& links) {
  if (links.ends != EndColumns{0, 2} || !links.header.empty()) return;
  const auto [narrowest, widest] = std::ranges::minmax(links.rows, {}, &TableRow::width);
  const Word fourth = links.table.at(widest, 3);
  if (narrowest.width == widest.width || links.table.kind(fourth) != links.table.kind(links.target(widest))) return;
  refuse_readings(fmt::format("{}, may name more than one target", links.table.cite(widest)),
                  {{"a cell, a relation and then its neighbours", "--graph-format sif, without --columns"},
                   {"one link a row", "remove the later fields"}});
}

/// `7` beside `07`. Among strings of bits, the zeros count.
void doubt_padded_numbers(const LinkTable& links, const std::vector<bool>& is_cell) {
  const Table& table = links.table;
  bool only_bits = true;
  std::pair<Word, Word> twins{kNoWord, kNoWord};
  for (Word word = 0; word < is_cell.size(); ++word) {
    if (!is_cell[word] || table.kind(word) != WordKind::kWhole) continue;
    const std::string_view name = table.text(word);
    only_bits = only_bits && name.find_first_not_of("01") == std::string_view::npos;
    if (name.size() == 1 || name[0] != '0') continue;
    const Word plain = table.find(name.substr(std::min(name.find_first_not_of('0'), name.size() - 1)));
    if (is_cell[plain]) twins = {plain, word};
  }
  if (only_bits || twins.first == kNoWord) return;
  refuse("{} and {} would be two cells; write a name the same way in every row. If the names are right, pass {}",
         cited(table.text(twins.first)), cited(table.text(twins.second)), links.columns_flag());
}

/// What the other headings say against the two columns that the reader took for the ends.
class HeadingDoubts {
 public:
  HeadingDoubts(const LinkTable& links, const std::vector<bool>& is_cell)
      : links_(links), table_(links.table), is_cell_(is_cell) {}

  void raise() const {
    // Each doubt passes over all rows, so a very wide header must not multiply them.
    constexpr std::size_t kHeadingsDoubted = 64;
    std::vector<std::size_t> devices;
    for (std::size_t column = 0; column < std::min(links_.header.size(), kHeadingsDoubted); ++column) {
      if (column == links_.ends.source || column == links_.ends.target) continue;
      const std::string& heading = links_.header[column];
      if (names_next_hop(heading)) doubt_next_hop(column);
      if (names_hop_count(heading)) doubt_hop_count(column);
      if (names_second_target(heading)) doubt_second_target(column);
      if (is_among(heading, {"connected", "linked", "adjacent", "link", "edge", "inrange"})) doubt_all_pairs(column);
      if (names_device(heading)) devices.push_back(column);
    }
    if (devices.size() == 2) doubt_ports({devices[0], devices[1]});
  }

 private:
  [[noreturn]] void refuse_with(const std::string& cause, PossibleReading other) const {
    refuse_readings(cause, {std::move(other), {"each row is one link between the two ends", links_.columns_flag()}});
  }

  [[nodiscard]] std::string has(const TableRow& row, std::size_t column) const {
    return fmt::format("{}, has {} under {}", table_.cite(row), cited(table_.text(table_.at(row, column))),
                       cited(links_.header[column]));
  }

  /// A row that has a cell in `column` which is neither of its ends, or null.
  [[nodiscard]] const TableRow* row_with_third_cell(std::size_t column) const {
    const auto row = std::ranges::find_if(links_.rows, [&](const TableRow& one) {
      const Word word = table_.at(one, column);
      return is_cell_[word] && word != links_.source(one) && word != links_.target(one);
    });
    return row == links_.rows.end() ? nullptr : &*row;
  }

  void doubt_next_hop(std::size_t column) const {
    const TableRow* row = row_with_third_cell(column);
    if (row == nullptr) return;
    refuse_with(has(*row, column), {"the rows are routes, and the links lead to their next hops",
                                    fmt::format("--columns {},{}", links_.ends.source + 1, column + 1)});
  }

  void doubt_hop_count(std::size_t column) const {
    const auto row = std::ranges::find_if(
        links_.rows, [&](const TableRow& one) { return parse_integer(table_.text(table_.at(one, column))) > 1; });
    if (row == links_.rows.end()) return;
    refuse_with(has(*row, column),
                {"the rows are routes, and those of one hop are links", fmt::format("--where '{}<=1'", column + 1)});
  }

  /// `target2` or `backup_parent`
  [[nodiscard]] bool names_second_target(const std::string& heading) const {
    for (const std::size_t end : {links_.ends.source, links_.ends.target}) {
      if (end >= links_.header.size()) continue;
      const std::string own = simplified(links_.header[end]);
      if (own.empty() || simplified(heading).find(own) == std::string::npos) continue;
      if (is_among(replaced(simplified(heading), own, ""),
                   {"", "1", "2", "alt", "alternate", "backup", "second", "secondary"}))
        return true;
    }
    return false;
  }

  void doubt_second_target(std::size_t column) const {
    const TableRow* row = row_with_third_cell(column);
    if (row == nullptr) return;
    refuse_with(has(*row, column), {"that is a further link", "give each link a row of its own"});
  }

  /// A matrix written out pair by pair.
  void doubt_all_pairs(std::size_t column) const {
    const auto says_no = [&](const TableRow& row) {
      return links_.source(row) != links_.target(row) && means_no_link(table_.text(table_.at(row, column)));
    };
    const auto row = std::ranges::find_if(links_.rows, says_no);
    const auto cells = static_cast<std::size_t>(std::ranges::count(is_cell_, true));
    if (row == links_.rows.end() || cells < 3 || links_.rows.size() < cells * (cells - 1) / 2) return;
    std::set<Word> values;
    for (const TableRow& one : links_.rows) values.insert(table_.at(one, column));
    values.erase(kNoWord);
    if (values.size() != 2) return;  // `link` may number the rows
    refuse_with(has(*row, column),
                {"the rows are all pairs of cells, and such a pair has no link",
                 "--where " + cited(fmt::format("{}!={}", column + 1, table_.text(table_.at(*row, column))))});
  }

  /// An end that several devices share is a port, and as a cell it would merge them.
  void doubt_ports(EndColumns devices) const {
    const auto is_shared = [&](EndColumns owners) {
      std::vector<Word> owner_of(table_.word_count(), kNoWord);
      const auto differs = [&](Word end, Word owner) {
        if (owner_of[end] == kNoWord) owner_of[end] = owner;
        return owner != kNoWord && owner_of[end] != owner;
      };
      return std::ranges::any_of(links_.rows, [&](const TableRow& row) {
        return differs(links_.source(row), table_.at(row, owners.source)) ||
               differs(links_.target(row), table_.at(row, owners.target));
      });
    };
    if (!is_shared(devices) || !is_shared({devices.target, devices.source})) return;
    refuse_with(
        "the ends may be ports, since several devices share one",
        {fmt::format("links from {} to {}", cited(links_.header[devices.source]), cited(links_.header[devices.target])),
         fmt::format("--columns {},{}", devices.source + 1, devices.target + 1)});
  }

  const LinkTable& links_;
  const Table& table_;
  const std::vector<bool>& is_cell_;
};

}  // namespace

void doubt_headings(const LinkTable& links) {
  if (links.ends_chosen || links.header.size() < 3) return;
  const std::vector<bool> is_cell = links.ends_of(links.rows);
  HeadingDoubts(links, is_cell).raise();
}

void require_ends(const LinkTable& links, const TableRow& row) {
  const Table& table = links.table;
  if (links.source(row) == kNoWord || links.target(row) == kNoWord) {
    doubt_second_table(links);
    const char* other_cause = links.header.empty() && row.width == 1
                                  ? " A row of an adjacency list may have one; those need --graph-format adjacency"
                                  : (links.ends_chosen ? " --where leaves out rows of other kinds" : "");
    refuse("line {}: expected two cell names{}, but found {}; is the file cut off, or is this a title?{}", row.line,
           links.ends == EndColumns{}
               ? ""
               : fmt::format(" in columns {} and {}", links.ends.source + 1, links.ends.target + 1),
           cited(joined(table.texts(row), " ")), other_cause);
  }
  for (const Word end : {links.source(row), links.target(row)}) {
    if (is_spreadsheet_error(table.text(end)) || table.text(end).find('\n') != std::string::npos) {
      refuse("line {}: {} is not a cell's name", row.line, cited(table.text(end)));
    }
  }
}

void doubt_names(const Table& table, const std::vector<bool>& is_cell, const std::string& way_out) {
  std::unordered_map<std::string_view, Word> cores;
  for (Word word = 0; word < is_cell.size(); ++word) {
    if (!is_cell[word]) continue;
    const std::string& name = table.text(word);
    if (is_list_of_cells(table, is_cell, name)) {
      refuse("{} reads like a list of cells; give each a field of its own{}", cited(name), way_out);
    }
    if (has_stray_punctuation(name)) {
      refuse("{} has punctuation left on it; write only names, with one kind of separator{}", cited(name), way_out);
    }
    const std::string_view core = core_of_name(name);
    if (core.size() == name.size()) continue;
    const Word other = is_cell[table.find(core)] ? table.find(core) : cores.try_emplace(core, word).first->second;
    if (other == word) continue;
    refuse("{} and {} would be two cells; write a name the same way in every row{}{}", cited(table.text(other)),
           cited(name), name.ends_with(':') ? ". Rows like 'a: b c' need --graph-format adjacency" : "", way_out);
  }
}

void doubt_rows(const LinkTable& links) {
  doubt_second_table(links);
  doubt_short_rows(links);
  doubt_odd_ends(links);
  doubt_summary(links, links.rows.front());
  doubt_summary(links, links.rows.back());
  doubt_more_targets(links);
  const std::vector<bool> is_cell = links.ends_of(links.rows);
  links.table.require_true_comments(is_cell);
  if (!links.ends_chosen) {
    links.table.doubt_comments_as_cells(is_cell);
    doubt_padded_numbers(links, is_cell);
    doubt_names(links.table, is_cell, fmt::format(". If the names are right, pass {}", links.columns_flag()));
  }
}

}  // namespace mepcheck
