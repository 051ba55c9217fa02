#include "mepcheck/analysis/sweep/sweep.hpp"

#include <algorithm>
#include <filesystem>
#include <mutex>

#include "mepcheck/analysis/answer_json.hpp"
#include "mepcheck/analysis/faults.hpp"
#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/analysis/ranges.hpp"
#include "mepcheck/analysis/sweep/sweep_file.hpp"
#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// `L+2` or `3*tau0+1`: a multiple of one quantity, plus so many delays.
struct Formula {
  std::string variable;
  Rational factor, delays;
};

std::optional<Formula> parse_formula(const std::string& text) {
  for (const std::string variable : {"tau0", "L", "K", "D"}) {
    const auto at = text.find(variable);
    if (at == std::string::npos) continue;
    const std::string factor = replaced(text.substr(0, at), "*", "");
    const std::string delays = text.substr(at + variable.size());
    return located("in a formula such as 3*tau0+1, the last term counts delays and has no unit", [&] {
      return Formula{variable, factor.empty() ? 1 : parse_number(factor), delays.empty() ? 0 : parse_number(delays)};
    });
  }
  return std::nullopt;
}

void apply_formulas(Settings& settings, const Graph& graph) {
  for (const std::string name : {"tau0", "tau1", "tau2"}) {
    const auto formula = parse_formula(settings.text(name));
    if (!formula) continue;
    TimeParser parser;
    const Time d = read_network(settings, parser).d;
    Time quantity = formula->variable == "tau0" ? settings.time("tau0", parser) : d;
    if (formula->variable != "tau0") {
      const Shape shape = shape_of(graph, kFullEffort);
      quantity *= formula->variable == "L" ? shape.longest_path.upper
                                           : (formula->variable == "K" ? shape.k() : shape.diameter.range).upper;
    }
    settings.set(name, {flag_text(formula->factor * quantity + formula->delays * d, parser.seconds())});
  }
}

/// Graphs from families and graph6 are built when their turn comes, since there may be millions.
struct SweptGraph {
  std::string name;
  std::shared_ptr<const Graph> loaded;
};

class SweepPlan {
 public:
  explicit SweepPlan(const Settings& settings) : settings_(settings) {
    for (const std::string& spec : settings.list("graphs")) add_graphs(spec);
    total_ = graphs_.size();
    for (const std::string& name : swept_settings()) {
      if (!settings.has(name)) continue;
      total_ *= axes_.emplace_back(name, expand_times(settings.list(name), settings.label(name))).second.size();
      if (total_ > kMostSweepResults) refuse("the sweep has more than the limit of {} results", kMostSweepResults);
    }
    validate_values();
    for (const SettingInfo& info : question_settings()) {
      if (settings.has(info.name)) identity_ += info.name + "=" + joined(settings.list(info.name), ",") + "\n";
    }
    identity_ = fingerprint(identity_);
  }

  [[nodiscard]] std::size_t total() const { return total_; }
  /// Changes with the graphs and the questions, but not with the time or cores allowed.
  [[nodiscard]] const std::string& identity() const { return identity_; }

  [[nodiscard]] Json result(std::size_t index, const Budget& budget) const {
    Settings point = settings_;
    Json record{{"graph", nullptr}};
    for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
      point.set(axis->first, {axis->second[index % axis->second.size()]});
      index /= axis->second.size();
    }
    const SweptGraph& graph = graphs_[index];
    record["graph"] = graph.name;
    try {
      LoadedGraph loaded{graph.loaded ? *graph.loaded : family(graph.name), {}};
      require_connected(loaded, settings_.on("largest-component"));
      apply_formulas(point, loaded.graph);
      Question question = read_question(point, std::move(loaded));
      if (code_) question.cell.code = code_;
      record.update({{"cells", question.system.graph.size()}, {"timing", to_json(question.system.timing)}});
      record.update(summary_json(decide_with_faults(question, budget)));
    } catch (const InputError& error) {
      for (const auto& axis : axes_) record["given"][axis.first] = point.text(axis.first);
      record.update({{"verdict", "skipped"}, {"reason", error.what()}});
    }
    return record;
  }

 private:
  void add_graph(const std::string& name, std::shared_ptr<const Graph> loaded) {
    std::string content = name;
    if (loaded) {
      // By id, so that a sweep can be resumed after a label has changed.
      content.clear();
      for (CellId cell = 0; cell < loaded->size(); ++cell) content += (cell == 0 ? "" : "\n") + loaded->id(cell);
      for (const auto& [a, b] : loaded->links()) content += fmt::format(" {}-{}", a, b);
    }
    identity_ = fingerprint(identity_ + content);
    graphs_.push_back({name, std::move(loaded)});
  }

  void add_codes(const std::string& path) {
    located(display_name(path), [&] {
      LineReader reader(open_input(path), kLargestFile);
      const std::size_t before = graphs_.size();
      for (std::string_view line; reader.next(line);) {
        if (trimmed(line).empty()) continue;
        located(fmt::format("line {}", reader.line_number()), [&] { from_graph6(trimmed(line)); });
        add_graph("g6:" + replaced(std::string(trimmed(line)), ">>graph6<<", ""), nullptr);
      }
      if (graphs_.size() == before) refuse("holds no graph6 code");
    });
  }

  void add_graphs(const std::string& spec) {
    std::error_code error;
    if (std::filesystem::is_directory(spec, error)) {
      std::vector<std::string> files;
      for (const auto& entry : std::filesystem::directory_iterator(spec, error)) {
        if (entry.is_regular_file() && !format_by_ending(entry.path()).empty()) files.push_back(entry.path());
      }
      if (files.empty()) refuse("{}: the folder has no graph files", printable(spec));
      std::sort(files.begin(), files.end());
      for (const std::string& file : files) add_graphs(file);
    } else if (spec == "-" || format_by_ending(spec) == "graph6") {
      add_codes(spec);
    } else if (names_family(spec)) {
      for (const std::string& one : expand_family(spec)) {
        family(one);
        add_graph(one, nullptr);
      }
    } else {
      add_graph(spec, std::make_shared<const Graph>(load_graph_with(spec, read_graph_options(settings_)).graph));
    }
  }

  /// A mistyped flag is refused now. Only combinations that make no sense are skipped later.
  void validate_values() {
    TimeParser parser;
    static_cast<void>(read_tick(settings_, parser));
    for (const auto& [name, values] : axes_) {
      for (const std::string& value : values) {
        const std::string label = settings_.label(name);
        if (name == "rho") {
          located(label, [&] { validate_network({0, 0, parse_ratio(value)}); });
        } else if (!name.starts_with("tau") || !located(label, [&] { return parse_formula(value); })) {
          parser.parse(value, label);
        }
      }
    }
    Settings sample = settings_;
    const char* unit = parser.seconds() ? "s" : "";
    for (const auto& [name, values] : axes_)
      sample.set(
          name,
          {name == "rho" || name == "dmin" ? "0" : fmt::format("{}{}", name == "d" || name == "tau0" ? 1 : 2, unit)});
    // The sample's thresholds are made up, and need a tick that divides them.
    if (sample.has("tick")) sample.set("tick", {fmt::format("1/4{}", unit)});
    sample.erase("dead");
    code_ = read_question(sample, {family("path:2"), {}}).cell.code;
  }

  const Settings& settings_;
  std::vector<SweptGraph> graphs_;
  std::vector<std::pair<std::string, std::vector<std::string>>> axes_;
  std::shared_ptr<const CellCode> code_;
  std::size_t total_ = 0;
  std::string identity_;
};

