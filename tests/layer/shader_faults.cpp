// Faults of a shader compiler, made by rewriting SPIR-V.
#include <algorithm>
#include <bit>
#include <set>
#include <span>
#include <spirv/unified1/spirv.hpp>

#include "tests/layer/layer.h"

namespace layer {
namespace {

// Its opcode, and then its words: for all that are changed here, a type and a result come first.
using Instruction = std::vector<uint32_t>;

// Image operands follow their mask in the order of its bits.
void Drop(Instruction& instruction, uint32_t operand) {
  const uint32_t op = instruction[0];
  if (op != spv::OpImageSparseSampleImplicitLod && op != spv::OpImageSparseSampleExplicitLod &&
      op != spv::OpImageSparseFetch && op != spv::OpImageSparseGather)
    return;
  const size_t mask = op == spv::OpImageSparseGather ? 6 : 5;
  if (instruction.size() <= mask || (instruction[mask] & operand) == 0) return;
  const uint32_t earlier = instruction[mask] & (operand - 1);
  instruction.erase(instruction.begin() + static_cast<ptrdiff_t>(mask) + 1 + std::popcount(earlier) +
                    ((earlier & spv::ImageOperandsGradMask) != 0 ? 1 : 0));
  instruction[mask] &= ~operand;
}

bool LosesStatus(const Instruction& each) {
  const uint32_t op = each[0];
  return (Has("nontemporal_load_always_resident") && op == spv::OpImageSparseRead && each.size() > 5 &&
          (each[5] & spv::ImageOperandsNontemporalMask) != 0) ||
         (Has("gather_always_resident") && op == spv::OpImageSparseGather) ||
         (Has("compare_gather_always_resident") && op == spv::OpImageSparseDrefGather) ||
         (Has("implicit_level_always_resident") && op == spv::OpImageSparseSampleImplicitLod) ||
         (Has("storage_load_always_resident") && op == spv::OpImageSparseRead);
}

class Rewriter {
 public:
  explicit Rewriter(std::span<const uint32_t> code) : out_(code.begin(), code.begin() + kHeaderWords) {
    for (size_t at = kHeaderWords; at < code.size(); at += code[at] >> 16) {
      const std::span<const uint32_t> words = code.subspan(at, code[at] >> 16);
      Instruction instruction(words.begin(), words.end());
      instruction[0] &= 0xffff;
      Rewrite(std::move(instruction));
    }
  }

  [[nodiscard]] const std::vector<uint32_t>& code() const { return out_; }

 private:
  static constexpr size_t kHeaderWords = 5;

  uint32_t NewId() { return out_[3]++; }

  void Emit(Instruction instruction) {
    instruction[0] |= static_cast<uint32_t>(instruction.size()) << 16;
    out_.insert(out_.end(), instruction.begin(), instruction.end());
  }

  void Rewrite(Instruction each) {
    const uint32_t op = each[0];
    if (Has("sparse_bias_ignored")) Drop(each, spv::ImageOperandsBiasMask);
    if (Has("variable_offset_ignored")) Drop(each, spv::ImageOperandsOffsetMask);
    if (Has("sparse_offset_ignored")) Drop(each, spv::ImageOperandsConstOffsetMask);
    if (Has("level_clamp_ignored")) Drop(each, spv::ImageOperandsMinLodMask);
    if (Has("sample_stores_dropped") && op == spv::OpImageWrite && each.size() > 4 &&
        (each[4] & spv::ImageOperandsSampleMask) != 0)
      return;
    if (Has("atomic_add_exchanges") && op == spv::OpAtomicIAdd) each[0] = spv::OpAtomicExchange;
    if (Has("sparse_gather_takes_red") && op == spv::OpTypeInt && each[2] == 32 && zero_ == 0) {
      Emit(each);
      return Emit({spv::OpConstant, each[1], zero_ = NewId(), 0});
    }
    if (Has("sparse_gather_takes_red") && op == spv::OpImageSparseGather) each[5] = zero_;
    if (op == spv::OpImageSparseTexelsResident && (Has("always_resident") || Has("never_resident"))) {
      return Emit(
          {Has("always_resident") ? spv::OpIEqual : spv::OpINotEqual, each[1], each[2], each[3], each[3]});
    }
    if (LosesStatus(each)) without_status_.insert(each[2]);
    if (op != spv::OpCompositeExtract || !without_status_.contains(each[3]) || each[4] != 0)
      return Emit(each);
    // To lavapipe, any code but zero means resident.
    const uint32_t result = std::exchange(each[2], NewId());
    const uint32_t inverse = NewId();
    Emit(each);
    Emit({spv::OpNot, each[1], inverse, each[2]});
    Emit({spv::OpBitwiseOr, each[1], result, each[2], inverse});
  }

  std::vector<uint32_t> out_;
  std::set<uint32_t> without_status_;
  uint32_t zero_ = 0;
};

VKAPI_ATTR VkResult VKAPI_CALL CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo* info,
                                                  const VkAllocationCallbacks* allocator,
                                                  VkShaderModule* module) {
  const Rewriter rewriter({info->pCode, info->codeSize / 4});
  VkShaderModuleCreateInfo real = *info;
  real.pCode = rewriter.code().data();
  real.codeSize = 4 * rewriter.code().size();
  return DRIVER(CreateShaderModule)(device, &real, allocator, module);
}

}  // namespace

std::vector<Hook> ShaderFaultHooks() { return {HOOK(CreateShaderModule)}; }

}  // namespace layer
