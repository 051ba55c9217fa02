// Times along the lanes are percentages, so the page can stretch them without redrawing.
#include "mepcheck/report/run_picture.hpp"

#include <algorithm>

#include "mepcheck/counterexamples/explain.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/charts.hpp"
#include "mepcheck/report/layout.hpp"
#include "mepcheck/report/text_report.hpp"

namespace mepcheck {
namespace {

constexpr int kGraphSide = 380;
constexpr int kLanesTop = 46;

class RunPainter {
 public:
  explicit RunPainter(const RunView& view)
      : view_(view),
        graph_(view.system.graph),
        history_(view.history),
        lane_(std::clamp(560 / graph_.size(), 3, 28)),
        height_(kLanesTop + lane_ * graph_.size() + 6),
        until_(view.until > 0 ? view.until : Time(1)) {}

  RunPicture paint() {
    std::size_t longest = 2;
    for (const std::string& name : graph_.names()) longest = std::max(longest, character_count(clipped(name, 22)));
    const int width = 12 + 7 * static_cast<int>(longest);
    std::string lanes = fmt::format(
        R"(<svg class="lanes" role="img" aria-label="Timeline, one lane for each cell" width="100%" height="{}">)",
        height_);
    lanes += backdrop();
    lanes += phases();
    lanes += signals();
    lanes += marks();
    lanes += fmt::format(R"(<line class="cursor" x1="0" x2="0" y1="{}" y2="{}"/></svg>)", kLanesTop - 6, height_);
    return {network(), names(width), lanes, legend(), width, height_, script()};
  }

 private:
  [[nodiscard]] double share(const Time& time) const { return std::clamp(Rational(time / until_).get_d(), 0.0, 1.0); }
  /// With a margin, so that marks at either end are whole.
  [[nodiscard]] double x(const Time& time) const { return 1 + 98 * share(time); }
  [[nodiscard]] int y(CellId cell) const { return kLanesTop + lane_ * cell + lane_ / 2; }
  [[nodiscard]] std::string show(const Time& time) const { return view_.system.timing.show(time); }
  [[nodiscard]] std::string label(CellId cell, std::size_t most) const {
    return xml_escaped(printable(clipped(graph_.name(cell), most)));
  }
  [[nodiscard]] bool shown(const Signal& signal) const {
    return signal.sender != kNoTrigger && signal.met != kNoTrigger && signal.arrival <= until_;
  }

  [[nodiscard]] std::string network() const {
    std::vector<Point> points = lay_out(graph_);
    const Point size{std::ranges::max(points, {}, &Point::x).x, std::ranges::max(points, {}, &Point::y).y};
    const bool named = graph_.size() <= 40;
    const double scale = std::min((kGraphSide - (named ? 90 : 24)) / std::max({size.x, size.y, 1.0}), 140.0);
    for (Point& p : points)
      p = {(kGraphSide - size.x * scale) / 2 + p.x * scale, (kGraphSide - size.y * scale) / 2 + p.y * scale};
    const double radius = std::clamp(scale * 0.3, 2.0, 13.0);
    std::string svg = fmt::format(
        R"(<svg class="network" role="img" aria-label="The network" viewBox="0 0 {0} {0}" width="{0}" height="{0}">)",
        kGraphSide);
    for (const auto& [a, b] : graph_.links()) {
      svg += fmt::format(R"(<line class="link" x1="{:.1f}" y1="{:.1f}" x2="{:.1f}" y2="{:.1f}"/>)", points[a].x,
                         points[a].y, points[b].x, points[b].y);
    }
    for (CellId cell = 0; cell < graph_.size(); ++cell) {
      const Point p = points[cell];
      svg += fmt::format(R"(<circle class="cell" cx="{:.1f}" cy="{:.1f}" r="{:.1f}"><title>{}</title></circle>)", p.x,
                         p.y, radius, label(cell, 200));
      if (named)
        svg += fmt::format(R"(<text class="tag" x="{:.1f}" y="{:.1f}">{}</text>)", p.x, p.y + radius + 13,
                           label(cell, 14));
    }
    return svg + R"(<g class="flights"></g></svg>)";
  }

  [[nodiscard]] std::string names(int width) const {
    std::string svg = fmt::format(R"(<svg class="names" width="{}" height="{}">)", width, height_);
    // Thin lanes let a large run be seen whole, and then only some can be named.
    for (CellId cell = 0; cell < graph_.size(); cell += (11 + lane_) / lane_) {
      svg += fmt::format(R"(<text class="name" x="{}" y="{}" font-size="{}">{}</text>)", width - 4, y(cell) + 4,
                         std::clamp(lane_ - 2, 10, 12), label(cell, 22));
    }
    return svg + "</svg>";
  }

