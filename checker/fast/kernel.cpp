// One tick of the fast explorer, in place.
//
// The caller has renamed the places, which ages every timer by a tick and makes the forced moves: the restoration at
// E⁺, and the timeout at the end of the ring. What is left are the moves that a cell may make at this instant: an
// excited one jumps ahead to its restoration, and a restored one jumps to place 0 if it may time out or a neighbour is
// signalling.
//
// Both jumps go forward in the order 1, 2, …, last, 0, and change one cell. Blocks are stepped in that order in every
// dimension, so a jump always leads to a block that is still to come. Hence the invariant: when a block is stepped, it
// already holds every state that this tick can bring to it, and once it has been stepped nothing writes to it again. A
// state is passed on before the block is filtered, since one in which time cannot pass may lead to one in which it can.
//
// A trigger without delay takes one jump for each cell of its chain, and each jump needs its sender at place 0 already.
// So causes come before effects, and no cells trigger each other in a circle.
#include "mepcheck/checker/fast/kernel.hpp"

#include <atomic>
#include <bit>

// Highway includes this file again for each instruction set. A block is too small to gain from AVX-512.
#define HWY_DISABLED_TARGETS (HWY_AVX3 | HWY_AVX3_DL | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mepcheck/checker/fast/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mepcheck::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

class BlockStepper {
 public:
  BlockStepper(const StepPlan& plan, const std::vector<int>& prefix)
      : plan_(plan),
        layout_(*plan.layout),
        ring_(layout_.ring),
        prefix_(prefix),
        words_(layout_.block_words),
        outer_(layout_.outer) {}

  void run() {
    if (outer_ == 0) {
      step(0, {});
    } else {
      descend(0, 0, {});
    }
  }

 private:
  /// The outer cells that are in each condition.
  struct Conditions {
    CellSet may_restore = 0, restored = 0, may_time_out = 0, exposed = 0;
    CellSet signalled = 0, owing = 0;  // all cells with such a neighbour that is signalling, or due
  };

  [[nodiscard]] Conditions with(Conditions c, int dimension, int place) const {
    const CellSet self = CellSet{1} << dimension;
    c.may_restore |= ring_.may_restore(place) ? self : 0;
    c.restored |= ring_.restored(place) ? self : 0;
    c.may_time_out |= ring_.may_time_out(place) ? self : 0;
    c.exposed |= ring_.exposed(place) ? self : 0;
    c.signalled |= ring_.signalling(place) ? layout_.neighbours[dimension] : 0;
    c.owing |= ring_.due(place) ? layout_.neighbours[dimension] : 0;
    return c;
  }

  void descend(int dimension, std::size_t base, const Conditions& above) {
    const int size = ring_.size();
    const bool fixed = dimension < static_cast<int>(prefix_.size());
    const int places = fixed ? 1 : size;
    for (int turn = 1; turn <= places; ++turn) {
      const int in_order = turn == size ? 0 : turn;
      const int place = fixed ? prefix_[dimension] : in_order;
      slots_[dimension] = plan_.slot(place);
      const std::size_t block = base + layout_.stride[dimension] * slots_[dimension];
      if (dimension + 1 < outer_) {
        descend(dimension + 1, block, with(above, dimension, place));
      } else if (plan_.occupied[block] != 0) {
        step(block, with(above, dimension, place));
      }
    }
  }

  void step(std::size_t block, const Conditions& c) {
    Word* bits = plan_.words + block * words_;
    step_inner_cells(bits, c.signalled >> outer_);
    for (CellSet rest = c.may_restore; rest != 0; rest &= rest - 1) {
      pass_on(block, std::countr_zero(rest), ring_.restoration(), plan_.all);
    }
    for (CellSet rest = c.restored; rest != 0; rest &= rest - 1) {
      const int dimension = std::countr_zero(rest);
      if (((c.may_time_out | c.signalled) >> dimension & 1U) != 0) {
        pass_on(block, dimension, 0, plan_.all);
      } else if (const CellSet inner = layout_.neighbours[dimension] >> outer_; inner != 0) {
        pass_on(block, dimension, 0, plan_.signalling[inner]);
      }
    }
    const bool outer_cell_overdue = (c.owing & c.exposed) != 0;
    plan_.occupied[block] = !outer_cell_overdue && keep_lasting(bits, c) ? 1 : 0;
  }

  /// Each of the two cells jumps at most twice, and its trigger can cause the other's. These folds cover every order.
  void step_inner_cells(Word* bits, CellSet signalled) const {
    if (ring_.b.excited_min < ring_.b.excited_max) {
      fold_rows(bits, plan_.inner[0].may_restore, plan_.slot(ring_.restoration()));
      fold_bits(bits, plan_.inner[1].may_restore, plan_.slot(ring_.restoration()));
    }
    const auto sources = [&](unsigned cell) -> const Mask* {
      if ((signalled >> cell & 1U) != 0) return &plan_.inner[cell].restored;
      return plan_.inner[cell].triggers_alone ? &plan_.inner[cell].may_trigger : nullptr;
    };
    const Mask* rows = sources(0);
    const Mask* columns = sources(1);
    if (rows != nullptr) fold_rows(bits, *rows, plan_.slot(0));
    if (columns == nullptr) return;
    fold_bits(bits, *columns, plan_.slot(0));
    if (rows != nullptr) fold_rows(bits, *rows, plan_.slot(0));  // the bit cell's signal may need no time
  }

