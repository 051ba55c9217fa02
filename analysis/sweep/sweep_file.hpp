#pragma once

#include <functional>
#include <string>

#include "mepcheck/model/support/json.hpp"

namespace mepcheck {

struct SweepLine {
  Json record;
  std::string sweep;
  std::size_t index, total;
};

/// Calls `take` for each whole line, and returns their length. What follows was cut off as it was being written.
std::size_t read_sweep_file(const std::string& path, const std::function<void(const SweepLine&)>& take);

/// A results file that grows a whole line at a time, and that only one process can have open.
class SweepLog {
 public:
  explicit SweepLog(std::string path);
  ~SweepLog();
  SweepLog(const SweepLog&) = delete;
  SweepLog& operator=(const SweepLog&) = delete;

  /// Reads what is there, and only then drops a line that was cut off.
  void resume(const std::function<void(const SweepLine&)>& take);
  void append(const std::string& line);

 private:
  [[noreturn]] void fail() const;
  std::string path_;
  int descriptor_;
};

}  // namespace mepcheck
