#include "mepcheck/model/graph/graph_file.hpp"

#include <algorithm>
#include <filesystem>

#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// From this many components on, a misread file is as likely a cause as a broken network.
constexpr std::size_t kManyPieces = 3;

struct GraphFormat {
  std::string name;
  LoadedGraph (*read)(const GraphSource&);
  std::vector<std::string> flags;    ///< the options that it honours
  std::vector<std::string> endings;  ///< these stand for the format
  /// Other files bear these endings too, such as a list of links in `plant.net`, so the content decides.
  std::vector<std::string> shared_endings;
};

const std::vector<GraphFormat>& format_table() {
  static const std::vector<GraphFormat> formats{
      {"edges", table_graph, {"--columns", "--where", "--first-row"}, {".csv", ".tsv", ".edges", ".edgelist", ".k7"}},
      {"adjacency", adjacency_graph, {"--first-row"}, {".adjlist"}},
      {"sif", sif_graph, {"--where", "--first-row"}, {".sif"}},
      {"matrix", matrix_graph, {"--where"}},
      {"positions", positions_graph, {"--columns", "--where", "--range", "--first-row"}},
      {"json", json_graph, {"--columns", "--where", "--range"}, {".json"}},
      {"graphml", graphml_graph, {"--where"}, {".graphml", ".xml"}},
      {"gexf", gexf_graph, {"--where"}, {".gexf"}},
      {"gml", gml_graph, {"--where"}, {".gml"}},
      {"dot", dot_graph, {"--where"}, {".dot", ".gv"}},
      {"cooja", cooja_graph, {"--where", "--range"}, {".csc"}},
      {"mtx", matrix_market_graph, {"--where"}, {}, {".mtx"}},
      {"dimacs", dimacs_graph, {"--where"}, {}, {".col", ".clq", ".dimacs"}},
      {"pajek", pajek_graph, {"--where"}, {}, {".net", ".paj"}},
      {"graph6", graph6_graph, {}, {".g6", ".graph6"}},
      {"sparse6", sparse6_graph, {}, {".s6", ".sparse6"}}};
  return formats;
}

std::string ending_of(const std::string& path) {
  std::filesystem::path name = lower_case(path);
  if (name.extension() == ".gz") name = name.stem();
  return name.extension().string();
}

std::vector<std::string> flags_given(const GraphOptions& options) {
  std::vector<std::string> flags;
  if (!options.columns.empty()) flags.emplace_back("--columns");
  if (!options.where.empty()) flags.emplace_back("--where");
  if (!options.range.empty()) flags.emplace_back("--range");
  if (!options.first_row.empty()) flags.emplace_back("--first-row");
  return flags;
}

/// A mark in the text is better evidence than the ending, and the ending better than how the text starts.
std::string detected_format(const GraphSource& source) {
  std::string name = format_by_mark(source.text);
  for (const GraphFormat& format : format_table()) {
    if (name.empty() && std::ranges::count(format.endings, source.ending) > 0) name = format.name;
  }
  if (name.empty()) name = format_by_content(source.text);
  if ((name == "adjacency" || name == "sif") && !source.options.columns.empty()) return "edges";
  return name == "edges" && !source.options.range.empty() ? "positions" : name;
}

std::string doubt_of_pieces(const LoadedGraph& loaded) {
  const std::string reading = loaded.reading.text();
  return fmt::format("So many pieces suggest that the file was misread{}; --columns and --graph-format change that",
                     reading.empty() ? "" : ": it was read as " + reading);
}

}  // namespace

std::string GraphReading::text() const {
  std::vector<std::string> parts{format};
  if (!columns.empty()) {
    const std::vector<std::string> leading(columns.begin(), columns.end() - 1);
    parts.push_back(
        fmt::format("{} {} and {}", format == "json" ? "keys" : "columns", joined(leading, ", "), columns.back()));
  }
  parts.insert(parts.end(), details.begin(), details.end());
  return printable(joined(parts, ", "));
}

void refuse_readings(const std::string& cause, const std::vector<PossibleReading>& readings) {
  constexpr std::size_t kReadingsShown = 8;
  std::string message = cause + ". Say which reading is meant:";
  for (const auto& [meaning, way] : std::span(readings).first(std::min(readings.size(), kReadingsShown))) {
    message += printable(fmt::format("{}: {}", meaning, way)).insert(0, "\n  ");
  }
  if (readings.size() > kReadingsShown) message += fmt::format("\n  and {} more", readings.size() - kReadingsShown);
  throw InputError(message);
}

