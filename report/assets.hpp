// The files of report/assets/, compiled in.
#pragma once

#include <string_view>

namespace mepcheck::assets {

std::string_view page_css();
std::string_view picture_css();
std::string_view player_js();

}  // namespace mepcheck::assets
