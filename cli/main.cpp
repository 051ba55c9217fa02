#include <CLI/CLI.hpp>

#include "mepcheck/cli/console.hpp"
#include "mepcheck/model/support/csv.hpp"

namespace mepcheck::cli {
namespace {

void add_flag(CLI::App& app, const SettingInfo& flag, Settings& settings) {
  const std::string name = (flag.name == "output" ? "-o,--" : "--") + flag.name;
  if (flag.kind == SettingInfo::kSwitch) {
    app.add_flag_callback(
        name, [&] { settings.set(flag.name, {"true"}); }, flag.help);
  } else if (flag.kind == SettingInfo::kValue) {
    app.add_option_function<std::string>(
           name, [&](const std::string& value) { settings.set(flag.name, {value}); }, flag.help)
        ->type_name(flag.placeholder);
  } else {
    // Items are split as in CSV, so that a cell's name may hold a comma.
    const auto append = [&](const std::string& value) {
      std::vector<std::string> items = settings.list(flag.name);
      std::vector<std::string> more;
      located(settings.label(flag.name), [&] { split_fields(value, ',', more); });
      if (more.empty()) refuse("{}: the list is empty", settings.label(flag.name));
      items.insert(items.end(), more.begin(), more.end());
      settings.set(flag.name, items);
    };
    app.add_option(name, flag.help)->each(append)->take_all()->type_name(flag.placeholder);
  }
}

void add_operand(CLI::App& app, const SettingInfo& operand, Settings& settings) {
  const bool optional = operand.placeholder.starts_with('[');
  const std::string name =
      operand.placeholder.substr(optional ? 1 : 0, operand.placeholder.find_first_of("].") - (optional ? 1 : 0));
  CLI::Option* option = operand.kind == SettingInfo::kList
                            ? app.add_option_function<std::vector<std::string>>(
                                  name, [&](const auto& values) { settings.set(operand.name, values); }, operand.help)
                            : app.add_option_function<std::string>(
                                  name, [&](const auto& value) { settings.set(operand.name, {value}); }, operand.help);
  option->required(!optional)->type_name("");
}

/// In reverse, as CLI11 takes them. `--firmware a.c b.c` names two files, while any other word after the first is an
/// operand.
std::vector<std::string> reversed_arguments(int argc, char** argv) {
  std::vector<std::string> arguments;
  bool after_source = false;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const bool another = after_source && word.ends_with(".c") && !word.starts_with('-');
    after_source =
        another || word.starts_with("--firmware=") || (!arguments.empty() && arguments.back() == "--firmware");
    arguments.push_back(another ? "--firmware=" + word : word);
  }
  return {arguments.rbegin(), arguments.rend()};
}

int run(int argc, char** argv) {
  CLI::App app("Verifies mutual-exclusive propagation (MEP), a one-bit pulse synchronization protocol.", "mepcheck");
  app.set_version_flag("--version", "mepcheck " MEPCHECK_VERSION);
  app.footer(
      "Example:\n  mepcheck check ring:6 --d 1ms --rho 100ppm --tau0 7ms --tau1 40ms\n\n"
      "Exit status: 0 safe or holds, 1 unsafe or violated, 2 bad input, 3 unknown, 4 internal error.");
  app.require_subcommand(0, 1);
  const std::vector<Command> commands = all_commands();
  Settings settings;
  for (const Command& command : commands) {
    CLI::App& sub =
        *app.add_subcommand(command.info.name, command.info.summary)->footer("Example:\n  " + command.info.example);
    // CLI11 takes longer to register every subcommand's flags than a small check takes to run.
    if (std::count(argv + 1, argv + argc, command.info.name) == 0) continue;
    for (const SettingInfo& operand : command.info.operands) add_operand(sub, operand, settings);
    for (const SettingInfo& flag : command.info.flags) add_flag(sub, flag, settings);
  }
  try {
    app.parse(reversed_arguments(argc, argv));
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kHolds : kBadInput;
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.info.name)) return command.run(settings);
  }
  print_error(app.help());
  return kBadInput;
}

}  // namespace

std::vector<Command> all_commands() {
  return {check_command(), info_command(),  replay_command(), shrink_command(),  tune_command(),
          guard_command(), sweep_command(), merge_command(),  conform_command(), simulate_command(),
          fuzz_command(),  audit_command(), prove_command(),  export_command(),  manual_command()};
}

}  // namespace mepcheck::cli

int main(int argc, char** argv) {
  using namespace mepcheck;
  const auto fail = [](const char* kind, const char* message, int status) {
    cli::print_error(fmt::format("mepcheck: {}{}\n", kind, message));
    return status;
  };
  try {
    return cli::run(argc, argv);
  } catch (const InputError& error) {
    return fail("", error.what(), cli::kBadInput);
  } catch (const GaveUp& reason) {
    return fail("unknown: ", reason.what(), cli::kUnknown);
  } catch (const std::bad_alloc&) {
    return fail("unknown: ", "memory ran out", cli::kUnknown);
  } catch (const std::exception& error) {
    return fail("internal error, please report it: ", error.what(), cli::kInternalError);
  }
}
