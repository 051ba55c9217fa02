#include "mepcheck/firmware/code/program.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck::firmware {
namespace {

using Lifted = nlohmann::json;

std::vector<Operand> operands_in(const Lifted& object, const char* key) {
  std::vector<Operand> operands;
  for (const Lifted& item : object.value(key, Lifted::array())) {
    operands.push_back(
        {item.value("register", Operand::kConstant), std::stoull(item.value("value", "0")), item.at("width")});
  }
  return operands;
}

Instruction instruction_from(const Lifted& object) {
  static const std::map<std::string, Code> codes{
      {"allocate", Code::allocate}, {"forget", Code::forget},       {"index", Code::index},
      {"load", Code::load},         {"store", Code::store},         {"copy", Code::copy},
      {"fill", Code::fill},         {"call", Code::call},           {"jump", Code::jump},
      {"return", Code::leave},      {"undefined", Code::undefined}, {"unmodelled", Code::unmodelled}};
  const std::string name = object.at("code");
  const bool computes = !codes.contains(name);
  return {.code = computes ? Code::compute : codes.at(name),
          .operands = operands_in(object, "operands"),
          .results = operands_in(object, "results"),
          .targets = object.value("targets", std::vector<std::size_t>()),
          .size = object.value("size", 0U),
          .count = object.value("count", 0U),
          .text = computes ? name : object.value("text", ""),
          .place = object.at("place")};
}

Function function_from(const Lifted& object) {
  Function function{object.at("name"), operands_in(object, "parameters"), object.value("registers", 0U)};
  for (const Lifted& block : object.value("blocks", Lifted::array())) {
    function.blocks.emplace_back();
    for (const Lifted& instruction : block) function.blocks.back().push_back(instruction_from(instruction));
  }
  function.in_table = object.value("in_table", false);
  function.escapes = object.value("escapes", false);
  return function;
}

Global global_from(const Lifted& object) {
  Global global{object.at("name"), object.at("constant"), object.at("bytes"), {}, object.value("unmodelled", "")};
  for (const Lifted& item : object.at("fields")) {
    const Field field{item.at("name"), item.at("offset"), item.at("size")};
    if (field.offset + field.size <= global.bytes.size()) global.fields.push_back(field);
  }
  for (const Lifted& item : object.at("extents"))
    global.extents.push_back({item.at("offset"), item.at("size"), item.at("element")});
  global.escapes = object.at("escapes");
  return global;
}

}  // namespace

const Function* Program::function_at(Address address) const {
  const bool is_function = slot_of(address) == kFunctionSlot && offset_of(address) < functions.size();
  return is_function ? &functions[offset_of(address)] : nullptr;
}

const Function& Program::defined(const std::string& name) const {
  const auto found = std::ranges::find(functions, name, &Function::name);
  if (found == functions.end() || found->blocks.empty()) refuse("no file defines {}; see <mepcheck/firmware.h>", name);
  return *found;
}

Program parse_program(const std::string& json) {
  const Lifted root = Lifted::parse(json);
  Program program;
  for (const Lifted& global : root.at("globals")) program.globals.push_back(global_from(global));
  for (const Lifted& function : root.at("functions")) program.functions.push_back(function_from(function));
  return program;
}

}  // namespace mepcheck::firmware
