// LLVM's instructions, one by one. Only those that are named here get a meaning. Any other becomes `unmodelled`, which
// keeps the code from being proved if a handler can reach it.
#include <llvm/IR/Constants.h>
#include <llvm/IR/DebugInfo.h>
#include <llvm/IR/GetElementPtrTypeIterator.h>
#include <llvm/IR/InlineAsm.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/Operator.h>
#include <llvm/Support/Path.h>
#include <llvm/Transforms/Utils/PromoteMemToReg.h>

#include "mepcheck/lifter/lifter.hpp"

namespace mepcheck::lifter {
namespace {

using llvm::json::Array;
using llvm::json::Object;
using Operand = llvm::json::Value;
using Operands = std::vector<Operand>;

Operand constant_operand(std::uint64_t value, unsigned width) {
  return Object{{"value", std::to_string(value)}, {"width", width}};
}

/// What a failed check of Clang's means, from the name of the function that it calls.
std::optional<std::string> failed_check(llvm::StringRef callee) {
  if (!callee.startswith("__ubsan_handle_")) return std::nullopt;
  if (callee.contains("divrem")) return "a division by zero, or one that overflows";
  if (callee.contains("shift")) return "a shift by too much, or one that overflows a signed number";
  if (callee.contains("overflow")) return "a signed overflow";
  if (callee.contains("out_of_bounds")) return "an index outside its array";
  if (callee.contains("unreachable")) return "code that is marked as unreachable";
  return "an invalid argument of a builtin";
}

/// Only the difference of two pointers is the same wherever the objects lie.
bool only_subtracted(const llvm::Instruction& cast) {
  return llvm::all_of(cast.users(), [](const llvm::User* user) {
    const auto* difference = llvm::dyn_cast<llvm::BinaryOperator>(user);
    return difference != nullptr && difference->getOpcode() == llvm::Instruction::Sub &&
           llvm::isa<llvm::PtrToIntOperator>(difference->getOperand(0)) &&
           llvm::isa<llvm::PtrToIntOperator>(difference->getOperand(1));
  });
}

bool is_in_table(const llvm::Constant& address) {
  return llvm::any_of(address.users(), [](const llvm::User* user) {
    return llvm::isa<llvm::GlobalVariable>(user) ||
           (llvm::isa<llvm::Constant>(user) && !llvm::isa<llvm::GlobalValue>(user) &&
            is_in_table(*llvm::cast<llvm::Constant>(user)));
  });
}

class Lowering {
 public:
  Lowering(const llvm::Function& function, const Placement& placement)
      : function_(function), placement_(placement), layout_(placement.layout()) {
    for (const llvm::BasicBlock& block : function) block_numbers_.emplace(&block, block_numbers_.size());
  }

  Object run() {
    Object result{{"name", valid_text(function_.getName())}};
    if (function_.isDeclaration()) return result;
    if (const llvm::DISubprogram* source = function_.getSubprogram())
      set_place(source->getFilename(), source->getLine());
    result["in_table"] = is_in_table(function_);
    result["escapes"] = placement_.escapes(function_);
    Array parameters;
    Array blocks;
    guarded(nullptr, [&] { take_parameters(parameters); });
    for (const llvm::BasicBlock& block : function_) {
      for (const llvm::Instruction& instruction : block) {
        if (stopped_) break;
        const llvm::DebugLoc& location = instruction.getDebugLoc();
        if (location && location.getLine() > 0) set_place(location->getFilename(), location.getLine());
        guarded(&instruction, [&] { lower_instruction(instruction); });
      }
      blocks.push_back(std::exchange(block_, Array()));
      stopped_ = false;
    }
    result["parameters"] = std::move(parameters);
    result["registers"] = registers_;
    result["blocks"] = std::move(blocks);
    return result;
  }

 private:
  void set_place(llvm::StringRef file, unsigned line) {
    place_ = valid_text(llvm::sys::path::filename(file)) + ":" + std::to_string(line);
  }

