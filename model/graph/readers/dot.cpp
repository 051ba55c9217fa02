#include <graphviz/cgraph.h>

#include <algorithm>
#include <memory>
#include <mutex>

#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

// cgraph's parser and its error callback are global.
std::mutex cgraph_mutex;
std::string cgraph_messages;

using DotGraph = std::unique_ptr<Agraph_t, int (*)(Agraph_t*)>;

int collect_message(char* message) {  // NOLINT(readability-non-const-parameter): cgraph fixes the signature
  cgraph_messages += message;
  return 0;
}

int feed_cgraph(void* channel, char* buffer, int size) {
  auto& rest = *static_cast<std::string_view*>(channel);
  const std::size_t count = rest.copy(buffer, static_cast<std::size_t>(size));
  rest.remove_prefix(count);
  return static_cast<int>(count);
}

/// The position of the last character of the string, HTML label or comment that starts at `at`; `at` if none does.
std::size_t end_of_literal(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(at);
  if (rest.starts_with("//") || rest.starts_with('#')) return std::min(text.find('\n', at), text.size() - 1);
  if (rest.starts_with("/*")) return std::min(text.find("*/", at + 2), text.size()) + 1;
  if (rest.starts_with('"')) {
    for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
  } else if (rest.starts_with('<')) {
    for (int open = 0; at < text.size(); ++at) {
      open += static_cast<int>(text[at] == '<') - static_cast<int>(text[at] == '>');
      if (open == 0) break;
    }
  }
  return at;
}

/// cgraph recurses on nesting, and its scanner stays inside an unclosed string even for the next file.
void check_dot_structure(std::string_view text) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += static_cast<int>(text[at] == '{') - static_cast<int>(text[at] == '}');
    if (depth > kDeepestNesting) {
      refuse("line {}: nested deeper than the limit of {} levels", line_at(text, at), kDeepestNesting);
    }
    const std::size_t end = end_of_literal(text, at);
    if (end >= text.size()) refuse("line {}: a string or comment is never closed", line_at(text, at));
    at = end;
  }
  if (depth > 0) refuse("line {}: the file is cut off: a '{{' is never closed", line_at(text, text.size()));
}

}  // namespace

LoadedGraph read_dot(std::string_view text) {
  check_dot_structure(text);
  const std::scoped_lock lock(cgraph_mutex);
  static Agiodisc_t input{feed_cgraph, AgIoDisc.putstr, AgIoDisc.flush};
  static Agdisc_t discipline = [] {
    Agdisc_t standard = AgDefaultDisc;
    standard.io = &input;
    return standard;
  }();
  cgraph_messages.clear();
  const agusererrf previous = agseterrf(collect_message);
  agreadline(1);
  const DotGraph graph(agread(&text, &discipline), agclose);
  bool more = false;
  while (graph && DotGraph(agread(&text, &discipline), agclose)) more = true;
  agseterrf(previous);
  if (const auto error = cgraph_messages.find("Error: "); error != std::string::npos) {
    refuse("DOT {}", printable(clipped(split(cgraph_messages.substr(error + 7), '\n')[0], 200)));
  }
  if (!graph) refuse("no DOT graph found");
  if (more) refuse("a second graph; keep one graph in the file");

  GraphBuilder builder;
  if (agisdirected(graph.get()) != 0) builder.mark_directed();
  for (Agnode_t* node = agfstnode(graph.get()); node != nullptr; node = agnxtnode(graph.get(), node)) {
    builder.declare(agnameof(node));
  }
  for (Agnode_t* node = agfstnode(graph.get()); node != nullptr; node = agnxtnode(graph.get(), node)) {
    const std::string from = agnameof(node);
    for (Agedge_t* edge = agfstout(graph.get(), node); edge != nullptr; edge = agnxtout(graph.get(), edge)) {
      builder.link(from, agnameof(aghead(edge)));
    }
  }
  builder.note_lookalikes();
  return builder.finish();
}

}  // namespace mepcheck