  /// The row cell moves from wherever `mask` has it to `slot`.
  void fold_rows(Word* bits, const Mask& mask, int slot) const {
    const std::size_t width = layout_.row_words;
    if (width > 1) {
      for (std::size_t row = 0; row < width * ring_.size(); row += width) {
        for (std::size_t i = 0; i < width; ++i) bits[slot * width + i] |= bits[row + i] & mask[row + i];
      }
      return;
    }
    auto gathered = hn::Zero(tag_);
    for (std::size_t i = 0; i < words_; i += hn::Lanes(tag_)) gathered = hn::Or(gathered, masked(bits, mask, i));
    std::array<Word, Layout::kVectorWords> lanes{};
    hn::StoreU(gathered, tag_, lanes.data());
    Word row = 0;
    for (const Word lane : lanes) row |= lane;
    bits[slot] |= row;
  }

  /// The same for the bit cell.
  void fold_bits(Word* bits, const Mask& mask, int slot) const {
    const std::size_t width = layout_.row_words;
    const Word bit = Word{1} << (slot % 32);
    if (width > 1) {
      for (std::size_t row = 0; row < width * ring_.size(); row += width) {
        Word any = 0;
        for (std::size_t i = 0; i < width; ++i) any |= bits[row + i] & mask[row + i];
        bits[row + slot / 32] |= any != 0 ? bit : 0;
      }
      return;
    }
    for (std::size_t i = 0; i < words_; i += hn::Lanes(tag_)) {
      const auto added = hn::IfThenZeroElse(hn::Eq(masked(bits, mask, i), hn::Zero(tag_)), hn::Set(tag_, bit));
      hn::StoreU(hn::Or(hn::LoadU(tag_, bits + i), added), tag_, bits + i);
    }
  }

  /// An outer cell moves to `place` in those states of the block that `mask` has.
  void pass_on(std::size_t block, int dimension, int place, const Mask& mask) const {
    const std::size_t stride = layout_.stride[dimension];
    const std::size_t target = block - stride * slots_[dimension] + stride * plan_.slot(place);
    const Word* from = plan_.words + block * words_;
    Word* to = plan_.words + target * words_;
    // An unoccupied block holds rubbish, which must be overwritten rather than added to.
    const auto kept = hn::Set(tag_, plan_.occupied[target] != 0 ? ~Word{0} : 0);
    for (std::size_t i = 0; i < words_; i += hn::Lanes(tag_)) {
      hn::StoreU(hn::Or(hn::And(hn::LoadU(tag_, to + i), kept), masked(from, mask, i)), tag_, to + i);
    }
    plan_.occupied[target] = 1;
  }

  /// Drops the states that are quiet or in which time cannot pass, and returns whether any are left.
  bool keep_lasting(Word* bits, const Conditions& c) const {
    constexpr std::size_t kMostDrops = 6;  // within the block, two for each of its cells, and quiet
    std::array<const Word*, kMostDrops> drops{plan_.overdue.data()};
    std::size_t count = 1;
    for (int cell = 0; cell < 2; ++cell) {
      if ((c.owing >> (outer_ + cell) & 1U) != 0) drops[count++] = plan_.inner[cell].exposed.data();
      if ((c.exposed & layout_.neighbours[outer_ + cell]) != 0) drops[count++] = plan_.inner[cell].due.data();
    }
    const CellSet outer_cells = (CellSet{1} << outer_) - 1;
    if (c.restored == outer_cells) drops[count++] = plan_.quiet.data();
    auto any = hn::Zero(tag_);
    for (std::size_t i = 0; i < words_; i += hn::Lanes(tag_)) {
      auto kept = hn::LoadU(tag_, bits + i);
      for (std::size_t drop = 0; drop < count; ++drop) kept = hn::AndNot(hn::LoadU(tag_, drops[drop] + i), kept);
      hn::StoreU(kept, tag_, bits + i);
      any = hn::Or(any, kept);
    }
    return !hn::AllTrue(tag_, hn::Eq(any, hn::Zero(tag_)));
  }

  using Tag = hn::CappedTag<Word, Layout::kVectorWords>;
  [[nodiscard]] hn::Vec<Tag> masked(const Word* bits, const Mask& mask, std::size_t i) const {
    return hn::And(hn::LoadU(tag_, bits + i), hn::LoadU(tag_, mask.data() + i));
  }

  const StepPlan& plan_;
  const Layout& layout_;
  const Ring ring_;
  const std::vector<int>& prefix_;
  const std::size_t words_;
  const int outer_;
  Tag tag_{};
  std::array<int, Layout::kMostCells> slots_{};
};

void step_blocks_here(const StepPlan& plan, const std::vector<int>& prefix) { BlockStepper(plan, prefix).run(); }

}  // namespace mepcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mepcheck {

namespace {

using Stepper = void (*)(const StepPlan&, const std::vector<int>&);

/// The best first. Highway's own dispatch needs its shared library, which calibrates a timer for 3 ms as it loads:
/// longer than a small search takes.
const std::vector<Stepper>& usable_steppers() {
  static const std::vector<Stepper> steppers = [] {
    std::vector<Stepper> usable;
#if HWY_TARGETS & HWY_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
      usable.push_back(N_AVX2::step_blocks_here);
#endif
#if HWY_TARGETS & HWY_SSSE3
    if (__builtin_cpu_supports("ssse3")) usable.push_back(N_SSSE3::step_blocks_here);
#endif
    usable.push_back(HWY_STATIC_DISPATCH(step_blocks_here));
    return usable;
  }();
  return steppers;
}

std::atomic<std::size_t> chosen_stepper{0};

}  // namespace

void step_blocks(const StepPlan& plan, const std::vector<int>& prefix) {
  usable_steppers().at(chosen_stepper)(plan, prefix);
}

std::size_t vector_targets() { return usable_steppers().size(); }
void force_vector_target(std::size_t target) { chosen_stepper = target; }

}  // namespace mepcheck
#endif
