// The adversary's side of a run of firmware: how each cell starts, how its clock runs, and how long each signal takes.
// What the cells do is not stored, so the same scenario can be put to changed code.
#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "mepcheck/firmware/board/board.hpp"
#include "mepcheck/model/run.hpp"

namespace mepcheck::firmware {

struct Delivery {
  Time delay;
  /// If the receiver's counter steps at the instant of arrival, the signal comes first.
  bool before_step = false;
  bool operator==(const Delivery&) const = default;
};

/// For the signals of a link in turn: those of `first`, and then those of `then` over and over.
struct Deliveries {
  std::vector<Delivery> first, then;

  [[nodiscard]] bool empty() const { return first.empty() && then.empty(); }
  /// Where signal `number` is among `first` and `then` together.
  [[nodiscard]] std::size_t place(std::size_t number) const;
  [[nodiscard]] const Delivery& of(std::size_t number) const;
};

/// For each cell, the neighbour on each of its ports, or `kNoCell` where that is dead.
using Wiring = std::vector<std::vector<CellId>>;

/// The ports of the cells of `live`, as they are numbered in the `whole` graph.
Wiring wiring_of(const Graph& live, const Graph& whole);

struct CellStart {
  std::vector<CellId> ports;
  Bits counter = 0;
  std::map<std::string, Bits> variables;  ///< any other is 0
  bool powers_on = false;                 ///< it starts in `mep_init` instead
  Rational rate = 1;
  Rational phase;                          ///< the part of a tick that has passed at time 0
  std::map<unsigned, Deliveries> sending;  ///< by port, where they are not the scenario's

  /// Starts as `board` is now.
  void take(const Board& board);
  [[nodiscard]] State state_for(const Machine& machine) const;
};

struct StraySignal {
  CellId cell = 0;
  unsigned port = 0;
  Delivery delivery;
};

struct Scenario {
  std::vector<CellStart> cells;
  Deliveries sending;
  std::vector<StraySignal> strays;
  /// Signals that arrive together on one port count as one. That keeps a storm of them finite.
  bool merges = false;
  std::optional<Loop> loop;
  Time end;
};

/// Adds the keys of a `mep-firmware-trace`, but for its extent.
void write_scenario(const Scenario& scenario, nlohmann::ordered_json& root);
Scenario read_scenario(const nlohmann::ordered_json& root, const Graph& graph);

}  // namespace mepcheck::firmware
