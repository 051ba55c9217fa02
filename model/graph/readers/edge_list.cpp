// One link a row. The layout finds the header and the ends, `--where` picks rows, and what is left must survive the
// doubts before it becomes a graph.
#include <algorithm>

#include "mepcheck/model/graph/readers/adjacency.hpp"
#include "mepcheck/model/graph/readers/link_sieve.hpp"
#include "mepcheck/model/graph/readers/link_table.hpp"
#include "mepcheck/model/graph/readers/matrix.hpp"
#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class EdgeListReader {
 public:
  EdgeListReader(const Table& table, const GraphSource& source)
      : table_(table),
        source_(source),
        links_(lay_out_links(table, source.options)),
        sieve_(source.options),
        cell_of_(table.word_count(), kNoCell) {}

  LoadedGraph read() {
    for (std::string& note : links_.notes) builder_.note(std::move(note));
    pick_rows();
    describe();
    sieve_.report(builder_);
    doubt();
    for (std::size_t index = 0; index < links_.rows.size(); ++index) {
      const CellId from = cell_for(links_.source(links_.rows[index]));
      const CellId to = cell_for(links_.target(links_.rows[index]));
      if (!too_weak_[index]) builder_.link_cells(from, to);
    }
    add_unlinked_cells();
    note_cells_left_out();
    builder_.note_lookalikes();
    return builder_.finish();
  }

 private:
  void pick_rows() {
    std::vector<TableRow> picked;
    std::vector<LinkAttribute> attributes;
    for (const TableRow& row : links_.rows) {
      attributes.clear();
      // The first row shows the sieve every heading.
      const std::size_t width = std::max<std::size_t>(row.width, &row == links_.rows.data() ? links_.header.size() : 0);
      for (std::size_t column = 0; column < width; ++column) {
        const std::string_view name = column < links_.header.size() ? std::string_view(links_.header[column]) : "";
        attributes.push_back({name, table_.text(table_.at(row, column))});
      }
      add_dictionary(table_.text(row.dictionary), attributes);
      const LinkSieve::Fate fate = judged(row, attributes);
      (fate == LinkSieve::Fate::kNotPicked ? left_out_ : picked).push_back(row);
      if (fate != LinkSieve::Fate::kNotPicked) too_weak_.push_back(fate == LinkSieve::Fate::kTooWeak);
    }
    links_.rows = std::move(picked);
  }

  LinkSieve::Fate judged(const TableRow& row, std::span<const LinkAttribute> attributes) {
    try {
      return sieve_.judge(attributes);
    } catch (const InputError& error) {
      refuse("line {}: {}", row.line, error.what());
    }
  }

  void describe() {
    for (const std::size_t column : {links_.ends.source, links_.ends.target}) {
      const bool named = column < links_.header.size() && !links_.header[column].empty();
      builder_.reading().columns.push_back(named ? links_.header[column] : std::to_string(column + 1));
    }
    if (links_.declared_cells) builder_.reading().details.emplace_back("below a line of counts");
  }

  void doubt() const {
    const auto wider =
        std::ranges::find_if(links_.rows, [&](const TableRow& row) { return row.width > links_.header.size(); });
    // R leaves its row names without a heading, and blanks split names too. Then the header is out of step.
    const bool trusted = links_.ends_chosen || (links_.ends_named && wider == links_.rows.end());
    if (!trusted && std::max(links_.ends.source, links_.ends.target) > 1 && table_.separator() == kBlanks) {
      refuse("{}, has more fields than the header; say where the ends are with --columns", table_.cite(*wider));
    }
    for (const TableRow& row : links_.rows) require_ends(links_, row);
    if (!trusted && std::max(links_.ends.source, links_.ends.target) == 1) {
      doubt_columns(links_, source_.ending == ".edges" || source_.ending == ".edgelist");
    } else if (!trusted && std::ranges::all_of(links_.rows,
                                               [&](const TableRow& row) { return row.width > links_.header.size(); })) {
      refuse("{}, has more fields than the header; say where the ends are with --columns", table_.cite(*wider));
    }
    doubt_rows(links_);
    // A row that a threshold cuts is no link, so it says nothing against the others.
    LinkTable kept{table_, {}, links_.header, links_.ends, links_.ends_named, links_.ends_chosen};
    for (std::size_t index = 0; index < links_.rows.size() && links_.header.size() > 2; ++index) {
      if (!too_weak_[index]) kept.rows.push_back(links_.rows[index]);
    }
    doubt_headings(kept);
  }

  CellId cell_for(Word word) {
    if (cell_of_[word] == kNoCell) {
      cell_of_[word] = builder_.add_cell(table_.text(word));
      ++cells_;
    }
    return cell_of_[word];
  }

  /// A count of cells may include some that no link names.
  void add_unlinked_cells() {
    if (!links_.declared_cells || sieve_.filters()) return;
    const std::size_t declared = *links_.declared_cells;
    if (declared > kMostCells) refuse("more than the limit of {} cells", kMostCells);
    for (std::size_t number = cell_of_[table_.find("0")] == kNoCell ? 1 : 0; cells_ < declared; ++number) {
      if (cell_of_[table_.find(std::to_string(number))] != kNoCell) continue;
      builder_.add_cell(std::to_string(number));
      ++cells_;
    }
  }

  void note_cells_left_out() {
    constexpr std::size_t kNamesShown = 6;
    const std::vector<bool> is_end = links_.ends_of(left_out_);
    std::vector<std::string> names;
    for (Word word = 0; word < is_end.size(); ++word) {
      if (!is_end[word] || cell_of_[word] != kNoCell || table_.kind(word) == WordKind::kMeasure) continue;
      names.push_back(printable(table_.text(word)));
    }
    if (names.empty()) return;
    builder_.note(fmt::format("--where left out every row that names {}", abridged(names, kNamesShown)));
  }

  const Table& table_;
  const GraphSource& source_;
  LinkTable links_;
  LinkSieve sieve_;
  std::vector<bool> too_weak_;  // for each picked row
  std::vector<TableRow> left_out_;
  std::vector<CellId> cell_of_;  // for each word
  std::size_t cells_ = 0;
  GraphBuilder builder_;
};

}  // namespace

LoadedGraph table_graph(const GraphSource& source) {
  Table table(source.text);
  if (source.options.columns.empty()) {
    if (source.options.first_row.empty() && is_labelled_matrix(table)) return graph_of_matrix(table, source.options);
    if (is_multiline_adjacency(table)) return multiline_adjacency_graph(table, source.options);
    table.drop_arrows();
  }
  table.split_rows_without_tabs();
  return EdgeListReader(table, source).read();
}

}  // namespace mepcheck
