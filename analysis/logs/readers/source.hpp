// What every reader of one file has in common.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mepcheck/analysis/logs/readers/lines.hpp"
#include "mepcheck/analysis/logs/readers/names.hpp"
#include "mepcheck/analysis/logs/trigger_log.hpp"

namespace mepcheck {

/// Shared by the readers of all files of a log.
struct LogReading {
  const LogScale& scale;
  bool seconds;  ///< the timing has units
  LogFormat format;
  LogNames names;
  std::optional<Budget> budget;
};

/// The device that a file belongs to.
struct LogOwner {
  CellId cell = kNoCell;
  bool stated = false;  ///< by the user, so that no column can say otherwise; else the file's name suggests it
};

/// Another way to read a file. The devices are not blamed while there is one, since the reading may be at fault.
struct RivalReading {
  /// What the check must find for the rival to matter.
  enum class When { always, any_fault, extra_triggers, crowded_triggers };
  When when;
  std::string refusal;  ///< both readings, and the flag that picks one
  std::string note;     ///< what to say if it does not matter
};

/// How a file has been read so far.
struct LogAccount {
  std::string shape;  ///< such as "VCD, rising edges"
  Notes notes;
  std::vector<RivalReading> rivals;
  Time unit = 1;              ///< of a bare number
  bool unit_assumed = false;  ///< nothing named it
  Time sample_period;         ///< how late a capture may show an edge; zero if it does not say
  /// The cells whose triggers the file can show. Nothing if each row names its own.
  std::optional<std::vector<CellId>> cells;
  std::vector<std::string> spare_channels;  ///< those that stand for no cell
};

class LogSource {
 public:
  virtual ~LogSource() = default;

  /// In the order of the file. Errors name the line, but not the file.
  virtual bool next(LoggedTrigger& entry) = 0;
  /// Whether a time has had to be rounded down.
  [[nodiscard]] virtual bool rounded() const = 0;
  [[nodiscard]] virtual LogAccount account() const = 0;
};

/// Works out the shape of the file. `reading` must outlive the result.
std::unique_ptr<LogSource> open_log(std::unique_ptr<std::istream> input, LogReading& reading, LogOwner owner);

struct LogLayout;
/// A row for each event.
std::unique_ptr<LogSource> read_event_table(LogLines lines, LogLayout layout, LogReading& reading, LogOwner owner);
/// A column for each channel.
std::unique_ptr<LogSource> read_channel_table(LogLines lines, LogLayout layout, LogReading& reading, LogOwner owner);
std::unique_ptr<LogSource> read_vcd(LogLines lines, LogReading& reading, LogOwner owner);
bool starts_like_vcd(const LogLines& lines);

}  // namespace mepcheck