  [[nodiscard]] std::string band(const char* kind, const Time& from, const Time& to, int top, int height) const {
    return fmt::format(R"(<rect class="{}" x="{:.3f}%" width="{:.3f}%" y="{}" height="{}"/>)", kind, x(from),
                       x(to) - x(from), top, height);
  }

  [[nodiscard]] std::string backdrop() const {
    std::string svg =
        R"(<defs><marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" markerUnits="userSpaceOnUse" orient="auto">)"
        R"(<path d="M0 0L8 4L0 8z"/></marker><marker id="stop" viewBox="0 0 8 8" refX="4" refY="4" markerWidth="7" markerHeight="7" )"
        R"(markerUnits="userSpaceOnUse"><path class="cross" d="M0 0L8 8M8 0L0 8"/></marker></defs>)";
    for (const Interval& quiet : quiet_intervals(history_)) {
      if (quiet.from >= until_) break;
      svg += band("quiet", quiet.from, quiet.to, kLanesTop, height_ - kLanesTop);
      if (x(quiet.to) - x(quiet.from) > 6)
        svg += fmt::format(R"(<text class="tag" x="{:.2f}%" y="{}">quiet</text>)", (x(quiet.from) + x(quiet.to)) / 2,
                           kLanesTop - 22);
    }
    for (const Time& tick : round_ticks(0, until_, 8)) {
      svg += fmt::format(
          R"(<line class="rule" x1="{0:.3f}%" x2="{0:.3f}%" y1="{1}" y2="{2}"/><text class="tag" x="{0:.3f}%" y="{3}">{4}</text>)",
          x(tick), kLanesTop - 3, height_, kLanesTop - 7, show(tick));
    }
    if (const auto& loop = history_.loop) {
      svg += band("loop", loop->start, loop->start + loop->period, 2, 20) +
             fmt::format(R"(<text x="{:.2f}%" dx="6" y="16">loop: repeats every {}</text>)", x(loop->start),
                         show(loop->period));
    }
    return svg;
  }

  [[nodiscard]] std::string phases() const {
    std::string svg;
    const int thick = std::clamp(lane_ - 4, 2, 14);
    for (const Trigger& t : history_.triggers) {
      if (t.time > until_ || t.restore <= 0) continue;
      svg += band("excited", t.time, t.restore, y(t.cell) - thick / 2, thick);
    }
    return svg;
  }

  [[nodiscard]] std::string signals() const {
    std::string svg = R"(<g class="signals">)";
    for (const Signal& signal : history_.signals) {
      if (!shown(signal)) continue;
      const Trigger& sender = history_.triggers[signal.sender];
      svg += fmt::format(R"(<line class="{}" x1="{:.3f}%" y1="{}" x2="{:.3f}%" y2="{}"/>)", kind_of(signal),
                         x(sender.time), y(sender.cell), x(signal.arrival), y(signal.to));
    }
    return svg + "</g>";
  }

  /// A rejected signal matters when it meets an earlier phase. The rest are echoes within one wave.
  [[nodiscard]] const char* kind_of(const Signal& signal) const {
    if (signal.accepted) return "accepted";
    return history_.triggers[signal.met].time + view_.system.timing.d < history_.triggers[signal.sender].time
               ? "rejected"
               : "rejected echo";
  }

  [[nodiscard]] std::string marks() const {
    std::string svg;
    const double radius = std::clamp(lane_ / 2.5, 3.5, 6.0);
    for (const Trigger& t : history_.triggers) {
      if (t.time > until_ || t.cause == Cause::initial || t.cause == Cause::signal) continue;
      svg += fmt::format(R"(<circle class="{}" cx="{:.3f}%" cy="{}" r="{:.1f}"/>)",
                         t.cause == Cause::timeout ? "timeout" : "stray", x(t.time), y(t.cell), radius);
    }
    if (!view_.violation) return svg;
    for (const int index : view_.violation->triggers) {
      svg += fmt::format(R"(<circle class="fault" cx="{:.3f}%" cy="{}" r="{:.1f}"/>)", x(history_.triggers[index].time),
                         y(history_.triggers[index].cell), radius + 4);
    }
    const double at = x(view_.violation->at);
    return svg +
           fmt::format(
               R"(<line class="fault" x1="{0:.3f}%" x2="{0:.3f}%" y1="2" y2="{1}"/><text class="verdict" x="{0:.3f}%" dx="{2}" y="16" text-anchor="{3}">{4}</text>)",
               at, height_, at > 70 ? -6 : 6, at > 70 ? "end" : "start",
               history_.loop && view_.violation->triggers.empty() ? "violation: back where it began, never quiet"
                                                                  : "violation");
  }

