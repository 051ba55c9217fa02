// Whether the first two columns of a table are its links, where no header says so.
//
// The two ends of links are drawn from one set of names. So their columns share words, seldom agree within a row, and
// join the cells into one piece. A keyword, a relation, a running number or a coordinate beside one end does some of
// this at best. Each doubt below asks whether another reading explains the table as well as the first two columns do.
// None of them ever picks that reading: a doubt only refuses, so a needless one costs the user a flag, not a verdict.
#include <algorithm>
#include <array>
#include <numeric>
#include <set>

#include "mepcheck/model/graph/readers/link_table.hpp"
#include "mepcheck/model/graph/readers/matrix.hpp"
#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// Other pairs of ends are looked for among so many columns, each of which has a bit in a byte.
constexpr std::size_t kColumnsCompared = 8;

constexpr std::size_t kFirstTwoColumns = 0b11;

/// Numbers that spread this many times wider than others are less likely to be those of cells.
constexpr double kWidestNumbering = 2;

struct ColumnFacts {
  std::size_t filled = 0;
  std::size_t distinct = 0;
  WordKind kind = WordKind::kEmpty;  ///< of most of its fields
};

/// The graph that two columns would make.
struct PairFacts {
  std::size_t rows = 0;
  std::size_t loops = 0;
  std::size_t repeats = 0;
  std::size_t pieces = 0;

  [[nodiscard]] bool is_tidy() const { return loops == 0 && repeats == 0 && pieces == 1; }
};

class ColumnDoubts {
 public:
  ColumnDoubts(const LinkTable& links, bool named_as_edges)
      : links_(links),
        table_(links.table),
        rows_(links.rows),
        named_as_edges_(named_as_edges),
        columns_of_(table_.word_count()) {
    const auto [narrowest, widest] = std::ranges::minmax(rows_, {}, &TableRow::width);
    width_ = widest.width;
    ragged_ = narrowest.width != width_;
    for (std::size_t column = 0; column < std::clamp<std::size_t>(width_, 2, kColumnsCompared); ++column) {
      columns_.push_back(survey(column));
    }
    for (const std::uint8_t set : columns_of_) ++words_in_[set];
    first_ = pair_facts(0, 1);
    keyed_ = columns_[0].distinct == rows_.size();
  }

  void raise() {
    doubt_matrix();
    doubt_list_of_cells();
    doubt_adjacency_list();
    // Where names have more or fewer words, no pair of columns is right.
    if (ragged_) doubt_blanks_in_names();
    doubt_other_columns();
    if (!ragged_) doubt_blanks_in_names();
    doubt_all_pairs();
    doubt_two_sections();
    if (readings_.empty()) return;
    readings_.push_back(pair_reading(0, 1));
    refuse_readings(cause_, readings_);
  }

 private:
  ColumnFacts survey(std::size_t column) {
    ColumnFacts facts;
    std::array<std::size_t, 4> kinds{};
    for (const TableRow& row : rows_) {
      const Word word = table_.at(row, column);
      if (word == kNoWord) continue;
      ++facts.filled;
      ++kinds[static_cast<std::size_t>(table_.kind(word))];
      if (!is_in(word, column)) ++facts.distinct;
      columns_of_[word] |= 1U << column;
    }
    facts.kind = static_cast<WordKind>(std::ranges::max_element(kinds) - kinds.begin());
    return facts;
  }

  [[nodiscard]] bool is_in(Word word, std::size_t column) const { return (columns_of_[word] >> column & 1U) != 0; }
  [[nodiscard]] bool is_end(Word word) const { return is_in(word, 0) || is_in(word, 1); }

  /// The share of two columns' words that both have.
  [[nodiscard]] double overlap(std::size_t a, std::size_t b) const {
    const std::size_t both = 1U << a | 1U << b;
    std::size_t shared = 0;
    for (std::size_t set = 0; set < words_in_.size(); ++set) shared += (set & both) == both ? words_in_[set] : 0;
    return shared == 0 ? 0
                       : static_cast<double>(shared) /
                             static_cast<double>(columns_[a].distinct + columns_[b].distinct - shared);
  }

