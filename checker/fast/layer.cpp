#include "mepcheck/checker/fast/layer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <mutex>

#include "mepcheck/checker/fast/kernel.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

std::size_t words_per_row(Ticks places) { return static_cast<std::size_t>(places + 31) / 32; }

std::size_t words_per_block(Ticks places) {
  return (words_per_row(places) * places + Layout::kVectorWords - 1) / Layout::kVectorWords * Layout::kVectorWords;
}

Word* allocate_words(std::size_t words) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  const std::size_t alignment = words >= Layout::kParallelWords ? kHugePage : 64;
  const std::size_t bytes = (words * sizeof(Word) + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
  if (alignment == kHugePage) madvise(memory, bytes, MADV_HUGEPAGE);
  return static_cast<Word*>(memory);
}

/// The members of a block in which its row cell (0) or bit cell (1) is at a place that passes `test`.
template <class Test>
Mask mask_where(const Layout& layout, int turn, int cell, Test test) {
  const int size = layout.ring.size();
  Mask row(layout.row_words, 0);
  for (int slot = 0; slot < size; ++slot) {
    if (cell == 0 || test((slot + turn) % size)) row[slot / 32] |= Word{1} << (slot % 32);
  }
  Mask mask(layout.block_words, 0);
  for (int slot = 0; slot < size; ++slot) {
    if (cell == 1 || test((slot + turn) % size)) std::ranges::copy(row, &mask[slot * layout.row_words]);
  }
  return mask;
}

Mask everything(const Layout& layout) {
  return mask_where(layout, 0, 0, [](int) { return true; });
}

/// Adds the members that `a` and `b` share to `mask`.
void add_common(Mask& mask, const Mask& a, const Mask& b) {
  for (std::size_t i = 0; i < mask.size(); ++i) mask[i] |= a[i] & b[i];
}

void fill_masks(StepPlan& plan) {
  const Layout& layout = *plan.layout;
  const auto where = [&](int cell, bool (Ring::*test)(int) const) {
    return mask_where(layout, plan.turn, cell, [&](int place) { return (layout.ring.*test)(place); });
  };
  const bool linked = (layout.neighbours[layout.outer] >> (layout.outer + 1)) != 0;
  plan.all = everything(layout);
  plan.quiet = plan.overdue = Mask(layout.block_words, 0);
  for (int cell = 0; cell < 2; ++cell) {
    plan.inner[cell] = {
        where(cell, &Ring::may_restore),  where(cell, &Ring::restored),
        where(cell, &Ring::due),          where(cell, &Ring::exposed),
        where(cell, &Ring::may_time_out), linked || layout.ring.b.restored_min < layout.ring.b.restored_max};
    plan.signalling[1 + cell] = where(cell, &Ring::signalling);
  }
  plan.signalling[3] = plan.signalling[1];
  add_common(plan.signalling[3], plan.signalling[2], plan.all);
  add_common(plan.quiet, plan.inner[0].restored, plan.inner[1].restored);
  for (int cell = 0; linked && cell < 2; ++cell) {
    add_common(plan.inner[cell].may_trigger, plan.inner[cell].restored, plan.signalling[2 - cell]);
    add_common(plan.overdue, plan.inner[cell].exposed, plan.inner[1 - cell].due);
  }
}

}  // namespace

Layout::Layout(const Graph& graph, const TickBounds& bounds)
    : ring{bounds},
      cells(complement(graph, {})),
      outer(graph.size() - 2),
      row_words(words_per_row(ring.size())),
      block_words(words_per_block(ring.size())),
      stride(std::max(outer, 0)) {
  invariant(graph.size() >= 2 && graph.size() <= kMostCells, "a block has two cells, and a set of cells fits a word");
  invariant(bounds.excited_min > bounds.d && bounds.restored_min >= 1, "the timers are the whole state");
  // Every block is passed on along the dimensions of its own cells' neighbours, so those should be few, and near in
  // memory.
  std::ranges::stable_sort(cells, std::greater(), [&](CellId cell) { return graph.degree(cell); });
  const CellId row = cells[outer];
  const CellId bit = cells[outer + 1];
  std::stable_partition(cells.begin(), cells.begin() + outer,
                        [&](CellId c) { return !graph.linked(c, row) && !graph.linked(c, bit); });
  for (const CellId cell : cells) {
    CellSet& set = neighbours.emplace_back(0);
    for (int other = 0; other < graph.size(); ++other)
      set |= graph.linked(cell, cells[other]) ? CellSet{1} << other : 0;
  }
  for (int dimension = outer - 1; dimension >= 0; --dimension) {
    stride[dimension] = blocks;
    blocks *= ring.size();
  }
}

double Layout::words_for(int cells, Ticks places) {
  return std::pow(static_cast<double>(places), cells - 2) * static_cast<double>(words_per_block(places));
}

