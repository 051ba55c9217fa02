// The names of variables and their members, from the debug information. They serve to divide memory into variables, and
// to show them; bytes that no name covers are variables too. The extents say how far a pointer into one may move.
#include <llvm/IR/Constants.h>
#include <llvm/IR/DebugInfoMetadata.h>

#include "mepcheck/lifter/lifter.hpp"

namespace mepcheck::lifter {
namespace {

/// Without typedefs and qualifiers.
const llvm::DIType* underlying(const llvm::DIType* type) {
  while (const auto* derived = llvm::dyn_cast_or_null<llvm::DIDerivedType>(type)) {
    if (derived->getTag() == llvm::dwarf::DW_TAG_pointer_type) break;
    type = derived->getBaseType();
  }
  return type;
}

class FieldLister {
 public:
  void add(const std::string& name, const llvm::DIType* written, std::uint64_t offset) {
    const llvm::DIType* const type = underlying(written);
    if (type == nullptr) return;
    const auto* composite = llvm::dyn_cast<llvm::DICompositeType>(type);
    if (type->getTag() != llvm::dwarf::DW_TAG_array_type) add_extent(offset, type->getSizeInBits() / 8, 0);
    if (composite == nullptr || type->getTag() == llvm::dwarf::DW_TAG_enumeration_type) {
      add_scalar(name, offset, type->getSizeInBits() / 8);
    } else if (type->getTag() == llvm::dwarf::DW_TAG_array_type) {
      add_elements(name, *composite, 0, offset, type->getSizeInBits() / 8);
    } else {
      add_members(name, *composite, offset);
    }
  }

  void add_to(llvm::json::Object& variable) {
    variable["fields"] = std::move(fields_);
    variable["extents"] = std::move(extents_);
  }

 private:
  void add_extent(std::uint64_t offset, std::uint64_t size, std::uint64_t element) {
    extents_.push_back(llvm::json::Object{{"offset", offset}, {"size", size}, {"element", element}});
  }

  /// The members of a union overlap, and the first one names the bytes.
  void add_scalar(const std::string& name, std::uint64_t offset, std::uint64_t size) {
    if (offset < end_ || size == 0 || size > sizeof(std::uint64_t)) return;
    fields_.push_back(llvm::json::Object{{"name", valid_text(name)}, {"offset", offset}, {"size", size}});
    end_ = offset + size;
  }

  void add_elements(const std::string& name, const llvm::DICompositeType& array, unsigned dimension,
                    std::uint64_t offset, std::uint64_t size) {
    if (dimension == array.getElements().size()) {
      add(name, array.getBaseType(), offset);
      return;
    }
    const auto* range = llvm::dyn_cast<llvm::DISubrange>(array.getElements()[dimension]);
    const auto* length = range == nullptr ? nullptr : range->getCount().dyn_cast<llvm::ConstantInt*>();
    const std::int64_t count = length == nullptr ? 0 : length->getSExtValue();
    if (count > 0) add_extent(offset, size, size / count);
    if (count <= 0) add_extent(offset, 0, 0);  // a flexible member
    for (std::int64_t i = 0; i < count; ++i)
      add_elements(name + "[" + std::to_string(i) + "]", array, dimension + 1, offset + i * (size / count),
                   size / count);
  }

  void add_members(const std::string& name, const llvm::DICompositeType& record, std::uint64_t offset) {
    for (const llvm::DINode* element : record.getElements()) {
      const auto* member = llvm::dyn_cast<llvm::DIDerivedType>(element);
      if (member == nullptr) continue;
      const std::string inner = member->getName().empty() ? name : name + "." + member->getName().str();
      const std::uint64_t start = offset + member->getOffsetInBits() / 8;
      if (member->isBitField()) {
        const std::uint64_t bits = member->getOffsetInBits() % 8 + member->getSizeInBits();
        add_scalar(inner + ":bits", start, (bits + 7) / 8);
      } else {
        add(inner, member->getBaseType(), start);
      }
    }
  }

  llvm::json::Array fields_, extents_;
  std::uint64_t end_ = 0;
};

}  // namespace

void add_layout(const llvm::GlobalVariable& variable, llvm::json::Object& lifted) {
  llvm::SmallVector<llvm::DIGlobalVariableExpression*> descriptions;
  variable.getDebugInfo(descriptions);
  FieldLister lister;
  // LLVM's own name is unique: it has the function in front of a static local, and a number after a repeated static.
  if (!descriptions.empty() && !variable.isConstant())
    lister.add(variable.getName().str(), descriptions[0]->getVariable()->getType(), 0);
  lister.add_to(lifted);
}

}  // namespace mepcheck::lifter
