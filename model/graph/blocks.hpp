#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

/// Finds blocks (biconnected components) by Tarjan's low-link search. It keeps its buffers, because branch and bound
/// calls it at every fork.
class BlockFinder {
 public:
  explicit BlockFinder(const Graph& graph) : graph_(graph), number_(graph.size(), 0), low_(graph.size(), 0) {}

  /// Calls `visit(top, members)` for each block that `root` reaches without entering a `removed` cell. `top` is the
  /// block's cell nearest to the root, and `members` are its others. Deeper blocks come first. Returns the work done.
  template <class Visit>
  long search(CellId root, const std::vector<char>& removed, Visit&& visit) {
    const long epoch = counter_;
    long work = 0;
    pending_.clear();
    enter(root);
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      const CellId cell = frame.cell;
      if (frame.port < graph_.degree(cell)) {
        const CellId next = graph_.neighbours(cell)[frame.port++];
        ++work;
        if (number_[next] > epoch) {
          low_[cell] = std::min(low_[cell], number_[next]);
        } else if (removed[next] == 0) {
          enter(next);
        }
        continue;
      }
      const std::size_t first = frame.first_pending;
      frames_.pop_back();
      if (frames_.empty()) break;
      const CellId parent = frames_.back().cell;
      low_[parent] = std::min(low_[parent], low_[cell]);
      if (low_[cell] >= number_[parent]) {
        visit(parent, std::span<const CellId>(pending_).subspan(first));
        pending_.resize(first);
      }
    }
    return work;
  }

 private:
  struct Frame {
    CellId cell;
    int port;
    std::size_t first_pending;
  };

  void enter(CellId cell) {
    number_[cell] = low_[cell] = ++counter_;
    frames_.push_back({cell, 0, pending_.size()});
    pending_.push_back(cell);
  }

  const Graph& graph_;
  long counter_ = 0;
  std::vector<long> number_, low_;
  std::vector<Frame> frames_;
  std::vector<CellId> pending_;
};

}  // namespace mepcheck
