#include <llvm/CodeGen/IntrinsicLowering.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/Transforms/Scalar/LowerAtomic.h>
#include <llvm/Transforms/Utils/Local.h>

#include "mepcheck/lifter/lifter.hpp"

namespace mepcheck::lifter {
namespace {

/// Whether `result` of `call` has overflowed, in ordinary instructions.
llvm::Value* overflowed(llvm::IRBuilder<>& build, llvm::WithOverflowInst& call, llvm::Value* result) {
  llvm::Value* const a = call.getLHS();
  llvm::Value* const b = call.getRHS();
  if (call.getBinaryOp() == llvm::Instruction::Mul && a->getType()->getIntegerBitWidth() > 32) {
    // No term is twice as wide, so this divides again. That misses only −1 times the least number.
    llvm::Value* const zero = llvm::Constant::getNullValue(a->getType());
    llvm::Value* const divisor =
        build.CreateSelect(build.CreateICmpEQ(a, zero), llvm::ConstantInt::get(a->getType(), 1), a);
    llvm::Value* const back = call.isSigned() ? build.CreateSDiv(result, divisor) : build.CreateUDiv(result, divisor);
    llvm::Value* const lost = build.CreateAnd(build.CreateICmpNE(a, zero), build.CreateICmpNE(back, b));
    if (!call.isSigned()) return lost;
    return build.CreateOr(lost, build.CreateICmpSLT(build.CreateAnd(build.CreateAnd(a, b), result), zero));
  }
  if (call.getBinaryOp() == llvm::Instruction::Mul) {
    llvm::Type* const wide = build.getIntNTy(2 * a->getType()->getIntegerBitWidth());
    const auto widen = [&](llvm::Value* value) { return build.CreateIntCast(value, wide, call.isSigned()); };
    return build.CreateICmpNE(build.CreateMul(widen(a), widen(b)), widen(result));
  }
  const bool adds = call.getBinaryOp() == llvm::Instruction::Add;
  if (!call.isSigned()) return adds ? build.CreateICmpULT(result, a) : build.CreateICmpULT(a, b);
  // The result has lost the sign of `a`, which `b` could not have taken from it.
  llvm::Value* const b_agrees = adds ? build.CreateXor(b, result) : build.CreateXor(a, b);
  llvm::Value* const signs = build.CreateAnd(build.CreateXor(a, result), b_agrees);
  return build.CreateICmpSLT(signs, llvm::Constant::getNullValue(a->getType()));
}

void expand_overflow(llvm::WithOverflowInst& call) {
  llvm::IRBuilder<> build(&call);
  llvm::Value* const result = build.CreateBinOp(call.getBinaryOp(), call.getLHS(), call.getRHS());
  llvm::Value* const half = build.CreateInsertValue(llvm::Constant::getNullValue(call.getType()), result, 0);
  call.replaceAllUsesWith(build.CreateInsertValue(half, overflowed(build, call, result), 1));
  call.eraseFromParent();
}

template <class Kind>
std::vector<Kind*> all_of_kind(llvm::Function& function) {
  std::vector<Kind*> found;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (auto* one = llvm::dyn_cast<Kind>(&instruction)) found.push_back(one);
  }
  return found;
}

void expand_intrinsics(llvm::Function& function) {
  for (llvm::WithOverflowInst* call : all_of_kind<llvm::WithOverflowInst>(function)) expand_overflow(*call);
  // Handlers never interrupt each other, so every operation is atomic.
  for (llvm::AtomicRMWInst* update : all_of_kind<llvm::AtomicRMWInst>(function)) llvm::lowerAtomicRMWInst(update);
  llvm::IntrinsicLowering lowering(function.getParent()->getDataLayout());
  for (llvm::IntrinsicInst* call : all_of_kind<llvm::IntrinsicInst>(function)) {
    const llvm::Intrinsic::ID id = call->getIntrinsicID();
    if (id == llvm::Intrinsic::ctpop || id == llvm::Intrinsic::ctlz || id == llvm::Intrinsic::cttz ||
        id == llvm::Intrinsic::bswap || id == llvm::Intrinsic::expect) {
      lowering.LowerIntrinsicCall(call);
    }
  }
}

/// A slot that we add is written before it is read, so it needs no check for that.
void mark_temporary(llvm::AllocaInst* slot) {
  if (slot != nullptr) slot->setMetadata(kTemporaryMark, llvm::MDNode::get(slot->getContext(), {}));
}

}  // namespace

void simplify(llvm::Function& function) {
  expand_intrinsics(function);
  for (llvm::PHINode* phi : all_of_kind<llvm::PHINode>(function)) mark_temporary(llvm::DemotePHIToStack(phi));
  for (llvm::Instruction* instruction : all_of_kind<llvm::Instruction>(function)) {
    if (!llvm::isa<llvm::AllocaInst>(instruction) && instruction->isUsedOutsideOfBlock(instruction->getParent()))
      mark_temporary(llvm::DemoteRegToStack(*instruction));
  }
}

}  // namespace mepcheck::lifter
