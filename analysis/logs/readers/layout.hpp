// Works out from the first rows of a log which columns it has.
#pragma once

#include "mepcheck/analysis/logs/readers/fields.hpp"
#include "mepcheck/analysis/logs/readers/headings.hpp"
#include "mepcheck/analysis/logs/readers/source.hpp"

namespace mepcheck {

struct LogLayout {
  enum class Form { separated, json, pattern };

  Form form = Form::separated;
  char separator = ',';
  std::unique_ptr<LogFields> fields;
  std::vector<std::string> header;  ///< empty if there is none
  /// A file of one device needs no cell column, and a capture that has a row for each sample needs no time column.
  std::size_t time = kNoLogColumn, cell = kNoLogColumn, event = kNoLogColumn;
  bool has_channels = false;  ///< every column but the time is a channel
  std::optional<Time> unit;
  std::optional<Time> sample_period;
  char decimal_mark = '.';
  Notes notes;
  std::vector<RivalReading> rivals;

  /// "'Time [s]'" or "column 3"
  [[nodiscard]] std::string column_label(std::size_t column) const;
  [[nodiscard]] TimestampParser timestamp_parser(const LogReading& reading) const;
  /// What the layout alone tells of the file.
  [[nodiscard]] LogAccount account(const LogReading& reading, const LogLines& lines, bool saw_bare_time) const;
};

/// Takes the title and the header off `lines`.
LogLayout find_log_layout(LogLines& lines, LogReading& reading, LogOwner owner);

}  // namespace mepcheck