  [[nodiscard]] PairFacts pair_facts(std::size_t a, std::size_t b) const {
    std::vector<Word> leader(table_.word_count(), kNoWord);
    PairFacts facts;
    const auto root_of = [&](Word word) {
      if (leader[word] == kNoWord) {
        leader[word] = word;
        ++facts.pieces;
      }
      while (leader[word] != word) word = leader[word] = leader[leader[word]];
      return word;
    };
    std::vector<std::pair<Word, Word>> pairs;
    for (const TableRow& row : rows_) {
      const Word from = table_.at(row, a);
      const Word to = table_.at(row, b);
      if (from == kNoWord || to == kNoWord) continue;
      pairs.emplace_back(from, to);
      if (from == to) ++facts.loops;
      const Word one = root_of(from);
      const Word other = root_of(to);
      if (one != other) --facts.pieces;
      leader[other] = one;
    }
    facts.rows = pairs.size();
    std::sort(pairs.begin(), pairs.end());
    facts.repeats = static_cast<std::size_t>(pairs.end() - std::unique(pairs.begin(), pairs.end()));
    return facts;
  }

  /// How many times longer the run from the least to the greatest number in these columns is than their count.
  [[nodiscard]] double spread(std::size_t column_bits) const {
    std::vector<double> numbers;
    for (Word word = 0; word < columns_of_.size(); ++word) {
      if ((columns_of_[word] & column_bits) == 0) continue;
      numbers.push_back(static_cast<double>(parse_integer(table_.text(word)).value_or(0)));
    }
    if (numbers.empty()) return 0;
    const auto [least, greatest] = std::ranges::minmax(numbers);
    return (greatest - least + 1) / static_cast<double>(numbers.size());
  }

  /// The first two columns look as links do.
  [[nodiscard]] bool is_sound() const { return first_.loops == 0 && first_.pieces == 1 && overlap(0, 1) > 0; }
  [[nodiscard]] bool kinds_differ() const { return columns_[0].kind != columns_[1].kind; }
  [[nodiscard]] bool is_numeric(std::size_t column) const {
    return columns_[column].kind == WordKind::kWhole || columns_[column].kind == WordKind::kMeasure;
  }
  [[nodiscard]] bool header_says(std::size_t column, std::initializer_list<std::string_view> words) const {
    return column < links_.header.size() && is_among(links_.header[column], words);
  }

  [[nodiscard]] PossibleReading pair_reading(std::size_t a, std::size_t b) const {
    const auto row = std::ranges::find_if(rows_, [&](const TableRow& one) { return one.width > b; });
    const auto word = [&](std::size_t column) {
      return cited(row == rows_.end() ? "" : table_.text(table_.at(*row, column)));
    };
    return {fmt::format("links between columns {} and {}, such as {} to {}", a + 1, b + 1, word(a), word(b)),
            fmt::format("--columns {},{}", a + 1, b + 1)};
  }

  void offer(const std::string& cause, PossibleReading reading) {
    if (cause_.empty()) cause_ = cause;
    readings_.push_back(std::move(reading));
  }

  [[nodiscard]] std::size_t cell_count() const {
    return static_cast<std::size_t>(
        std::ranges::count_if(columns_of_, [](std::uint8_t set) { return (set & kFirstTwoColumns) != 0; }));
  }

  [[nodiscard]] bool is_mostly_zeros() const {
    std::size_t zeros = 0;
    for (const TableRow& row : rows_) {
      for (const Word word : table_.fields(row)) zeros += means_no_link(table_.text(word)) ? 1 : 0;
    }
    return 3 * zeros >= rows_.size() * width_;
  }

  void doubt_matrix() {
    const bool mostly_loops =
        width_ > 2 && 2 * first_.loops + first_.repeats > rows_.size() && 4 * first_.loops > rows_.size();
    // A matrix that lost some rows is no square, but its first two columns still make next to no graph.
    const bool too_few_cells =
        width_ > 3 && cell_count() < width_ && first_.loops + first_.repeats > 0 && is_mostly_zeros();
    if (could_be_matrix(table_, rows_) || ((mostly_loops || too_few_cells) && is_numeric(0) && is_numeric(2))) {
      offer("this looks like an adjacency matrix", {"a row and a column for each cell", "--graph-format matrix"});
    }
  }

