// The terminal, and the files that several subcommands write.
#pragma once

#include <functional>
#include <string>

#include "mepcheck/cli/command.hpp"
#include "mepcheck/report/text_report.hpp"

namespace mepcheck::cli {

/// Clears any progress line, and writes to standard output.
void print(const std::string& text);
/// The same, for standard error.
void print_error(const std::string& text);
Style output_style();

/// The budget that the flags ask for. It shows progress on a terminal, and from now on Ctrl-C ends it early.
Budget start_budget(const Settings& settings, double default_seconds = 60);

int exit_status(Status status);

/// Fails now, not after the search, if a file named by one of `flags` cannot be written.
void require_outputs(const Settings& settings, const std::vector<std::string>& flags);

/// Writes the file that `flag` names, if it is given.
void write_if_asked(const Settings& settings, const std::string& flag, const std::function<std::string()>& content);
/// `--svg` and `--vcd`.
void write_pictures(const Settings& settings, const Replayed& replayed);

Trace read_trace(const Settings& settings);

}  // namespace mepcheck::cli
