#include "mepcheck/model/graph/readers/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

using NamePositions = std::map<std::string, std::size_t, std::less<>>;

NamePositions positions_of_names(const std::vector<std::string>& names) {
  NamePositions positions;
  for (std::size_t at = 0; at < names.size(); ++at) positions.emplace(simplified(names[at]), at);
  return positions;
}

std::optional<std::size_t> first_named(const NamePositions& positions, std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) {
    if (const auto found = positions.find(word); found != positions.end()) return found->second;
  }
  return std::nullopt;
}

struct EndRoles {
  std::string_view from, to;
  bool needs_noun = false;  ///< `tx` and `rx` may count bytes, but `tx_node` and `rx_node` are ends
};

bool is_noun_for_cell(std::string_view word) {
  return is_among(
      word, {"id",   "node",   "nodeid", "nodename", "name",   "ip",   "mac",    "addr",     "address", "ieeeaddr",
             "cell", "vertex", "device", "host",     "router", "mote", "switch", "endpoint", "index",   "key"});
}

/// The name of the other end, if `name` is the first role with perhaps a noun before or after it.
std::optional<std::string> other_end(std::string_view name, const EndRoles& roles) {
  if (name == roles.from && !roles.needs_noun) return std::string(roles.to);
  if (name.starts_with(roles.from)) {
    const std::string_view noun = name.substr(roles.from.size());
    if (is_noun_for_cell(noun)) return std::string(roles.to).append(noun);
  }
  if (name.ends_with(roles.from)) {
    const std::string_view noun = name.substr(0, name.size() - roles.from.size());
    if (is_noun_for_cell(noun)) return std::string(noun).append(roles.to);
  }
  return std::nullopt;
}

}  // namespace

bool is_among(std::string_view name, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, simplified(name)) > 0;
}

std::optional<EndColumns> usual_ends(const std::vector<std::string>& names) {
  static constexpr std::array<EndRoles, 10> kUsual{{{"source", "target"},
                                                    {"source", "destination"},
                                                    {"source", "dest"},
                                                    {"src", "dst"},
                                                    {"src", "dest"},
                                                    {"from", "to"},
                                                    {"sourceid", "targetid"},
                                                    {"sourcenode", "targetnode"},
                                                    {"fromnode", "tonode"},
                                                    {"fromnodeid", "tonodeid"}}};
  const NamePositions positions = positions_of_names(names);
  for (const EndRoles& roles : kUsual) {
    const auto source = first_named(positions, {roles.from});
    const auto target = first_named(positions, {roles.to});
    if (source && target) return EndColumns{*source, *target};
  }
  return std::nullopt;
}

std::vector<EndColumns> named_ends(const std::vector<std::string>& names) {
  static constexpr std::array<EndRoles, 21> kRoles{{{"source", "target"},
                                                    {"source", "destination"},
                                                    {"source", "dest"},
                                                    {"src", "dst"},
                                                    {"src", "dest"},
                                                    {"src", "tgt"},
                                                    {"from", "to"},
                                                    {"sender", "receiver"},
                                                    {"transmitter", "receiver"},
                                                    {"origin", "destination"},
                                                    {"lasthop", "destination"},
                                                    {"lasthop", "dest"},
                                                    {"node", "neighbor"},
                                                    {"node", "neighbour"},
                                                    {"router", "neighbor"},
                                                    {"parent", "child"},
                                                    {"tx", "rx", true},
                                                    {"start", "end", true},
                                                    {"1", "2", true},
                                                    {"a", "b", true},
                                                    {"u", "v", true}}};
  if (const auto usual = usual_ends(names)) return {*usual};
  const NamePositions positions = positions_of_names(names);
  std::vector<EndColumns> pairs;
  for (const auto& [name, source] : positions) {
    for (const EndRoles& roles : kRoles) {
      const std::optional<std::string> other = other_end(name, roles);
      if (!other || !positions.contains(*other)) continue;
      // With `node3` beside them, `node1` and `node2` are part of a list.
      if (roles.to == "2" && positions.contains(replaced(*other, "2", "3"))) continue;
      pairs.push_back({source, positions.at(*other)});
    }
  }
  return pairs;
}

