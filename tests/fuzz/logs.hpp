#pragma once

#include <string>

namespace mepcheck {

/// Checks `bytes` as a log. Lines such as `--wrap 16bit` at its start are flags, and a line `==> NAME` starts a file.
void fuzz_log(const std::string& bytes);

}  // namespace mepcheck
