// What stands above the links of a table. Both mistakes make another graph: a header that is read as a link adds
// cells, and a link that is read as a header is lost. So a row is passed over only on evidence: it has the names that
// headers have, or words above columns of numbers, or it counts exactly what follows.
#include <algorithm>
#include <numeric>

#include "mepcheck/model/graph/readers/link_table.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class LinkLayout {
 public:
  LinkLayout(const Table& table, const GraphOptions& options)
      : table_(table), options_(options), rest_(table.rows()), links_{table} {}

  LinkTable find() {
    if (!options_.columns.empty() && options_.columns.size() != 2) {
      refuse("--columns: give the two columns of a link's ends, as in 2,3 or src,dst; positions need --range");
    }
    const FirstRow said = first_row_option(options_);
    if (said == FirstRow::kHeader) {
      take_header(0);
    } else if (said == FirstRow::kCounts) {
      choose_ends();
      take_counts(true);
    } else if (said == FirstRow::kData || !find_named_header()) {
      use_commented_header();
      if (said == FirstRow::kUnsaid) judge_first_rows();
    }
    for (const TableRow& row : rest_) {
      if (!repeats_header(row)) links_.rows.push_back(row);
    }
    if (links_.rows.empty()) refuse("the file lists no links");
    return std::move(links_);
  }

 private:
  /// Files that were joined have their header again.
  [[nodiscard]] bool repeats_header(const TableRow& row) const {
    return header_row_ != nullptr && std::ranges::equal(table_.fields(row), table_.fields(*header_row_));
  }

  void choose_ends() {
    if (!options_.columns.empty()) {
      links_.ends = {chosen_column(options_.columns[0], links_.header),
                     chosen_column(options_.columns[1], links_.header)};
      if (links_.ends.source == links_.ends.target) refuse("--columns: give two different columns");
      links_.ends_chosen = true;
      return;
    }
    const std::vector<EndColumns> pairs = named_ends(links_.header);
    if (pairs.size() > 1) {
      std::vector<PossibleReading> readings;
      readings.reserve(pairs.size());
      for (const auto& [source, target] : pairs) {
        readings.push_back(
            {fmt::format("links from {} to {}", cited(links_.header[source]), cited(links_.header[target])),
             fmt::format("--columns {},{}", source + 1, target + 1)});
      }
      refuse_readings("the header names the ends of a link more than once", readings);
    }
    links_.ends_named = !pairs.empty();
    if (links_.ends_named) links_.ends = pairs[0];
  }

  void take_header(std::size_t index) {
    header_row_ = &rest_[index];
    links_.header = table_.texts(*header_row_);
    if (index > 0) links_.notes.push_back(fmt::format("skipped the text above line {}", header_row_->line));
    rest_ = rest_.subspan(index + 1);
    choose_ends();
  }

  void use_commented_header() {
    const std::vector<std::string>& names = table_.commented_header();
    if (has_chosen_names(options_.columns, names) || !named_ends(names).empty() || !named_coordinates(names).empty()) {
      links_.header = names;
    }
    // A wrong name is best answered with the names that the first row has.
    if (links_.header.empty()) {
      for (const std::string& column : options_.columns) chosen_column(column, table_.texts(rest_[0]));
    }
    choose_ends();
  }

  /// Whether a word that `row` has at `ends` is also an end of another row.
  [[nodiscard]] bool recurs(const TableRow& row, EndColumns ends) const {
    const auto is_end_of_row = [&](Word word) {
      return word != kNoWord && (word == table_.at(row, ends.source) || word == table_.at(row, ends.target));
    };
    return std::ranges::any_of(rest_, [&](const TableRow& other) {
      return (is_end_of_row(table_.at(other, ends.source)) || is_end_of_row(table_.at(other, ends.target))) &&
             !std::ranges::equal(table_.fields(other), table_.fields(row));
    });
  }

  /// Whether `name` has a telling pattern, which an end of another row shares, as `node1` and `node7` do.
  [[nodiscard]] bool is_like_other_ends(Word name, EndColumns ends) const {
    const std::string pattern = name_pattern(table_.text(name));
    return pattern != "word" && std::ranges::any_of(rest_, [&](const TableRow& other) {
             const Word source = table_.at(other, ends.source);
             const Word target = table_.at(other, ends.target);
             return source != name && target != name &&
                    (name_pattern(table_.text(source)) == pattern || name_pattern(table_.text(target)) == pattern);
           });
  }

  [[noreturn]] void refuse_header_or_link(const TableRow& row, const char* cause) const {
    refuse_readings(
        fmt::format("{}, {}", table_.cite(row), cause),
        {{"it is a header", &row == table_.rows().data() ? "--first-row header"
                                                         : "remove the lines above it, and pass --first-row header"},
         {"it is a link", "--first-row data"}});
  }

  bool find_named_header() {
    for (std::size_t index = 0; index < std::min(rest_.size(), kLatestHeader); ++index) {
      const TableRow& row = rest_[index];
      const std::vector<std::string> names = table_.texts(row);
      if (has_chosen_names(options_.columns, names)) {
        take_header(index);
        return true;
      }
      const std::vector<EndColumns> pairs = named_ends(names);
      if (pairs.empty()) continue;
      // Cells may be called node1 and node2, or even source and target.
      const bool usual = usual_ends(names).has_value();
      if (recurs(row, pairs[0])) {
        if (usual && index == 0) refuse_header_or_link(row, "reads like a header, but has the name of a cell");
        continue;
      }
      if (!usual && is_like_other_ends(table_.at(row, pairs[0].source), pairs[0])) continue;
      const TableRows above = rest_.first(index);
      take_header(index);
      require_no_link_among(above);
      return true;
    }
    return false;
  }

  void require_no_link_among(TableRows titles) const {
    const std::vector<bool> is_cell = links_.ends_of(rest_);
    for (const TableRow& title : titles) {
      if (title.width != links_.header.size() || (!is_cell[links_.source(title)] && !is_cell[links_.target(title)]))
        continue;
      refuse("{}, reads like a link, but is above the header; move it down, or remove it", table_.cite(title));
    }
  }

  [[nodiscard]] bool is_all_whole(const TableRow& row) const {
    return row.dictionary == kNoWord && std::ranges::all_of(table_.fields(row), [&](Word word) {
             return table_.kind(word) == WordKind::kWhole && parse_integer(table_.text(word));
           });
  }

  /// The numbers of a line `CELLS LINKS`, or of two lines with one each. Returns how many rows they take.
  std::size_t leading_numbers(std::vector<std::size_t>& numbers) const {
    constexpr std::size_t kMostCounts = 3;  // ROWS COLUMNS ENTRIES
    if (rest_.size() < 2 || rest_[0].width > kMostCounts || !is_all_whole(rest_[0])) return 0;
    const std::size_t rows = rest_[0].width == 1 && rest_[1].width == 1 && is_all_whole(rest_[1]) ? 2 : 1;
    for (const TableRow& row : rest_.first(rows)) {
      for (const std::string& text : table_.texts(row)) numbers.push_back(parse_integer(text).value_or(0));
    }
    return numbers.empty() ? 0 : rows;
  }

  /// Whether `numbers` could count `below`, even in a file that was cut off or that lists cells as well.
  [[nodiscard]] bool could_be_counts(const std::vector<std::size_t>& numbers, TableRows below) const {
    std::size_t cells = 0;
    std::size_t highest = 0;
    const std::vector<bool> is_cell = links_.ends_of(below);
    for (Word word = 0; word < is_cell.size(); ++word) {
      if (!is_cell[word]) continue;
      ++cells;
      highest = std::max<std::size_t>(highest, std::max<std::int64_t>(parse_integer(table_.text(word)).value_or(0), 0));
    }
    const bool names_cell = is_cell[links_.source(rest_[0])] || is_cell[links_.target(rest_[0])];
    const bool lists_both_ways = std::ranges::any_of(below, [&](const TableRow& row) {
      return links_.source(row) == links_.target(below[0]) && links_.target(row) == links_.source(below[0]);
    });
    const auto count = [&](std::size_t n, std::size_t m) {
      const bool covers_cells = n >= cells && (n >= highest || (n == cells && !names_cell));
      const bool fits_rows = m == below.size() || (2 * m == below.size() && lists_both_ways);
      const bool is_no_cell = m > highest + 1 && n >= highest;
      return (covers_cells && (fits_rows || is_no_cell)) ||
             (n + m == below.size() && (is_no_cell || below[0].width != below.back().width));
    };
    // The numbers of a very short list fit by chance, and few files count the links first.
    constexpr std::size_t kFewestRowsCountedFirst = 4;
    if (below.size() > 1 && count(numbers[0], numbers[1])) return true;
    if (below.size() >= kFewestRowsCountedFirst && count(numbers[1], numbers[0])) return true;
    // METIS counts its rows, which list the neighbours of one cell each.
    const auto add_width = [](std::size_t sum, const TableRow& row) { return sum + row.width; };
    if (below.size() > 2 && numbers[0] == below.size() &&
        2 * numbers[1] == std::accumulate(below.begin(), below.end(), 0UL, add_width))
      return true;
    return numbers.size() == 3 && numbers[0] == numbers[1] && count(numbers[0], numbers[2]);
  }

  void take_counts(bool said) {
    std::vector<std::size_t> numbers;
    const std::size_t rows = leading_numbers(numbers);
    if (rows == 0 && said) refuse("--first-row: {}, does not count cells and links", table_.cite(rest_[0]));
    if (rows == 0) return;
    const TableRows below = rest_.subspan(rows);
    const bool is_no_link = rest_[0].width <= std::max(links_.ends.source, links_.ends.target);
    if (!said && !is_no_link && !could_be_counts(numbers, below)) return;
    const auto cells = static_cast<std::size_t>(std::ranges::count(links_.ends_of(below), true));
    const bool links_agree =
        numbers.size() == 1 || numbers.back() == below.size() || 2 * numbers.back() == below.size();
    if (!said && !(is_no_link && numbers[0] == cells && links_agree)) {
      refuse_readings(fmt::format("{}, may count the cells and links, above {} that name {}", table_.cite(rest_[0]),
                                  counted(below.size(), "row"), counted(cells, "cell")),
                      {{"it counts the cells, and then the links", "--first-row counts"},
                       is_no_link ? PossibleReading{"it says something else", "--first-row header"}
                                  : PossibleReading{"it is a link", "--first-row data"}});
    }
    if (!links_agree || numbers[0] < cells) {
      refuse(
          "--first-row: {}, does not count the {} and {} below it; if the file is not cut off, pass --first-row header",
          table_.cite(rest_[0]), counted(cells, "cell"), counted(below.size(), "link"));
    }
    links_.declared_cells = numbers[0];
    rest_ = below;
  }

  /// Whether every other row has a number in `column`, where the first has none.
  [[nodiscard]] bool heads_numbers(std::size_t column) const {
    const Word top = table_.at(rest_[0], column);
    return !table_.is_number(top) && !is_placeholder(table_.text(top)) &&
           std::ranges::all_of(rest_.subspan(1), [&](const TableRow& row) {
             return table_.is_number(table_.at(row, column)) ||
                    std::ranges::equal(table_.fields(row), table_.fields(rest_[0]));
           });
  }

  void skip_title() {
    const TableRow& row = rest_[0];
    if (rest_.size() < 2 || row.width != 1 || row.dictionary != kNoWord) return;
    const Word title = table_.at(row, 0);
    if (table_.is_number(title) || recurs(row, {}) || is_like_other_ends(title, {})) return;
    links_.notes.push_back(fmt::format("read {}, as a header", table_.cite(row)));
    rest_ = rest_.subspan(1);
  }

  void judge_first_rows() {
    skip_title();
    take_counts(false);
    if (links_.declared_cells || rest_.size() < 2) return;
    const TableRow& row = rest_[0];
    const Word source = links_.source(row);
    const Word target = links_.target(row);
    if (row.dictionary != kNoWord || target == kNoWord) return;
    bool above_numbers = false;
    for (std::size_t column = 0; column < row.width; ++column) above_numbers = above_numbers || heads_numbers(column);
    const bool has_corner = table_.at(row, 0) == kNoWord && table_.at(rest_[1], 0) != kNoWord;  // as pandas writes
    const bool all_words = !table_.is_number(source) && !table_.is_number(target);
    const bool returns = recurs(row, links_.ends);
    if (has_corner || (above_numbers && all_words && !returns)) {
      links_.notes.push_back(fmt::format("read {}, as a header", table_.cite(row)));
      take_header(0);
      if (rest_.size() > 1 && rest_[0].width != rest_[1].width) take_counts(false);
    } else if (returns) {
      if (above_numbers && all_words && rest_.size() > 2)
        refuse_header_or_link(row, "has a word above numbers, but names a cell");
    } else {
      judge_lone_link(row);
    }
  }

  /// The first row's names never return, so as a link it would be apart from all others.
  void judge_lone_link(const TableRow& row) {
    const Word source = links_.source(row);
    const Word target = links_.target(row);
    const bool usual_letters = is_among(table_.text(source) + table_.text(target), {"uv", "xy", "ij", "st"});
    const bool like_others = is_like_other_ends(source, links_.ends) && is_like_other_ends(target, links_.ends);
    if (rest_.size() > 2 && (usual_letters || !like_others)) {
      // Or the true fault may lie in the columns, of which the rows below tell more.
      if (!links_.ends_chosen) doubt_columns({table_, {rest_.begin() + 1, rest_.end()}}, false);
      refuse_header_or_link(row, "has names that no other row has");
    }
    if (table_.is_number(source) && table_.is_number(target)) return;
    links_.notes.push_back(
        fmt::format("{}, was read as a link; if it is a header, pass --first-row header", table_.cite(row)));
  }

  const Table& table_;
  const GraphOptions& options_;
  TableRows rest_;  // what has not been passed over
  const TableRow* header_row_ = nullptr;
  LinkTable links_;
};

}  // namespace

