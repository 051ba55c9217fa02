#pragma once

#include <string>

#include "mepcheck/analysis/guard/guard.hpp"
#include "mepcheck/report/text_report.hpp"

namespace mepcheck {

std::string guard_text(const GuardResult& result, const Style& style);
std::string guard_junit(const std::string& suite, const GuardResult& result);
/// GitHub's workflow commands, one for each case that does not pass.
std::string guard_annotations(const std::string& suite, const GuardResult& result);

}  // namespace mepcheck
