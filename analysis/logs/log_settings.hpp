// The flags that say how to read a log.
#pragma once

#include "mepcheck/analysis/logs/conform.hpp"
#include "mepcheck/analysis/settings.hpp"

namespace mepcheck {

SettingTable log_settings();
/// `parser` has read the timing, so that it knows whether times have units.
LogOptions read_log_options(const Settings& settings, TimeParser& parser);

}  // namespace mepcheck