  static std::string legend() {
    return R"(<svg class="legend" viewBox="0 0 760 26" width="760" height="26"><rect class="excited" x="2" y="6" width="26" height="14"/><text x="34" y="17">excited</text>)"
           R"(<circle class="timeout" cx="104" cy="13" r="6"/><text x="116" y="17">timeout</text><circle class="stray" cx="186" cy="13" r="6"/><text x="198" y="17">stray</text>)"
           R"(<line class="accepted" x1="246" x2="276" y1="13" y2="13"/><text x="282" y="17">accepted</text>)"
           R"(<line class="rejected" x1="354" x2="384" y1="13" y2="13"/><text x="394" y="17">rejected by an earlier phase</text>)"
           R"(<line class="rejected echo" x1="580" x2="610" y1="13" y2="13"/><text x="616" y="17">rejected within a wave</text></svg>)";
  }

  /// Only numbers and formatted times go in here, never a user's text.
  [[nodiscard]] std::string script() const {
    std::vector<std::string> phases;
    std::vector<std::string> flights;
    std::vector<Time> instants{0, until_};
    for (const Trigger& t : history_.triggers) {
      if (t.time > until_ || t.restore <= 0) continue;
      phases.push_back(fmt::format("[{},{},{},{}]", t.cell, share(t.time), t.restore > until_ ? 2 : share(t.restore),
                                   t.cause == Cause::timeout ? 1 : 0));
      instants.insert(instants.end(), {std::max<Time>(t.time, 0), std::min(t.restore, until_)});
    }
    for (const Signal& signal : history_.signals) {
      if (!shown(signal)) continue;
      const Trigger& sender = history_.triggers[signal.sender];
      flights.push_back(
          fmt::format("[{},{},{},{}]", sender.cell, signal.to, share(sender.time), share(signal.arrival)));
    }
    std::sort(instants.begin(), instants.end());
    instants.erase(std::unique(instants.begin(), instants.end()), instants.end());
    std::vector<std::string> steps;
    steps.reserve(instants.size());
    for (const Time& instant : instants) steps.push_back(fmt::format(R"([{},"{}"])", share(instant), show(instant)));
    return fmt::format(R"({{"phases":[{}],"flights":[{}],"steps":[{}]}})", joined(phases, ","), joined(flights, ","),
                       joined(steps, ","));
  }

  const RunView& view_;
  const Graph& graph_;
  const History& history_;
  int lane_, height_;
  Time until_;
};

}  // namespace

RunView view_of(const Replayed& replayed) {
  return {replayed.trace.system, replayed.history, shown_until(replayed), replayed.violation, explain(replayed)};
}

RunPicture draw_run(const RunView& view) { return RunPainter(view).paint(); }

std::string run_svg(const RunView& view) {
  if (!view.drawable())
    refuse("the run is beyond the limit of {} cells for a picture; shrink it first", kMostDrawnCells);
  constexpr int kLanesWidth = 780;
  const RunPicture picture = draw_run(view);
  const int left = kGraphSide + picture.names_width;
  const int middle = std::max(kGraphSide, picture.lanes_height + 36);
  const std::vector<std::string> caption =
      split(wrapped(view.account[0] + " " + timing_text(view.system.timing) + ".", 0, 150), '\n');
  std::string text;
  for (std::size_t line = 0; line < caption.size(); ++line)
    text += fmt::format(R"(<text x="12" y="{}" font-size="14">{}</text>)", 22 + 18 * line, xml_escaped(caption[line]));
  const auto top = 18 + 18 * static_cast<int>(caption.size());
  const int lanes_top = top + std::max(0, (kGraphSide - picture.lanes_height - 36) / 2);
  const auto placed = [](int x, int y, const std::string& svg) {
    return fmt::format(R"svg(<g transform="translate({} {})">{}</g>)svg", x, y, svg);
  };
  return svg_document(left + kLanesWidth + 16, top + middle,
                      text + placed(0, top, picture.graph) + placed(kGraphSide, lanes_top, picture.names) +
                          placed(left, lanes_top,
                                 fmt::format(R"(<svg class="still{}" width="{}" height="{}">{}</svg>)",
                                             view.system.graph.size() > kMostCellsWithAllSignals ? " crowded" : "",
                                             kLanesWidth, picture.lanes_height, picture.lanes)) +
                          placed(left, lanes_top + picture.lanes_height + 4, picture.legend));
}

}  // namespace mepcheck
