// One link a line. Further columns are attributes, and a header row may name the two columns that matter.
#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kLatestHeader = 10;

struct EdgeRow {
  std::size_t line;
  std::string_view text;
};

struct EdgeLayout {
  char separator = kBlanks;
  std::size_t first_row = 0;
  std::size_t source = 0, target = 1;
};

std::vector<std::string> fields_of(const EdgeRow& row, char separator) {
  std::vector<std::string> fields;
  try {
    split_fields(row.text, separator, fields);
  } catch (const InputError& error) {
    refuse("line {}: {}", row.line, error.what());
  }
  return fields;
}

bool find_header(const std::vector<EdgeRow>& rows, EdgeLayout& layout) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kHeaders{{{"source", "target"},
                                                                                           {"source", "destination"},
                                                                                           {"source", "dest"},
                                                                                           {"src", "dst"},
                                                                                           {"src", "dest"},
                                                                                           {"from", "to"},
                                                                                           {"sourceid", "targetid"},
                                                                                           {"sourcenode", "targetnode"},
                                                                                           {"fromnode", "tonode"},
                                                                                           {"fromnodeid", "tonodeid"}}};
  for (std::size_t row = 0; row < std::min(rows.size(), kLatestHeader); ++row) {
    std::vector<std::string> names = fields_of(rows[row], layout.separator);
    for (std::string& name : names) name = simplified(name);
    for (const auto& [from, to] : kHeaders) {
      const auto source = static_cast<std::size_t>(std::ranges::find(names, from) - names.begin());
      const auto target = static_cast<std::size_t>(std::ranges::find(names, to) - names.begin());
      if (source == names.size() || target == names.size()) continue;
      layout = {layout.separator, row + 1, source, target};
      return true;
    }
  }
  return false;
}

/// Without a known header, the first row is still taken for one if it is words above numbers, or if it reads like
/// `node1,node2` and those names never return.
bool starts_with_title(const std::vector<EdgeRow>& rows, char separator) {
  const std::vector<std::string> first = fields_of(rows[0], separator);
  const auto numeric = [](const std::vector<std::string>& row) {
    return row.size() >= 2 && parse_integer(row[0]) && parse_integer(row[1]);
  };
  if (rows.size() < 2 || first.empty() || parse_integer(first[0]) || (first.size() > 1 && parse_integer(first[1]))) {
    return false;
  }
  bool all_numeric = true;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const std::vector<std::string> fields = fields_of(rows[row], separator);
    if (std::ranges::find_first_of(fields, first) != fields.end()) return false;
    all_numeric = all_numeric && numeric(fields);
  }
  const std::string names = simplified(joined(first, "").substr(0, 12));
  return all_numeric || first.size() == 1 || names.starts_with("node1node2") || names.starts_with("cell1cell2");
}

using Table = std::vector<std::vector<std::string>>;

/// A square of zeros and ones, perhaps with a row and a column of labels.
bool is_matrix(const Table& table) {
  const auto square = [](std::span<const std::vector<std::string>> rows) {
    return rows.size() >= 3 && std::ranges::all_of(rows, [&](const auto& row) {
             return row.size() - rows.size() <= 1 &&
                    std::all_of(row.end() - std::ssize(rows), row.end(),
                                [](const auto& field) { return field == "0" || field == "1"; });
           });
  };
  return square(table) || square(std::span(table).subspan(1));
}

/// Each row starts with another cell and goes on with cells alone, and the rows are ragged or list each link twice.
bool is_adjacency_list(const Table& table) {
  std::set<std::string> cells;
  std::map<std::string, std::set<std::string>> lists;
  for (const auto& row : table) {
    const std::set<std::string> fields(row.begin(), row.end());
    if (row.size() < 2 || fields.size() < row.size() || !lists.emplace(row[0], fields).second) return false;
    cells.insert({row[0], row[1]});
  }
  bool ragged = false;
  bool mutual = true;
  bool named = true;
  for (const auto& row : table) {
    ragged = ragged || row.size() != table[0].size();
    for (const std::string& field : std::span(row).subspan(2)) {
      named = named && cells.contains(field);
      mutual = mutual && lists.contains(field) && lists.at(field).contains(row[0]);
    }
  }
  return named && (ragged || mutual);
}

