// Even in the right columns, a row may hold something that is no cell: a value that slid left where an end is missing,
// the title of a second table, a total, or a name with punctuation left on it. Each would make another graph.
#include <algorithm>
#include <array>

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

/// Measurements and placeholders that turn up among the names at one end only: `-1` for no parent, or a noise floor.
void doubt_odd_ends(const LinkTable& links) {
  const Table& table = links.table;
  const auto is_odd = [&](Word word) {
    return table.kind(word) == WordKind::kMeasure || is_placeholder(table.text(word));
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

}  // namespace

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
    doubt_names(links.table, is_cell, fmt::format(". If the names are right, pass {}", links.columns_flag()));
  }
}

}  // namespace mepcheck
