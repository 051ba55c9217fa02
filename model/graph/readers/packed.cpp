// graph6 and sparse6, which pack six bits into each character (formats.txt of McKay's nauty).
#include <algorithm>
#include <bit>

#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class SixBitReader {
 public:
  explicit SixBitReader(std::string_view code) : code_(code) {}

  [[nodiscard]] std::size_t bits_left() const { return kBits * code_.size() - position_; }

  std::size_t take(std::size_t bits) {
    if (bits > bits_left()) refuse("the sparse6 code is cut off");
    std::size_t value = 0;
    for (; bits > 0; --bits, ++position_) {
      const auto group = static_cast<std::size_t>(code_[position_ / kBits] - '?');
      value = 2 * value + (group >> (kBits - 1 - position_ % kBits) & 1U);
    }
    return value;
  }

  /// One character, or three after a `~`, or six after two.
  std::size_t take_size() {
    const std::size_t marks = code_.starts_with("~~") ? 2 : static_cast<std::size_t>(code_.starts_with('~'));
    take(kBits * marks);
    return take(marks == 0 ? kBits : 3 * kBits * marks);
  }

  static constexpr std::size_t kBits = 6;

 private:
  std::string_view code_;
  std::size_t position_ = 0;
};

}  // namespace

LoadedGraph graph6_graph(const GraphSource& source) {
  const std::string_view code = trimmed(source.text);
  if (code.find('\n') != std::string_view::npos) {
    refuse("holds several graph6 codes; give one, or pass them to `mepcheck sweep`");
  }
  return {from_graph6(code), {}};
}

// After the size come pairs of one bit and a cell. The bit moves on to the next cell. A later cell is then jumped to,
// and an earlier one is linked with the present one.
LoadedGraph sparse6_graph(const GraphSource& source) {
  constexpr std::string_view kMark = ">>sparse6<<";
  std::string_view code = trimmed(source.text);
  if (code.find('\n') != std::string_view::npos) refuse("holds several sparse6 codes; keep one graph in the file");
  if (code.starts_with(kMark)) code.remove_prefix(kMark.size());
  if (!code.starts_with(':') || !std::ranges::all_of(code.substr(1), [](char c) { return c >= '?' && c <= '~'; })) {
    refuse("not a sparse6 code, which is a colon and then characters from '?' to '~'");
  }
  SixBitReader bits(code.substr(1));
  const std::size_t cells = bits.take_size();
  if (cells > kMostCells) refuse("more than the limit of {} cells", kMostCells);
  if (cells == 0) refuse("the graph has no cells");
  GraphBuilder builder;
  for (std::size_t cell = 0; cell < cells; ++cell) builder.add_cell(std::to_string(cell));
  const std::size_t width = std::bit_width(cells - 1);
  for (std::size_t present = 0; bits.bits_left() > width;) {
    const bool in_padding = bits.bits_left() < SixBitReader::kBits;
    present += bits.take(1);
    const std::size_t other = bits.take(width);
    if (present >= cells || other >= cells) {
      if (!in_padding) refuse("the sparse6 code names a cell beyond its {}; is it damaged?", cells);
      break;
    }
    if (other <= present) builder.link_cells(static_cast<CellId>(other), static_cast<CellId>(present));
    present = std::max(present, other);
  }
  if (bits.bits_left() >= SixBitReader::kBits) refuse("the sparse6 code is cut off");
  return builder.finish();
}

}  // namespace mepcheck
