// Which field of the nodes the ends of the links hold.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "mepcheck/model/graph/readers/json_lists.hpp"

namespace mepcheck {

struct JsonEnd {
  std::string text;
  bool is_number = false;
  const JsonRecord* link = nullptr;
};

/// A field that tells the nodes apart.
struct NodeKey {
  std::string name;
  std::vector<std::string> values;                ///< for each node
  std::unordered_map<std::string, CellId> nodes;  ///< by value, and by further addresses
  bool is_number = false;
};

/// The key that every end matches. Refuses ends that match none, or several that disagree. `chosen` may name it.
NodeKey match_ends(const JsonList& nodes, const JsonList& links, const std::vector<JsonEnd>& ends,
                   const std::string& chosen);
/// Whether some field of these records matches every end, and is named like an identifier.
bool could_list_nodes(const JsonList& list, const std::vector<JsonEnd>& ends);
/// The further addresses of a node, such as NetJSON's `local_addresses`.
std::vector<std::string> addresses_of(const Json& node);

}  // namespace mepcheck
