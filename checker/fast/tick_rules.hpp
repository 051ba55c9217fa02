// Which combinations of the cells' moves make a tick, as an automaton that reads one cell's move after another.
//
// The rules are those of layer.hpp. After a tick some cell is excited, no exposed cell has a neighbour whose signal is
// due, and each trigger that is no timeout has a cause: a signalling neighbour, which is not itself waiting for one.
//
// No run is lost, and none added, because a context keeps all that the cells so far mean to those still to come. For
// the first two rules, that is a flag and two sets. A trigger with no cause so far must get it from a later cell. With
// dmin > 0 it needs a signalling neighbour of its own. With dmin = 0 it is signalling itself, so a cause for one of a
// connected group of such triggers is a cause for all, and the group then causes others. Either way only the group's
// later neighbours matter. A group never counts as a cause while it waits, so no cells trigger each other in a circle.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "mepcheck/checker/fast/diagram.hpp"
#include "mepcheck/checker/fast/layer.hpp"

namespace mepcheck {

class TickRules {
 public:
  using ContextId = std::uint32_t;
  /// No moves of the later cells can make a tick. Any other context after the last cell has made one.
  static constexpr ContextId kBroken = 0;
  static constexpr ContextId kStart = 1;

  /// The places from `first` to before `end`, which all lead to one context.
  struct Band {
    int first, end;
    ContextId context;
    bool restores_early;  ///< it is the place of restoration alone, and other places can jump to it
  };

  /// Where the next cell can be after the tick, and the context that follows.
  struct Choices {
    ContextId timeout = kBroken, signal = kBroken;  ///< at place 0, by either kind of trigger
    std::vector<Band> bands;                        ///< the other places in order, without those that break a rule
    /// The same for a leaf: the places from which the cell may age, trigger, and be restored.
    PlaceSet aging = 0, triggering = 0, restoring = 0;
  };

  /// Cells are numbered in the order in which they are read.
  TickRules(const Ring& ring, std::vector<CellSet> neighbours);

  /// The context must have a next cell. The result lasts as long as the rules.
  const Choices& choices(ContextId context) {
    const Choices* known = choices_[context].get();
    return known != nullptr ? *known : learn(context);
  }

 private:
  /// All that the rules ask about a cell at the end of a tick.
  struct Role {
    bool restored = false, exposed = false, signalling = false, due = false;
    bool needs_cause = false;

    bool operator==(const Role&) const = default;
  };

  /// Its sets hold only cells that are still to be read.
  struct Context {
    int next_cell = 0;
    bool unquiet = false;
    CellSet beside_due = 0, beside_exposed = 0, beside_cause = 0;
    std::vector<CellSet> waiting;  ///< for each group of triggers without a cause, its neighbours

    bool operator<(const Context& other) const;
  };

  const Choices& learn(ContextId context);
  void add_place_sets(Choices& choices) const;
  [[nodiscard]] Role role_at(int place) const;
  ContextId after(ContextId context, Role role);
  [[nodiscard]] std::optional<Context> read(Context context, Role role) const;
  void follow_causes(Context& context, Role role) const;
  ContextId number(const Context& context);

  Ring ring_;
  std::vector<CellSet> neighbours_;
  std::vector<Context> contexts_;
  std::map<Context, ContextId> numbers_;
  std::vector<std::unique_ptr<Choices>> choices_;  // by context, once they are asked for
};

}  // namespace mepcheck
