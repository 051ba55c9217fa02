// libFuzzer's entry to every parser. The first byte picks one, which may accept or refuse the rest, but do nothing
// else.
#include "logs.hpp"
#include "mepcheck/analysis/guard/suite.hpp"
#include "mepcheck/counterexamples/trace_file.hpp"
#include "mepcheck/model/graph/families.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// The first line is `FORMAT;COLUMNS;WHERE;RANGE;FIRST-ROW;FILE`, which reaches every format and flag.
void read_graph_with_options(const std::string& bytes) {
  const std::size_t end = std::min(bytes.find('\n'), bytes.size());
  std::vector<std::string> parts = split(bytes.substr(0, end), ';');
  parts.resize(6);
  const auto list = [](const std::string& text) {
    return text.empty() ? std::vector<std::string>{} : split(text, ',');
  };
  const GraphOptions options{parts[0], list(parts[1]), list(parts[2]), parts[3], parts[4]};
  const LoadedGraph loaded =
      parse_graph_with(decode_text(bytes.substr(std::min(end + 1, bytes.size()))), options, parts[5]);
  invariant(loaded.graph.size() > 0 && !loaded.reading.text().empty(), "a graph that is read has cells and a format");
}

void read_with(char reader, const std::string& bytes) {
  switch (reader) {
    case 'g':
      parse_graph(decode_text(bytes), "gml");
      break;
    case 'x':
      parse_graph(decode_text(bytes), "graphml");
      break;
    case 'j':
      parse_graph(decode_text(bytes), "json");
      break;
    case 'e':
      parse_graph(decode_text(bytes), "edges");
      break;
    case '6':
      parse_graph(decode_text(bytes), "graph6");
      break;
    case 'd':
      parse_graph(decode_text(bytes), "dot");
      break;
    case 'o':
      read_graph_with_options(bytes);
      break;
    case 's':
      parse_suite(decode_text(bytes));
      break;
    case 't':
      replay(parse_trace(decode_text(bytes)));
      break;
    case 'l':
      fuzz_log(bytes);
      break;
    case 'n':
      TimeParser().parse(bytes, "time");
      break;
    default:
      parse_graph(decode_text(bytes));
  }
}

}  // namespace
}  // namespace mepcheck

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size > 0) mepcheck::read_with(static_cast<char>(data[0]), std::string(data + 1, data + size));
  } catch (const mepcheck::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