  /// Positions, or other facts with one row for each cell.
  void doubt_list_of_cells() {
    const PossibleReading positions{"positions, with links between the cells within R of each other", "--range R"};
    const bool has_measures = columns_[0].kind == WordKind::kMeasure || columns_[1].kind == WordKind::kMeasure;
    const bool has_two_numbers = keyed_ && rows_.size() > 2 && width_ > 2 && is_numeric(1) && is_numeric(2);
    // Links with fractions for weights may be in pieces too, but their whole numbers still meet.
    const bool is_no_graph = has_two_numbers && (first_.pieces > 1 || first_.loops > 0) &&
                             (columns_[1].kind == columns_[2].kind || overlap(0, 1) == 0);
    if (!named_coordinates(links_.header).empty() && (width_ > 2 || first_.pieces > 1)) {
      offer("the header names coordinates", positions);
    } else if (has_measures && (first_.pieces > 1 || (width_ > 2 && overlap(0, 1) == 0))) {
      offer("the first two columns hold measurements rather than names", positions);
    } else if (has_two_numbers && !named_as_edges_ && (is_no_graph || kinds_differ() || is_grid())) {
      offer("each row has a name of its own and then numbers, as positions have", positions);
    } else if (keyed_ && overlap(0, 1) == 0 &&
               (header_says(1, {"label", "name", "type", "group", "role"}) || (kinds_differ() && first_.pieces > 2))) {
      offer("each row has a name of its own and then a fact about it",
            {"a list of cells", "give the file that has their links"});
    }
  }

  /// Whole coordinates come from one small set, where a path's second column has each cell once.
  [[nodiscard]] bool is_grid() const {
    return overlap(1, 2) > 0 && columns_[1].distinct < rows_.size() && pair_facts(1, 2).repeats == 0;
  }

  /// Each row starts with another cell, and goes on with names like those of the cells.
  void doubt_adjacency_list() {
    const PossibleReading adjacency{"a cell and then its neighbours, in each row", "--graph-format adjacency"};
    if (header_says(1, {"neighbors", "neighbours", "targets", "peers", "adjacent", "adjacency", "links", "children"})) {
      offer("the header names lists of cells", adjacency);
      return;
    }
    if (!keyed_ || width_ < 3 || columns_[1].kind == WordKind::kMeasure) return;
    std::set<std::string> patterns;
    for (Word word = 0; word < columns_of_.size(); ++word) {
      if (is_end(word)) patterns.insert(name_pattern(table_.text(word)));
    }
    std::size_t later = 0;
    std::size_t like_cells = 0;
    std::size_t cells = 0;
    std::vector<const TableRow*> last_in(table_.word_count());
    bool recurring = false;
    for (const TableRow& row : rows_) {
      if (row.dictionary != kNoWord) return;
      for (std::size_t column = 0; column < row.width; ++column) {
        const Word word = table_.at(row, column);
        if (word == kNoWord) continue;
        if (last_in[word] == &row || (table_.kind(word) == WordKind::kMeasure && !is_end(word))) return;
        if (column >= 2) {
          ++later;
          cells += is_end(word) ? 1 : 0;
          like_cells += patterns.contains(name_pattern(table_.text(word))) ? 1 : 0;
          recurring = recurring || last_in[word] != nullptr;
        }
        last_in[word] = &row;
      }
    }
    bool plausible = ragged_ && like_cells > 0;
    if (!ragged_ && like_cells == later) {
      // Rows of one length are as likely links with weights or remarks, unless the later names complete the graph.
      const bool numbered = columns_[0].kind == WordKind::kWhole;
      const bool completes = numbered ? spread(~0U) == 1 && (!named_as_edges_ || width_ > 3)
                                      : cells > 0 || !recurring || !patterns.contains("word") || width_ > 4;
      plausible = completes || first_.pieces > 1 || (cells == later && is_mutual());
    }
    if (plausible) offer("this looks like an adjacency list", adjacency);
  }

  [[nodiscard]] bool is_mutual() const {
    std::set<std::pair<Word, Word>> listed;
    for (const TableRow& row : rows_) {
      for (const Word word : table_.fields(row).subspan(1)) listed.emplace(table_.at(row, 0), word);
    }
    return std::ranges::all_of(listed, [&](const auto& pair) { return listed.contains({pair.second, pair.first}); });
  }

