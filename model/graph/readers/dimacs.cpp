// DIMACS: a line `p KIND CELLS LINKS`, then `e A B` or `a A B WEIGHT`. The PACE challenges leave the letter out.
#include <optional>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/link_sieve.hpp"
#include "mepcheck/model/graph/readers/word_lines.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

LoadedGraph dimacs_graph(const GraphSource& source) {
  GraphBuilder builder;
  LinkSieve sieve(source.options);
  std::optional<std::size_t> cells;
  std::size_t declared = 0;
  std::size_t listed = 0;
  for_each_line(source.text, "c", [&](const Words& words) {
    if (words[0] == "p") {
      if (cells) refuse("a second 'p' line; keep one graph in the file");
      if (words.size() != 4) refuse("expected 'p edge CELLS LINKS'");
      declared = declared_count(words[3], kMostLinks, "links");
      cells = declared_count(words[2], kMostCells, "cells");
      builder.add_numbered_cells(*cells);
      return;
    }
    if (!cells) refuse("expected 'p edge CELLS LINKS' before {}", cited(words[0]));
    if (words[0] == "n" || words[0] == "v") return;  // a cell's weight, supply or place
    const std::size_t first = words[0] == "e" || words[0] == "a" ? 1 : 0;
    if (words.size() < first + 2) refuse("expected a link, as 'e A B'; is the file cut off?");
    const CellId from = numbered_cell(words[first], *cells);
    const CellId to = numbered_cell(words[first + 1], *cells);
    ++listed;
    if (words[0] == "a") builder.mark_directed();
    if (sieve.keeps_weighted(words[first], words[first + 1], words.size() > first + 2 ? words[first + 2] : "")) {
      builder.link_cells(from, to);
    }
  });
  if (!cells) refuse("no line 'p edge CELLS LINKS' found");
  builder.expect_both_ways();
  sieve.report(builder);
  LoadedGraph loaded = builder.finish();
  // Some files list each link from both ends, and count it once.
  const bool counted_once = listed == 2 * declared && (sieve.filters() || loaded.graph.links().size() == declared);
  if (listed != declared && !counted_once) {
    refuse("the 'p' line declares {}, but the file has {}; if it is not cut off, correct that line",
           counted(declared, "link"), listed);
  }
  return loaded;
}

}  // namespace mepcheck
