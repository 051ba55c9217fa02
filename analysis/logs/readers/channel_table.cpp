// Reads a logic analyzer's table: a column for each channel, and a row for each change or for each sample.
#include "mepcheck/analysis/logs/readers/channels.hpp"
#include "mepcheck/analysis/logs/readers/layout.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class LogChannelTable : public LogSource {
 public:
  LogChannelTable(LogLines lines, LogLayout layout, LogReading& reading, LogOwner owner)
      : lines_(std::move(lines)),
        layout_(std::move(layout)),
        reading_(reading),
        times_(layout_.timestamp_parser(reading)),
        channels_(channel_names(), reading, owner) {}

  bool next(LoggedTrigger& entry) override {
    while (!channels_.take(entry)) {
      if (ended_) return false;
      std::string_view row;
      ended_ = !lines_.next_row(row);
      try {
        if (!ended_) read_row(row);
        if (ended_ && samples_ > 0) channels_.add_end(time_of_row(), lines_.line());
      } catch (const InputError& error) {
        refuse("line {}: {}", lines_.line(), error.what());
      }
    }
    return true;
  }

  [[nodiscard]] bool rounded() const override { return times_.rounded(); }

  [[nodiscard]] LogAccount account() const override {
    LogAccount account = layout_.account(reading_, lines_, times_.saw_bare());
    channels_.describe("a capture", account);
    const bool by_samples = layout_.time == kNoLogColumn || counts_samples(layout_.header[layout_.time]);
    if (by_samples && reading_.seconds) account.sample_period = account.unit;
    return account;
  }

 private:
  [[nodiscard]] std::size_t column_of(std::size_t channel) const {
    return channel < layout_.time ? channel : channel + 1;
  }

  [[nodiscard]] std::vector<ChannelName> channel_names() const {
    std::vector<ChannelName> names;
    for (std::size_t column = 0; column < layout_.header.size(); ++column) {
      if (column != layout_.time) names.push_back({layout_.header[column]});
    }
    return names;
  }

  WideTicks time_of_row() {
    return times_.parse(layout_.time == kNoLogColumn ? std::to_string(samples_ - 1) : fields_[layout_.time]);
  }

  void read_row(std::string_view row) {
    layout_.fields->split(row, fields_);
    if (fields_.size() != layout_.header.size()) {
      refuse("{} has {}, but the header has {}; is the capture cut off, or does a number have a decimal comma?",
             cited(row), counted(fields_.size(), "field"), layout_.header.size());
    }
    ++samples_;
    // Most samples change nothing, so their time is not even read.
    std::optional<WideTicks> time;
    for (std::size_t channel = 0; column_of(channel) < fields_.size(); ++channel) {
      if (!channels_.is_used(channel)) continue;
      const std::string& field = fields_[column_of(channel)];
      const std::optional<ChannelLevel> level = level_in(field);
      if (!level) {
        refuse("{} holds {}, which is no level; a capture has 0, 1 or X for each channel, so export digital channels",
               layout_.column_label(column_of(channel)), cited(field));
      }
      if (!channels_.changes(channel, *level)) continue;
      if (!time) time = time_of_row();
      channels_.set_level(channel, *level, *time, lines_.line());
    }
  }

  LogLines lines_;
  LogLayout layout_;
  LogReading& reading_;
  TimestampParser times_;
  LogChannels channels_;
  std::vector<std::string> fields_;
  std::size_t samples_ = 0;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<LogSource> read_channel_table(LogLines lines, LogLayout layout, LogReading& reading, LogOwner owner) {
  return std::make_unique<LogChannelTable>(std::move(lines), std::move(layout), reading, owner);
}

}  // namespace mepcheck
