// A list holds links if its records have a pair of keys that name ends, such as `source` and `target`. The nodes are
// the list that is named so, or the other records of the same list, or the records that the links are nested in.
#include "mepcheck/model/graph/readers/json_lists.hpp"

#include <algorithm>
#include <map>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/vocabulary.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr int kDeepestField = 3;
/// The paths of a document could otherwise take far more memory than its text.
constexpr std::size_t kLongestJsonPath = 1000;

bool is_wrapper_key(std::string_view key) {
  return key == "data" || key == "properties" || key == "attributes" || key == "metadata";
}
bool names_links(std::string_view key) { return is_among(key, {"links", "edges"}); }
bool names_nodes(std::string_view key) { return is_among(key, {"nodes", "vertices", "cells", "devices", "motes"}); }

void add_fields(const Json& object, const std::string& prefix, int depth, std::vector<JsonField>& fields) {
  for (const auto& item : object.items()) fields.push_back({prefix + item.key(), &item.value()});
  if (depth == kDeepestField) return;
  for (const auto& item : object.items()) {
    if (!item.value().is_object() || item.key().size() > kLongestJsonPath) continue;
    add_fields(item.value(), is_wrapper_key(item.key()) ? prefix : prefix + item.key() + ".", depth + 1, fields);
  }
}

/// One list, or all the lists that stand at the same place in the items of another.
struct FoundList {
  JsonList list;
  std::string key;
  std::vector<const Json*> parents;  ///< the objects that hold them
  std::string enclosing;             ///< the path of the list that those are in, if any
  bool is_nested = false;
};

class ListFinder {
 public:
  explicit ListFinder(const Json& root) { visit(root, "", "", nullptr, nullptr); }

  [[nodiscard]] const std::map<std::string, FoundList>& lists() const { return lists_; }

 private:
  void visit(const Json& value, const std::string& path, const std::string& key, const Json* parent,
             const FoundList* enclosing) {
    if (path.size() > kLongestJsonPath)
      refuse("the keys that lead to a value are longer than the limit of {} bytes", kLongestJsonPath);
    const auto is_record = [](const Json& item) { return item.is_object(); };
    const bool keyed = value.is_object() && (names_nodes(key) || names_links(key)) && !value.empty() &&
                       std::all_of(value.begin(), value.end(), is_record);
    if (value.is_object() && !keyed) {
      for (const auto& item : value.items()) {
        if (!item.value().is_structured()) continue;
        visit(item.value(), path.empty() ? item.key() : path + "." + item.key(), item.key(), &value, enclosing);
      }
    } else if (value.is_structured()) {
      visit_list(value, path, key, parent, enclosing);
    }
  }

  void visit_list(const Json& value, const std::string& path, const std::string& key, const Json* parent,
                  const FoundList* enclosing) {
    const auto is_structured = [](const Json& item) { return item.is_structured(); };
    if (!names_nodes(key) && !names_links(key) && !value.empty() &&
        std::none_of(value.begin(), value.end(), is_structured))
      return;
    FoundList& found = lists_[path];
    found.list.path = path;
    found.list.keyed = value.is_object();
    found.key = key;
    found.parents.push_back(parent);
    found.is_nested = enclosing != nullptr;
    if (found.is_nested) found.enclosing = enclosing->list.path;
    const std::string inner = path + "[]";
    for (auto item = value.begin(); item != value.end(); ++item) {
      found.list.records.push_back(
          {&*item, value.is_object() ? item.key() : std::to_string(found.list.records.size())});
      if (item->is_object()) visit(*item, inner, "", nullptr, &found);
    }
  }

  std::map<std::string, FoundList> lists_;
};

struct LinkCandidate {
  const FoundList* found;
  std::string source_key, target_key;
};

/// The keys that `--columns` gives for the ends in this list. They may start with its path, as in `links.source`.
std::vector<std::string> chosen_keys(const FoundList& found, const GraphOptions& options) {
  std::vector<std::string> keys(options.columns.begin(), options.columns.begin() + 2);
  for (std::string& key : keys) {
    if (key.starts_with(found.list.path + ".")) key.erase(0, found.list.path.size() + 1);
  }
  return keys;
}

/// `[a, b]`, perhaps with attributes. With a whole number after them, these might be the rows of a matrix.
bool is_list_of_pairs(const FoundList& found) {
  const std::vector<JsonRecord>& records = found.list.records;
  return (names_links(found.key) || found.list.path.empty()) &&
         std::ranges::all_of(records, [&](const JsonRecord& record) {
           const Json& pair = *record.value;
           return pair.is_array() && (pair.size() == 2 || (pair.size() == 3 && names_links(found.key) &&
                                                           (pair[2].is_object() || pair[2].is_string())));
         });
}

