// The kinds of neighbour and cell in a one-shot MEP, and Lemma 6's claims about them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

enum class NeighbourKind { parent, child, alien, family };
enum class Border { bank, ridge, flat };

struct CellPattern {
  CellId origin = kNoCell;  ///< the source of the cell's region
  int children = 0;
  bool source = false;
  Border border = Border::flat;

  [[nodiscard]] bool sink() const { return children == 0; }
  [[nodiscard]] bool flow() const { return !source && !sink(); }
  [[nodiscard]] bool united() const { return source && sink(); }
};

/// `pioneers` has each cell's pioneer, or `kNoCell` for a timeout, and holds no circle.
std::vector<CellPattern> patterns_of(const Graph& graph, const std::vector<CellId>& pioneers);

/// The first of BP1 to BP7 (docs/paper.md states them) that `patterns` breaks.
std::optional<std::string> lemma6_fault(const Graph& graph, const std::vector<CellPattern>& patterns);

}  // namespace mepcheck
