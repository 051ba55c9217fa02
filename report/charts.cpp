#include "mepcheck/report/charts.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "mepcheck/analysis/theorems/theorem_engine.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/assets.hpp"
#include "mepcheck/report/layout.hpp"

namespace mepcheck {
namespace {

struct ChartAxis {
  std::string title;
  double low, high;
  bool seconds = false;
};

class Chart {
 public:
  Chart(const std::string& title, ChartAxis across, ChartAxis up, int width = kChartWidth, int height = kChartHeight,
        int key_width = 130)
      : title_(title),
        x_(std::move(across)),
        y_(std::move(up)),
        width_(width),
        height_(height),
        right_(width - key_width),
        bottom_(height - 44) {
    for (ChartAxis* axis : {&x_, &y_}) {
      if (!(axis->high > axis->low)) axis->high = axis->low + 1;
    }
  }

  void box(Point from, Point to, const std::string& kind, const std::string& tip) {
    inside_ +=
        fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"><title>{}</title></rect>)",
                    kind, x(from.x), y(to.y), x(to.x) - x(from.x), y(from.y) - y(to.y), tip);
  }

  void line(const std::vector<Point>& points, const std::string& name) {
    static constexpr std::array kColours{"#0072b2", "#000", "#009e73", "#cc79a7", "#d55e00", "#e69f00", "#56b4e9"};
    static constexpr std::array kDashes{"none", "8 4", "2 3", "10 3 2 3", "4 2", "14 4", "1 5"};
    const std::string pen =
        fmt::format(R"(class="series" stroke="{}" stroke-dasharray="{}")", kColours[lines_ % 7], kDashes[lines_ % 7]);
    ++lines_;
    std::string path;
    for (const Point& p : points)
      path += fmt::format("{:.1f},{:.1f} ", std::clamp(x(p.x), -1e5, 1e5), std::clamp(y(p.y), -1e5, 1e5));
    inside_ += fmt::format(R"(<polyline {} points="{}"/>)", pen, path);
    if (!name.empty()) key(fmt::format(R"(<path {} d="M0 7H28"/>)", pen), name);
  }

  void key(const std::string& sample, const std::string& name) {
    keys_ += fmt::format(R"svg(<g transform="translate({} {})">{}<text x="34" y="11">{}</text></g>)svg", right_ + 12,
                         kTop + 22 * key_count_++, sample, xml_escaped(name));
  }

  [[nodiscard]] std::string svg() const {
    std::string text = fmt::format(
        R"(<svg class="chart" role="img" aria-label="{0}" viewBox="0 0 {1} {2}" width="{1}" height="{2}"><text x="{3}" y="18" font-size="14" font-weight="bold">{0}</text>)",
        title_, width_, height_, kLeft);
    for (const Time& tick : round_ticks(y_.low, y_.high, 6)) {
      text +=
          fmt::format(R"(<path class="rule" d="M{} {:.1f}H{}"/><text class="name" x="{}" y="{:.1f}">{}</text>)",
                      kLeft - 4, y(tick.get_d()), right_, kLeft - 7, y(tick.get_d()) + 4, readable(tick, y_.seconds));
    }
    for (const Time& tick : round_ticks(x_.low, x_.high, 7)) {
      text += fmt::format(R"(<path class="axis" d="M{0:.1f} {1}v4"/><text class="tag" x="{0:.1f}" y="{2}">{3}</text>)",
                          x(tick.get_d()), bottom_, bottom_ + 17, readable(tick, x_.seconds));
    }
    // The inner element clips whatever runs past the axes.
    return text +
           fmt::format(
               R"svg(<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">{4}</svg><rect class="axis" x="{0}" y="{1}" width="{2}" height="{3}"/>)svg"
               R"svg(<text class="tag" x="{5}" y="{6}">{7}</text><text class="tag" transform="translate(14 {8}) rotate(-90)">{9}</text>{10}</svg>)svg",
               kLeft, kTop, right_ - kLeft, bottom_ - kTop, inside_, (kLeft + right_) / 2, height_ - 8, x_.title,
               (kTop + bottom_) / 2, y_.title, keys_);
  }

  void define(const std::string& definitions) { inside_ += "<defs>" + definitions + "</defs>"; }

