// mepcheck-lift turns C files into the small language of firmware/code/program.hpp, as JSON. It is a program of its own
// so that mepcheck neither loads LLVM at start-up nor makes its users link it.
#pragma once

#include <llvm/IR/Module.h>
#include <llvm/Support/JSON.h>

#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "mepcheck/firmware/code/addresses.hpp"

namespace mepcheck::lifter {

/// Something that cannot be modelled, in words that complete "mepcheck cannot model …".
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Compiles and links `files`. Throws `std::runtime_error` after Clang has had its say on standard error.
std::unique_ptr<llvm::Module> compile(llvm::LLVMContext& context, const std::vector<std::string>& files,
                                      const std::vector<std::string>& flags);

/// The metadata on a stack slot that `simplify` has added.
inline constexpr const char* kTemporaryMark = "mepcheck.temporary";

/// Rewrites `function` so that it has fewer kinds of instruction, and no register is used outside its own block.
void simplify(llvm::Function& function);

/// The addresses of the module's variables and functions.
class Placement {
 public:
  explicit Placement(const llvm::Module& module);

  /// The bits of a scalar constant. Throws `Unsupported`.
  [[nodiscard]] std::uint64_t value_of(const llvm::Constant& constant) const;
  /// Whether `address` is part of a constant that has no value here, such as a cast of it to a number.
  [[nodiscard]] bool escapes(const llvm::Constant& address) const;
  [[nodiscard]] llvm::json::Array globals() const;
  [[nodiscard]] const llvm::DataLayout& layout() const { return module_.getDataLayout(); }

 private:
  struct Initial {
    std::vector<int> bytes;
    std::string unmodelled;  ///< the first part that cannot be modelled. The other parts are there all the same.
  };

  [[nodiscard]] bool has_value(const llvm::Constant& constant) const;
  void write_initialiser(const llvm::Constant& constant, std::uint64_t offset, Initial& initial) const;

  const llvm::Module& module_;
  std::vector<const llvm::GlobalVariable*> variables_;
  std::map<const llvm::Value*, firmware::Address> addresses_;
};

/// The integers and pointers of which a value of some type is made.
struct Leaf {
  std::uint64_t offset;
  unsigned width;
};
/// Throws `Unsupported` for floating point, vectors and integers of more than 64 bits.
std::vector<Leaf> leaves_of(llvm::Type* type, const llvm::DataLayout& layout);

/// Adds its scalar members by name, such as `cell.seen[2]`, and the extents of all its parts.
void add_layout(const llvm::GlobalVariable& variable, llvm::json::Object& lifted);

llvm::json::Object lower(const llvm::Function& function, const Placement& placement);

/// JSON takes only valid UTF-8, which a file's name need not be.
inline std::string valid_text(llvm::StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

}  // namespace mepcheck::lifter
