// An end may hold a node's id, its name, one of its addresses, or its place in the list. `id` is tried first, as that
// is what the formats define. Otherwise every field that tells the nodes apart is tried on all the ends. A reading
// stands only if one field matches them all, or if all the fields that do so agree on the graph.
#include "mepcheck/model/graph/readers/json_nodes.hpp"

#include <algorithm>
#include <optional>

#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/vocabulary.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::size_t kMostKeysTried = 64;

/// Nothing if a node lacks the field. Throws if two nodes share a value and `must_differ`.
std::optional<NodeKey> node_key(const JsonList& nodes, const std::string& name, bool must_differ) {
  NodeKey key{name};
  key.is_number = name == kPlaceInList && !nodes.keyed;
  for (const JsonRecord& node : nodes.records) {
    const Json* value = node.value->is_object() || name != "id" ? field_of_record(*node.value, name) : node.value;
    if (name != kPlaceInList && (value == nullptr || value->is_null())) return std::nullopt;
    if (name != kPlaceInList) key.is_number = value->is_number();
    const std::string& text = key.values.emplace_back(name == kPlaceInList ? node.place : as_text(*value));
    if (key.nodes.emplace(text, static_cast<CellId>(key.values.size() - 1)).second) continue;
    if (must_differ) refuse("{}: node {} is declared twice", nodes.where(node), cited(text));
    return std::nullopt;
  }
  // An address that two nodes claim names neither.
  std::unordered_map<std::string, CellId> addresses;
  for (CellId node = 0; node < std::ssize(nodes.records) && !key.is_number; ++node) {
    for (std::string& address : addresses_of(*nodes.records[node].value)) {
      CellId& owner = addresses.try_emplace(std::move(address), node).first->second;
      if (owner != node) owner = kNoCell;
    }
  }
  std::erase_if(addresses, [](const auto& entry) { return entry.second == kNoCell; });
  key.nodes.merge(addresses);
  return key;
}

std::size_t ends_matched(const NodeKey& key, const std::vector<JsonEnd>& ends) {
  return static_cast<std::size_t>(
      std::ranges::count_if(ends, [&](const JsonEnd& end) { return key.nodes.contains(end.text); }));
}

/// A group or a coordinate may happen to differ for every node, so a number must be named like an identifier.
bool is_named_like_identifier(const std::string& name) {
  const std::string last = name.substr(name.rfind('.') + 1);
  return identifier_among({last}) || is_among(last, {"index", "idx", "number", "num"}) ||
         simplified(last).ends_with("id");
}

std::vector<NodeKey> possible_keys(const JsonList& nodes) {
  std::vector<NodeKey> keys;
  std::vector<std::string> names = field_names(*nodes.records[0].value);
  if (const auto likely = identifier_among(names)) std::swap(names[0], names[*likely]);
  names.resize(std::min(names.size(), kMostKeysTried));
  for (const std::string& name : names) {
    std::optional<NodeKey> key = node_key(nodes, name, false);
    if (key && (!parse_real(key->values[0]) || is_named_like_identifier(name))) keys.push_back(std::move(*key));
  }
  if (!nodes.records[0].value->is_object()) {
    if (std::optional<NodeKey> key = node_key(nodes, "id", false)) keys.push_back(std::move(*key));
  }
  if (std::optional<NodeKey> key = node_key(nodes, std::string(kPlaceInList), false)) keys.push_back(std::move(*key));
  return keys;
}

[[noreturn]] void refuse_unmatched(const NodeKey& key, const JsonList& links, const std::vector<JsonEnd>& ends) {
  const auto end = std::ranges::find_if(ends, [&](const JsonEnd& one) { return !key.nodes.contains(one.text); });
  refuse("{}: a link names the node {}, which is not declared; add that node, or leave its links out with --where",
         links.where(*end->link), cited(end->text));
}