std::vector<CoordinateColumns> named_coordinates(const std::vector<std::string>& names) {
  const NamePositions positions = positions_of_names(names);
  const auto axis = [&](const std::string& a) {
    return first_named(positions, {a, a + "m", "pos" + a, a + "pos", "position" + a, a + "position", "coord" + a,
                                   a + "coord", a + "coordinate", "location" + a});
  };
  std::vector<CoordinateColumns> sets;
  if (const auto x = axis("x"), y = axis("y"); x && y) {
    sets.push_back({{*x, *y}});
    if (const auto z = axis("z")) sets.back().axes.push_back(*z);
  }
  const auto latitude = first_named(positions, {"latitude", "lat", "locationlatitude", "locationlat"});
  const auto longitude =
      first_named(positions, {"longitude", "lon", "lng", "long", "locationlongitude", "locationlon"});
  if (latitude && longitude) sets.push_back({{*latitude, *longitude}, true});
  return sets;
}

std::optional<std::size_t> identifier_among(const std::vector<std::string>& names) {
  return first_named(positions_of_names(names),
                     {"id",   "nodeid", "moteid", "deviceid", "cellid",         "ieeeaddr",   "key",      "primary",
                      "node", "cell",   "mote",   "device",   "dpid",           "sourcenode", "destnode", "uid",
                      "uuid", "mac",    "ip",     "address",  "networkaddress", "name",       "hostname", "label"});
}

std::optional<std::size_t> label_among(const std::vector<std::string>& names) {
  return first_named(positions_of_names(names), {"label", "name", "hostname", "friendlyname"});
}

bool names_device(std::string_view name) {
  const std::string plain = simplified(name);
  std::string_view noun = plain;
  for (const std::string_view role :
       {"source", "src", "from", "local", "target", "destination", "dest", "dst", "to", "remote"}) {
    if (!noun.starts_with(role)) continue;
    noun.remove_prefix(role.size());
    break;
  }
  return is_among(noun, {"node", "nodeid", "device", "deviceid", "host", "hostname", "router", "switch", "dpid", "mote",
                         "peer", "neighbor", "neighbour"});
}

bool names_next_hop(std::string_view name) {
  return simplified(name).starts_with("nexthop") || is_among(name, {"via", "gateway", "gw", "relay"});
}

bool names_hop_count(std::string_view name) { return is_among(name, {"hops", "hopcount", "numhops", "hopsaway"}); }

bool names_height(std::string_view name) {
  return is_among(name, {"height", "heightm", "alt", "altm", "altitude", "altitudem", "elevation", "elevationm", "elev",
                         "ele", "depth", "depthm", "z", "zm"});
}

bool names_delay(std::string_view name) {
  const std::string plain = simplified(name);
  return plain.find("delay") != std::string::npos || plain.find("latency") != std::string::npos ||
         plain.starts_with("rtt") || plain.ends_with("rtt");
}

bool names_link_quality(std::string_view name) {
  return is_among(name, {"pdr",    "prr",     "ratio",    "quality",  "linkquality", "lq",     "nlq",
                         "lqi",    "tq",      "sourcetq", "targettq", "connected",   "linked", "adjacent",
                         "active", "enabled", "up",       "status",   "state",       "style"});
}

bool means_no_link(std::string_view value) {
  return real_in_field(value) == 0.0 || is_among(value, {"false", "no", "down", "offline", "disabled", "invis"});
}

bool is_placeholder(std::string_view value) {
  static constexpr std::array<std::string_view, 9> kPlaceholders{"-",    "?",    "na",  "n/a", "nan",
                                                                 "null", "none", "nil", "\\n"};
  return value.size() <= 4 && std::ranges::count(kPlaceholders, lower_case(value)) > 0;
}

}  // namespace mepcheck
