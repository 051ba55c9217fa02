#include "mepcheck/model/cell/cell_code.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <mutex>

#include "mepcheck/model/cell/minimise.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/interner.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::uint32_t kLargestState = 256;

class Tabulator {
 public:
  Tabulator(const mep_cell& code, const mep_config& config) : code_(code), config_(config) {}

  CellTable run(const Time& tick) {
    CellTable table{{tick}, {}, {}, {}};
    const std::uint32_t initial = code_.initial_states(&config_);
    if (initial == 0) refuse("the cell has no initial states");
    if (initial > kMostCellStates) too_many();
    for (std::uint32_t index = 0; index < initial; ++index) {
      scratch_.fill(0);
      code_.initialise(&config_, scratch_.data(), index);
      intern();
    }
    for (StateId state = 0; state < states_.size(); ++state) {
      load(state);
      const bool excited = code_.is_excited(&config_, scratch_.data()) != 0;
      table.states.push_back({excited, 0, tick_of(state), react(state, code_.on_signal)});
      table.handles.push_back(state);
    }
    // Hidden state would make the table a lie, and asking twice more in the other order usually shows it.
    for (std::size_t call = 2 * table.states.size(); call-- > 0;) {
      const auto state = static_cast<StateId>(call / 2);
      if (react(state, code_.on_signal) != table.states[state].on_signal ||
          tick_of(state) != table.states[state].on_alarm) {
        refuse("the cell reacts in two ways in one state; keep all that it remembers in its state");
      }
    }
    table.by_handle = table.handles;
    return table;
  }

 private:
  [[noreturn]] static void too_many() {
    refuse("the cell has more than the limit of {} states; check it with a narrower counter or a longer tick",
           kMostCellStates);
  }

  void load(StateId state) { states_[state].copy(scratch_.data(), code_.state_size); }

  StateId intern() {
    if (states_.size() > kMostCellStates) too_many();
    return states_.intern({scratch_.data(), code_.state_size}).first;
  }

  Reaction react(StateId state, mep_action (*handler)(const mep_config*, void*)) {
    load(state);
    const mep_action action = handler(&config_, scratch_.data());
    const bool triggers = action.triggered != 0;
    return {intern(), triggers, action.restarted_timer != 0, triggers ? ~action.skipped_ports : kAllPorts};
  }

  Reaction tick_of(StateId state) {
    Reaction reaction = react(state, code_.on_tick);
    reaction.restarts = false;
    return reaction;
  }

  const mep_cell& code_;
  const mep_config& config_;
  Interner states_;
  alignas(std::max_align_t) std::array<char, kLargestState> scratch_{};
};

}  // namespace

CellTable tabulate(const mep_cell& code, const mep_config& config, const Time& tick, bool merge) {
  CellTable table = Tabulator(code, config).run(tick);
  return merge ? minimised(table) : table;
}

CellCode::CellCode(std::string name, const mep_cell& code) : name_(std::move(name)), code_(code) {
  if (code.abi != MEP_CELL_ABI) refuse("the cell's abi is {}, but this release speaks {}", code.abi, MEP_CELL_ABI);
  if (code.state_size == 0 || code.state_size > kLargestState) refuse("state_size must be from 1 to {}", kLargestState);
  if (code.initial_states == nullptr || code.initialise == nullptr || code.on_tick == nullptr ||
      code.on_signal == nullptr || code.is_excited == nullptr) {
    refuse("a function of the mep_cell is null");
  }
}

std::shared_ptr<const CellCode> CellCode::load(const std::string& path) {
  return located(printable(path), [&] {
    // An absolute path keeps dlopen from searching the system's folders.
    void* library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) refuse("cannot be loaded: {}", dlerror());
    const auto entry = reinterpret_cast<decltype(&mep_cell_entry)>(dlsym(library, "mep_cell_entry"));
    if (entry == nullptr || entry() == nullptr) refuse("does not export a cell through mep_cell_entry()");
    return std::make_shared<const CellCode>(std::filesystem::path(path).filename().string(), *entry());
  });
}

std::shared_ptr<const CellTable> CellCode::table(const Timing& timing, const Time& tick) const {
  return located(printable(name_), [&] {
    constexpr Ticks kMost = Ticks{1} << 20U;
    const auto tau0 = to_ticks(timing.tau0 / tick, kMost);
    const auto tau2 = to_ticks(timing.tau2() / tick, kMost);
    if (!tau0 || !tau2) {
      refuse("tau0 ({}) and tau2 ({}) must be whole numbers, up to {}, of the tick ({})", timing.show(timing.tau0),
             timing.show(timing.tau2()), kMost, timing.show(tick));
    }
    const mep_config config{static_cast<std::uint32_t>(*tau0), static_cast<std::uint32_t>(*tau2),
                            static_cast<std::uint32_t>(to_ticks(floor_of(timing.dmin / tick), kMost).value_or(kMost))};
    static std::mutex mutex;  // users' code need not be thread-safe
    const std::scoped_lock lock(mutex);
    auto& table = tables_[{tick, config.tau0, config.tau2, config.dmin}];
    if (!table) table = std::make_shared<const CellTable>(tabulate(code_, config, tick));
    return table;
  });
}

Time CellChoice::tick_for(const Timing& timing) const {
  if (tick > 0) return tick;
  return timing.tick > 0 ? timing.tick : common_unit(common_unit(timing.tau0, timing.tau2()), timing.d);
}

Population CellChoice::populate(const Graph& graph, const Timing& timing) const {
  if (!code) return mepcheck::populate(graph, timing, variant);
  if (variant != Variant{}) refuse("compensation, threshold and pacemakers change the stock cell, not your own code");
  return {{code->table(timing, tick_for(timing))}, {}};
}

std::string CellChoice::describe() const {
  if (code) return code->name();
  std::vector<std::string> changes;
  if (variant.compensation != Compensation::none) changes.push_back("compensation " + to_string(variant.compensation));
  if (variant.threshold != 1) changes.push_back(fmt::format("threshold {}", variant.threshold));
  if (!variant.pacemakers.empty()) changes.push_back("pacemakers " + abridged(variant.pacemakers, 4));
  return changes.empty() ? "stock" : joined(changes, ", ");
}

}  // namespace mepcheck
