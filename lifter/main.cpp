#include <llvm/Support/raw_ostream.h>

#include <algorithm>

#include "mepcheck/lifter/lifter.hpp"

int main(int argc, char** argv) {
  using namespace mepcheck::lifter;
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const auto separator = std::find(arguments.begin(), arguments.end(), "--");
    if (separator == arguments.begin() || separator == arguments.end())
      throw std::runtime_error("usage: mepcheck-lift FILE... -- [CFLAG...]; mepcheck runs it for --firmware");

    llvm::LLVMContext context;
    const auto module = compile(context, {arguments.begin(), separator}, {separator + 1, arguments.end()});
    for (llvm::Function& function : *module) {
      if (!function.isDeclaration()) simplify(function);
    }
    const Placement placement(*module);
    llvm::json::Array functions;
    for (const llvm::Function& function : *module) functions.push_back(lower(function, placement));
    llvm::outs() << llvm::json::Object{{"globals", placement.globals()}, {"functions", std::move(functions)}};
    return 0;
  } catch (const std::exception& error) {
    llvm::errs() << error.what() << '\n';
    return 2;
  }
}
