// A set of timer vectors as a bitmap, and the step from one tick to the next.
//
// With E⁻ > d the timers are the whole state. A signal can always be held back to the end of its window, so a restored
// cell may trigger while a neighbour's age is in [dmin, d], and it must have by the end unless it was excited at some
// point of that window. Having accepted a signal, a cell stays excited for the rest of it, so none is used twice.
//
// A timer is a place on a ring: first the ages of the excited phase, then those of the restored phase, and round to 0
// for the timeout. Each tick renames the places instead of moving the bits, so the step works in place.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "mepcheck/model/grid.hpp"
#include "mepcheck/model/support/budget.hpp"

namespace mepcheck {

using Word = std::uint32_t;
/// Each cell's place on the ring.
using Timers = std::vector<int>;
using CellSet = std::uint32_t;

/// What each place on the ring means.
struct Ring {
  TickBounds b;

  [[nodiscard]] int size() const { return static_cast<int>(b.timeout_max()); }
  [[nodiscard]] int restoration() const { return static_cast<int>(b.excited_max); }
  [[nodiscard]] bool restored(int place) const { return place >= b.excited_max; }
  [[nodiscard]] bool may_restore(int place) const { return place >= b.excited_min && place < b.excited_max; }
  [[nodiscard]] bool may_time_out(int place) const { return place >= b.excited_max + b.restored_min; }
  [[nodiscard]] bool signalling(int place) const { return place >= b.dmin && place <= b.d; }
  /// Its signals can wait no longer.
  [[nodiscard]] bool due(int place) const { return place == b.d; }
  /// Restored throughout the window of a signal that is due.
  [[nodiscard]] bool exposed(int place) const { return place > b.excited_max + b.d - b.dmin; }
};

/// The last two cells span a block, with a row for each place of one and a bit for each place of the other. The other
/// cells choose the block.
struct Layout {
  static constexpr std::size_t kVectorWords = 8;
  static constexpr int kMostCells = 12;
  /// In a smaller bitmap, starting a thread costs more than it saves.
  static constexpr std::size_t kParallelWords = std::size_t{1} << 19U;

  Layout(const Graph& graph, const TickBounds& bounds);
  /// The bitmap's size, which may be beyond any machine.
  static double words_for(int cells, Ticks places);

  Ring ring;
  std::vector<CellId> cells;        ///< by dimension
  std::vector<CellSet> neighbours;  ///< by dimension, as dimensions
  int outer;                        ///< the number of dimensions that choose the block
  std::size_t row_words, block_words, blocks = 1;
  std::vector<std::size_t> stride;  ///< in blocks
};

/// A copy of a layer that keeps only its non-empty blocks.
class Snapshot {
 public:
  [[nodiscard]] bool contains(const Timers& timers) const;
  /// Some member. The layer must not be empty.
  [[nodiscard]] Timers any() const;

 private:
  friend class Layer;
  Snapshot(const Layout& layout, int turn) : layout_(&layout), turn_(turn) {}
  const Layout* layout_;
  int turn_;
  std::vector<std::size_t> blocks_;
  std::vector<Word> words_;
};

/// The states in which runs that have never been quiet can be at one tick. It starts at time d with all that are not
/// quiet, since strays can bring about any timers. So each layer is within the one before.
class Layer {
 public:
  Layer(const Layout& layout, const Budget& budget);

  void step();
  [[nodiscard]] bool empty() const;
  [[nodiscard]] std::uint64_t count() const;
  [[nodiscard]] Snapshot snapshot() const;

 private:
  void drop_quiet(int dimension, std::size_t block, const std::vector<Word>& quiet);

  const Layout& layout_;
  const Budget& budget_;
  int turn_ = 0;  // place = (slot + turn) mod ring size
  std::unique_ptr<Word, void (*)(void*)> words_;
  std::vector<std::uint8_t> occupied_;  // an unoccupied block holds rubbish
};

}  // namespace mepcheck