  /// No run gets past what cannot be modelled. The rest of the block is kept all the same, since its stores decide
  /// which variables may hold anything.
  template <class Work>
  void guarded(const llvm::Instruction* instruction, Work work) {
    try {
      work();
    } catch (const Unsupported& what) {
      Object details{{"text", valid_text(what.what())}};
      const llvm::Type* const type = instruction == nullptr ? nullptr : instruction->getType();
      if (type != nullptr && type->isPointerTy()) values_[instruction] = {fresh(firmware::kPointerBits)};
      if (type != nullptr && type->isIntegerTy() && type->getIntegerBitWidth() <= 64)
        values_[instruction] = {fresh(type->getIntegerBitWidth())};
      if (values_.count(instruction) > 0) details["results"] = Array(values_.at(instruction));
      emit("unmodelled", instruction == nullptr ? Operands{} : modelled_operands(*instruction), std::move(details));
    }
  }

  /// Any of them may hold an address. A load does nothing with its own but read.
  Operands modelled_operands(const llvm::Instruction& instruction) {
    Operands operands;
    if (llvm::isa<llvm::LoadInst>(instruction)) return operands;
    for (const llvm::Use& operand : instruction.operands()) {
      try {
        llvm::append_range(operands, operands_of(operand));
      } catch (const Unsupported&) {
        // Such as a fixed address, which is no variable's. `Placement::escapes` covers those that hide one.
      }
    }
    return operands;
  }

  void stop(const char* code, const std::string& text) {
    emit(code, {}, Object{{"text", valid_text(text)}});
    stopped_ = true;
  }

  void emit(llvm::StringRef code, const Operands& operands, Object details = Object()) {
    details["code"] = code;
    details["operands"] = Array(operands);
    details["place"] = place_;
    block_.push_back(std::move(details));
  }

  Operand fresh(unsigned width) { return Object{{"register", registers_++}, {"width", width}}; }

  Operand emit_with_result(llvm::StringRef code, const Operands& operands, unsigned width, Object details = Object()) {
    Operand result = fresh(width);
    details["results"] = Array{result};
    emit(code, operands, std::move(details));
    return result;
  }

  void take_parameters(Array& parameters) {
    if (function_.isVarArg()) throw Unsupported("a function with variable arguments");
    for (const llvm::Argument& argument : function_.args()) {
      Operands& own = values_[&argument];
      for (const Leaf& leaf : leaves_of(argument.getType(), layout_)) {
        own.push_back(fresh(leaf.width));
        parameters.push_back(own.back());
      }
      if (!argument.hasByValAttr()) continue;
      // The caller passes the address of a large struct, and the callee gets a copy.
      const std::uint64_t size = layout_.getTypeAllocSize(argument.getParamByValType());
      const Operand copy =
          emit_with_result("allocate", {}, firmware::kPointerBits, Object{{"size", size}, {"text", "aggregate"}});
      emit("copy", {copy, own[0], constant_operand(size, firmware::kPointerBits)});
      own[0] = copy;
    }
  }

  Operands operands_of(const llvm::Value* value) {
    const auto* constant = llvm::dyn_cast<llvm::Constant>(value);
    if (constant == nullptr) {
      if (values_.count(value) == 0) throw Unsupported("a value that comes from code which cannot be modelled");
      return values_.at(value);
    }
    const std::vector<Leaf> leaves = leaves_of(value->getType(), layout_);
    if (!value->getType()->isAggregateType())
      return {constant_operand(placement_.value_of(*constant), leaves.at(0).width)};
    Operands all;
    for (unsigned i = 0; constant->getAggregateElement(i) != nullptr; ++i) {
      for (Operand& leaf : operands_of(constant->getAggregateElement(i))) all.push_back(std::move(leaf));
    }
    return all;
  }

  Operand scalar(const llvm::Value* value) { return operands_of(value).at(0); }
  unsigned width_of(const llvm::Value* value) { return leaves_of(value->getType(), layout_).at(0).width; }

