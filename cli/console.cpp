#include "mepcheck/cli/console.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <utility>

#include "mepcheck/counterexamples/trace_file.hpp"
#include "mepcheck/model/support/output.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/report/run_picture.hpp"

namespace mepcheck::cli {
namespace {

std::mutex console_mutex;
bool progress_shown = false;

void show_progress(const std::string& status) {
  using Clock = std::chrono::steady_clock;
  const std::scoped_lock lock(console_mutex);
  static const Clock::time_point start = Clock::now();
  static Clock::time_point next = start + std::chrono::milliseconds(300);
  if (Clock::now() < next) return;
  next = Clock::now() + std::chrono::milliseconds(100);
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start).count();
  fmt::print(stderr, "\r\x1b[K[{}s] {}", seconds, printable(clipped(status, 70)));
  progress_shown = true;
}

bool write_to(std::FILE* stream, const std::string& text) {
  const std::scoped_lock lock(console_mutex);
  if (std::exchange(progress_shown, false)) fmt::print(stderr, "\r\x1b[K");
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
}

/// Also if it does not exist yet. Devices and pipes can be shared.
bool same_file(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (a.empty() || b.empty() || a == "-" || b == "-") return false;
  if (fs::exists(a, error)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  return fs::absolute(a, error).lexically_normal() == fs::absolute(b, error).lexically_normal();
}

}  // namespace

void print(const std::string& text) {
  if (!write_to(stdout, text)) refuse("standard output cannot be written");
}

void print_error(const std::string& text) { write_to(stderr, text); }

Style output_style() {
  const char* no_colour = std::getenv("NO_COLOR");
  return {isatty(STDOUT_FILENO) != 0 && (no_colour == nullptr || *no_colour == '\0')};
}

Budget start_budget(const Settings& settings, double default_seconds) {
  Budget budget = read_budget(settings, default_seconds);
  if (isatty(STDERR_FILENO) != 0) budget.on_progress(show_progress);
  struct sigaction action {};
  action.sa_handler = [](int) { Budget::interrupt_all(); };
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  return budget;
}

int exit_status(Status status) {
  if (status == Status::unknown) return kUnknown;
  return status == Status::proved ? kHolds : kViolated;
}

void require_outputs(const Settings& settings, const std::vector<std::string>& flags) {
  for (const std::string& flag : flags) {
    if (settings.has(flag) && settings.text(flag).empty()) refuse("{}: the file name is empty", settings.label(flag));
    located(settings.label(flag), [&] { require_writable(settings.text(flag)); });
    for (const std::string& source : settings.list("firmware")) {
      if (same_file(settings.text(flag), source))
        refuse("{}: {} is in use as the firmware, and would be overwritten", settings.label(flag), printable(source));
    }
    // Only `shrink` may replace its input, since what it writes is the same kind of file.
    std::vector<std::string> others{"graph", "log", "suite", "trace", "cell", "baseline"};
    others.insert(others.end(), flags.begin(), flags.end());
    for (const std::string& input : others) {
      if (flag == input || (flag == "output" && input == "trace") ||
          !same_file(settings.text(flag), settings.text(input)))
        continue;
      refuse("{}: {} is in use as the {}, and would be overwritten", settings.label(flag),
             printable(settings.text(flag)), input);
    }
  }
}

void write_if_asked(const Settings& settings, const std::string& flag, const std::function<std::string()>& content) {
  if (settings.has(flag)) located(settings.label(flag), [&] { write_file(settings.text(flag), content()); });
}

void write_pictures(const Settings& settings, const Replayed& replayed) {
  write_if_asked(settings, "vcd", [&] { return run_vcd(view_of(replayed)); });
  write_if_asked(settings, "svg", [&] { return run_svg(view_of(replayed)); });
}

Trace read_trace(const Settings& settings) {
  const std::string name = display_name(settings.text("trace"));
  const std::string text = located(name, [&] { return read_text(settings.text("trace")); });
  const std::optional<unsigned> counter_bits = located(name, [&] { return counter_bits_in(text); });
  if (settings.has("firmware") && !counter_bits) refuse("--firmware: {} is not a run of firmware", name);
  CellChoice cell = counter_bits ? read_firmware(settings, *counter_bits) : read_firmware(settings);
  if (settings.has("cell")) cell.code = CellCode::load(settings.text("cell"));
  Trace trace = located(name, [&] { return parse_trace_of(cell, text); });
  if (settings.has("cell") && (!trace.cell.code || trace.cell.firmware))
    refuse("--cell: {} is not a run of a library's cell", name);
  return trace;
}

}  // namespace mepcheck::cli
