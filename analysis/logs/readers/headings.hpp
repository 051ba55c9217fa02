// What the words above a log's columns mean.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/model/time.hpp"

namespace mepcheck {

inline constexpr std::size_t kNoLogColumn = ~std::size_t{0};

/// The unit in `Time (ms)`, `t_us` or `milliseconds`.
std::optional<Time> heading_unit(const std::string& heading);
/// The unit that a field under a heading holds alone, as `[ms]`.
std::optional<Time> unit_in_field(const std::string& field);
/// Whether the column counts an analyzer's samples.
bool counts_samples(const std::string& heading);

/// These give the column that the user named, or else the likeliest of the usual ones, or else `kNoLogColumn`.
std::size_t time_column_in(const std::vector<std::string>& header, const std::string& chosen);
std::size_t cell_column_in(const std::vector<std::string>& header, const std::string& chosen);
std::size_t event_column_in(const std::vector<std::string>& header);

/// Whether it could head the time, as `host_time` or `usec` could.
bool may_name_times(const std::string& heading);
/// Whether such a column may well tell triggers from other events.
bool may_name_events(const std::string& heading);
/// Whether it is a name that an analyzer gives a channel, such as `Channel 0` or `D3`.
bool names_a_channel(const std::string& heading);

/// The period of a rate such as `24 MHz`, if `text` is one.
std::optional<Time> period_of_rate(std::string_view text);

}  // namespace mepcheck