 private:
  static constexpr int kLeft = 76;
  static constexpr int kTop = 30;
  [[nodiscard]] double x(double value) const {
    return kLeft + (value - x_.low) / (x_.high - x_.low) * (right_ - kLeft);
  }
  [[nodiscard]] double y(double value) const {
    return bottom_ - (value - y_.low) / (y_.high - y_.low) * (bottom_ - kTop);
  }

  std::string title_;
  ChartAxis x_, y_;
  int width_, height_, right_, bottom_;
  std::string inside_, keys_;
  std::size_t lines_ = 0;
  int key_count_ = 0;
};

/// Keeps a chart finite whatever the times are.
double plotted(const Time& time) { return std::clamp<Time>(time, -1e100, 1e100).get_d(); }

/// The borders between the boxes of a sorted axis.
std::vector<double> borders_of(const std::vector<Time>& values) {
  const auto half = [&](std::size_t i) {
    return values.size() == 1 ? plotted(values[0]) / 10 : plotted(values[i + 1] - values[i]) / 2;
  };
  std::vector<double> borders{plotted(values[0]) - half(0)};
  for (std::size_t i = 0; i < values.size(); ++i)
    borders.push_back(plotted(values[i]) + half(std::min(i, values.size() - 2)));
  return borders;
}

void draw_bounds(Chart& chart, const SafetyMap& map, const ChartAxis& across, const ChartAxis& up) {
  const Shape& shape = map.shape;
  const auto frontier = [&](int links, const std::function<Time(const Timing&)>& least_tau1, const std::string& name) {
    Timing timing = map.network;
    const double wall = plotted(timing.d * links * (1 + timing.rho) + timing.shortfall());
    std::vector<Point> points{{wall, 2 * up.high}};
    for (int step = 0; step <= 60; ++step) {
      const double tau0 = std::max(wall, across.low) + (across.high - std::max(wall, across.low)) * step / 60;
      timing.tau0 = tau0;
      if (tau0 > 0 && wall < across.high) points.push_back({tau0, plotted(least_tau1(timing))});
    }
    if (points.size() > 1) points.insert(points.begin() + 1, {wall, points[1].y});
    chart.line(points, name);
  };
  frontier(
      shape.k().upper, [&](const Timing& t) { return proved_timeout(t, shape); }, "proved safe above and right");
  frontier(
      shape.longest_path.upper + 1,
      [](const Timing& t) { return Time(3 * t.slowest(t.tau0) + t.fastest(t.shortfall())); }, "the paper's constraint");
  const double separation = plotted(4 * map.network.d * shape.diameter.range.lower);
  chart.line({{across.low, separation}, {across.high, separation}}, "τ1 = 4·D·d (separation)");
}

std::string round_chart(const Trial& trial, const std::string& title, ChartAxis up,
                        const std::vector<std::pair<std::string, std::function<double(const RoundRecord&)>>>& series) {
  const std::size_t stride = trial.rounds.size() / 1000 + 1;
  std::vector<std::vector<Point>> lines(series.size());
  for (std::size_t index = 0; index < series.size(); ++index) {
    for (std::size_t round = 0; round < trial.rounds.size(); round += stride) {
      if (!trial.rounds[round].one_shot) continue;
      lines[index].push_back({static_cast<double>(round + 1), series[index].second(trial.rounds[round])});
      up.high = std::max(up.high, lines[index].back().y * 1.05);
    }
  }
  Chart chart(title, {"round k (one-shot rounds only)", 0, static_cast<double>(trial.rounds.size())}, up);
  for (std::size_t index = 0; index < series.size(); ++index) chart.line(lines[index], series[index].first);
  return chart.svg();
}

std::string settle_chart(const Simulation& simulation, bool seconds) {
  constexpr int kBins = 40;
  const std::vector<double>& times = simulation.settle.times;
  const bool proved = simulation.worst_case && simulation.worst_case->settle_upper;
  const double bound = proved ? plotted(simulation.worst_case->settle_upper.value()) : 0;
  const double width = std::max({times.back(), bound, 1e-300}) * 1.05 / kBins;
  std::array<int, kBins> counts{};
  for (const double time : times) ++counts[std::min(static_cast<std::size_t>(time / width), counts.size() - 1)];
  const double top = std::ranges::max(counts) * 1.05;
  Chart chart("Settle times", {"time until first quiet", 0, width * kBins, seconds}, {"seeds", 0, top});
  for (int bin = 0; bin < kBins; ++bin)
    chart.box({bin * width, 0}, {(bin + 1) * width, 1.0 * counts[bin]}, "safe", std::to_string(counts[bin]));
  chart.line({{simulation.settle.mean.value, 0}, {simulation.settle.mean.value, top}}, "mean");
  if (proved) chart.line({{bound, 0}, {bound, top}}, "proved bound");
  return chart.svg();
}

}  // namespace

