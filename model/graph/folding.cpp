// Each equitable colouring is a fold, and so are the orbits of any group of automorphisms. The coarsest ones are seldom
// of use, since they leave too few cells. So these are drawn from the two ends: what is left of the symmetry once a few
// cells are singled out, and what one or two automorphisms make. The draws are seeded.
#include "mepcheck/model/graph/folding.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {
namespace {

constexpr int kFoldDraws = 48;  // of each kind
constexpr int kMostSingledOut = 3;

class FoldDraws {
 public:
  FoldDraws(const Graph& graph, int most_cells, const Budget& budget)
      : graph_(graph), most_cells_(std::min(most_cells, 2 * graph.size() / 3)), budget_(budget) {}

  std::vector<Contraction> run() {
    const Colouring coarsest = refined(graph_, Colouring(graph_.size()), budget_);
    if (!keep(coarsest)) return {};  // every other fold of these kinds is larger
    const std::vector<Permutation> generators = automorphisms(graph_, kEnoughGenerators, budget_);
    for (int draw = 0; draw < kFoldDraws; ++draw) {
      single_out_some(coarsest);
      if (!generators.empty()) take_subgroups(generators);
    }
    std::vector<Contraction> found;
    found.reserve(found_.size());
    for (auto& entry : found_) found.push_back(std::move(entry.second));
    return found;
  }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  void single_out_some(Colouring colours) {
    for (int count = 0; count < kMostSingledOut; ++count) {
      // A colour is drawn before a cell, since the rare colours keep the most symmetry.
      const Classes classes = classes_of(colours);
      const std::vector<CellId>& alike = classes[below(classes.size())];
      colours = singled_out(graph_, std::move(colours), alike[below(alike.size())], budget_);
      if (!keep(colours)) return;
    }
  }

  void take_subgroups(const std::vector<Permutation>& generators) {
    budget_.check();
    std::vector<Permutation> maps;
    for (int count = 0; count < 2; ++count) {
      maps.push_back(some_product(generators, random_));
      keep(orbit_colours(maps, graph_.size()));
    }
  }

  /// Returns whether the colouring has few enough colours.
  bool keep(const Colouring& colours) {
    if (std::ssize(classes_of(colours)) > most_cells_) return false;
    Contraction fold = merged(graph_, colours);
    if (!is_fold(graph_, fold)) return true;  // two hashes were equal by chance
    const Colouring shape = refined(fold.graph, Colouring(fold.graph.size()), budget_);
    const std::pair key(fold.graph.size(), std::accumulate(shape.begin(), shape.end(), std::uint64_t{0}));
    if (fold.graph.size() > 1) found_.try_emplace(key, std::move(fold));
    return true;
  }

  const Graph& graph_;
  int most_cells_;
  const Budget& budget_;
  std::mt19937 random_{1};
  std::map<std::pair<int, std::uint64_t>, Contraction> found_;  // by size, and a hash of the shape
};

}  // namespace

Contraction merged(const Graph& graph, const Colouring& colours) {
  std::vector<CellId> image(graph.size());
  std::vector<std::string> names;
  for (const std::vector<CellId>& alike : classes_of(colours)) {
    for (const CellId cell : alike) image[cell] = static_cast<CellId>(names.size());
    names.push_back(graph.name(alike.front()));
  }
  std::vector<Link> links;
  links.reserve(graph.links().size());
  for (const auto& [a, b] : graph.links()) links.emplace_back(image[a], image[b]);
  return {Graph(std::move(names), std::move(links)), std::move(image)};
}

bool is_fold(const Graph& graph, const Contraction& map) {
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    std::vector<CellId> images;
    for (const CellId neighbour : graph.neighbours(cell)) {
      if (map.image[neighbour] != map.image[cell]) images.push_back(map.image[neighbour]);
    }
    std::ranges::sort(images);
    images.erase(std::unique(images.begin(), images.end()), images.end());
    if (!std::ranges::equal(images, map.graph.neighbours(map.image[cell]))) return false;
  }
  return true;
}

Contraction twins_merged(const Graph& graph) {
  // A cell cannot have both a twin that it is linked to and one that it is not, so at most one lookup finds another.
  std::map<std::vector<CellId>, CellId> first_unlinked;
  std::map<std::vector<CellId>, CellId> first_linked;
  Colouring colours(graph.size());
  for (CellId cell = 0; cell < graph.size(); ++cell) {
    std::vector<CellId> around(graph.neighbours(cell).begin(), graph.neighbours(cell).end());
    const CellId unlinked = first_unlinked.try_emplace(around, cell).first->second;
    around.insert(std::ranges::lower_bound(around, cell), cell);
    colours[cell] = std::min(unlinked, first_linked.try_emplace(around, cell).first->second);
  }
  Contraction fold = merged(graph, colours);
  invariant(is_fold(graph, fold), "merging twins is a fold");
  return fold;
}

std::vector<Contraction> folds(const Graph& graph, int most_cells, const Budget& budget) {
  return FoldDraws(graph, most_cells, budget).run();
}

}  // namespace mepcheck
