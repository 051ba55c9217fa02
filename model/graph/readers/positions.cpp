// A table with a row for each cell: its name if it has one, and its coordinates. `--range` makes the links.
#include <algorithm>

#include "mepcheck/model/graph/readers/link_table.hpp"
#include "mepcheck/model/graph/readers/range.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class PositionsReader {
 public:
  explicit PositionsReader(const GraphSource& source) : table_(source.text), options_(source.options) {}

  LoadedGraph read() {
    if (options_.range.empty()) refuse("positions need --range R, which links the cells within R of each other");
    find_header();
    pick_rows();
    if (!options_.columns.empty()) {
      use_chosen_columns();
    } else if (!header_.empty()) {
      use_named_columns();
    } else {
      use_plain_columns();
    }
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      const std::string name = name_ ? table_.text(table_.at(rows_[index], *name_)) : std::to_string(index);
      at(rows_[index], [&] {
        if (name.empty()) refuse("the cell has no name");
        if (index + 1 == rows_.size() && is_among(name, {"total", "sum", "mean", "average"})) {
          refuse("{} reads like a summary of the rows above; remove it, or if it is a cell, rename it", cited(name));
        }
        builder_.declare(name);
      });
    }
    if (name_) describe(*name_);
    for (const std::size_t axis : coordinates_.axes) describe(axis);
    places(coordinates_).link_within_range(builder_);
    return builder_.finish();
  }

 private:
  template <class Work>
  static void at(const TableRow& row, Work work) {
    try {
      work();
    } catch (const InputError& error) {
      refuse("line {}: {}", row.line, error.what());
    }
  }

  [[nodiscard]] bool is_header(const std::vector<std::string>& names) const {
    return has_chosen_names(options_.columns, names) || !named_coordinates(names).empty() || !named_ends(names).empty();
  }

  void find_header() {
    const TableRows all = table_.rows();
    const FirstRow said = first_row_option(options_);
    const TableRows top = all.first(said == FirstRow::kUnsaid ? std::min(all.size(), kLatestHeader) : 0);
    const auto named = std::ranges::find_if(top, [&](const TableRow& row) { return is_header(table_.texts(row)); });
    const bool has_no_number =
        std::ranges::none_of(table_.fields(all[0]), [&](Word word) { return table_.is_number(word); });
    const bool counts_rows = all[0].width == 1 && table_.text(table_.at(all[0], 0)) == std::to_string(all.size() - 1);
    if (said == FirstRow::kCounts && !counts_rows)
      refuse("--first-row: {}, does not count the rows below it", table_.cite(all[0]));
    std::size_t skipped = counts_rows && said != FirstRow::kData ? 1 : 0;
    if (named != top.end() || said == FirstRow::kHeader || (has_no_number && said == FirstRow::kUnsaid)) {
      skipped = 1 + (named == top.end() ? 0 : named - top.begin());
      header_ = table_.texts(all[skipped - 1]);
      if (skipped > 1) builder_.note(fmt::format("skipped the text above line {}", all[skipped - 1].line));
    } else if (is_header(table_.commented_header())) {
      header_ = table_.commented_header();
    }
    rows_.assign(all.begin() + static_cast<std::ptrdiff_t>(skipped), all.end());
    if (rows_.size() > kMostCells) refuse("more than the limit of {} cells", kMostCells);
  }

  void pick_rows() {
    RowFilter filter = located("--where", [&] { return RowFilter(options_.where); });
    if (!filter.empty()) {
      located("--where", [&] { filter.bind(header_); });
      const std::size_t all = rows_.size();
      std::erase_if(rows_, [&](const TableRow& row) {
        return !located(fmt::format("line {}: --where", row.line), [&] { return filter.keeps(table_.texts(row)); });
      });
      builder_.reading().details.push_back(
          fmt::format("{} of {} where {}", rows_.size(), counted(all, "cell"), filter.text()));
    }
    if (rows_.empty()) refuse("{}", filter.empty() ? "the file lists no positions" : "--where: no row meets it");
  }

  void use_chosen_columns() {
    if (options_.columns.size() < 2 || options_.columns.size() > 4) {
      refuse("--columns: with --range, give X,Y or NAME,X,Y or NAME,X,Y,Z, where a NAME of - numbers the cells");
    }
    std::span<const std::string> axes = options_.columns;
    if (axes.size() > 2) {
      if (axes[0] != "-") name_ = chosen_column(axes[0], header_);
      axes = axes.subspan(1);
    }
    for (const std::string& axis : axes) coordinates_.axes.push_back(chosen_column(axis, header_));
    for (const CoordinateColumns& named : named_coordinates(header_)) {
      if (name_ && std::ranges::count(named.axes, *name_) > 0) {
        refuse("--columns: the first of three or four names the cells, but {} is a coordinate; put - before it",
               cited(header_[*name_]));
      }
      if (!named.geographic || !std::ranges::is_permutation(named.axes, std::span(coordinates_.axes).first(2)))
        continue;
      if (coordinates_.axes.size() > 2) refuse("--columns: give latitude and longitude without a height");
      coordinates_ = named;
    }
  }

  void use_named_columns() {
    const std::vector<CoordinateColumns> sets = named_coordinates(header_);
    if (sets.empty() && !named_ends(header_).empty()) {
      refuse("--range: this is a table of links; to cut it at a distance, use --where, as in 'distance<=50'");
    }
    if (sets.size() != 1) {
      refuse("the header {} has {} set of coordinates; pick them with --columns NAME,X,Y", cited(joined(header_, ",")),
             sets.empty() ? "no known" : "more than one");
    }
    coordinates_ = sets[0];
    name_ = identifier_among(header_);
    if (!name_ && std::ranges::count(coordinates_.axes, 0) == 0 && first_column_names_cells()) name_ = 0;
    const auto wider = std::ranges::find_if(rows_, [&](const TableRow& row) { return row.width > header_.size(); });
    if (wider != rows_.end()) {
      refuse("{}, has more fields than the header; quote names with blanks, or pass --columns", table_.cite(*wider));
    }
    doubt_height();
  }

  /// Cells on different floors are further apart than the plan shows.
  void doubt_height() {
    const auto heading = std::ranges::find_if(header_, names_height);
    if (coordinates_.axes.size() > 2 || heading == header_.end()) return;
    const auto column = static_cast<std::size_t>(heading - header_.begin());
    const auto is_level = [&](const TableRow& row) { return table_.at(row, column) == table_.at(rows_[0], column); };
    if (std::ranges::all_of(rows_, is_level)) return;
    const auto has_number = [&](const TableRow& row) { return table_.is_number(table_.at(row, column)); };
    if (coordinates_.geographic || !std::ranges::all_of(rows_, has_number)) {
      builder_.note(fmt::format("ignored {}, so distances are along the ground", cited(*heading)));
      return;
    }
    const std::size_t x = coordinates_.axes[0];
    const std::size_t y = coordinates_.axes[1];
    if (places({{x, y, column}}).links().size() == places(coordinates_).links().size()) return;
    const std::string flat = fmt::format("--columns={},{},{}", name_ ? std::to_string(*name_ + 1) : "-", x + 1, y + 1);
    refuse_readings(fmt::format("{} may be a third coordinate, which would change the links", cited(*heading)),
                    {{"it is one", fmt::format("{},{}", flat, column + 1)}, {"it is something else", flat}});
  }

  /// Words that all differ, or whole numbers that all differ and leave few gaps.
  [[nodiscard]] bool first_column_names_cells() const {
    std::vector<bool> seen(table_.word_count());
    std::vector<double> numbers;
    for (const TableRow& row : rows_) {
      const Word word = table_.at(row, 0);
      if (seen[word] || table_.kind(word) == WordKind::kMeasure) return false;
      seen[word] = true;
      if (table_.kind(word) == WordKind::kWhole) numbers.push_back(parse_real(table_.text(word)).value_or(0));
    }
    if (numbers.size() < rows_.size()) return true;
    const auto [least, greatest] = std::ranges::minmax(numbers);
    return greatest - least < 1.5 * static_cast<double>(numbers.size());
  }

  void use_plain_columns() {
    const auto [narrowest, widest] = std::ranges::minmax(rows_, {}, &TableRow::width);
    if (narrowest.width != widest.width || widest.width < 2 || widest.width > 4) {
      refuse("{}, is not X Y, NAME X Y or NAME X Y Z like every other row; pick the columns with --columns NAME,X,Y",
             table_.cite(narrowest.width == rows_[0].width ? widest : narrowest));
    }
    coordinates_.axes = {0, 1};
    if (widest.width == 2) return;
    if (widest.width == 3 && !first_column_names_cells()) {
      refuse_readings("the first of three columns may or may not name the cells",
                      {{"a name, x and y", "--columns 1,2,3"}, {"x, y and z", "--columns=-,1,2,3"}});
    }
    name_ = 0;
    coordinates_.axes = {1, 2};
    const auto has_fourth_number = [&](const TableRow& row) { return table_.is_number(table_.at(row, 3)); };
    if (!std::ranges::all_of(rows_, has_fourth_number)) return;
    // Where a height would change no link, it does not matter whether the fourth column is one.
    if (places({{1, 2, 3}}).links().size() == places(coordinates_).links().size()) return;
    refuse_readings(
        "the fourth column may be a height, which would change the links",
        {{"a name, x, y and z", "--columns 1,2,3,4"}, {"a name, x, y and something else", "--columns 1,2,3"}});
  }

  [[nodiscard]] Places places(const CoordinateColumns& columns) const {
    Places result(options_.range, "--range", columns.geographic);
    std::vector<std::string> coordinates;
    for (const TableRow& row : rows_) {
      coordinates.clear();
      for (const std::size_t axis : columns.axes) coordinates.push_back(table_.text(table_.at(row, axis)));
      at(row, [&] { result.add(coordinates); });
    }
    return result;
  }

  void describe(std::size_t column) {
    const bool named = column < header_.size() && !header_[column].empty();
    builder_.reading().columns.push_back(named ? header_[column] : std::to_string(column + 1));
  }

  Table table_;
  const GraphOptions& options_;
  std::vector<std::string> header_;
  std::vector<TableRow> rows_;
  std::optional<std::size_t> name_;
  CoordinateColumns coordinates_;
  GraphBuilder builder_;
};

}  // namespace

LoadedGraph positions_graph(const GraphSource& source) { return PositionsReader(source).read(); }

}  // namespace mepcheck