  /// `count` is the length of the array, or 0 if the code does not show it.
  Operand indexed(const Operand& base, const Operand& index, std::uint64_t stride, std::uint64_t count) {
    return emit_with_result("index", {base, index}, firmware::kPointerBits, Object{{"size", stride}, {"count", count}});
  }
  Operand moved(const Operand& base, std::uint64_t bytes) {
    return emit_with_result("index", {base, constant_operand(bytes, firmware::kPointerBits)}, firmware::kPointerBits,
                            Object{{"size", 1}, {"text", "member"}});
  }

  Operand at_leaf(const llvm::Value* pointer, const Leaf& leaf) {
    return leaf.offset == 0 ? scalar(pointer) : moved(scalar(pointer), leaf.offset);
  }

  void lower_instruction(const llvm::Instruction& instruction) {
    if (const auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction)) return lower_call(*call);
    if (instruction.isTerminator()) return lower_terminator(instruction);
    if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(&instruction)) return lower_store(*store);
    if (llvm::isa<llvm::FenceInst>(instruction)) return;  // handlers never interrupt each other
    // As in `(void)unused;`.
    const auto* load = llvm::dyn_cast<llvm::LoadInst>(&instruction);
    if (load != nullptr && load->use_empty() && llvm::isa<llvm::AllocaInst>(load->getPointerOperand())) return;
    Operands results = results_of(instruction);
    values_[&instruction] = std::move(results);
  }

  Operands results_of(const llvm::Instruction& instruction) {
    const std::vector<Leaf> leaves = leaves_of(instruction.getType(), layout_);
    if (const auto* slot = llvm::dyn_cast<llvm::AllocaInst>(&instruction)) return {lower_slot(*slot)};
    if (const auto* load = llvm::dyn_cast<llvm::LoadInst>(&instruction)) return lower_load(*load);
    if (const auto* address = llvm::dyn_cast<llvm::GetElementPtrInst>(&instruction)) return {lower_address(*address)};
    if (llvm::isa<llvm::ExtractValueInst, llvm::InsertValueInst>(instruction)) return lower_part(instruction);
    const auto is_address = [](const llvm::Value* value) { return llvm::isa<llvm::PtrToIntOperator>(value); };
    const bool subtracts_pointers =
        instruction.getOpcode() == llvm::Instruction::Sub && llvm::all_of(instruction.operand_values(), is_address);
    Operands operands;
    for (const llvm::Value* operand : instruction.operand_values()) {
      const bool folded = subtracts_pointers && llvm::isa<llvm::Constant>(operand);
      operands.push_back(scalar(folded ? llvm::cast<llvm::PtrToIntOperator>(operand)->getPointerOperand() : operand));
    }
    if (llvm::isa<llvm::IntToPtrInst>(instruction)) throw Unsupported("a number that is used as an address");
    if (llvm::isa<llvm::PtrToIntInst>(instruction) && !only_subtracted(instruction))
      throw Unsupported("an address that is used as a number");
    if (llvm::isa<llvm::BitCastInst, llvm::PtrToIntInst>(instruction) &&
        leaves[0].width == width_of(instruction.getOperand(0)))
      return operands;
    if (const auto* compare = llvm::dyn_cast<llvm::ICmpInst>(&instruction)) {
      const bool orders_pointers = compare->isRelational() && compare->getOperand(0)->getType()->isPointerTy();
      return {emit_with_result(llvm::CmpInst::getPredicateName(compare->getPredicate()), operands, 1,
                               Object{{"size", orders_pointers ? 1 : 0}})};
    }
    const bool known =
        llvm::isa<llvm::BinaryOperator, llvm::ZExtInst, llvm::SExtInst, llvm::TruncInst, llvm::SelectInst>(instruction);
    if (!known || leaves.size() != 1) throw Unsupported(std::string("the instruction ") + instruction.getOpcodeName());
    return {emit_with_result(instruction.getOpcodeName(), operands, leaves[0].width,
                             Object{{"size", subtracts_pointers ? 1 : 0}})};
  }

  /// C forbids reading a scalar without a value only if its address is never taken. Any other may hold anything.
  static bool is_plain_scalar(const llvm::AllocaInst& slot) {
    return !slot.getAllocatedType()->isAggregateType() && llvm::isAllocaPromotable(&slot);
  }