std::vector<std::string> graph_formats() {
  std::vector<std::string> names;
  for (const GraphFormat& format : format_table()) names.push_back(format.name);
  return names;
}

std::string format_by_ending(const std::string& path) {
  const std::string ending = ending_of(path);
  for (const GraphFormat& format : format_table()) {
    if (std::ranges::count(format.endings, ending) + std::ranges::count(format.shared_endings, ending) > 0) {
      return format.name;
    }
  }
  return "";
}

LoadedGraph parse_graph_with(std::string_view text, const GraphOptions& options, const std::string& path) {
  const GraphSource source{text, options, ending_of(path)};
  const std::string name = options.format.empty() ? detected_format(source) : lower_case(options.format);
  const auto format = std::ranges::find(format_table(), name, &GraphFormat::name);
  if (format == format_table().end()) {
    refuse("--graph-format: unknown graph format {}{}", cited(name), suggestion(name, graph_formats()));
  }
  for (const std::string& flag : flags_given(options)) {
    if (std::ranges::count(format->flags, flag) > 0) continue;
    refuse("{}: does not apply to the format {}; leave it out, or give another --graph-format", flag, name);
  }
  LoadedGraph loaded = format->read(source);
  if (loaded.reading.format.empty()) loaded.reading.format = name;
  return loaded;
}

LoadedGraph parse_graph(std::string_view text, const std::string& format) { return parse_graph_with(text, {format}); }

LoadedGraph read_graphml(std::string_view text) { return parse_graph(text, "graphml"); }
LoadedGraph read_gml(std::string_view text) { return parse_graph(text, "gml"); }
LoadedGraph read_dot(std::string_view text) { return parse_graph(text, "dot"); }
LoadedGraph read_edge_list(std::string_view text) { return parse_graph(text, "edges"); }
LoadedGraph read_node_link(std::string_view text) { return parse_graph(text, "json"); }

LoadedGraph load_graph_with(const std::string& spec, const GraphOptions& options) {
  std::error_code ignored;
  const bool exists = spec == "-" || std::filesystem::exists(spec, ignored);
  if (!exists && names_family(spec)) {
    // A suite's defaults may be meant for the files among its graphs.
    LoadedGraph loaded{family(spec), {}};
    for (const std::string& flag : flags_given(options)) loaded.notes.push_back(flag + " does not apply to a family");
    return loaded;
  }
  return located(display_name(spec), [&] {
    if (!exists) {
      refuse(
          "no such file, and not a family (path:N, ring:N, star:N, complete:N, grid:RxC, torus:RxC, "
          "hypercube:K, tree:ARITYxDEPTH, spider:LEGSxLENGTH, g6:CODE)");
    }
    Notes notes;
    LoadedGraph loaded = parse_graph_with(read_text(spec, &notes), options, spec);
    loaded.notes.insert(loaded.notes.begin(), notes.begin(), notes.end());
    return loaded;
  });
}

LoadedGraph load_graph(const std::string& spec, const std::string& format) { return load_graph_with(spec, {format}); }

void require_connected(LoadedGraph& loaded, bool keep_largest) {
  constexpr std::size_t kComponentsShown = 8;
  const auto parts = components(loaded.graph);
  if (parts.size() == 1) return;
  const bool doubtful = parts.size() >= kManyPieces;
  if (keep_largest) {
    loaded.notes.push_back(fmt::format("kept the largest of {} components, without {}", parts.size(),
                                       listed(loaded.graph, complement(loaded.graph, parts[0]))));
    if (doubtful && 2 * std::ssize(parts[0]) <= loaded.graph.size())
      loaded.notes.back() += ". " + doubt_of_pieces(loaded);
    loaded.graph = induced(loaded.graph, parts[0]);
    return;
  }
  std::vector<std::string> descriptions(parts.size());
  for (std::size_t part = 0; part < std::min(parts.size(), kComponentsShown); ++part) {
    descriptions[part] =
        fmt::format("{} ({})", counted(parts[part].size(), "cell"), listed(loaded.graph, parts[part], 3));
  }
  refuse(
      "the graph is disconnected, so it cannot pulse together. Its {} components: {}. {} the missing links, or "
      "pass --largest-component{}",
      parts.size(), abridged(descriptions, kComponentsShown),
      doubtful ? doubt_of_pieces(loaded) + ". If the reading is right, add" : "Add",
      loaded.notes.empty() ? "" : ". Note: " + joined(loaded.notes, "; "));
}

}  // namespace mepcheck
