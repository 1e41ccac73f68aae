#pragma once

#include <bit>

#include "backends/device.h"

// Single shader instructions, on views of textures and buffers.
namespace tilecheck {

using Words = std::array<uint32_t, 4>;

enum class ShaderStage { kCompute, kFragment };
template <>
inline constexpr auto kNames<ShaderStage> = Names("compute", "fragment");

// What a shader is told. Without `status`, `mapped` is 0; otherwise 1 if all that it read was mapped, or 0.
// An adapter fills these with junk first.
struct Reading {
  Words value{};  // Floats as their bits. A comparison gives one value, and a word its first.
  uint32_t mapped = 0;
};

enum class Instruction {
  kFetch,          // One texel of a sampled view, or one sample of it.
  kLoad,           // One texel of an r32_uint storage view, or one sample of an r32_float one.
  kAtomicAdd,      // The same, and gives the old value. It has no status.
  kSample,         // Takes its level from the neighbouring fragments.
  kSampleBias,     // The same, and adds ShaderLookup::level.
  kSampleLevel,    // At ShaderLookup::level.
  kSampleGrad,     // Takes its level from ShaderLookup::dx and dy.
  kCompare,        // As kSample. Gives 1 if the reference is less than the depth, or 0.
  kCompareLevel,   // The same, in the view's first mip.
  kGather,         // One component of the four texels of a bilinear footprint, in the view's first mip.
  kGatherCompare,  // The same, each compared.
  kStore,          // Writes ShaderLookup::level to one sample of a multisampled r32_float storage view.
};
template <>
inline constexpr auto kNames<Instruction> = Names("fetch", "load", "atomic_add", "sample", "sample_bias",
                                                  "sample_level", "sample_grad", "compare", "compare_level",
                                                  "gather", "gather_compare", "store");

// All but kNearest take a bilinear footprint, and only kTrilinear takes two mips. Coordinates clamp to the
// edge.
enum class Filtering { kNearest, kLinear, kTrilinear, kMinimum, kMaximum };
template <>
inline constexpr auto kNames<Filtering> = Names("nearest", "linear", "trilinear", "minimum", "maximum");

// The constant offset, in texels, of an instruction that has one.
inline constexpr std::array<int32_t, 3> kTexelOffset{-3, 2, 0};

// One instruction on one view of a texture. The view has every slice, and the mips from `first_mip` on; a
// storage view has that mip alone. Integer formats, all unsigned, are only fetched and loaded.
struct TextureAccess {
  Instruction instruction = Instruction::kFetch;
  ShaderStage stage = ShaderStage::kCompute;
  bool status = false;  // The form that also says whether the texels were mapped.
  bool clamps = false;  // With ShaderLookup::least_level. For kSample, kSampleBias, kSampleGrad and kCompare.
  bool offset = false;  // Adds kTexelOffset. Not on cubes, storage views or multisampled textures.
  uint32_t component = 0;  // Of kGather.
  Filtering filtering = Filtering::kNearest;
  uint32_t first_mip = 0;
  bool swizzled = false;  // The view gives Swizzled texels. Not with comparisons or storage views.
  auto operator<=>(const TextureAccess&) const = default;
};

// Blue, red, one and green, of a float or unorm texel.
[[nodiscard]] constexpr Words Swizzled(const Words& texel) {
  return {texel[2], texel[0], std::bit_cast<uint32_t>(1.0F), texel[1]};
}

// The type of the view, in the shader too. A cube has six slices, and a multisampled texture one.
enum class ViewShape { k2D, k2DArray, k3D, kCubeMap, kMultisampled, kCubeArray };
template <>
inline constexpr auto kNames<ViewShape> = Names("2d", "array", "3d", "cube", "multisampled", "cubes");

[[nodiscard]] constexpr bool Compares(Instruction instruction) {
  return instruction == Instruction::kCompare || instruction == Instruction::kCompareLevel ||
         instruction == Instruction::kGatherCompare;
}
[[nodiscard]] constexpr bool UsesStorageView(Instruction instruction) {
  return instruction == Instruction::kLoad || instruction == Instruction::kAtomicAdd ||
         instruction == Instruction::kStore;
}
// Then it runs only in a fragment shader.
[[nodiscard]] constexpr bool NeedsNeighbours(Instruction instruction) {
  return instruction == Instruction::kSample || instruction == Instruction::kSampleBias ||
         instruction == Instruction::kCompare;
}
// A cube is fetched and loaded as an array.
[[nodiscard]] constexpr ViewShape ShapeOf(const ResourceDesc& desc, Instruction instruction) {
  if (desc.samples > 1) return ViewShape::kMultisampled;
  if (desc.dimension == Dimension::k3D) return ViewShape::k3D;
  if (desc.cube && instruction != Instruction::kFetch && !UsesStorageView(instruction))
    return desc.slices > 6 ? ViewShape::kCubeArray : ViewShape::kCubeMap;
  return desc.slices > 1 ? ViewShape::k2DArray : ViewShape::k2D;
}

// The operands of one instruction, as five vectors that a shader reads from a buffer. In
// ShaderStage::kFragment, lookup i has the 2x2 pixels from (2i, 0). Each runs the instruction at `at + (x &
// 1) * dx + y * dy`, and the first keeps the result; only it may run an atomic.
struct ShaderLookup {
  std::array<float, 4> at{};  // Normalised, and then an array's slice; or a direction, and then its cube.
  std::array<float, 4> dx{};
  std::array<float, 4> dy{};
  Words
      texel{};  // Of a fetch, load or atomic: x, y, slice or z, and the view's mip, the sample or the addend.
  float level = 0;
  float least_level = 0;
  float reference = 0;
  float unused = 0;
};
static_assert(sizeof(ShaderLookup) == 80);
inline constexpr uint32_t kMostLookups = 1024;

enum class BufferView {
  kTyped,       // r32_uint.
  kRaw,         // Four words at once, at any multiple of 4 bytes.
  kStructured,  // One structure of three words.
  kUniform,  // Four words, at a multiple of 16 bytes. At most kMostUniformBytes, of a Usage::kInput buffer.
  kAddress,  // As kRaw, through the buffer's address and no descriptor.
};
template <>
inline constexpr auto kNames<BufferView> = Names("typed", "raw", "structured", "uniform", "address");

enum class BufferOperation {
  kRead,  // Through a view that can only be read. The only one of kUniform, and kAddress lacks it.
  kLoad,  // This and the rest are through a view that can be written.
  kStore,
  kAtomicAdd,  // On one word, the first of a structure. Gives the old value.
};
template <>
inline constexpr auto kNames<BufferOperation> = Names("read", "load", "store", "atomic_add");

inline constexpr uint32_t kViewAlignment = 768;  // A whole number of structures, and of any API's alignment.
inline constexpr uint32_t kMostUniformBytes = 16384;

// One instruction on one view of a buffer, which is of Usage::kStorage unless the view is kUniform.
struct BufferAccess {
  BufferView view = BufferView::kRaw;
  BufferOperation operation = BufferOperation::kLoad;
  ShaderStage stage = ShaderStage::kCompute;
  bool status = false;      // Of kRead and kLoad.
  uint32_t first_byte = 0;  // A multiple of kViewAlignment.
  uint32_t bytes = 0;       // Likewise.
  bool dynamic =
      false;  // Of kRaw and kUniform: first_byte is given in the command list, and not in the view.
  auto operator<=>(const BufferAccess&) const = default;
};
[[nodiscard]] constexpr uint32_t WordsMoved(const BufferAccess& access) {
  if (access.view == BufferView::kTyped || access.operation == BufferOperation::kAtomicAdd) return 1;
  return access.view == BufferView::kStructured ? 3 : 4;
}
// An operand's offset is a multiple of this.
[[nodiscard]] constexpr uint32_t StepOf(BufferView view) {
  return view == BufferView::kStructured ? 12 : view == BufferView::kUniform ? 16 : 4;
}

// Two vectors that a shader reads from a buffer. In ShaderStage::kFragment, pixel (2i, 0) runs operand i.
struct BufferOperand {
  Words value{};        // To store, or the first to add.
  uint32_t offset = 0;  // In bytes from the view's start.
  std::array<uint32_t, 3> unused{};
};
static_assert(sizeof(BufferOperand) == 32);

// Capabilities::residency_status says whether textures have a status.
struct ShaderCapabilities {
  bool fragment = false;  // Fragment shaders that write to buffers.
  bool level_clamp = false;
  bool min_max_filtering = false;
  bool buffer_status = false;
  bool uniform_buffers = false;
  bool addresses = false;
};

// Each call has finished when it returns, and throws Unsupported for what the device lacks for the format.
class InstructionPart : public Part {
 public:
  static constexpr std::string_view kMissing = "this needs a shader, and the backend has none";

  [[nodiscard]] virtual ShaderCapabilities capabilities() const = 0;
  // Each takes at most kMostLookups, whose writes do not overlap, and gives a reading for each.
  [[nodiscard]] virtual std::vector<Reading> AccessTexture(Resource& texture, const TextureAccess& access,
                                                           std::span<const ShaderLookup> lookups) = 0;
  [[nodiscard]] virtual std::vector<Reading> AccessBuffer(Resource& buffer, const BufferAccess& access,
                                                          std::span<const BufferOperand> operands) = 0;
};

}  // namespace tilecheck
