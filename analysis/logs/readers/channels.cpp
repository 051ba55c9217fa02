#include "mepcheck/analysis/logs/readers/channels.hpp"

#include <array>
#include <map>
#include <utility>

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// A pin that shows the excited phase is high for a third of the time at most. One that is high for longer may be
/// active low, or may toggle at each trigger.
constexpr double kUsualHighShare = 0.4;
constexpr std::size_t kShownChannels = 8;

std::string full_channel_name(const ChannelName& channel) {
  return channel.scope.empty() ? channel.name : channel.scope + "." + channel.name;
}

/// The longest name counts, so that `a.pulse` can tell one of several `pulse`.
CellId mapped_cell_of(const ChannelName& channel, LogNames& names) {
  const std::string full = full_channel_name(channel);
  for (std::size_t start = 0; start < channel.scope.size(); start = full.find('.', start) + 1) {
    if (const CellId cell = names.find_mapped(full.substr(start)); cell != kNoCell) return cell;
  }
  return names.find_mapped(channel.name);
}

}  // namespace

std::optional<ChannelLevel> level_of(char mark) {
  // VHDL simulators add the weak levels L and H, and U, W and - for those that are not known.
  constexpr std::string_view kUnknownMarks = "xXzZuUwW-";
  if (mark == '0' || mark == 'L' || mark == 'l') return ChannelLevel::low;
  if (mark == '1' || mark == 'H' || mark == 'h') return ChannelLevel::high;
  if (kUnknownMarks.find(mark) != std::string_view::npos) return ChannelLevel::unknown;
  return std::nullopt;
}

std::optional<ChannelLevel> level_in(const std::string& field) {
  // Data frames write whole numbers as `1.0`.
  const bool is_one_mark = field.size() == 1 || field == "0.0" || field == "1.0";
  return is_one_mark ? level_of(field[0]) : std::nullopt;
}

LogChannels::LogChannels(const std::vector<ChannelName>& channels, LogReading& reading, LogOwner owner)
    : edge_(reading.format.edge) {
  for (const ChannelName& channel : channels) channels_.push_back({full_channel_name(channel)});
  assign_cells(channels, reading.names);
  const bool has_one_channel = channels_.size() == 1;
  if (has_one_channel && (owner.stated || !is_used(0))) channels_[0].cell = owner.cell;

  std::vector<std::string> names;
  for (const Channel& channel : channels_) {
    if (channel.cell != kNoCell) return;
    names.push_back(cited(channel.name));
  }
  if (names.empty()) refuse("the capture has no channel of one bit");
  refuse("no channel is named after a cell; give each cell's channel as --map CHANNEL=CELL, from {}",
         abridged(names, kShownChannels));
}

void LogChannels::assign_cells(const std::vector<ChannelName>& channels, LogNames& names) {
  std::map<CellId, std::size_t> channel_of;
  // A cell that one way of naming has given a channel takes none from a later way.
  const auto assign_by = [&](auto cell_of) {
    const std::map<CellId, std::size_t> settled = channel_of;
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
      const CellId cell = is_used(channel) ? kNoCell : cell_of(channel);
      if (cell == kNoCell || settled.contains(cell)) continue;
      const auto [other, fresh] = channel_of.try_emplace(cell, channel);
      if (!fresh && cell != kDeadCell) {
        refuse("the channels {} and {} both stand for cell {}; pick one with --map CHANNEL=CELL, or rename one",
               cited(channels_[other->second].name), cited(channels_[channel].name),
               printable(names.graph().name(cell)));
      }
      channels_[channel].cell = cell;
    }
    channel_of.erase(kDeadCell);
  };
  assign_by([&](std::size_t channel) { return names.find_mapped(channels_[channel].name); });
  assign_by([&](std::size_t channel) { return mapped_cell_of(channels[channel], names); });
  assign_by([&](std::size_t channel) { return names.find(channels[channel].name); });
}

void LogChannels::set_level(std::size_t channel, ChannelLevel level, WideTicks time, std::size_t line) {
  Channel& changed = channels_[channel];
  const std::optional<ChannelLevel> before = std::exchange(changed.level, level);
  if (before == level) return;
  if (level == ChannelLevel::unknown) {
    changed.since.reset();
    if (changed.cell != kDeadCell) entries_.push_back({time, changed.cell, line, LoggedTrigger::Kind::blind});
    return;
  }
  if (!before || before == ChannelLevel::unknown) return;

  const bool rises = level == ChannelLevel::high;
  if (changed.since) {
    double& total = rises ? time_low_ : time_high_;
    total += static_cast<double>(time - *changed.since);
  }
  changed.since = time;
  const TriggerEdge edge = edge_.value_or(TriggerEdge::rising);
  if (edge == TriggerEdge::both || rises == (edge == TriggerEdge::rising)) add_trigger(channel, time, line);
}

void LogChannels::add_trigger(std::size_t channel, WideTicks time, std::size_t line) {
  if (channels_[channel].cell == kDeadCell) {
    refuse("the channel {} triggers here, but --dead says that its cell is silent; take it out of --dead",
           cited(channels_[channel].name));
  }
  entries_.push_back({time, channels_[channel].cell, line});
}

void LogChannels::add_end(WideTicks time, std::size_t line) {
  entries_.push_back({time, kNoCell, line, LoggedTrigger::Kind::end});
}

bool LogChannels::take(LoggedTrigger& entry) {
  if (entries_.empty()) return false;
  entry = entries_.front();
  entries_.pop_front();
  return true;
}

void LogChannels::describe(const std::string& format, LogAccount& account) const {
  static constexpr std::array kEdges{"rising edges", "falling edges", "both edges"};
  std::vector<CellId> cells;
  for (const Channel& channel : channels_) {
    if (channel.cell >= 0) cells.push_back(channel.cell);
    if (channel.cell == kNoCell) account.spare_channels.push_back(cited(channel.name));
  }
  account.shape =
      fmt::format("{}, {} of {}", format, kEdges[static_cast<std::size_t>(edge_.value_or(TriggerEdge::rising))],
                  counted(cells.size(), "channel"));
  account.cells = std::move(cells);
  if (!account.spare_channels.empty()) {
    account.notes.push_back("skipped the channels that stand for no cell: " +
                            abridged(account.spare_channels, kShownChannels));
  }

  const double total = time_high_ + time_low_;
  if (edge_ || time_low_ <= 0 || time_high_ <= kUsualHighShare * total) return;
  const std::string share = fmt::format("the channels are high {:.0f}% of the time", 100 * time_high_ / total);
  account.rivals.push_back({RivalReading::When::any_fault,
                            share + ", and their rising edges do not conform, so say what marks a trigger:\n"
                                    "  the pin goes high: pass --edge rising\n"
                                    "  the pin goes low, or toggles: pass --edge falling or --edge both",
                            share + "; if they are active low, pass --edge falling"});
}

}  // namespace mepcheck
