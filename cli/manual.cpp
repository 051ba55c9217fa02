#include "mepcheck/cli/console.hpp"

namespace mepcheck::cli {
namespace {

int run_manual(const Settings& settings) {
  std::vector<CommandInfo> commands;
  for (const Command& command : all_commands()) commands.push_back(command.info);
  print(settings.on("bash") ? bash_completion(commands) : manual_page(commands, MEPCHECK_VERSION));
  return kHolds;
}

}  // namespace

Command manual_command() {
  return {{"manual",
           "Print the manual page, or the completion script",
           "mepcheck manual --bash",
           {},
           {{"bash", "", "Print bash completion", SettingInfo::kSwitch}}},
          run_manual};
}

}  // namespace mepcheck::cli