[[noreturn]] void refuse_keys(const std::string& cause, const std::vector<const NodeKey*>& keys) {
  std::vector<PossibleReading> readings;
  readings.reserve(keys.size());
  for (const NodeKey* key : keys) {
    readings.push_back(
        {key->name == kPlaceInList ? "an end is a node's place in the list" : "an end is a node's " + cited(key->name),
         fmt::format("--columns 'SOURCE,TARGET,{}'", key->name)});
  }
  refuse_readings(cause, readings);
}

bool reaches_every_node(const NodeKey& key, const std::vector<JsonEnd>& ends) {
  std::vector<bool> reached(key.values.size());
  for (const JsonEnd& end : ends) reached[key.nodes.at(end.text)] = true;
  return std::ranges::count(reached, false) == 0;
}

}  // namespace

std::vector<std::string> addresses_of(const Json& node) {
  std::vector<std::string> addresses;
  for (const char* name : {"local_addresses", "addresses", "aliases", "secondary", "macs", "ips"}) {
    const Json* list = field_of_record(node, name);
    if (list == nullptr || !list->is_array()) continue;
    for (const Json& item : *list) {
      // An address may come with its lifetime, in a record of its own.
      for (const Json& value : item) {
        if (value.is_string() && (!item.is_object() || !parse_real(as_text(value))))
          addresses.push_back(as_text(value));
      }
    }
  }
  return addresses;
}

bool could_list_nodes(const JsonList& list, const std::vector<JsonEnd>& ends) {
  return std::ranges::any_of(possible_keys(list), [&](const NodeKey& key) {
    return key.name != kPlaceInList && is_named_like_identifier(key.name) && ends_matched(key, ends) == ends.size();
  });
}

NodeKey match_ends(const JsonList& nodes, const JsonList& links, const std::vector<JsonEnd>& ends,
                   const std::string& chosen) {
  if (nodes.records.empty())
    refuse("{} is empty, so the graph has no cells; list them, or remove that key", cited(nodes.path));
  std::optional<NodeKey> usual = node_key(nodes, chosen.empty() ? "id" : chosen, true);
  if (usual && ends_matched(*usual, ends) == ends.size()) return std::move(*usual);
  if (!chosen.empty() && !usual) refuse("--columns: not every node has the key {}", cited(chosen));
  if (!chosen.empty() && usual) refuse_unmatched(*usual, links, ends);

  const std::vector<NodeKey> keys = possible_keys(nodes);
  if (keys.empty()) refuse("no key tells the records of {} apart; give each an 'id'", cited(nodes.path));
  std::vector<const NodeKey*> matching;
  const NodeKey* nearest = keys.data();
  for (const NodeKey& key : keys) {
    if (ends_matched(key, ends) == ends.size()) matching.push_back(&key);
    if (ends_matched(key, ends) > ends_matched(*nearest, ends)) nearest = &key;
  }
  if (matching.empty()) refuse_unmatched(*nearest, links, ends);
  // The number 2 is a place in the list sooner than the name "2".
  const auto has_other_type = [&](const NodeKey* key) { return !ends.empty() && key->is_number != ends[0].is_number; };
  if (!std::ranges::all_of(matching, has_other_type)) std::erase_if(matching, has_other_type);
  for (const NodeKey* key : matching) {
    const auto agrees = [&](const JsonEnd& end) { return key->nodes.at(end.text) == matching[0]->nodes.at(end.text); };
    if (!std::ranges::all_of(ends, agrees))
      refuse_keys("the ends of the links match the nodes in more than one way", matching);
  }
  // Ids that match most ends may be meant, with a link to a node that is missing.
  if (usual && !has_other_type(&*usual) && ends_matched(*usual, ends) > 0 && !reaches_every_node(*matching[0], ends)) {
    refuse_keys("only some ends of the links are ids of nodes", {matching[0], &*usual});
  }
  return *matching[0];
}

}  // namespace mepcheck
