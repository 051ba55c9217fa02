// Users' own cells. Their code is run once over all of its states, and the engines work on the resulting table.
#pragma once

#include <array>
#include <concepts>
#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>

#include "mepcheck/model/cell/cell.hpp"
#include "mepcheck/model/cell_abi.h"
#include "mepcheck/model/support/budget.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace firmware {
class Firmware;
}

/// A user's library has crashed. The message names the function and the state.
struct CellCrash : InputError {
  using InputError::InputError;
};

inline constexpr std::size_t kMostCellStates = std::size_t{1} << 23U;

/// The C++ form of `mep_cell`. The object is the state, and is compared by its bytes, so it can have no padding.
template <class C>
concept UserCell = std::is_trivially_copyable_v<C> && std::has_unique_object_representations_v<C> &&
    requires(C cell, const mep_config& config, std::uint32_t index) {
  { C::initial_states(config) } -> std::convertible_to<std::uint32_t>;
  { C::initial(config, index) } -> std::same_as<C>;
  { cell.on_tick(config) } -> std::same_as<mep_action>;
  { cell.on_signal(config) } -> std::same_as<mep_action>;
  { std::as_const(cell).is_excited(config) } -> std::convertible_to<bool>;
};

template <UserCell C>
mep_cell cell_interface() {
  return {MEP_CELL_ABI,
          sizeof(C),
          [](const mep_config* config) -> std::uint32_t { return C::initial_states(*config); },
          [](const mep_config* config, void* state, std::uint32_t index) {
            const C cell = C::initial(*config, index);
            std::memcpy(state, &cell, sizeof cell);
          },
          [](const mep_config* config, void* state) { return static_cast<C*>(state)->on_tick(*config); },
          [](const mep_config* config, void* state) { return static_cast<C*>(state)->on_signal(*config); },
          [](const mep_config* config, const void* state) {
            return static_cast<const C*>(state)->is_excited(*config) ? 1 : 0;
          }};
}

/// Runs `code` from each initial state through all that it can reach. With `merge`, states that behave alike become
/// one.
CellTable tabulate(const mep_cell& code, const mep_config& config, const Time& tick, bool merge = true);

class CellCode {
 public:
  CellCode(std::string name, const mep_cell& code);
  /// A shared library, which only child processes load.
  explicit CellCode(const std::string& library);
  static std::shared_ptr<const CellCode> load(const std::string& path);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Refuses thresholds that are not whole ticks.
  [[nodiscard]] std::shared_ptr<const CellTable> table(const Timing& timing, const Time& tick) const;
  [[nodiscard]] std::shared_ptr<const CellTable> table(const Timing& timing, const Time& tick,
                                                       const Budget& budget) const;

 private:
  std::string name_;
  std::string library_;  // its path, unless `code_` is in this process
  mep_cell code_{};

  mutable std::map<std::array<Time, 4>, std::shared_ptr<const CellTable>> tables_;
};

/// Which cell a question is about: the stock one, one of the paper's variants, or a user's code.
struct CellChoice {
  Variant variant;
  std::shared_ptr<const CellCode> code;
  Time tick;  ///< the period of the code's timer; zero for the timing's, or the longest that divides τ0, τ2 and d
  std::shared_ptr<const firmware::Firmware> firmware;
  std::string firmware_name;

  [[nodiscard]] bool stock() const { return !code && !firmware && variant == Variant{}; }
  /// Refuses a variant or thresholds that do not suit the cell, without running any code.
  void require_fit(const Graph& graph, const Timing& timing) const;
  /// Makes the table of a user's code within `budget`, so that `populate` need not.
  void prepare(const Timing& timing, const Budget& budget) const;
  [[nodiscard]] Time tick_for(const Timing& timing) const;
  [[nodiscard]] Population populate(const Graph& graph, const Timing& timing) const;
  [[nodiscard]] std::string describe() const;
};

}  // namespace mepcheck
