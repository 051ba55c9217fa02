// Which format a text is in, by how it starts.
#include <algorithm>
#include <array>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/word_lines.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kSniffedBytes = 2000;

std::string_view first_line_of(std::string_view text) { return trimmed(text.substr(0, text.find('\n'))); }

std::string_view after_first(std::string_view text, std::string_view closer) {
  const auto end = text.find(closer);
  return end == std::string_view::npos ? "" : trimmed(text.substr(end + closer.size()));
}

std::string_view after_comments(std::string_view text) {
  text = trimmed(text);
  while (text.starts_with("/*") || text.starts_with('#') || text.starts_with("//")) {
    text = after_first(text, text.starts_with("/*") ? "*/" : "\n");
  }
  return text;
}

/// Without its namespace prefix.
std::string_view xml_root_name(std::string_view text) {
  while (text.starts_with("<?") || text.starts_with("<!")) {
    text = after_first(text, text.starts_with("<!--") ? "-->" : ">");
  }
  if (!text.starts_with('<')) return "";
  const std::string_view name = text.substr(1, text.find_first_of(" \t\n/>") - 1);
  return name.substr(name.find(':') + 1);
}

bool has_dimacs_problem_line(std::string_view text) {
  static constexpr std::array<std::string_view, 10> kProblems{"edge", "edges", "col", "sp", "max",
                                                              "min",  "asn",   "tw",  "ds", "cep"};
  while (text.starts_with('c')) text = after_first(text, "\n");
  const std::vector<std::string_view> words = words_of(first_line_of(text).substr(0, kSniffedBytes));
  return words.size() == 4 && words[0] == "p" && std::ranges::count(kProblems, words[1]) > 0 &&
         parse_integer(words[2]) && parse_integer(words[3]);
}

bool has_pajek_section(std::string_view text) {
  while (text.starts_with('%')) text = after_first(text, "\n");
  const std::string head = lower_case(after_comments(text).substr(0, kSniffedBytes));
  return head.starts_with("*vertices") || head.starts_with("*network") ||
         head.find("\n*vertices ") != std::string::npos;
}

bool is_packed_in_sixes(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return (c >= '?' && c <= '~') || c == '\n'; });
}

bool starts_like_json(std::string_view text) {
  const std::string_view next = trimmed(text.substr(std::min<std::size_t>(text.size(), 1)));
  if (text.starts_with('[')) return next.starts_with('{') || next.starts_with('[');
  if (!text.starts_with('{') || text.substr(0, kSniffedBytes).find('"') == std::string_view::npos) return false;
  // A connectivity trace has one line of JSON above its table.
  const std::string_view below = after_first(text, "\n");
  return !first_line_of(text).ends_with('}') || below.empty() || below.find_first_of("{}[],\"") == 0;
}

}  // namespace

std::string format_by_mark(std::string_view text) {
  text = trimmed(text);
  const std::string_view root = xml_root_name(text);
  if (root == "gexf") return "gexf";
  if (root == "simconf") return "cooja";
  if (root == "graphml") return "graphml";
  if (text.starts_with(">>sparse6<<")) return "sparse6";
  if (text.starts_with(">>graph6<<")) return "graph6";
  if (text.starts_with('%') && simplified(text.substr(0, kSniffedBytes)).starts_with("matrixmarket")) return "mtx";
  if (has_pajek_section(text)) return "pajek";
  return has_dimacs_problem_line(text) ? "dimacs" : "";
}

std::string format_by_content(std::string_view text) {
  text = after_comments(text);
  const std::string_view line = first_line_of(text);
  const std::string head = lower_case(text.substr(0, kSniffedBytes));
  const std::string word = head.substr(0, head.find_first_of(" \t\n[{\""));
  if (line.starts_with('<')) return "graphml";
  if (starts_like_json(text)) return "json";
  if (const auto bracket = head.find_first_of("[{"); bracket != std::string::npos) {
    if (head[bracket] == '[' && (word == "graph" || word == "creator" || word == "version")) return "gml";
    if (word == "graph" || word == "digraph" || word == "strict") return "dot";
  }
  if (line.starts_with(':') && is_packed_in_sixes(line.substr(1))) return "sparse6";
  // Names that are split by bars use the alphabet of graph6 too.
  const bool has_bars = line.starts_with('|') || (line.find('|') != std::string_view::npos && line != text);
  return is_packed_in_sixes(text) && !has_bars ? "graph6" : "edges";
}

}  // namespace mepcheck
