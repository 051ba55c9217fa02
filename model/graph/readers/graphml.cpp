#include <pugixml.hpp>

#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

bool is_element(pugi::xml_node node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;  // without any namespace prefix
}

class GraphmlReader {
 public:
  explicit GraphmlReader(std::string_view text) : text_(text) {}

  LoadedGraph read() {
    pugi::xml_document document;
    const auto parsed = document.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      refuse("line {}: the XML is malformed or cut off ({})", line_at(text_, static_cast<std::size_t>(parsed.offset)),
             parsed.description());
    }
    const pugi::xml_node root = document.document_element();
    if (!is_element(root, "graphml")) refuse("the root element is {}, not 'graphml'", cited(root.name()));
    int graphs = 0;
    for (const pugi::xml_node child : root) {
      if (is_element(child, "key")) read_key(child);
      if (!is_element(child, "graph")) continue;
      if (++graphs > 1) refuse("{}: a second graph; keep one graph in the file", place(child));
      read_graph(child, 1);
    }
    for (const pugi::xml_node edge : edges_) {
      at(edge, [&] { builder_.link(required(edge, "source"), required(edge, "target")); });
    }
    return builder_.finish();
  }

 private:
  [[nodiscard]] std::string place(pugi::xml_node node) const {
    return fmt::format("line {}", line_at(text_, static_cast<std::size_t>(node.offset_debug())));
  }

  /// Counting lines is slow, so it waits for an error.
  template <class Work>
  void at(pugi::xml_node node, Work work) const {
    try {
      work();
    } catch (const InputError& error) {
      refuse("{}: {}", place(node), error.what());
    }
  }

  static std::string required(pugi::xml_node node, const char* attribute) {
    if (!node.attribute(attribute)) refuse("<{}> has no '{}'", node.name(), attribute);
    return node.attribute(attribute).value();
  }

  void read_key(pugi::xml_node key) {
    const std::string_view domain = key.attribute("for").as_string("all");
    const std::string name = lower_case(key.attribute("attr.name").value());
    if ((domain == "node" || domain == "all") && (name == "label" || (name == "name" && label_key_.empty()))) {
      label_key_ = key.attribute("id").value();
    }
  }

  [[nodiscard]] std::string label(pugi::xml_node node) const {
    for (const pugi::xml_node data : node) {
      if (!is_element(data, "data")) continue;
      if (!label_key_.empty() && label_key_ == data.attribute("key").value()) return data.text().get();
      // yEd keeps the label inside its drawing data.
      const auto drawn = data.find_node([](pugi::xml_node inner) { return is_element(inner, "NodeLabel"); });
      if (!drawn.empty()) return drawn.text().get();
    }
    return "";
  }

  void read_graph(pugi::xml_node graph, int depth) {
    if (depth > kDeepestNesting) refuse("{}: nested beyond the limit of {} levels", place(graph), kDeepestNesting);
    const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
    for (const pugi::xml_node child : graph) {
      if (is_element(child, "hyperedge")) refuse("{}: a hyperedge is not a link between two cells", place(child));
      if (is_element(child, "edge")) {
        if (child.attribute("directed").as_bool(directed)) builder_.mark_directed();
        edges_.push_back(child);
      } else if (is_element(child, "node")) {
        at(child, [&] { builder_.declare(required(child, "id"), label(child)); });
        for (const pugi::xml_node inner : child) {
          if (is_element(inner, "graph")) read_graph(inner, depth + 1);
        }
      }
    }
  }

  std::string_view text_;
  std::string label_key_;
  std::vector<pugi::xml_node> edges_;  // they may come before their nodes
  GraphBuilder builder_;
};

}  // namespace

LoadedGraph read_graphml(std::string_view text) { return GraphmlReader(text).read(); }

}  // namespace mepcheck
