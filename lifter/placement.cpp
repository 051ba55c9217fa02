#include <llvm/IR/Constants.h>
#include <llvm/IR/Operator.h>

#include "mepcheck/lifter/lifter.hpp"

namespace mepcheck::lifter {
namespace {

constexpr unsigned kWidestInteger = 64;

void add_leaves(llvm::Type* type, std::uint64_t offset, const llvm::DataLayout& layout, std::vector<Leaf>& leaves) {
  if (type->isPointerTy()) {
    leaves.push_back({offset, firmware::kPointerBits});
  } else if (type->isIntegerTy() && type->getIntegerBitWidth() <= kWidestInteger) {
    leaves.push_back({offset, type->getIntegerBitWidth()});
  } else if (auto* record = llvm::dyn_cast<llvm::StructType>(type)) {
    for (unsigned i = 0; i < record->getNumElements(); ++i)
      add_leaves(record->getElementType(i), offset + layout.getStructLayout(record)->getElementOffset(i), layout,
                 leaves);
  } else if (auto* array = llvm::dyn_cast<llvm::ArrayType>(type)) {
    const std::uint64_t stride = layout.getTypeAllocSize(array->getElementType());
    for (std::uint64_t i = 0; i < array->getNumElements(); ++i)
      add_leaves(array->getElementType(), offset + i * stride, layout, leaves);
  } else if (type->isFloatingPointTy()) {
    throw Unsupported("floating point");
  } else if (!type->isVoidTy()) {
    throw Unsupported(type->isIntegerTy() ? "integers of more than 64 bits" : "vectors");
  }
}

bool subtracts_addresses(const llvm::User* user) {
  const auto is_address = [](const llvm::Value* one) { return llvm::isa<llvm::PtrToIntOperator>(one); };
  const auto* instruction = llvm::dyn_cast<llvm::Instruction>(user);
  return instruction != nullptr && instruction->getOpcode() == llvm::Instruction::Sub &&
         llvm::all_of(user->operand_values(), is_address);
}

}  // namespace

std::vector<Leaf> leaves_of(llvm::Type* type, const llvm::DataLayout& layout) {
  std::vector<Leaf> leaves;
  add_leaves(type, 0, layout, leaves);
  return leaves;
}

Placement::Placement(const llvm::Module& module) : module_(module) {
  if (module.getNamedGlobal("llvm.global_ctors") != nullptr)
    throw std::runtime_error("constructor functions cannot be modelled; call them from mep_init");
  for (const llvm::GlobalVariable& variable : module.globals()) {
    const bool modelled = variable.hasInitializer() && !variable.getName().startswith("llvm.") &&
                          layout().getTypeAllocSize(variable.getValueType()) <= firmware::kLargestObject;
    // Clang's checks leave unused descriptions of types behind.
    if (!modelled || (variable.use_empty() && variable.hasPrivateLinkage())) continue;
    const auto slot = static_cast<std::uint32_t>(firmware::kFirstGlobalSlot + variables_.size());
    if (slot == firmware::kFirstStackSlot)
      throw std::runtime_error("more than the limit of " + std::to_string(variables_.size()) + " variables");
    addresses_[&variable] = firmware::slot_address(slot);
    variables_.push_back(&variable);
  }
  firmware::Address next = firmware::slot_address(firmware::kFunctionSlot);
  for (const llvm::Function& function : module) addresses_[&function] = next++;
}

std::uint64_t Placement::value_of(const llvm::Constant& constant) const {
  if (const auto* integer = llvm::dyn_cast<llvm::ConstantInt>(&constant)) return integer->getLimitedValue();
  if (const auto* real = llvm::dyn_cast<llvm::ConstantFP>(&constant))
    return real->getValueAPF().bitcastToAPInt().getLimitedValue();
  if (constant.isNullValue()) return 0;
  if (llvm::isa<llvm::UndefValue>(constant)) throw Unsupported("a value that the compiler has left undefined");
  if (!constant.getType()->isPointerTy()) throw Unsupported("an address that is used as a number");

  llvm::APInt offset(firmware::kPointerBits, 0);
  const llvm::Value* const base = constant.stripAndAccumulateConstantOffsets(layout(), offset, true);
  if (const auto* global = llvm::dyn_cast<llvm::GlobalValue>(base)) {
    const std::string name = "'" + global->getName().str() + "'";
    // A weak declaration is null or not, as the board's linker finds it.
    if (global->hasExternalWeakLinkage()) throw Unsupported(name + ", which is weak and which no file defines");
    if (addresses_.count(base) == 0 && global->isDeclaration()) throw Unsupported(name + ", which no file defines");
    if (addresses_.count(base) == 0) throw Unsupported(name + ", which is larger than the limit of 64 KiB");
    if (offset.ugt(firmware::kLargestObject)) throw Unsupported("an address outside " + name);
    return addresses_.at(base) + offset.getLimitedValue();
  }
  throw Unsupported("a fixed address, such as a hardware register");
}

bool Placement::has_value(const llvm::Constant& constant) const {
  try {
    static_cast<void>(value_of(constant));
    return true;
  } catch (const Unsupported&) {
    return false;
  }
}

bool Placement::escapes(const llvm::Constant& address) const {
  return llvm::any_of(address.users(), [&](const llvm::User* user) {
    // A variable that is too large has no initial value here.
    if (const auto* variable = llvm::dyn_cast<llvm::GlobalVariable>(user))
      return addresses_.count(variable) == 0 && !variable->use_empty();
    const auto* outer = llvm::dyn_cast<llvm::Constant>(user);
    if (outer == nullptr || outer->use_empty()) return false;
    if (llvm::isa<llvm::PtrToIntOperator>(outer)) return !llvm::all_of(outer->users(), subtracts_addresses);
    if (!llvm::isa<llvm::ConstantAggregate>(outer) && !has_value(*outer)) return true;
    return escapes(*outer);
  });
}

void Placement::write_initialiser(const llvm::Constant& constant, std::uint64_t offset, Initial& initial) const {
  llvm::Type* const type = constant.getType();
  if (constant.isNullValue() || llvm::isa<llvm::UndefValue>(constant)) return;  // padding is zero too
  if (auto* record = llvm::dyn_cast<llvm::StructType>(type)) {
    for (unsigned i = 0; i < record->getNumElements(); ++i) {
      const std::uint64_t inner = layout().getStructLayout(record)->getElementOffset(i);
      write_initialiser(*constant.getAggregateElement(i), offset + inner, initial);
    }
  } else if (auto* array = llvm::dyn_cast<llvm::ArrayType>(type)) {
    const std::uint64_t stride = layout().getTypeAllocSize(array->getElementType());
    for (unsigned i = 0; i < array->getNumElements(); ++i)
      write_initialiser(*constant.getAggregateElement(i), offset + i * stride, initial);
  } else {
    try {
      const std::uint64_t size = layout().getTypeStoreSize(type);
      if (size > sizeof(std::uint64_t)) throw Unsupported("a value of more than 64 bits");
      const std::uint64_t value = value_of(constant);
      for (std::uint64_t byte = 0; byte < size; ++byte)
        initial.bytes[offset + byte] = static_cast<std::uint8_t>(value >> (8 * byte));
    } catch (const Unsupported& what) {
      if (initial.unmodelled.empty()) initial.unmodelled = what.what();
    }
  }
}

llvm::json::Array Placement::globals() const {
  llvm::json::Array list;
  for (const llvm::GlobalVariable* variable : variables_) {
    llvm::json::Object entry{{"name", valid_text(variable->getName())}, {"constant", variable->isConstant()}};
    add_layout(*variable, entry);
    entry["escapes"] = escapes(*variable);
    Initial initial{std::vector<int>(layout().getTypeAllocSize(variable->getValueType()))};
    write_initialiser(*variable->getInitializer(), 0, initial);
    if (!initial.unmodelled.empty())
      entry["unmodelled"] =
          valid_text("the initial value of '" + variable->getName().str() + "': " + initial.unmodelled);
    entry["bytes"] = llvm::json::Array(initial.bytes);
    list.push_back(std::move(entry));
  }
  return list;
}

}  // namespace mepcheck::lifter
