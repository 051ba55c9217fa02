#include "mepcheck/analysis/logs/readers/source.hpp"

#include <istream>

#include "mepcheck/analysis/logs/readers/layout.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

std::unique_ptr<LogSource> open_log(std::unique_ptr<std::istream> input, LogReading& reading, LogOwner owner) {
  const LogFormat& format = reading.format;
  LogLines lines(std::move(input), reading.budget);
  if (format.pattern.empty() && starts_like_vcd(lines)) {
    if (!format.time_column.empty() || !format.cell_column.empty() || !format.where.empty()) {
      refuse("a VCD file has no columns for --time-column, --cell-column or --where; pick its channels with --map");
    }
    return read_vcd(std::move(lines), reading, owner);
  }

  LogLayout layout = find_log_layout(lines, reading, owner);
  if (layout.has_channels) {
    if (!format.where.empty()) refuse("--where does not apply to a capture; pick its channels with --map");
    return read_channel_table(std::move(lines), std::move(layout), reading, owner);
  }
  if (format.edge) refuse("--edge is for a capture, but this file has a row for each event; pick rows with --where");
  return read_event_table(std::move(lines), std::move(layout), reading, owner);
}

}  // namespace mepcheck
