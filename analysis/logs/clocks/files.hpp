// The open files of one log.
#pragma once

#include "mepcheck/analysis/logs/conform.hpp"
#include "mepcheck/analysis/logs/readers/source.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

class LogFiles {
 public:
  /// Refuses files that between them cannot show every cell.
  LogFiles(std::vector<LogFile> files, LogReading& reading);

  [[nodiscard]] std::size_t size() const { return files_.size(); }
  [[nodiscard]] const std::string& name(std::size_t file) const { return files_[file].name; }
  [[nodiscard]] LogAccount account(std::size_t file) const { return files_[file].source->account(); }
  [[nodiscard]] bool ended(std::size_t file) const { return files_[file].ended; }
  /// The file of that name, with or without its folder.
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;
  [[nodiscard]] bool rounded() const { return rounded_; }

  /// With the time as the file gives it. Refuses a file that ends without a trigger.
  bool next(std::size_t file, LoggedTrigger& entry);

  /// `message` with the file's name before it, if it has one.
  [[nodiscard]] std::string about(std::size_t file, const std::string& message) const;
  [[noreturn]] void refuse_line(const LoggedTrigger& entry, const std::string& message) const;

 private:
  struct File {
    std::string name;
    std::unique_ptr<LogSource> source;
    bool has_trigger = false;
    bool ended = false;
  };

  void require_every_cell(const Graph& graph) const;
  [[noreturn]] void refuse_empty(std::size_t file) const;

  std::vector<File> files_;
  bool rounded_ = false;
};

}  // namespace mepcheck
