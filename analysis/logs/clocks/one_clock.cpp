// Merges files whose times are by one clock, up to offsets that the user gives.
#include <algorithm>
#include <queue>
#include <tuple>

#include "mepcheck/analysis/logs/clocks/feed.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

class OneClockFeed : public LogFeed {
 public:
  OneClockFeed(LogFiles& files, LogNames& names, const LogOptions& options, const LogContext& context)
      : files_(files), c_(context), wrap_(files, options, context), file_offsets_(files.size()), latest_(files.size()) {
    located("--offset", [&] {
      for (const auto& [name, offset] : options.offsets) set_offset(name, c_.scale.floor(offset), names);
    });
    if (files.size() == 1) return;
    for (std::size_t file = 0; file < files.size(); ++file) read_head(file);
  }

  bool next(LoggedTrigger& entry) override {
    if (files_.size() == 1) return read(0, entry);
    if (heads_.empty()) return false;
    entry = heads_.top();
    heads_.pop();
    read_head(entry.file);
    return true;
  }

  /// A file of several cells may be sorted by the times that it shows, which the offsets undo.
  [[nodiscard]] WideTicks extra_disorder() const override {
    if (cell_offsets_.empty() || wrap_.length(0) > 0) return 0;
    for (std::size_t file = 0; file < files_.size(); ++file) {
      const auto cells = files_.account(file).cells;
      if (!cells || cells->size() > 1) return highest_offset_ - lowest_offset_;
    }
    return 0;
  }

 private:
  struct Later {
    bool operator()(const LoggedTrigger& a, const LoggedTrigger& b) const {
      return std::tie(a.time, a.file) > std::tie(b.time, b.file);
    }
  };

  void set_offset(const std::string& name, WideTicks offset, LogNames& names) {
    const CellId cell = names.find(name);
    const std::optional<std::size_t> file = files_.find(name);
    if (cell == kDeadCell) return;
    if (cell == kNoCell && !file) {
      refuse("no cell or file is named {}{}", cited(name), printable(suggestion(name, names.graph().names())));
    }
    if (cell != kNoCell) cell_offsets_.resize(names.graph().size());
    std::optional<WideTicks>& slot = cell != kNoCell ? cell_offsets_[cell] : file_offsets_[file.value_or(0)];
    if (slot) refuse("{} is given twice", cited(name));
    slot = offset;
    if (cell == kNoCell) return;
    lowest_offset_ = std::min(lowest_offset_, offset);
    highest_offset_ = std::max(highest_offset_, offset);
  }

  bool read(std::size_t file, LoggedTrigger& entry) {
    if (!files_.next(file, entry)) return false;
    wrap_.require_in_range(entry);
    entry.time -= file_offsets_[file].value_or(0);
    if (!cell_offsets_.empty() && entry.cell != kNoCell) entry.time -= cell_offsets_[entry.cell].value_or(0);
    if (wrap_.length(file) > 0) unwrap(entry);
    return true;
  }

  /// A file's first time is taken to be within half a turn of the first file's.
  void unwrap(LoggedTrigger& entry) {
    std::optional<WideTicks>& latest = latest_[entry.file];
    if (!first_time_) first_time_ = entry.time;
    const WideTicks earliest =
        latest ? *latest - c_.b.excited_max - c_.slack : *first_time_ - wrap_.length(entry.file) / 2;
    entry.time = wrap_.first_from(entry.file, earliest, entry.time);
    latest = std::max(latest.value_or(entry.time), entry.time);
  }

  void read_head(std::size_t file) {
    LoggedTrigger entry{};
    if (read(file, entry)) heads_.push(entry);
  }

  LogFiles& files_;
  const LogContext& c_;
  LogWrap wrap_;
  std::vector<std::optional<WideTicks>> file_offsets_, cell_offsets_;
  WideTicks lowest_offset_ = 0, highest_offset_ = 0;  // of the cells
  std::optional<WideTicks> first_time_;
  std::vector<std::optional<WideTicks>> latest_;                                 // of each file
  std::priority_queue<LoggedTrigger, std::vector<LoggedTrigger>, Later> heads_;  // one for each file
};

}  // namespace

std::unique_ptr<LogFeed> feed_by_one_clock(LogFiles& files, LogNames& names, const LogOptions& options,
                                           const LogContext& context) {
  return std::make_unique<OneClockFeed>(files, names, options, context);
}

}  // namespace mepcheck
