#include "mepcheck/smt/boolean/twins.hpp"

#include <map>
#include <numeric>

namespace mepcheck {

std::vector<std::vector<CellId>> twin_classes(const Graph& graph) {
  std::map<std::pair<long, std::vector<CellId>>, std::vector<CellId>> classes;
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    const std::vector<int> distance = breadth_first(graph, {cell}).distance;
    const long remoteness = std::inner_product(distance.begin(), distance.end(), distance.begin(), 0L);
    classes[{remoteness, {graph.neighbours(cell).begin(), graph.neighbours(cell).end()}}].push_back(cell);
  }
  std::vector<std::vector<CellId>> ordered;
  ordered.reserve(classes.size());
  for (auto& entry : classes) ordered.push_back(std::move(entry.second));
  return ordered;
}

}  // namespace mepcheck
