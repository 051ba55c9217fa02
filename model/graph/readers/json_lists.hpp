// Where in a JSON document the nodes and the links are.
#pragma once

#include <string>
#include <vector>

#include "mepcheck/model/graph/graph_file.hpp"
#include "mepcheck/model/support/json.hpp"

namespace mepcheck {

/// What `--columns` calls the index of a node in its list, or its key in an object.
inline constexpr std::string_view kPlaceInList = "#";

struct JsonRecord {
  const Json* value;
  std::string place;  ///< its index, or its key
};

struct JsonList {
  std::string path;  ///< "batadv.links", or "vis[].neighbors" for the lists of all items of `vis`
  std::vector<JsonRecord> records;
  bool keyed = false;  ///< an object rather than an array

  /// "links[3]"
  [[nodiscard]] std::string where(const JsonRecord& record) const { return path + "[" + record.place + "]"; }
};

struct JsonGraphLists {
  JsonList links;
  std::string source_key, target_key;  ///< empty if each link is a pair `[a, b]`
  std::optional<JsonList> nodes;
  std::vector<JsonList> others;  ///< further lists of records beside the links
  bool directed = false;
  Notes notes;
};

/// Refuses a document with no list of links, or with several and nothing to tell them apart.
JsonGraphLists find_graph_lists(const Json& root, const GraphOptions& options);
/// The one list whose records have coordinates.
JsonList find_position_list(const Json& root, const GraphOptions& options);

struct JsonField {
  std::string name;
  const Json* value;
};
/// A record's values, with those of inner objects named as in `source.ieeeAddr`. The wrappers that formats put around a
/// record's fields, such as Cytoscape's `data`, are left out of the names.
std::vector<JsonField> fields_of_record(const Json& record);
std::vector<std::string> field_names(const Json& record);
/// The value that has that name, or null.
const Json* field_of_record(const Json& record, std::string_view name);

}  // namespace mepcheck
