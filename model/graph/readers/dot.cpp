// DOT, by Graphviz's own parser.
#include <graphviz/cgraph.h>

#include <memory>
#include <mutex>

#include "mepcheck/model/graph/readers/dot_text.hpp"
#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/link_sieve.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// A longer label is a caption. One default label could also be copied to millions of cells.
constexpr std::size_t kLongestDotLabel = 200;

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

/// The caller holds `cgraph_mutex`.
DotGraph parsed_by_cgraph(std::string_view text) {
  static Agiodisc_t input{feed_cgraph, AgIoDisc.putstr, AgIoDisc.flush};
  static Agdisc_t discipline = [] {
    Agdisc_t standard = AgDefaultDisc;
    standard.io = &input;
    return standard;
  }();
  cgraph_messages.clear();
  const agusererrf previous = agseterrf(collect_message);
  agreadline(1);
  DotGraph graph(agread(&text, &discipline), agclose);
  bool more = false;
  while (graph && DotGraph(agread(&text, &discipline), agclose)) more = true;
  agseterrf(previous);
  const auto message_from = [](std::size_t at) {
    return printable(clipped(split(cgraph_messages.substr(at), '\n')[0], 200));
  };
  if (const auto warning = cgraph_messages.find("syntax ambiguity"); warning != std::string::npos) {
    refuse("DOT {}; put that name in double quotes", message_from(warning));
  }
  constexpr std::string_view kError = "Error: ";
  if (const auto error = cgraph_messages.find(kError); error != std::string::npos)
    refuse("DOT {}", message_from(error + kError.size()));
  if (!graph) refuse("no DOT graph found");
  if (more) refuse("a second graph; keep one graph in the file");
  return graph;
}

std::string_view unguarded(const char* text) {
  if (text == nullptr) return "";
  return *text == kDotNameGuard ? text + 1 : text;
}

std::string dot_id(Agnode_t* node) {
  const char* name = agnameof(node);
  if (*name == '%') refuse("a name that starts with '%' is split over lines or joined with '+'; write it in one piece");
  return std::string(unguarded(name));
}

/// Empty for the labels that are drawings rather than names: HTML and records.
std::string dot_label(Agnode_t* node, const std::string& id) {
  std::string label_key = "label";
  std::string shape_key = "shape";
  char* written = agget(node, label_key.data());
  if (written == nullptr || aghtmlstr(written) != 0 || unguarded(agget(node, shape_key.data())).ends_with("record"))
    return "";
  std::string label;
  const std::string_view text = unguarded(written);
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\\' || at + 1 == text.size()) {
      label += text[at] == '\n' ? ' ' : text[at];
    } else if (const char escaped = text[++at]; escaped == 'N') {
      label += id;
    } else {
      label += escaped == 'n' || escaped == 'l' || escaped == 'r' ? ' ' : escaped;  // those three end a line
    }
    if (label.size() > kLongestDotLabel) return "";
  }
  return label;
}

}  // namespace

LoadedGraph dot_graph(const GraphSource& source) {
  const DotText prepared = prepared_for_cgraph(source.text);
  LinkSieve sieve(source.options);
  if (prepared.has_split_chain && sieve.filters())
    refuse("--where: a chain of links is too long for it; write shorter ones");
  const std::scoped_lock lock(cgraph_mutex);
  const DotGraph owner = parsed_by_cgraph(prepared.text);
  Agraph_t* const graph = owner.get();

  GraphBuilder builder;
  builder.keep_ids();
  if (agisdirected(graph) != 0) builder.mark_directed();
  for (Agnode_t* node = agfstnode(graph); node != nullptr; node = agnxtnode(graph, node)) {
    const std::string id = dot_id(node);
    builder.declare(id, dot_label(node, id));
  }
  for (Agnode_t* node = agfstnode(graph); node != nullptr; node = agnxtnode(graph, node)) {
    const std::string from = dot_id(node);
    for (Agedge_t* edge = agfstout(graph, node); edge != nullptr; edge = agnxtout(graph, edge)) {
      const std::string to = dot_id(aghead(edge));
      std::vector<LinkAttribute> attributes{{"source", from}, {"target", to}};
      for (Agsym_t* key = agnxtattr(graph, AGEDGE, nullptr); key != nullptr; key = agnxtattr(graph, AGEDGE, key)) {
        attributes.push_back({key->name, unguarded(agxget(edge, key))});
      }
      if (sieve.keeps(attributes)) builder.link(from, to);
    }
  }
  sieve.report(builder);
  builder.note_lookalikes();
  return builder.finish();
}

}  // namespace mepcheck
