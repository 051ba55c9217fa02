// Notices that the rows which were read as triggers are of several kinds.
#pragma once

#include <cstdint>

#include "mepcheck/analysis/logs/readers/layout.hpp"

namespace mepcheck {

/// A log may also have rows for received signals or falling edges. Read as triggers they break the rules, through no
/// fault of the devices. They always differ from the true triggers in some other column, so this watches each of those
/// for a few values that take turns within one cell. Values that differ only in their digits count as one.
class LogRowKinds {
 public:
  /// `picked` are the columns of `--where`, by which the user has chosen already.
  LogRowKinds(const LogLayout& layout, std::vector<std::size_t> picked);

  void see(const std::vector<std::string>& fields, CellId cell, std::size_t line);
  [[nodiscard]] std::vector<RivalReading> rivals() const;

 private:
  struct Value {
    std::string example, form;
    std::size_t line;
    std::size_t rows = 0;
    bool varies = false;  // in its digits
  };
  struct Column {
    std::size_t position;
    std::vector<Value> values;
    std::vector<std::uint8_t> latest;  // for each cell, its latest value, from 1
    bool takes_turns = false;
    bool overflowed = false;
  };

  void watch_up_to(std::size_t columns, std::size_t line);
  static void see(Column& column, const std::string& field, CellId cell, std::size_t line);
  [[nodiscard]] bool may_name_events(const Column& column) const;
  [[nodiscard]] bool tells_rows_apart(const Column& column) const;
  [[nodiscard]] RivalReading rival_for(const Column& column) const;

  const LogLayout& layout_;
  std::vector<std::size_t> picked_;
  std::vector<Column> columns_;
  std::size_t known_columns_ = 0;
  std::size_t first_line_ = 0;
  std::size_t rows_ = 0;
};

}  // namespace mepcheck