void add_candidates(const FoundList& found, const GraphOptions& options, std::vector<LinkCandidate>& candidates) {
  const bool chosen = !options.columns.empty();
  if (!chosen && names_nodes(found.key) && found.key != "cells") return;  // JointJS has its links among the cells
  if (!chosen && !found.list.records.empty() && is_list_of_pairs(found)) candidates.push_back({&found});
  const std::vector<std::string> keys = chosen ? chosen_keys(found, options) : std::vector<std::string>{};
  std::vector<std::string> tried;
  for (const JsonRecord& record : found.list.records) {
    if (!record.value->is_object()) continue;
    if (chosen) {
      if (field_of_record(*record.value, keys[0]) == nullptr || field_of_record(*record.value, keys[1]) == nullptr)
        continue;
      candidates.push_back({&found, keys[0], keys[1]});
      return;
    }
    std::vector<std::string> names = field_names(*record.value);
    if (names == tried) continue;
    tried = std::move(names);
    const std::vector<EndColumns> pairs = named_ends(tried);
    for (const auto& [source, target] : pairs) candidates.push_back({&found, tried[source], tried[target]});
    if (!pairs.empty()) return;
  }
}

[[noreturn]] void refuse_without_links(const ListFinder& finder, const GraphOptions& options) {
  constexpr std::size_t kListsShown = 5;
  std::vector<std::string> lists;
  for (const auto& [path, found] : finder.lists()) {
    if (found.list.records.empty() || !found.list.records[0].value->is_object()) continue;
    lists.push_back(
        fmt::format("{} ({})", cited(path), printable(abridged(field_names(*found.list.records[0].value), 8))));
  }
  const std::string known = lists.empty() ? "" : ". The lists of records are " + abridged(lists, kListsShown);
  if (!options.columns.empty()) refuse("--columns: no list has records with both of these keys{}", known);
  refuse(
      "found no list of links, which are records with keys such as 'source' and 'target'. Name their two keys with "
      "--columns, or link positions with --range{}",
      known);
}

/// Routes or flows must not stand in for a list of `links` whose keys are unknown. A router's `topology` may, since its
/// `links` are only its own.
void require_no_better_name(const ListFinder& finder, const FoundList& chosen) {
  if (names_links(chosen.key) || chosen.key == "topology") return;
  for (const auto& [path, found] : finder.lists()) {
    if (!names_links(found.key) || found.is_nested) continue;
    refuse("{} has records with two ends, but {} has none that are known; name the keys of the ends with --columns",
           cited(chosen.list.path), cited(path));
  }
}

LinkCandidate choose_links(const ListFinder& finder, const GraphOptions& options, Notes& notes) {
  std::vector<LinkCandidate> candidates;
  for (const auto& entry : finder.lists()) add_candidates(entry.second, options, candidates);
  if (candidates.empty() && options.columns.empty()) {
    for (const auto& [path, found] : finder.lists()) {
      if (names_links(found.key) && found.list.records.empty() && !found.is_nested) return {&found, "source", "target"};
    }
  }
  if (candidates.empty()) refuse_without_links(finder, options);
  // A list that is called `links` outranks routes or flows, which have two ends as well.
  const auto is_named = [](const LinkCandidate& one) { return names_links(one.found->key) && !one.found->is_nested; };
  // It does not outrank `backup_links`.
  const auto is_named_alike = [](const LinkCandidate& one) {
    const std::string key = simplified(one.found->key);
    return (key.ends_with("links") || key.ends_with("edges")) && !one.found->is_nested;
  };
  if (std::stable_partition(candidates.begin(), candidates.end(), is_named) - candidates.begin() == 1 &&
      std::ranges::count_if(candidates, is_named_alike) == 1) {
    for (const LinkCandidate& other : std::span(candidates).subspan(1)) {
      if (other.found->is_nested && other.found->enclosing == candidates[0].found->list.path) continue;
      notes.push_back(fmt::format("ignored {}, whose records have two ends too", cited(other.found->list.path)));
    }
    candidates.resize(1);
  }
  if (candidates.size() == 1 && options.columns.empty()) require_no_better_name(finder, *candidates[0].found);
  if (candidates.size() == 1) return candidates[0];
  std::vector<PossibleReading> readings;
  for (const auto& [found, source, target] : candidates) {
    const std::string prefix = found->list.path.empty() ? "" : found->list.path + ".";
    readings.push_back(
        {fmt::format("the {} of {}", counted(found->list.records.size(), "record"), cited(found->list.path)),
         source.empty() ? "remove the other lists" : fmt::format("--columns '{0}{1},{0}{2}'", prefix, source, target)});
  }
  refuse_readings("there is more than one list of links", readings);
}

