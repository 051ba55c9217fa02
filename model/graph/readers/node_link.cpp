// NetworkX's node-link JSON. Depending on its version, the links are under "links" or "edges".
#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/json.hpp"

namespace mepcheck {
namespace {

/// Python writes NaN and Infinity for missing attributes, which JSON does not allow.
std::string without_non_finite(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (!in_string && (rest.starts_with("NaN") || rest.starts_with("Infinity"))) {
      result += '0';
      at += rest[0] == 'N' ? 2 : 7;
      continue;
    }
    result += rest[0];
    if (rest[0] == '"') in_string = !in_string;
    if (in_string && rest[0] == '\\' && rest.size() > 1) result += text[++at];
  }
  return result;
}

}  // namespace

LoadedGraph read_node_link(std::string_view text) {
  const Json root = parse_json(without_non_finite(text));
  GraphBuilder builder;
  std::size_t index = 0;
  for (const Json& node : list_member(root, "nodes")) {
    located(fmt::format("nodes[{}]", index), [&] {
      // d3's older form has no ids, and links cells by position.
      if (node.is_object() && !node.contains("id")) {
        builder.declare(std::to_string(index), node.contains("name") ? as_text(node["name"]) : "");
      } else {
        builder.declare(as_text(node.is_object() ? node["id"] : node));
      }
    });
    ++index;
  }
  if (root.contains("links") && root.contains("edges")) refuse("has both 'links' and 'edges'; keep one");
  const std::string key = root.contains("edges") ? "edges" : "links";
  index = 0;
  for (const Json& link : list_member(root, key)) {
    located(fmt::format("{}[{}]", key, index++),
            [&] { builder.link(as_text(member(link, "source")), as_text(member(link, "target"))); });
  }
  if (root.contains("directed") && root["directed"] == true) builder.mark_directed();
  return builder.finish();
}

}  // namespace mepcheck