  Operand lower_slot(const llvm::AllocaInst& slot) {
    if (!slot.isStaticAlloca() || slot.isArrayAllocation()) throw Unsupported("an array of variable length");
    const std::uint64_t size = layout_.getTypeAllocSize(slot.getAllocatedType());
    if (size > firmware::kLargestObject) throw Unsupported("a local variable beyond the limit of 64 KiB");
    const bool named = !llvm::FindDbgDeclareUses(const_cast<llvm::AllocaInst*>(&slot)).empty();
    const char* kind = named ? "variable" : "unnamed";
    if (!is_plain_scalar(slot)) kind = "aggregate";
    if (slot.hasMetadata(kTemporaryMark)) kind = "temporary";
    return emit_with_result("allocate", {}, firmware::kPointerBits, Object{{"size", size}, {"text", kind}});
  }

  Operands lower_load(const llvm::LoadInst& load) {
    Operands results;
    for (const Leaf& leaf : leaves_of(load.getType(), layout_)) {
      const std::uint64_t alignment = llvm::commonAlignment(load.getAlign(), leaf.offset).value();
      Object details{{"size", alignment}, {"text", load.getType()->isPointerTy() ? "pointer" : ""}};
      results.push_back(
          emit_with_result("load", {at_leaf(load.getPointerOperand(), leaf)}, leaf.width, std::move(details)));
    }
    return results;
  }

