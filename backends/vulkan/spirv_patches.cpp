#include "backends/vulkan/spirv_patches.h"

#include <algorithm>
#include <cstring>
#include <spirv/unified1/spirv.hpp>
#include <stdexcept>

namespace tilecheck::vulkan {
namespace {

constexpr size_t kSpirvHeaderWords = 5;

// Each has its opcode, without its length, and then its operands.
using SpirvInstructions = std::vector<std::vector<uint32_t>>;

SpirvInstructions InstructionsOf(const std::vector<uint32_t>& code) {
  SpirvInstructions instructions;
  for (size_t at = kSpirvHeaderWords; at < code.size(); at += code[at] >> 16) {
    instructions.emplace_back(&code[at], &code[at] + (code[at] >> 16)).front() &= 0xffff;
  }
  return instructions;
}

void MarkNontemporal(SpirvInstructions& instructions) {
  for (std::vector<uint32_t>& words : instructions) {
    const uint32_t op = words[0];
    if (op != spv::OpImageSparseSampleImplicitLod && op != spv::OpImageSparseSampleExplicitLod &&
        op != spv::OpImageSparseFetch && op != spv::OpImageSparseGather && op != spv::OpImageSparseRead) {
      continue;
    }
    const size_t mask = op == spv::OpImageSparseGather ? 6 : 5;
    words.resize(std::max(words.size(), mask + 1));
    words[mask] |= spv::ImageOperandsNontemporalMask;
  }
}

void WidenTexels(SpirvInstructions& instructions) {
  constexpr std::string_view kExtensionName = "SPV_EXT_shader_image_int64";
  const auto find = [&](auto is_it) {
    const auto found = std::find_if(instructions.begin(), instructions.end(), is_it);
    if (found == instructions.end()) throw std::logic_error("a shader lacks the types to widen");
    return found;
  };
  const auto image = find([](const auto& words) { return words[0] == spv::OpTypeImage; });
  const auto narrow =
      find([&](const auto& words) { return words[0] == spv::OpTypeInt && words[1] == (*image)[2]; });
  const auto wide = find([&](const auto& words) {
    return words[0] == spv::OpTypeInt && words[2] == 64 && words[3] == (*narrow)[3];
  });
  (*image)[2] = (*wide)[1];
  if (wide > image) std::rotate(image, wide, wide + 1);  // A type is declared before its use.

  std::vector<uint32_t> extension(2 + kExtensionName.size() / 4);
  extension[0] = spv::OpExtension;
  std::memcpy(&extension[1], kExtensionName.data(), kExtensionName.size());
  instructions.insert(find([](const auto& words) { return words[0] != spv::OpCapability; }),
                      {{spv::OpCapability, spv::CapabilityInt64ImageEXT}, extension});
}

}  // namespace

std::vector<uint32_t> Patched(std::string_view code, SpirvPatch patch) {
  std::vector<uint32_t> patched(code.size() / 4);
  std::memcpy(patched.data(), code.data(), code.size());
  if (patch == SpirvPatch::kNone) return patched;
  SpirvInstructions instructions = InstructionsOf(patched);
  patch == SpirvPatch::kNontemporal ? MarkNontemporal(instructions) : WidenTexels(instructions);
  patched.resize(kSpirvHeaderWords);
  for (const std::vector<uint32_t>& words : instructions) {
    patched.push_back(words[0] | static_cast<uint32_t>(words.size()) << 16);
    patched.insert(patched.end(), words.begin() + 1, words.end());
  }
  return patched;
}

}  // namespace tilecheck::vulkan
