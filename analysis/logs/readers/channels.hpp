// Turns the levels of a capture's channels into triggers.
#pragma once

#include <deque>

#include "mepcheck/analysis/logs/readers/source.hpp"

namespace mepcheck {

inline constexpr std::size_t kMostLogChannels = std::size_t{1} << 18U;

enum class ChannelLevel : std::uint8_t { low, high, unknown };

/// `0`, `1`, or one of the marks for a level that is not known, such as `x`.
std::optional<ChannelLevel> level_of(char mark);
std::optional<ChannelLevel> level_in(const std::string& field);

struct ChannelName {
  std::string name;
  std::string scope;  ///< such as `top.alder`; `--map` may put any end of it before the name
};

/// Only a change from one known level to the other is an edge. So the level that a capture starts with is no trigger,
/// since its edge came at an unknown time before.
class LogChannels {
 public:
  /// Gives each channel its cell by `--map`, or else by its name. The only channel in a file of one cell is that
  /// cell's.
  LogChannels(const std::vector<ChannelName>& channels, LogReading& reading, LogOwner owner);

  [[nodiscard]] bool is_used(std::size_t channel) const { return channels_[channel].cell != kNoCell; }
  [[nodiscard]] bool changes(std::size_t channel, ChannelLevel level) const {
    return channels_[channel].level != level;
  }
  void set_level(std::size_t channel, ChannelLevel level, WideTicks time, std::size_t line);
  /// For a channel that marks instants, and has no level.
  void add_trigger(std::size_t channel, WideTicks time, std::size_t line);
  void add_end(WideTicks time, std::size_t line);

  /// Takes the oldest entry that has been added.
  bool take(LoggedTrigger& entry);
  /// `format` is such as "VCD".
  void describe(const std::string& format, LogAccount& account) const;

 private:
  struct Channel {
    std::string name;
    CellId cell = kNoCell;
    std::optional<ChannelLevel> level;
    std::optional<WideTicks> since;  // its latest edge
  };

  void assign_cells(const std::vector<ChannelName>& channels, LogNames& names);

  std::optional<TriggerEdge> edge_;
  std::vector<Channel> channels_;
  std::deque<LoggedTrigger> entries_;
  double time_high_ = 0, time_low_ = 0;  // between edges; they only choose a question to ask
};

}  // namespace mepcheck
