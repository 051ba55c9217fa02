#pragma once

#include <optional>
#include <string_view>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/link_sieve.hpp"
#include "mepcheck/model/graph/readers/table.hpp"

namespace mepcheck {

/// Whether the first row and the first column have the same names, around a square. No list of links does.
bool is_labelled_matrix(const Table& table);
/// Whether `rows` are a square of entries, perhaps with labels, that may as well be a matrix as links with weights.
bool could_be_matrix(const Table& table, TableRows rows);
LoadedGraph graph_of_matrix(const Table& table, const GraphOptions& options);

/// A matrix of distances or signal strengths has a number for every pair, and would link every cell with every other.
class DenseMatrixCheck {
 public:
  void see(std::size_t row, std::size_t column, std::string_view entry);
  /// Refuses a matrix whose entries differ, though none is zero, unless `--where` says which are links.
  void require_gap(const LinkSieve& sieve) const;

 private:
  std::optional<double> last_;
  bool varies_ = false;
  bool has_gap_ = false;
};

}  // namespace mepcheck
