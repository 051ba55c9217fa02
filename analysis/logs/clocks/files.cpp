#include "mepcheck/analysis/logs/clocks/files.hpp"

#include <filesystem>
#include <istream>

#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

std::string log_file_name(const std::string& path) { return std::filesystem::path(path).filename().string(); }

/// `logs/alder.csv.gz` is the file of `alder`. Its endings are tried one by one, since a cell's name may hold a dot.
CellId cell_of_file_name(const std::string& path, LogNames& names) {
  for (std::string name = log_file_name(path); !name.empty();) {
    if (const CellId cell = names.find(name); cell != kNoCell) return cell;
    const auto dot = name.rfind('.');
    name.resize(dot == std::string::npos ? 0 : dot);
  }
  return kNoCell;
}

LogOwner owner_of_file(const LogFile& file, std::size_t files, LogNames& names) {
  const bool stated = !file.cell.empty();
  if (!stated && files == 1 && names.graph().size() > 1) return {};
  const CellId cell = stated ? names.find(file.cell) : cell_of_file_name(file.name, names);
  if (cell == kDeadCell) refuse("this is the file of a cell that --dead says is silent; leave out one or the other");
  if (cell == kNoCell && stated) {
    refuse("no cell is named {}{}", cited(file.cell), printable(suggestion(file.cell, names.graph().names())));
  }
  return {cell, stated};
}

}  // namespace

LogFiles::LogFiles(std::vector<LogFile> files, LogReading& reading) {
  if (files.empty()) refuse("no log is given");
  if (files.size() > kMostLogFiles) refuse("more than the limit of {} files; join some into one", kMostLogFiles);
  for (LogFile& file : files) {
    File& opened = files_.emplace_back(File{file.name});
    try {
      const LogOwner owner = owner_of_file(file, files.size(), reading.names);
      opened.source = open_log(std::move(file.input), reading, owner);
    } catch (const InputError& error) {
      throw InputError(about(files_.size() - 1, error.what()));
    }
  }
  require_every_cell(reading.names.graph());
}

void LogFiles::require_every_cell(const Graph& graph) const {
  constexpr std::size_t kShownNames = 8;
  std::vector<CellId> shown;
  std::vector<std::string> spare;
  for (const File& file : files_) {
    const LogAccount account = file.source->account();
    if (!account.cells) return;
    shown.insert(shown.end(), account.cells->begin(), account.cells->end());
    spare.insert(spare.end(), account.spare_channels.begin(), account.spare_channels.end());
  }
  const std::vector<CellId> missing = complement(graph, shown);
  if (missing.empty()) return;
  const std::string remedy =
      spare.empty() ? "add its file" : "give its channel as --map CHANNEL=CELL, from " + abridged(spare, kShownNames);
  const std::string message = fmt::format("no file or channel stands for {}; {}, or pass --dead if it was silent",
                                          listed(graph, missing), remedy);
  throw InputError(files_.size() == 1 ? about(0, message) : message);
}

std::optional<std::size_t> LogFiles::find(const std::string& name) const {
  std::optional<std::size_t> found;
  for (std::size_t file = 0; file < files_.size(); ++file) {
    if (files_[file].name == name) return file;
  }
  for (std::size_t file = 0; file < files_.size(); ++file) {
    if (log_file_name(files_[file].name) != name) continue;
    if (found) refuse("several files are named {}; give the folder too", cited(name));
    found = file;
  }
  return found;
}

bool LogFiles::next(std::size_t file, LoggedTrigger& entry) {
  File& from = files_[file];
  if (from.ended) return false;
  try {
    from.ended = !from.source->next(entry);
  } catch (const InputError& error) {
    throw InputError(about(file, error.what()));
  }
  if (from.ended) {
    if (!from.has_trigger) refuse_empty(file);
    return false;
  }
  entry.file = static_cast<std::uint32_t>(file);
  from.has_trigger = from.has_trigger || entry.kind == LoggedTrigger::Kind::trigger;
  rounded_ = rounded_ || from.source->rounded();
  return true;
}

void LogFiles::refuse_empty(std::size_t file) const {
  const LogAccount read = account(file);
  std::string message = "the log has no triggers, read as " + read.shape;
  for (const std::string& note : read.notes) message += "; " + note;
  if (files_.size() > 1) message += "; if its cell was silent, leave the file out and pass --dead";
  throw InputError(about(file, message));
}

std::string LogFiles::about(std::size_t file, const std::string& message) const {
  return name(file).empty() ? message : fmt::format("{}: {}", printable(name(file)), message);
}

void LogFiles::refuse_line(const LoggedTrigger& entry, const std::string& message) const {
  throw InputError(about(entry.file, fmt::format("line {}: {}", entry.line, message)));
}

}  // namespace mepcheck