  /// Offers the rival pair of columns that share the most words.
  void doubt_other_columns() {
    std::optional<EndColumns> best;
    for (std::size_t b = 2; b < columns_.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        const bool is_better = !best || overlap(a, b) > overlap(best->source, best->target);
        if (is_better && is_rival(a, b)) best = {a, b};
      }
    }
    if (best) offer("other columns may hold the ends of the links", pair_reading(best->source, best->target));
  }

  [[nodiscard]] bool is_rival(std::size_t a, std::size_t b) const {
    const WordKind kind = columns_[a].kind;
    if (kind != columns_[b].kind || (kind != WordKind::kWhole && kind != WordKind::kText)) return false;
    const bool counts_rows =
        header_says(0, {"", "id", "index", "no", "row", "link", "edge", "linkid", "edgeid", "time", "timestamp"});
    if (counts_rows && a == 1 && b == 2) return true;
    if (has_ports(a, b)) return true;
    if (kind == WordKind::kWhole && b == 2 && first_.repeats > 0 && is_numbered_as_closely(a, b) &&
        pair_facts(a, b).is_tidy())
      return true;
    // Attributes share words too, as two ports or two link qualities do. Against a tidy graph they must make one.
    if (a >= 2 && first_.is_tidy()) {
      const bool share_names = is_sound() && columns_[0].kind == WordKind::kText;
      return !share_names && overlap(a, b) > overlap(0, 1) && pair_facts(a, b).is_tidy();
    }
    return is_sound() ? rivals_sound_columns(a, b) : rivals_weak_columns(a, b);
  }

  /// `CELL PORT CELL PORT`, all in small numbers.
  [[nodiscard]] bool has_ports(std::size_t a, std::size_t b) const {
    return a == 0 && b == 2 && width_ > 3 && columns_[3].kind == WordKind::kWhole && overlap(1, 3) > 0 &&
           is_numbered_as_closely(a, b) && pair_facts(a, b).is_tidy();
  }

  /// Cells are numbered with few gaps, and weights are not.
  [[nodiscard]] bool is_numbered_as_closely(std::size_t a, std::size_t b) const {
    return spread(1U << a | 1U << b) <= kWidestNumbering * spread(kFirstTwoColumns);
  }

  /// The first column may number the rows, or be the same in all of them, and the next two vary.
  [[nodiscard]] bool may_follow_id(std::size_t a, std::size_t b) const {
    if (a != 1 || b != 2 || columns_[a].kind != WordKind::kWhole) return false;
    return (keyed_ && columns_[b].distinct > 1) || (columns_[0].distinct == 1 && first_.loops > 0);
  }

  /// Words seldom meet by chance, but small numbers do: an id beside one end can look like links.
  [[nodiscard]] bool rivals_sound_columns(std::size_t a, std::size_t b) const {
    const bool shares_more = overlap(a, b) > overlap(0, 1);
    if (columns_[a].kind == WordKind::kText) return shares_more || (a < 2 && overlap(a, b) >= overlap(0, 1));
    const bool follows_id = may_follow_id(a, b) && !named_as_edges_;
    if (columns_[b].filled < rows_.size() || !(shares_more || follows_id) || !is_numbered_as_closely(a, b))
      return false;
    const PairFacts rival = pair_facts(a, b);
    if (!follows_id) return rival.loops == 0 && rival.repeats <= first_.repeats;
    if (shares_more) return 4 * rival.loops < rival.rows;
    const bool first_is_chain = columns_[1].distinct == rows_.size();
    return rival.loops == 0 && (rival.pieces == 1 || !first_is_chain);
  }

  [[nodiscard]] bool rivals_weak_columns(std::size_t a, std::size_t b) const {
    const bool shares_more = overlap(a, b) > overlap(0, 1);
    if (!shares_more && !may_follow_id(a, b) && overlap(0, 1) > 0) return false;
    const PairFacts rival = pair_facts(a, b);
    if (rival.rows == 0 || 2 * rival.loops >= rival.rows) return false;
    if (first_.is_tidy() && !kinds_differ() && rival.loops > 0 && (named_as_edges_ || columns_[b].distinct == 1))
      return false;
    if (shares_more) return true;
    if (overlap(0, 1) > 0) return rival.loops < first_.loops || (rival.pieces < first_.pieces && rival.loops == 0);
    // In a star, or where all links run from one kind of cell to another, no two columns share a word.
    if (kinds_differ() && a < 2 && 2 * rival.repeats < rival.rows) return true;
    if (may_follow_id(a, b) && rival.is_tidy() &&
        spread(kFirstTwoColumns) > kWidestNumbering * spread(1U << a | 1U << b))
      return true;
    return rival.rows == rows_.size() && rival.repeats <= first_.repeats && rival.pieces <= first_.pieces &&
           (rival.repeats < first_.repeats || rival.pieces < first_.pieces);
  }

  /// Blanks split `New York` as they split the columns. Then names turn up beyond the second field, or rows differ
  /// only there.
  void doubt_blanks_in_names() {
    if (width_ < 3 || !readings_.empty()) return;
    const auto spills = [&](const TableRow& row) {
      if (row.width < 3) return false;
      if (row.dictionary != kNoWord && table_.separator() == kBlanks) return true;
      return std::ranges::any_of(table_.fields(row).subspan(2), [&](Word word) {
        const bool telling = table_.kind(word) == WordKind::kText || (ragged_ && (row.width > 3 || overlap(0, 1) == 0));
        return is_arrow(table_.text(word)) || (is_end(word) && telling);
      });
    };
    auto row = std::ranges::find_if(rows_, spills);
    const bool third_is_name = columns_[2].kind == WordKind::kText || columns_[2].kind == WordKind::kWhole;
    if (row == rows_.end() && table_.separator() == kBlanks && third_is_name && first_.repeats + first_.loops > 0 &&
        (overlap(0, 1) == 0 || (ragged_ && columns_[2].kind == WordKind::kText))) {
      row = std::ranges::find_if(rows_, [](const TableRow& one) { return one.width > 2; });
    }
    if (row == rows_.end()) return;
    offer(fmt::format("{}, may have names beyond its second field", table_.cite(*row)),
          {"names with blanks, or several links in a row", "write one link a row, with a comma between its ends"});
  }

  /// A matrix written out pair by pair, where a zero is no link.
  void doubt_all_pairs() {
    if (width_ < 3 || !readings_.empty()) return;
    const std::size_t cells = cell_count();
    if (cells < 3 || first_.rows - first_.loops - first_.repeats < cells * (cells - 1) / 2) return;
    const auto gaps = std::ranges::count_if(rows_, [&](const TableRow& row) {
      return table_.at(row, 0) != table_.at(row, 1) && means_no_link(table_.text(table_.at(row, 2)));
    });
    if (gaps == 0 || gaps == std::ssize(rows_)) return;
    offer("the rows are as many as the pairs of cells, and some have a zero",
          {"links where column 3 is not zero", "--columns 1,2 --where '3!=0'"});
  }

  /// Cells with their labels, then a blank line or a comment, and then the links between them.
  void doubt_two_sections() {
    const auto gap =
        std::ranges::adjacent_find(rows_, [](const TableRow& a, const TableRow& b) { return b.line > a.line + 1; });
    if (gap == rows_.end() || gap == rows_.begin()) return;
    std::vector<bool> is_listed(table_.word_count());
    for (const TableRow& row : TableRows(rows_.begin(), gap + 1)) {
      if (is_listed[table_.at(row, 0)] || is_in(table_.at(row, 1), 0)) return;
      is_listed[table_.at(row, 0)] = true;
    }
    const auto joins_listed = [&](const TableRow& row) {
      return is_listed[table_.at(row, 0)] && is_listed[table_.at(row, 1)];
    };
    if (!std::all_of(gap + 1, rows_.end(), joins_listed)) return;
    offer(fmt::format("the rows down to line {} may list the cells", gap->line),
          {"only the later rows are links", "remove the others"});
  }

  const LinkTable& links_;
  const Table& table_;
  TableRows rows_;
  bool named_as_edges_;
  std::size_t width_ = 0;
  bool ragged_ = false;
  bool keyed_ = false;                                          // no two rows start alike
  std::vector<std::uint8_t> columns_of_;                        // for each word, a bit for each column that has it
  std::array<std::size_t, 1U << kColumnsCompared> words_in_{};  // how many words have each such set of bits
  std::vector<ColumnFacts> columns_;
  PairFacts first_;  // of the first two columns
  std::string cause_;
  std::vector<PossibleReading> readings_;
};

}  // namespace

void doubt_columns(const LinkTable& links, bool named_as_edges) { ColumnDoubts(links, named_as_edges).raise(); }

}  // namespace mepcheck
