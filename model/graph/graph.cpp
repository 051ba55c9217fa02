#include "mepcheck/model/graph/graph.hpp"

#include <algorithm>
#include <numeric>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

Graph mapped(const Graph& graph, const std::vector<CellId>& cells, const std::vector<CellId>& image) {
  std::vector<std::string> names;
  names.reserve(cells.size());
  for (const CellId cell : cells) names.push_back(graph.name(cell));
  std::vector<Link> links;
  for (const auto& [a, b] : graph.links()) {
    if (image[a] != kNoCell && image[b] != kNoCell) links.emplace_back(image[a], image[b]);
  }
  Graph result(std::move(names), std::move(links));
  if (graph.has_ids()) {
    std::vector<std::string> ids;
    ids.reserve(cells.size());
    for (const CellId cell : cells) ids.push_back(graph.id(cell));
    result.set_ids(std::move(ids));
  }
  return result;
}

std::vector<CellId> positions(const Graph& graph, const std::vector<CellId>& cells) {
  std::vector<CellId> position(graph.size(), kNoCell);
  for (std::size_t i = 0; i < cells.size(); ++i) position[cells[i]] = static_cast<CellId>(i);
  return position;
}

}  // namespace

Graph::Graph(std::vector<std::string> names, std::vector<Link> links)
    : names_(std::move(names)), links_(std::move(links)), first_(names_.size() + 1, 0) {
  std::erase_if(links_, [](const Link& link) { return link.first == link.second; });
  for (auto& [a, b] : links_) {
    if (a > b) std::swap(a, b);
    if (a < 0 || b >= size()) refuse("the link {}–{} names a cell that does not exist", a, b);
  }
  if (!std::ranges::is_sorted(links_)) std::ranges::sort(links_);
  links_.erase(std::unique(links_.begin(), links_.end()), links_.end());
  for (const auto& [a, b] : links_) {
    ++first_[a + 1];
    ++first_[b + 1];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  adjacent_.resize(2 * links_.size());
  std::vector<int> next = first_;
  for (const auto& [a, b] : links_) {
    adjacent_[next[a]++] = b;
    adjacent_[next[b]++] = a;
  }
}

Graph Graph::numbered(int cells, std::vector<Link> links) {
  std::vector<std::string> names(cells);
  for (int cell = 0; cell < cells; ++cell) names[cell] = std::to_string(cell);
  return {std::move(names), std::move(links)};
}

bool Graph::linked(CellId a, CellId b) const { return std::ranges::binary_search(neighbours(a), b); }

Forest breadth_first(const Graph& graph, const std::vector<CellId>& roots) {
  Forest forest{roots, std::vector<CellId>(graph.size(), kNoCell), std::vector<int>(graph.size(), -1)};
  for (const CellId root : roots) forest.distance[root] = 0;
  for (std::size_t head = 0; head < forest.order.size(); ++head) {
    const CellId cell = forest.order[head];
    for (const CellId next : graph.neighbours(cell)) {
      if (forest.distance[next] >= 0) continue;
      forest.distance[next] = forest.distance[cell] + 1;
      forest.parent[next] = cell;
      forest.order.push_back(next);
    }
  }
  return forest;
}

std::vector<std::vector<CellId>> components(const Graph& graph) {
  std::vector<std::vector<CellId>> parts;
  std::vector<bool> seen(graph.size());
  for (CellId root = 0; root < graph.size(); ++root) {
    if (seen[root]) continue;
    seen[root] = true;
    std::vector<CellId> part{root};
    for (std::size_t head = 0; head < part.size(); ++head) {
      for (const CellId next : graph.neighbours(part[head])) {
        if (!seen[next]) part.push_back(next);
        seen[next] = true;
      }
    }
    if (part.size() == graph.names().size()) return {complement(graph, {})};
    std::sort(part.begin(), part.end());
    parts.push_back(std::move(part));
  }
  std::stable_sort(parts.begin(), parts.end(), [](const auto& a, const auto& b) { return a.size() > b.size(); });
  return parts;
}

bool is_connected(const Graph& graph) {
  return graph.size() > 0 && std::ssize(breadth_first(graph, {0}).order) == graph.size();
}

Graph induced(const Graph& graph, const std::vector<CellId>& cells) {
  return mapped(graph, cells, positions(graph, cells));
}

std::vector<CellId> complement(const Graph& graph, const std::vector<CellId>& cells) {
  const std::vector<CellId> position = positions(graph, cells);
  std::vector<CellId> rest;
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    if (position[cell] == kNoCell) rest.push_back(cell);
  }
  return rest;
}

Contraction contracted(const Graph& graph, const std::vector<CellId>& kept) {
  std::vector<CellId> image = positions(graph, kept);
  const Forest forest = breadth_first(graph, kept);
  for (const CellId cell : forest.order) {
    if (image[cell] == kNoCell) image[cell] = image[forest.parent[cell]];
  }
  return {mapped(graph, kept, image), image};
}

std::vector<CellId> cells_named(const Graph& graph, const std::vector<std::string>& names) {
  std::vector<CellId> cells;
  for (const std::string& name : names) {
    const std::string_view wanted = trimmed(name);
    CellId cell = 0;
    while (cell < graph.size() && graph.name(cell) != wanted && graph.id(cell) != wanted) ++cell;
    if (cell == graph.size()) refuse("no cell is named {}{}", cited(name), suggestion(name, graph.names()));
    cells.push_back(cell);
  }
  return cells;
}

std::string listed(const Graph& graph, const std::vector<CellId>& cells, std::size_t most) {
  std::vector<std::string> names;
  names.reserve(cells.size());
  for (const CellId cell : cells) names.push_back(printable(graph.name(cell)));
  return abridged(names, most);
}

}  // namespace mepcheck
