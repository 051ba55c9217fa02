#include "mepcheck/model/graph/graph_file.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

LoadedGraph read_graph6(std::string_view text) {
  const std::string_view code = trimmed(text);
  if (code.find('\n') != std::string_view::npos) {
    refuse("holds several graph6 codes; give one, or pass them to `mepcheck sweep`");
  }
  return {from_graph6(code), {}};
}

std::string_view after_comments(std::string_view text) {
  for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
    const bool block = text.starts_with("/*");
    if (!block && !text.starts_with('#') && !text.starts_with("//")) break;
    const std::string_view closer = block ? "*/" : "\n";
    const auto end = text.find(closer);
    text = end == std::string_view::npos ? "" : text.substr(end + closer.size());
  }
  return text;
}

std::string format_by_content(std::string_view text) {
  text = after_comments(text);
  const std::string_view line = trimmed(text.substr(0, text.find('\n')));
  const std::string head = lower_case(text.substr(0, 2000));
  const std::string word = head.substr(0, head.find_first_of(" \t\n[{\""));
  if (line.starts_with('<')) return "graphml";
  if (line.starts_with('{') && head.find('"') != std::string::npos) return "json";
  if (const auto bracket = head.find_first_of("[{"); bracket != std::string::npos) {
    if (head[bracket] == '[' && (word == "graph" || word == "creator" || word == "version")) return "gml";
    if (word == "graph" || word == "digraph" || word == "strict") return "dot";
  }
  const auto packed = [](char c) { return (c >= '?' && c <= '~') || c == '\n'; };
  const bool is_graph6 = std::ranges::all_of(text, packed) && text.find('|') != 0 &&
                         (line.find('|') == std::string_view::npos || line.size() == text.size());
  return line.starts_with(">>graph6<<") || (is_graph6 && !text.empty()) ? "graph6" : "edges";
}

}  // namespace

std::string format_by_ending(const std::string& path) {
  static const std::map<std::string, std::string> endings{
      {".graphml", "graphml"}, {".xml", "graphml"}, {".gml", "gml"},     {".dot", "dot"},
      {".gv", "dot"},          {".json", "json"},   {".g6", "graph6"},   {".csv", "edges"},
      {".graph6", "graph6"},   {".tsv", "edges"},   {".edges", "edges"}, {".edgelist", "edges"}};
  const auto found = endings.find(lower_case(std::filesystem::path(path).extension().string()));
  return found == endings.end() ? "" : found->second;
}

LoadedGraph parse_graph(std::string_view text, const std::string& format) {
  static const std::map<std::string, LoadedGraph (*)(std::string_view)> readers{
      {"graphml", read_graphml}, {"gml", read_gml},        {"dot", read_dot},
      {"edges", read_edge_list}, {"json", read_node_link}, {"graph6", read_graph6}};
  const auto reader = readers.find(format.empty() ? format_by_content(text) : format);
  if (reader == readers.end()) refuse("unknown graph format {}", cited(format));
  return reader->second(text);
}

LoadedGraph load_graph(const std::string& spec, const std::string& format) {
  std::error_code ignored;
  const bool exists = spec == "-" || std::filesystem::exists(spec, ignored);
  if (!exists && names_family(spec)) return {family(spec), {}};
  return located(display_name(spec), [&] {
    if (!exists) {
      refuse(
          "no such file, and not a family (path:N, ring:N, star:N, complete:N, grid:RxC, torus:RxC, "
          "hypercube:K, tree:ARITYxDEPTH, spider:LEGSxLENGTH, g6:CODE)");
    }
    Notes notes;
    LoadedGraph loaded = parse_graph(read_text(spec, &notes), format.empty() ? format_by_ending(spec) : format);
    loaded.notes.insert(loaded.notes.begin(), notes.begin(), notes.end());
    return loaded;
  });
}

void require_connected(LoadedGraph& loaded, bool keep_largest) {
  const auto parts = components(loaded.graph);
  if (parts.size() == 1) return;
  if (keep_largest) {
    loaded.notes.push_back(fmt::format("kept the largest of {} components, without {}", parts.size(),
                                       listed(loaded.graph, complement(loaded.graph, parts[0]))));
    loaded.graph = induced(loaded.graph, parts[0]);
    return;
  }
  std::vector<std::string> descriptions;
  descriptions.reserve(parts.size());
  for (const auto& part : parts) {
    descriptions.push_back(fmt::format("{} ({})", counted(part.size(), "cell"), listed(loaded.graph, part, 3)));
  }
  refuse(
      "the graph is disconnected, so it cannot pulse together. Its {} components: {}. Add the missing links, or "
      "pass --largest-component{}",
      parts.size(), abridged(descriptions, 8), loaded.notes.empty() ? "" : ". Note: " + joined(loaded.notes, "; "));
}

}  // namespace mepcheck
