// The manual page and the completion script, written from the same tables as `--help`.
#pragma once

#include <string>
#include <vector>

#include "mepcheck/analysis/settings.hpp"

namespace mepcheck {

struct CommandInfo {
  std::string name;
  std::string summary;
  std::string example;
  SettingTable operands;  ///< one whose placeholder is in brackets is optional
  SettingTable flags;
};

std::string manual_page(const std::vector<CommandInfo>& commands, const std::string& version);
std::string bash_completion(const std::vector<CommandInfo>& commands);

}  // namespace mepcheck
