#include "mepcheck/checker/fuzz/generators.hpp"

#include "mepcheck/model/graph/shape.hpp"

namespace mepcheck::gen {
namespace {

/// Uniform whatever RapidCheck's size is.
int between(int low, int high) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1)); }

std::uint32_t any_word() { return *rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint32_t>()); }

}  // namespace

rc::Gen<Graph> connected_graph(int fewest_cells, int most_cells) {
  return rc::gen::exec([=] {
    const int cells = between(fewest_cells, most_cells);
    std::vector<Link> links;
    for (CellId cell = 1; cell < cells; ++cell)
      links.emplace_back(between(0, 1) == 0 ? cell - 1 : between(0, cell - 1), cell);
    for (int extra = between(0, 1) * between(1, cells); extra > 0; --extra) {
      const CellId from = between(0, cells - 1);
      links.emplace_back(from, between(0, cells - 1));
    }
    return Graph::numbered(cells, std::move(links));
  });
}

rc::Gen<Timing> paper_timing(const Graph& graph) {
  return rc::gen::exec([longest = longest_path(graph).upper] {
    Timing timing{1, between(0, 5) == 0 ? fraction(1, 2) : Time(0),
                  between(0, 5) == 0 ? fraction(1, 100) : Rational(0)};
    const Time step = fraction(1, between(0, 2) == 0 ? 4 : 1);
    timing.tau0 = (floor_of((1 + timing.rho) * (longest + 1) / step) + between(1, 2)) * step;
    timing.tau1 =
        (floor_of(3 * timing.slowest(timing.tau0) / step) + (between(0, 1) == 0 ? 1 : between(1, longest + 3))) * step;
    return timing;
  });
}

rc::Gen<Strategy> strategy(const Graph& graph) {
  return rc::gen::exec([cells = graph.size(), ports = 2 * graph.links().size()] {
    // One draw seeds all the genes, which keeps large graphs cheap. Half of the time a kind of gene is the same for
    // nearly all cells, because the extremes need many to pull one way.
    rc::Random random(any_word());
    const auto gene = [&random](std::uint32_t common) {
      return [&random, common, uniform = between(0, 1) == 0](bool odd_one_out) {
        return uniform && !odd_one_out ? common : static_cast<std::uint32_t>(random.next());
      };
    };
    const auto state = gene(any_word());
    const auto left = gene(0);
    const auto clock = gene(any_word());
    const auto stray = gene(0);
    const auto habit = gene(between(0, 1) == 0 ? Strategy::kSlow : any_word());
    const CellId special = between(0, cells - 1);
    Strategy strategy;
    strategy.from_quiet = between(0, 1) == 0;
    for (CellId cell = 0; cell < cells; ++cell) {
      strategy.cells.push_back({state(cell == special), left(cell == special), clock(cell == special), stray(false)});
    }
    while (strategy.habits.size() < ports) strategy.habits.push_back(habit(false));
    return strategy;
  });
}

}  // namespace mepcheck::gen