  void lower_store(const llvm::StoreInst& store) {
    const Operands values = operands_of(store.getValueOperand());
    const std::vector<Leaf> leaves = leaves_of(store.getValueOperand()->getType(), layout_);
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      const std::uint64_t alignment = llvm::commonAlignment(store.getAlign(), leaves[i].offset).value();
      emit("store", {at_leaf(store.getPointerOperand(), leaves[i]), values[i]}, Object{{"size", alignment}});
    }
  }

  Operand lower_address(const llvm::GetElementPtrInst& address) {
    Operand result = scalar(address.getPointerOperand());
    llvm::Type* container = nullptr;
    for (auto step = llvm::gep_type_begin(address); step != llvm::gep_type_end(address); ++step) {
      if (llvm::StructType* record = step.getStructTypeOrNull()) {
        const auto member = static_cast<unsigned>(llvm::cast<llvm::ConstantInt>(step.getOperand())->getZExtValue());
        result = moved(result, layout_.getStructLayout(record)->getElementOffset(member));
      } else {
        const std::uint64_t count =
            container != nullptr && container->isArrayTy() ? container->getArrayNumElements() : 0;
        result = indexed(result, scalar(step.getOperand()), layout_.getTypeAllocSize(step.getIndexedType()), count);
      }
      container = step.getIndexedType();
    }
    return result;
  }

  /// An aggregate is a list of its leaves, so taking or replacing a part needs no instruction.
  Operands lower_part(const llvm::Instruction& instruction) {
    const auto* insert = llvm::dyn_cast<llvm::InsertValueInst>(&instruction);
    llvm::Type* type = instruction.getOperand(0)->getType();
    std::size_t first = 0;
    for (const unsigned index :
         insert != nullptr ? insert->getIndices() : llvm::cast<llvm::ExtractValueInst>(instruction).getIndices()) {
      for (unsigned earlier = 0; earlier < index; ++earlier)
        first += leaves_of(llvm::ExtractValueInst::getIndexedType(type, earlier), layout_).size();
      type = llvm::ExtractValueInst::getIndexedType(type, index);
    }
    Operands whole = operands_of(instruction.getOperand(0));
    const auto part = whole.begin() + static_cast<std::ptrdiff_t>(first);
    if (insert == nullptr) return {part, part + static_cast<std::ptrdiff_t>(leaves_of(type, layout_).size())};
    llvm::copy(operands_of(insert->getInsertedValueOperand()), part);
    return whole;
  }

  void lower_call(const llvm::CallInst& call) {
    if (const auto* declaration = llvm::dyn_cast<llvm::DbgDeclareInst>(&call)) {
      // In a loop, each turn has a new variable.
      const auto* slot = llvm::dyn_cast_or_null<llvm::AllocaInst>(declaration->getAddress());
      if (slot != nullptr && !declaration->getVariable()->isParameter()) emit("forget", {scalar(slot)});
    }
    if (llvm::isa<llvm::DbgInfoIntrinsic>(call) || call.isLifetimeStartOrEnd()) return;
    if (const auto* assembly = llvm::dyn_cast<llvm::InlineAsm>(call.getCalledOperand())) {
      const bool only_a_barrier = assembly->getAsmString().empty() && call.arg_empty() && call.getType()->isVoidTy();
      if (only_a_barrier) return;
      throw Unsupported("inline assembly");
    }
    const llvm::Function* const callee = call.getCalledFunction();
    if (const auto check = callee == nullptr ? std::nullopt : failed_check(callee->getName()))
      return stop("undefined", *check);
    if (call.getIntrinsicID() == llvm::Intrinsic::trap) return stop("undefined", "a trap, such as a failed assertion");
    if (llvm::isa<llvm::MemIntrinsic>(call)) {
      emit(llvm::isa<llvm::MemSetInst>(call) ? "fill" : "copy",
           {scalar(call.getArgOperand(0)), scalar(call.getArgOperand(1)), scalar(call.getArgOperand(2))},
           Object{{"text", llvm::isa<llvm::MemCpyInst>(call) ? "apart" : ""}});
      return;
    }
    if (callee != nullptr && callee->isIntrinsic()) throw Unsupported("the builtin " + callee->getName().str());
    Operands operands{scalar(call.getCalledOperand())};
    for (const llvm::Use& argument : call.args()) llvm::append_range(operands, operands_of(argument));
    Operands results;
    for (const Leaf& leaf : leaves_of(call.getType(), layout_)) results.push_back(fresh(leaf.width));
    emit("call", operands, Object{{"results", Array(results)}});
    values_[&call] = std::move(results);
  }

  /// A jump has one condition for each target but the last. At most one of them holds.
  void lower_terminator(const llvm::Instruction& instruction) {
    Operands conditions;
    Array targets;
    if (const auto* branch = llvm::dyn_cast<llvm::BranchInst>(&instruction)) {
      if (branch->isConditional()) conditions.push_back(scalar(branch->getCondition()));
      for (unsigned i = 0; i < branch->getNumSuccessors(); ++i)
        targets.push_back(block_numbers_.at(branch->getSuccessor(i)));
    } else if (const auto* choice = llvm::dyn_cast<llvm::SwitchInst>(&instruction)) {
      for (const auto& one : choice->cases()) {
        conditions.push_back(emit_with_result("eq", {scalar(choice->getCondition()), scalar(one.getCaseValue())}, 1));
        targets.push_back(block_numbers_.at(one.getCaseSuccessor()));
      }
      targets.push_back(block_numbers_.at(choice->getDefaultDest()));
    } else if (const auto* leave = llvm::dyn_cast<llvm::ReturnInst>(&instruction)) {
      return emit("return", leave->getReturnValue() == nullptr ? Operands{} : operands_of(leave->getReturnValue()));
    } else if (llvm::isa<llvm::UnreachableInst>(instruction)) {
      return stop("undefined", "code that is marked as unreachable");
    } else {
      throw Unsupported(std::string("the instruction ") + instruction.getOpcodeName());
    }
    emit("jump", conditions, Object{{"targets", std::move(targets)}});
  }

  const llvm::Function& function_;
  const Placement& placement_;
  const llvm::DataLayout& layout_;
  std::map<const llvm::BasicBlock*, std::size_t> block_numbers_;
  std::map<const llvm::Value*, Operands> values_;
  Array block_;
  bool stopped_ = false;  // the block has ended in a fault
  int registers_ = 0;
  std::string place_ = "an unknown line";
};

}  // namespace

llvm::json::Object lower(const llvm::Function& function, const Placement& placement) {
  return Lowering(function, placement).run();
}

}  // namespace mepcheck::lifter
