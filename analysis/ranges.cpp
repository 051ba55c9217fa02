#include "mepcheck/analysis/ranges.hpp"

#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

std::vector<std::string> expand_times(const std::vector<std::string>& items, const std::string& label,
                                      const Time& default_step) {
  std::vector<std::string> values;
  for (const std::string& written : items) {
    if (written.find("..") == std::string::npos) {
      values.push_back(written);
      continue;
    }
    if (written.find("ticks") != std::string::npos) {
      const std::string counts = replaced(written, "ticks", "");
      if (counts.find_first_not_of("0123456789.:") != std::string::npos)
        refuse("{}: {} must count ticks throughout", label, cited(written));
      for (const std::string& count : expand_times({counts}, label)) values.push_back(count + "ticks");
      continue;
    }
    const std::string item = label.ends_with("rho") ? replaced(written, "ppm", "e-6") : written;
    const auto dots = item.find("..");
    const auto colon = item.find(':', dots);
    TimeParser parser;
    const Time first = parser.parse(item.substr(0, dots), label);
    const Time last = parser.parse(item.substr(dots + 2, colon - dots - 2), label);
    Time step = colon == std::string::npos ? default_step : parser.parse(item.substr(colon + 1), label);
    if (step == 0 && colon == std::string::npos && !parser.seconds() && floor_of(last - first) == last - first)
      step = 1;
    if (step == 0 || last < first)
      refuse("{}: {} must rise, and needs a step (write FIRST..LAST:STEP)", label, cited(written));
    if ((last - first) / step + values.size() >= kLongestRange)
      refuse("{}: more than the limit of {} values", label, kLongestRange);
    for (Time value = first; value <= last; value += step) values.push_back(flag_text(value, parser.seconds()));
  }
  return values;
}

std::vector<std::string> expand_family(const std::string& spec) {
  const auto dots = spec.find("..");
  if (dots == std::string::npos) return {spec};
  const auto start = spec.find_last_not_of("0123456789", dots - 1) + 1;
  const auto end = std::min(spec.find_first_not_of("0123456789", dots + 2), spec.size());
  const auto first = parse_integer(spec.substr(start, dots - start));
  const auto last = parse_integer(spec.substr(dots + 2, end - dots - 2));
  if (!first || !last || *last < *first || *last - *first > 1000)
    refuse("{}: a range of sizes is FIRST..LAST, rising by at most 1000", cited(spec));
  std::vector<std::string> specs;
  for (auto offset = 0; offset <= *last - *first; ++offset) {
    for (std::string& one : expand_family(spec.substr(0, start) + std::to_string(*first + offset) + spec.substr(end)))
      specs.push_back(std::move(one));
    if (specs.size() > kLongestRange) refuse("{}: more than the limit of {} graphs", cited(spec), kLongestRange);
  }
  return specs;
}

}  // namespace mepcheck
