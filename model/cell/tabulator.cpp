#include "mepcheck/model/cell/tabulator.hpp"

#include <algorithm>

#include "mepcheck/model/cell/cell_code.hpp"
#include "mepcheck/model/cell/minimise.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/interner.hpp"

namespace mepcheck {
namespace {

/// Bytes after the state that must stay zero: the nearest after every call, and all of them in the end.
constexpr std::uint32_t kNearMarginBytes = 8;
constexpr std::uint32_t kMarginBytes = 4096;

class Tabulator {
 public:
  Tabulator(const mep_cell& code, const mep_config& config, CallUnderWay& call, const std::function<void()>& after_call)
      : code_(code), config_(config), call_(call), after_call_(after_call) {
    call_.size = code.state_size;
  }

  CellTable run(const Time& tick, bool merge) {
    CellTable table{{tick}, {}, {}, {}};
    add_initial_states();
    for (StateId state = 0; state < states_.size(); ++state) {
      enter(CallUnderWay::kIsExcited, state);
      const bool excited = code_.is_excited(&config_, scratch_.data()) != 0;
      leave();
      table.states.push_back({excited, 0, react(state, CallUnderWay::kOnTick), react(state, CallUnderWay::kOnSignal)});
      table.handles.push_back(state);
    }
    // Hidden state would make the table a lie, and asking twice more in the other order usually shows it.
    for (std::size_t call = 2 * table.states.size(); call-- > 0;) {
      const auto state = static_cast<StateId>(call / 2);
      if (react(state, CallUnderWay::kOnSignal) != table.states[state].on_signal ||
          react(state, CallUnderWay::kOnTick) != table.states[state].on_alarm) {
        refuse("the cell reacts in two ways in one state; keep all that it remembers in its state");
      }
    }
    require_margin(kMarginBytes);
    table.by_handle = table.handles;
    if (merge) table = minimised(table);
    for (const std::uint32_t handle : table.handles) table.images += states_[handle];
    return table;
  }

 private:
  [[noreturn]] static void too_many() {
    refuse(
        "the cell has more than the limit of {} states; check it with a narrower counter or a longer tick, or as "
        "--firmware, which has no such limit",
        kMostCellStates);
  }

  void add_initial_states() {
    enter(CallUnderWay::kInitialStates, 0);
    const std::uint32_t initial = code_.initial_states(&config_);
    leave();
    if (initial == 0) refuse("the cell has no initial states");
    if (initial > kMostCellStates) too_many();
    for (std::uint32_t index = 0; index < initial; ++index) {
      std::fill_n(scratch_.begin(), code_.state_size, 0);
      enter(CallUnderWay::kInitialise, index);
      code_.initialise(&config_, scratch_.data(), index);
      leave();
      intern();
    }
  }

  void enter(CallUnderWay::Function function, StateId state) {
    if (function >= CallUnderWay::kOnTick) {
      states_[state].copy(scratch_.data(), code_.state_size);
      states_[state].copy(call_.bytes.data(), code_.state_size);
    }
    call_.state = state;
    call_.number.store(++calls_, std::memory_order_relaxed);
    call_.function.store(function, std::memory_order_release);
  }

  void require_margin(std::uint32_t bytes) const {
    const char* const margin = scratch_.data() + code_.state_size;
    if (std::any_of(margin, margin + bytes, [](char byte) { return byte != 0; }))
      refuse("the cell writes beyond the {} bytes that its state_size gives it", code_.state_size);
  }

  void leave() {
    require_margin(kNearMarginBytes);
    after_call_();
    call_.function.store(CallUnderWay::kNone, std::memory_order_relaxed);
  }

  StateId intern() {
    if (states_.size() > kMostCellStates) too_many();
    return states_.intern({scratch_.data(), code_.state_size}).first;
  }

  Reaction react(StateId state, CallUnderWay::Function function) {
    const bool tick = function == CallUnderWay::kOnTick;
    enter(function, state);
    const mep_action action = (tick ? code_.on_tick : code_.on_signal)(&config_, scratch_.data());
    leave();
    const bool triggers = action.triggered != 0;
    return {intern(), triggers, !tick && action.restarted_timer != 0, triggers ? ~action.skipped_ports : kAllPorts};
  }

  const mep_cell& code_;
  const mep_config& config_;
  CallUnderWay& call_;
  const std::function<void()>& after_call_;
  std::uint64_t calls_ = 0;
  Interner states_;
  alignas(std::max_align_t) std::array<char, kLargestCellState + kMarginBytes> scratch_{};
};

}  // namespace

std::string CallUnderWay::describe() const {
  const std::string in_state = " in " + describe_state(state, {bytes.data(), std::min(size, kLargestCellState)});
  switch (function.load()) {
    case kLoading:
      return "loading the library";
    case kInitialStates:
      return "initial_states";
    case kInitialise:
      return fmt::format("initialise with index {}", state);
    case kOnTick:
      return "on_tick" + in_state;
    case kOnSignal:
      return "on_signal" + in_state;
    case kIsExcited:
      return "is_excited" + in_state;
    case kNone:
      break;
  }
  return "tabulating the cell";
}

void require_callable(const mep_cell& code) {
  if (code.abi != MEP_CELL_ABI) refuse("the cell's abi is {}, but this release speaks {}", code.abi, MEP_CELL_ABI);
  if (code.state_size == 0 || code.state_size > kLargestCellState)
    refuse("state_size must be from 1 to {}", kLargestCellState);
  if (code.initial_states == nullptr || code.initialise == nullptr || code.on_tick == nullptr ||
      code.on_signal == nullptr || code.is_excited == nullptr) {
    refuse("a function of the mep_cell is null");
  }
}

CellTable tabulate_watched(const mep_cell& code, const mep_config& config, const Time& tick, bool merge,
                           CallUnderWay& call, const std::function<void()>& after_call) {
  return Tabulator(code, config, call, after_call).run(tick, merge);
}

}  // namespace mepcheck
