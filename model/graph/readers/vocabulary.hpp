// What the names of columns and keys say. Tables and JSON share these words, whatever their case and punctuation.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mepcheck {

/// Whether `name` is one of `words`, which are in lower case and without punctuation.
bool is_among(std::string_view name, std::initializer_list<std::string_view> words);

struct EndColumns {
  std::size_t source = 0, target = 1;
  bool operator==(const EndColumns&) const = default;
};

/// The pair, such as `source` and `target`, that outranks all others.
std::optional<EndColumns> usual_ends(const std::vector<std::string>& names);
/// That pair alone, or else every pair that can only name a link's ends, such as `node1` and `node2`.
std::vector<EndColumns> named_ends(const std::vector<std::string>& names);

struct CoordinateColumns {
  std::vector<std::size_t> axes;  ///< x, y and perhaps z; or latitude and longitude
  bool geographic = false;
};
/// Every set of coordinates among `names`.
std::vector<CoordinateColumns> named_coordinates(const std::vector<std::string>& names);

/// The name most likely to identify a node, and the one most likely to label it.
std::optional<std::size_t> identifier_among(const std::vector<std::string>& names);
std::optional<std::size_t> label_among(const std::vector<std::string>& names);

/// Whether the name is that of a device, as `switch` and `src_node` are, rather than of a port or an address.
bool names_device(std::string_view name);
/// These two mark a table of routes, whose ends need not be neighbours.
bool names_next_hop(std::string_view name);
bool names_hop_count(std::string_view name);
bool names_height(std::string_view name);

bool names_delay(std::string_view name);
/// Whether an attribute of this name can say that a link does not work, by a value for which `means_no_link` holds.
bool names_link_quality(std::string_view name);
bool means_no_link(std::string_view value);
/// What programs write where a value is missing.
bool is_placeholder(std::string_view value);

}  // namespace mepcheck
