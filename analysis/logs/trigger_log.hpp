// Streams triggers from one file: a table, JSON Lines, free text with a pattern, or a logic analyzer's capture.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "mepcheck/analysis/logs/log_time.hpp"
#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/support/text.hpp"

namespace mepcheck {

inline constexpr std::size_t kLongestLogLine = std::size_t{1} << 16U;

enum class TriggerEdge { rising, falling, both };

/// What the user says of a log. Anything left empty is read off the log itself.
struct LogFormat {
  std::string time_column, cell_column;  ///< a name, or a number from 1
  std::optional<Time> unit;
  char decimal_mark = 0;
  std::string pattern;             ///< RE2 syntax, with the groups `time` and `cell`
  std::vector<std::string> where;  ///< conditions that a row must meet to be a trigger
  bool all_rows = false;           ///< rows that differ in another column are triggers all the same
  std::optional<TriggerEdge> edge;
  /// A channel or another name in the log, and the cell that it stands for.
  std::vector<std::pair<std::string, std::string>> names;
  std::vector<std::string> dead;  ///< cells that have been taken out of the graph as silent
};

struct LoggedTrigger {
  /// `TriggerLog` gives only triggers. The other kinds tell `conform` what a file can and cannot show.
  enum class Kind : std::uint8_t {
    boot,   ///< the cell has started anew
    blind,  ///< the capture has no level for the cell from here on
    trigger,
    end,  ///< the capture stops; it has no cell
  };

  WideTicks time;
  CellId cell;
  std::size_t line;
  Kind kind = Kind::trigger;
  std::uint32_t file = 0;
  WideTicks estimated_offset = 0;  ///< it has been taken off `time`

  [[nodiscard]] WideTicks own_time() const { return time + estimated_offset; }
};

class TriggerLog {
 public:
  /// `seconds` says whether the timing has units.
  TriggerLog(std::unique_ptr<std::istream> input, const Graph& graph, const LogScale& scale, bool seconds,
             LogFormat format);
  TriggerLog(TriggerLog&&) noexcept;
  ~TriggerLog();

  bool next(LoggedTrigger& trigger);
  [[nodiscard]] bool rounded() const;
  [[nodiscard]] Notes notes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mepcheck