/// Only two columns count, so these would be read as a graph with links missing.
void refuse_other_tables(const std::vector<EdgeRow>& rows, char separator) {
  Table table;
  std::set<std::string> firsts;
  for (const EdgeRow& row : rows) {
    const std::vector<std::string>& fields = table.emplace_back(fields_of(row, separator));
    // A list of links soon starts two rows alike, and has too many rows for a matrix.
    if (fields.empty() || (!firsts.insert(fields[0]).second && fields.size() + 1 < rows.size())) return;
  }
  if (std::ranges::none_of(table, [](const auto& row) { return row.size() > 2; })) return;
  if (!is_matrix(table) && !is_adjacency_list(table)) return;
  refuse(
      "this looks like an adjacency {}. Write one link a line, or if it has that, head the two columns 'source' and "
      "'target'",
      is_matrix(table) ? "matrix" : "list");
}

}  // namespace

LoadedGraph read_edge_list(std::string_view text) {
  std::vector<EdgeRow> rows;
  std::vector<std::string_view> sample;
  for (std::size_t start = 0, line = 1; start < text.size(); ++line) {
    const std::size_t first_line = line;
    std::string_view row = text.substr(start, text.find('\n', start) - start);
    for (; line < first_line + kMostLinesInRow && start + row.size() < text.size() && ends_within_quotes(row); ++line)
      row = text.substr(start, text.find('\n', start + row.size() + 1) - start);
    start += row.size() + 1;
    if (is_filler(row)) continue;
    rows.push_back({first_line, row});
    if (sample.size() < 100) sample.push_back(row);
  }
  if (rows.empty()) refuse("the file lists no links");

  GraphBuilder builder;
  EdgeLayout layout{detect_separator(sample)};
  if (find_header(rows, layout)) {
    if (layout.first_row > 1)
      builder.note(fmt::format("skipped the text above line {}", rows[layout.first_row - 1].line));
  } else {
    refuse_other_tables(rows, layout.separator);
    layout.first_row = starts_with_title(rows, layout.separator) ? 1 : 0;
    if (layout.first_row == 1)
      builder.note(fmt::format("read line {}, {}, as a header", rows[0].line, cited(rows[0].text)));
  }
  for (std::size_t row = layout.first_row; row < rows.size(); ++row) {
    if (layout.first_row > 0 && rows[row].text == rows[layout.first_row - 1].text) continue;  // joined files
    std::vector<std::string> fields = fields_of(rows[row], layout.separator);
    if (fields.size() < 2 && layout.separator == '\t') fields = fields_of(rows[row], kBlanks);
    if (fields.size() > 2 && (fields[1] == "--" || fields[1] == "->" || fields[1] == "-" || fields[1] == "<->")) {
      fields.erase(fields.begin() + 1);
    }
    if (fields.size() <= std::max(layout.source, layout.target) || fields[layout.source].empty() ||
        fields[layout.target].empty()) {
      refuse("line {}: expected two cell names, but found {}; is the file cut off, or is this a title?", rows[row].line,
             cited(rows[row].text));
    }
    for (const std::size_t column : {layout.source, layout.target}) {
      if (is_spreadsheet_error(fields[column]) || fields[column].find('\n') != std::string::npos)
        refuse("line {}: {} is not a cell's name", rows[row].line, cited(fields[column]));
    }
    builder.link_implicitly(fields[layout.source], fields[layout.target]);
  }
  builder.note_lookalikes();
  LoadedGraph loaded = builder.finish();
  const Graph& graph = loaded.graph;
  if (layout.first_row == 0 && graph.size() > 2 && graph.degree(0) == 1 && graph.degree(1) == 1 && graph.linked(0, 1)) {
    loaded.notes.push_back(
        fmt::format("line {}, {}, was read as a link; if it is a header, name its two columns source and target",
                    rows[0].line, cited(rows[0].text)));
  }
  return loaded;
}

}  // namespace mepcheck