/// Cytoscape may keep nodes and links in one list.
std::optional<JsonList> take_nodes_among_links(const LinkCandidate& links, JsonList& list) {
  if (links.source_key.empty() || names_links(links.found->key)) return std::nullopt;
  const auto is_link = [&](const JsonRecord& record) {
    return field_of_record(*record.value, links.source_key) != nullptr ||
           field_of_record(*record.value, links.target_key) != nullptr ||
           field_of_record(*record.value, "id") == nullptr;
  };
  const auto nodes = std::stable_partition(list.records.begin(), list.records.end(), is_link);
  if (nodes == list.records.end()) return std::nullopt;
  JsonList taken{list.path, {nodes, list.records.end()}};
  list.records.erase(nodes, list.records.end());
  return taken;
}

std::optional<JsonList> named_nodes(const ListFinder& finder, const FoundList& links) {
  std::vector<const FoundList*> beside;
  std::vector<const FoundList*> elsewhere;
  for (const auto& [path, found] : finder.lists()) {
    if (!names_nodes(found.key) || &found == &links) continue;
    if (found.parents == links.parents) beside.push_back(&found);
    if (!found.is_nested) elsewhere.push_back(&found);
  }
  if (!beside.empty() && links.parents.size() > 1) {
    refuse("{} holds {} graphs; keep one graph in the file", cited(links.enclosing), links.parents.size());
  }
  std::vector<const FoundList*>& lists = beside.empty() ? elsewhere : beside;
  const auto is_nodes = [](const FoundList* found) { return found->key == "nodes"; };
  if (!beside.empty() && std::ranges::any_of(lists, is_nodes)) std::erase_if(lists, std::not_fn(is_nodes));
  if (lists.size() > 1) {
    refuse("both {} and {} may list the nodes; keep one", cited(lists[0]->list.path), cited(lists[1]->list.path));
  }
  if (lists.empty()) return std::nullopt;
  return lists[0]->list;
}

}  // namespace

std::vector<JsonField> fields_of_record(const Json& record) {
  std::vector<JsonField> fields;
  if (record.is_object()) add_fields(record, "", 1, fields);
  return fields;
}

std::vector<std::string> field_names(const Json& record) {
  std::vector<std::string> names;
  for (JsonField& field : fields_of_record(record)) names.push_back(std::move(field.name));
  return names;
}

const Json* field_of_record(const Json& record, std::string_view name) {
  if (!record.is_object()) return nullptr;
  const auto& members = record.get_ref<const Json::object_t&>();
  for (const auto& [key, value] : members) {
    if (key == name) return &value;
  }
  for (const auto& [key, value] : members) {
    const Json* inner = nullptr;
    if (name.starts_with(key) && name.substr(key.size()).starts_with('.')) {
      inner = field_of_record(value, name.substr(key.size() + 1));
    } else if (is_wrapper_key(key)) {
      inner = field_of_record(value, name);
    }
    if (inner != nullptr) return inner;
  }
  return nullptr;
}

JsonGraphLists find_graph_lists(const Json& root, const GraphOptions& options) {
  if (options.columns.size() == 1 || options.columns.size() > 3) {
    refuse("--columns: give the keys of a link's two ends, and then perhaps the key of the nodes that they hold");
  }
  const ListFinder finder(root);
  Notes notes;
  const LinkCandidate links = choose_links(finder, options, notes);
  const FoundList& found = *links.found;
  JsonGraphLists lists{found.list, links.source_key, links.target_key};
  lists.notes = std::move(notes);
  lists.nodes = take_nodes_among_links(links, lists.links);
  if (!lists.nodes) lists.nodes = named_nodes(finder, found);
  if (!lists.nodes && found.parents.size() > 1) lists.nodes = finder.lists().at(found.enclosing).list;
  for (const auto& [path, other] : finder.lists()) {
    if (lists.nodes || other.parents != found.parents || &other == &found || other.list.records.empty()) continue;
    lists.others.push_back(other.list);
  }
  for (const Json* holder : {&root, found.parents[0]}) {
    if (holder != nullptr && holder->contains("directed") && (*holder)["directed"] == true) lists.directed = true;
  }
  return lists;
}

JsonList find_position_list(const Json& root, const GraphOptions& options) {
  const ListFinder finder(root);
  std::vector<const JsonList*> lists;
  for (const auto& [path, found] : finder.lists()) {
    const auto has_position = [&](const JsonRecord& record) {
      if (!options.columns.empty()) return field_of_record(*record.value, options.columns.back()) != nullptr;
      return !named_coordinates(field_names(*record.value)).empty();
    };
    if (std::ranges::any_of(found.list.records, has_position)) lists.push_back(&found.list);
  }
  if (lists.empty())
    refuse("--range: found no list of records with coordinates; name their keys with --columns NAME,X,Y");
  if (lists.size() > 1)
    refuse("both {} and {} have coordinates; keep one", cited(lists[0]->path), cited(lists[1]->path));
  return *lists[0];
}

}  // namespace mepcheck
