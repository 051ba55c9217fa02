// libFuzzer's entry to every parser. The first byte picks one, which may accept or refuse the rest, but do nothing
// else.
#include "logs.hpp"
#include "mepcheck/analysis/guard/suite.hpp"
#include "mepcheck/counterexamples/trace_file.hpp"
#include "mepcheck/model/graph/families.hpp"

namespace mepcheck {
namespace {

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
