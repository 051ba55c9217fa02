// A user's C code, as the lifter hands it over: a few kinds of instruction on integers and memory.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mepcheck/firmware/code/addresses.hpp"
#include "mepcheck/firmware/code/term.hpp"

namespace mepcheck::firmware {

struct Operand {
  static constexpr int kConstant = -1;
  int number = kConstant;  ///< of its register. A register is used only in the block that sets it, or holds an address.
  Bits value = 0;
  unsigned width = 0;
};

enum class Code {
  compute,     ///< `text` is LLVM's name of the operation; with a `size`, on pointers into one object
  allocate,    ///< `size` bytes on the stack; `text` is "variable", "unnamed", "aggregate" or "temporary"
  forget,      ///< the variable at this address has no value again
  index,       ///< address + index · `size`, in an array of `count` elements if that is not 0; or to a "member"
  load,        ///< from an address that is a multiple of `size`; `text` is "pointer" if it loads one
  store,       ///< to such an address: address, value
  copy,        ///< to, from, bytes; which may overlap unless `text` is "apart"
  fill,        ///< to, value, bytes
  call,        ///< the function's address, and its arguments
  jump,        ///< one condition for each of `targets` but the last
  leave,       ///< returns the operands
  undefined,   ///< undefined behaviour, which `text` names
  unmodelled,  ///< something that cannot be modelled, which `text` names, and those operands that can be
};

struct Instruction {
  Code code = Code::compute;
  std::vector<Operand> operands, results;
  std::vector<std::size_t> targets;
  std::uint32_t size = 0, count = 0;
  std::string text;
  std::string place;  ///< "cell.c:12"
};

struct Function {
  std::string name;
  std::vector<Operand> parameters;
  std::size_t registers = 0;
  std::vector<std::vector<Instruction>> blocks;  ///< none if it is only declared
  bool in_table = false;                         ///< its address is in the initial value of a variable
  bool escapes = false;                          ///< as for a `Global`
};

struct Field {
  std::string name;
  std::uint32_t offset = 0, size = 0;
};

/// An array, a struct or a scalar within a variable. An array without a length has the size 0.
struct Extent {
  std::uint32_t offset = 0, size = 0;
  std::uint32_t element = 0;  ///< the size of each, in an array
};

struct Global {
  std::string name;
  bool constant = false;
  std::vector<std::uint8_t> bytes;
  std::vector<Field> fields;  ///< in order, and not overlapping
  std::string unmodelled;     ///< what cannot be modelled of its initial value, if anything
  std::vector<Extent> extents;
  bool escapes = false;  ///< its address is in a constant that cannot be modelled, such as a cast to a number
};

struct Program {
  std::vector<Global> globals;  ///< by slot, from `kFirstGlobalSlot`
  std::vector<Function> functions;

  /// Null if the address is not that of a function.
  [[nodiscard]] const Function* function_at(Address address) const;
  /// Refuses a program that does not define it.
  [[nodiscard]] const Function& defined(const std::string& name) const;
};

/// Reads the lifter's output.
Program parse_program(const std::string& json);

}  // namespace mepcheck::firmware