std::vector<Time> round_ticks(const Time& low, const Time& high, int count) {
  const Time rough = (high - low) / count;
  if (rough <= 0) return {};
  Time step = 1;
  while (step > rough) step /= 10;
  while (step * 10 <= rough) step *= 10;
  step *= rough > 5 * step ? 10 : (rough > 2 * step ? 5 : 2);
  std::vector<Time> ticks;
  for (Time tick = ceil_of(low / step) * step; tick <= high; tick += step) ticks.push_back(tick);
  return ticks;
}

std::string svg_document(int width, int height, const std::string& content) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}"><style>{2}</style><rect width="{0}" height="{1}" fill="#fff"/>{3}</svg>)"
      "\n",
      width, height, assets::picture_css(), content);
}

std::string map_chart(const SafetyMap& map) {
  const std::vector<double> columns = borders_of(map.tau0);
  const std::vector<double> rows = borders_of(map.tau1);
  const ChartAxis across{"τ0", columns.front(), columns.back(), map.network.seconds};
  const ChartAxis up{"τ1", rows.front(), rows.back(), map.network.seconds};
  Chart chart("Which thresholds are safe", across, up, 960, 620, 240);
  chart.define(
      R"svg(<pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">)svg"
      R"(<rect width="7" height="7" fill="#f7d5b8"/><rect width="2" height="7" fill="#d55e00"/></pattern>)");
  for (std::size_t row = 0; row < map.tau1.size(); ++row) {
    for (std::size_t column = 0; column < map.tau0.size(); ++column) {
      const std::optional<Status>& verdict = map.at(column, row);
      if (!verdict) continue;
      chart.box({columns[column], rows[row]}, {columns[column + 1], rows[row + 1]}, verdict_name(*verdict),
                fmt::format("τ0 = {}, τ1 = {}: {}", map.network.show(map.tau0[column]), map.network.show(map.tau1[row]),
                            verdict_name(*verdict)));
    }
  }
  for (const char* verdict : {"safe", "unsafe", "unknown"})
    chart.key(fmt::format(R"(<rect class="{}" width="28" height="14"/>)", verdict), verdict);
  draw_bounds(chart, map, across, up);
  return chart.svg();
}

std::vector<std::string> simulation_charts(const Experiment& experiment, const Simulation& simulation) {
  const Trial& trial = simulation.trials[0];
  const bool seconds = experiment.system.timing.seconds;
  const double unit = plotted(trial.unit);
  std::vector<std::pair<std::string, std::function<double(const RoundRecord&)>>> patterns;
  for (std::size_t kind = 0; kind < kPatternNames.size(); ++kind) {
    patterns.emplace_back(kPatternNames[kind], [kind](const RoundRecord& round) { return round.patterns[kind]; });
  }
  std::vector<std::string> charts{
      round_chart(trial, "Propagation error", {"e1(k)", 0, 0, seconds},
                  {{"", [&](const RoundRecord& round) { return round.e1 * unit; }}}),
      round_chart(trial, "Skew", {"first to last trigger", 0, 0, seconds},
                  {{"", [&](const RoundRecord& round) { return static_cast<double>(round.skew) * unit; }}}),
      round_chart(trial, "Patterns", {"cells", 0, 0}, patterns)};
  if (simulation.settle.times.size() > 1) charts.push_back(settle_chart(simulation, seconds));
  return charts;
}

std::string simulation_svg(const Experiment& experiment, const Simulation& simulation) {
  std::string content;
  int index = 0;
  for (const std::string& chart : simulation_charts(experiment, simulation)) {
    content += fmt::format(R"svg(<g transform="translate({} {})">{}</g>)svg", index % 2 * kChartWidth,
                           index / 2 * kChartHeight, chart);
    ++index;
  }
  return svg_document(2 * kChartWidth, 2 * kChartHeight, content);
}

}  // namespace mepcheck