FirstRow first_row_option(const GraphOptions& options) {
  const std::string said = lower_case(trimmed(options.first_row));
  if (said.empty()) return FirstRow::kUnsaid;
  if (said == "header") return FirstRow::kHeader;
  if (said == "counts") return FirstRow::kCounts;
  if (said == "data") return FirstRow::kData;
  refuse("--first-row: unknown value {}{}", cited(said), suggestion(said, {"header", "counts", "data"}));
}

std::size_t chosen_column(const std::string& column, const std::vector<std::string>& header) {
  // pandas heads its columns 0, 1 and 2, and the numbers that our errors advise must not meet those.
  return located("--columns",
                 [&] { return parse_integer(column) ? find_column(column, {}) : find_column(column, header); });
}

bool has_chosen_names(const std::vector<std::string>& columns, const std::vector<std::string>& names) {
  bool any = false;
  for (const std::string& column : columns) {
    if (parse_integer(column)) continue;
    const std::string plain = simplified(column);
    any = std::ranges::any_of(names, [&](const std::string& name) {
      return name == column || (!plain.empty() && simplified(name) == plain);
    });
    if (!any) return false;
  }
  return any;
}

std::vector<bool> LinkTable::ends_of(TableRows some) const {
  std::vector<bool> is_end(table.word_count());
  for (const TableRow& row : some) is_end[source(row)] = is_end[target(row)] = true;
  is_end[kNoWord] = false;
  return is_end;
}

std::string LinkTable::columns_flag() const { return fmt::format("--columns {},{}", ends.source + 1, ends.target + 1); }

LinkTable lay_out_links(const Table& table, const GraphOptions& options) { return LinkLayout(table, options).find(); }

}  // namespace mepcheck