std::pair<std::size_t, std::size_t> read_shard(const Settings& settings) {
  const std::vector<std::string> parts = split(settings.text("shard", "1/1"), '/');
  const auto shard = parse_integer(parts[0]);
  const auto shards = parse_integer(parts.back());
  if (parts.size() != 2 || !shard || !shards || *shard < 1 || *shard > *shards || *shards > 1'000'000) {
    refuse("{}: {} is not K/N, with K from 1 to N", settings.label("shard"), cited(settings.text("shard")));
  }
  return {*shard, *shards};
}

}  // namespace

void SweepTally::add(const std::string& verdict) {
  if (verdict == "safe") {
    ++safe;
  } else if (verdict == "unsafe") {
    ++unsafe;
  } else if (verdict == "skipped") {
    ++skipped;
  } else {
    ++unknown;
  }
}

Status SweepTally::outcome() const {
  if (missing > 0) return Status::unknown;
  if (unsafe > 0) return Status::violated;
  return unknown > 0 || (safe == 0 && skipped > 0) ? Status::unknown : Status::proved;
}

const std::vector<std::string>& swept_settings() {
  static const std::vector<std::string> names{"d", "dmin", "rho", "tau0", "tau1", "tau2"};
  return names;
}

SweepTally sweep(const Settings& settings, const Budget& budget, const std::function<void(const std::string&)>& emit) {
  const std::pair shard = read_shard(settings);
  const double seconds = settings.seconds("timeout", 60);
  const SweepPlan plan(settings);
  SweepTally tally;
  std::vector<bool> done(plan.total());
  std::optional<SweepLog> log;
  if (settings.has("output")) {
    log.emplace(settings.text("output")).resume([&](const SweepLine& line) {
      if (line.sweep != plan.identity() || line.total != plan.total())
        refuse("this result is of other graphs or flags; write to another file");
      if (done[line.index]) return;
      done[line.index] = true;
      tally.add(text_member(line.record, "verdict"));
      ++tally.resumed;
    });
  }
  std::vector<std::uint32_t> open;
  for (std::size_t index = shard.first - 1; index < plan.total(); index += shard.second) {
    if (!done[index]) open.push_back(static_cast<std::uint32_t>(index));
  }
  tally.missing = open.size();
  std::mutex mutex;
  parallel_for(open.size(), budget.threads(), [&](std::size_t place) {
    if (Budget::interrupted()) return;
    Budget own = budget.renewed(seconds).with_threads(1);
    own.on_progress(nullptr);
    Json record{{"format", kSweepFormat},
                {"sweep", plan.identity()},
                {"index", open[place]},
                {"total", plan.total()},
                {"shards", shard.second}};
    record.update(plan.result(open[place], own));
    if (Budget::interrupted()) return;  // it was cut short, so it is left for the next start
    const std::scoped_lock lock(mutex);
    const std::string line = compact(record) + "\n";
    if (log) {
      log->append(line);
    } else {
      emit(line);
    }
    tally.add(record["verdict"]);
    budget.progress(fmt::format("sweep: {} to go", --tally.missing));
  });
  return tally;
}

}  // namespace mepcheck