bool Snapshot::contains(const Timers& timers) const {
  const Layout& layout = *layout_;
  const int size = layout.ring.size();
  const auto slot = [&](int dimension) { return (timers[layout.cells[dimension]] + size - turn_) % size; };
  std::size_t block = 0;
  for (int dimension = 0; dimension < layout.outer; ++dimension) block += layout.stride[dimension] * slot(dimension);
  const auto found = std::ranges::lower_bound(blocks_, block);
  if (found == blocks_.end() || *found != block) return false;
  const int bit = slot(layout.outer + 1);
  const std::size_t word =
      (found - blocks_.begin()) * layout.block_words + slot(layout.outer) * layout.row_words + bit / 32;
  return (words_[word] >> (bit % 32) & 1U) != 0;
}

Timers Snapshot::any() const {
  invariant(!blocks_.empty(), "a member is taken only from a layer that has one");
  const Layout& layout = *layout_;
  const auto word =
      static_cast<std::size_t>(std::ranges::find_if(words_, [](Word w) { return w != 0; }) - words_.begin());
  Timers timers(layout.cells.size());
  const auto set = [&](int dimension, std::size_t slot) {
    timers[layout.cells[dimension]] = static_cast<int>((slot + turn_) % layout.ring.size());
  };
  for (int dimension = 0; dimension < layout.outer; ++dimension) set(dimension, blocks_[0] / layout.stride[dimension]);
  set(layout.outer, word / layout.row_words);
  set(layout.outer + 1, word % layout.row_words * 32 + std::countr_zero(words_[word]));
  return timers;
}

Layer::Layer(const Layout& layout, const Budget& budget)
    : layout_(layout), budget_(budget), words_(nullptr, std::free) {
  budget.reserve(static_cast<double>(layout.blocks * (layout.block_words * sizeof(Word) + 1)), "the explorer's bitmap");
  words_.reset(allocate_words(layout.blocks * layout.block_words));
  occupied_.assign(layout.blocks, 1);
  const Mask all = everything(layout);
  const std::size_t parts = layout.blocks * layout.block_words / Layout::kParallelWords + 1;
  parallel_for(parts, budget.threads(), [&](std::size_t part) {
    budget.check();
    for (std::size_t block = part * layout.blocks / parts; block < (part + 1) * layout.blocks / parts; ++block) {
      std::ranges::copy(all, words_.get() + block * layout.block_words);
    }
  });
  StepPlan plan{&layout, 0, nullptr, nullptr};
  fill_masks(plan);
  drop_quiet(0, 0, plan.quiet);
}

void Layer::drop_quiet(int dimension, std::size_t block, const Mask& quiet) {
  if (dimension == layout_.outer) {
    for (std::size_t i = 0; i < quiet.size(); ++i) words_.get()[block * quiet.size() + i] &= ~quiet[i];
    return;
  }
  for (int place = layout_.ring.restoration(); place < layout_.ring.size(); ++place) {
    drop_quiet(dimension + 1, block + place * layout_.stride[dimension], quiet);
  }
}

void Layer::step() {
  budget_.check();
  const int size = layout_.ring.size();
  turn_ = (turn_ + 1) % size;
  StepPlan plan{&layout_, turn_, words_.get(), occupied_.data()};
  fill_masks(plan);
  if (layout_.outer < 2 || layout_.blocks * layout_.block_words < Layout::kParallelWords) {
    step_blocks(plan, {});
    return;
  }
  // Threads take places of the first cell. They meet only in the blocks where that cell has moved on, at the same place
  // of the second cell, so a lock for each such place is enough. The first cell jumps only from one of these three
  // ranges to a later one, or from its restoration to 0, so the ranges in turn keep the order that the kernel needs.
  std::vector<std::mutex> locks(size);
  const int restoration = layout_.ring.restoration();
  for (const auto& [from, to] : {std::pair(1, restoration), std::pair(restoration, size), std::pair(0, 1)}) {
    parallel_for(to - from, budget_.threads(), [&, first = from](std::size_t index) {
      for (int second = 1; second <= size; ++second) {
        budget_.check();
        const std::scoped_lock lock(locks[second % size]);
        step_blocks(plan, {first + static_cast<int>(index), second % size});
      }
    });
  }
}

bool Layer::empty() const { return std::memchr(occupied_.data(), 1, occupied_.size()) == nullptr; }

std::uint64_t Layer::count() const {
  std::uint64_t total = 0;
  for (std::size_t block = 0; block < layout_.blocks; ++block) {
    if (occupied_[block] == 0) continue;
    for (const Word word : std::span(words_.get() + block * layout_.block_words, layout_.block_words))
      total += std::popcount(word);
  }
  return total;
}

Snapshot Layer::snapshot() const {
  const auto blocks = static_cast<std::size_t>(std::ranges::count(occupied_, 1));
  budget_.reserve(static_cast<double>(blocks * (layout_.block_words + 2) * sizeof(Word)), "tracing the run back");
  Snapshot copy(layout_, turn_);
  copy.blocks_.reserve(blocks);
  copy.words_.reserve(blocks * layout_.block_words);
  for (std::size_t block = 0; block < layout_.blocks; ++block) {
    if (occupied_[block] == 0) continue;
    copy.blocks_.push_back(block);
    const Word* words = words_.get() + block * layout_.block_words;
    copy.words_.insert(copy.words_.end(), words, words + layout_.block_words);
  }
  return copy;
}

}  // namespace mepcheck
