#include <fmt/format.h>

#include <algorithm>

#include "backends/vulkan/parts.h"
#include "backends/vulkan/programs.h"

namespace tilecheck::vulkan {
namespace {

constexpr uint32_t kProgramGroupSize = 64;
constexpr size_t kReadingsBytes = kMostLookups * sizeof(Reading);

// The shaders' push constants.
struct Job {
  VkDeviceAddress address = 0;
  uint32_t count = 0;
  uint32_t operation = 0;
  uint32_t words = 0;
};

bool Reduces(Filtering filtering) {
  return filtering == Filtering::kMinimum || filtering == Filtering::kMaximum;
}

VkFormatFeatureFlags FeaturesNeeded(const TextureAccess& access) {
  if (access.instruction == Instruction::kAtomicAdd) return VK_FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT;
  if (UsesStorageView(access.instruction)) return VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT;
  VkFormatFeatureFlags needed = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT;
  if (access.filtering != Filtering::kNearest) needed |= VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
  if (Reduces(access.filtering)) needed |= VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
  return needed;
}

std::string_view KindOf(const ResourceDesc& desc, const TextureAccess& access) {
  if (UsesStorageView(access.instruction)) return "storage";
  if (Compares(access.instruction)) return "depth";
  if (desc.format->numeric != Numeric::kUint) return "float";
  Require(ShapeOf(desc, access.instruction) == ViewShape::k2D && !access.offset,
          "the backend fetches integers only from plain 2D views");
  return "uint";
}

VkImageViewType TypeOf(ViewShape shape) {
  constexpr std::array kTypes{VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                              VK_IMAGE_VIEW_TYPE_3D, VK_IMAGE_VIEW_TYPE_CUBE,
                              VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY};
  return kTypes.at(static_cast<size_t>(shape));
}

ProgramKey KeyFor(ShaderStage stage, std::string_view variant, std::optional<VkDescriptorType> subject) {
  return {.shader = fmt::format("{}_{}", NameOf(stage), variant),
          .vertex_shader = stage == ShaderStage::kFragment ? "cover" : "",
          .subject = subject};
}

class Instructions final : public InstructionPart {
 public:
  explicit Instructions(Gpu& gpu) : gpu_(gpu), programs_(gpu) {}

  [[nodiscard]] ShaderCapabilities capabilities() const override {
    const PhysicalDevice& device = gpu_.physical();
    return {.fragment = HasFragmentStores(gpu_),
            .level_clamp = device.features.shaderResourceMinLod != VK_FALSE,
            .min_max_filtering = device.extras.min_max_filter,
            .buffer_status = device.features.shaderResourceResidency != VK_FALSE,
            .uniform_buffers = true,
            .addresses = device.extras.buffer_addresses};
  }

  std::vector<Reading> AccessTexture(Resource& texture, const TextureAccess& access,
                                     std::span<const ShaderLookup> lookups) override {
    const ResourceDesc& desc = texture.desc();
    const VkFormatFeatureFlags needed = FeaturesNeeded(access);
    Require((FeaturesOf(gpu_, desc) & needed) == needed,
            "the device's shaders cannot use the format in this way");
    const bool is_storage = UsesStorageView(access.instruction);
    const VkImageUsageFlags usage = is_storage ? VK_IMAGE_USAGE_STORAGE_BIT : VK_IMAGE_USAGE_SAMPLED_BIT;
    Require((ImageInfo(gpu_, desc).usage & usage) != 0, "the device's shaders cannot read so many samples");
    Require(!access.clamps || (access.status && !access.offset),
            "the backend clamps the level only with a status, and without an offset");
    const ViewShape shape = ShapeOf(desc, access.instruction);
    Require(shape != ViewShape::kCubeArray || gpu_.physical().features.imageCubeArray != VK_FALSE,
            "the device has no cube arrays");
    const std::string_view form = access.clamps ? "_clamp" : access.status ? "_status" : "";
    ProgramKey key =
        KeyFor(access.stage, fmt::format("{}_{}{}", KindOf(desc, access), NameOf(shape), form),
               is_storage ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER);
    key.constants = {static_cast<uint32_t>(access.instruction), access.offset ? 1U : 0U, access.component};
    VkImageView view =
        Ready(texture).View({TypeOf(shape), access.first_mip, is_storage ? 1 : desc.mips - access.first_mip,
                             0, desc.slices, access.swizzled});
    return Run(key, {.image = {is_storage ? VK_NULL_HANDLE : Sampler(access), view, VK_IMAGE_LAYOUT_GENERAL}},
               {.count = Count(lookups)}, std::as_bytes(lookups));
  }

  std::vector<Reading> AccessBuffer(Resource& buffer, const BufferAccess& access,
                                    std::span<const BufferOperand> operands) override {
    Require(!access.status || access.view == BufferView::kTyped, "the API has a status only for typed views");
    const SparseResource& resource = Ready(buffer);
    const bool reads = access.operation == BufferOperation::kRead;
    Job job{0, Count(operands), static_cast<uint32_t>(access.operation), WordsMoved(access)};
    Descriptor subject{.range = {resource.buffer(), access.first_byte, access.bytes}};
    ProgramKey key;
    if (access.view == BufferView::kTyped) {
      Require(access.bytes / 4 <= gpu_.limits().maxTexelBufferElements,
              "the device has no buffer view this large");
      subject.texels = resource.WordView(access.first_byte, access.bytes);
      key =
          KeyFor(access.stage, fmt::format("typed{}{}", reads ? "_read" : "", access.status ? "_status" : ""),
                 reads ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER);
    } else if (access.view == BufferView::kUniform) {
      key = KeyFor(access.stage, "uniform", VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER);
    } else if (access.view == BufferView::kAddress) {
      const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr,
                                           resource.buffer()};
      job.address = vkGetBufferDeviceAddress(gpu_.device(), &info) + access.first_byte;
      key = KeyFor(access.stage, "address", std::nullopt);
    } else {
      Require(access.bytes <= gpu_.limits().maxStorageBufferRange,
              "the device has no buffer view this large");
      key = KeyFor(access.stage, reads ? "words_read" : "words", VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
    }
    if (access.dynamic) {
      key.subject = access.view == BufferView::kUniform ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                                                        : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
      subject.range.offset = 0;
      subject.dynamic_offset = access.first_byte;
    }
    return Run(key, subject, job, std::as_bytes(operands));
  }

 private:
  VkSampler Sampler(const TextureAccess& access) {
    const bool compares = Compares(access.instruction);
    Owned<VkSampler>& sampler = samplers_[{access.filtering, compares}];
    if (sampler.get() != VK_NULL_HANDLE) return sampler.get();
    const VkSamplerReductionModeCreateInfo reduction{
        VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
        access.filtering == Filtering::kMinimum ? VK_SAMPLER_REDUCTION_MODE_MIN
                                                : VK_SAMPLER_REDUCTION_MODE_MAX};
    const VkFilter filter = access.filtering == Filtering::kNearest ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    const VkSamplerCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                   .pNext = Reduces(access.filtering) ? &reduction : nullptr,
                                   .magFilter = filter,
                                   .minFilter = filter,
                                   .mipmapMode = access.filtering == Filtering::kTrilinear
                                                     ? VK_SAMPLER_MIPMAP_MODE_LINEAR
                                                     : VK_SAMPLER_MIPMAP_MODE_NEAREST,
                                   .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .compareEnable = compares ? VK_TRUE : VK_FALSE,
                                   .compareOp = compares ? VK_COMPARE_OP_LESS : VK_COMPARE_OP_NEVER,
                                   .maxLod = VK_LOD_CLAMP_NONE};
    sampler = TILECHECK_CREATE(gpu_.device(), Sampler, info);
    return sampler.get();
  }

  std::vector<Reading> Run(const ProgramKey& key, const Descriptor& subject, const Job& job,
                           std::span<const std::byte> operands) {
    if (job.count == 0 || job.count > kMostLookups) throw InvalidUse("no operands, or too many");
    const Program& program = programs_.Get(key);
    const std::span<std::byte> memory = gpu_.Staging(kReadingsBytes + operands.size());
    std::memset(memory.data(), kJunkByte, kReadingsBytes);
    std::memcpy(&memory[kReadingsBytes], operands.data(), operands.size());
    program.Describe(subject);
    const VkExtent2D quads{2 * job.count, 2};
    Owned<VkFramebuffer> framebuffer;
    if (!key.vertex_shader.empty()) framebuffer = program.Framebuffer(VK_NULL_HANDLE, quads);
    gpu_.Submit([&](VkCommandBuffer commands) {
      program.Bind(commands, subject);
      program.Push(commands, job);
      if (key.vertex_shader.empty()) {
        return vkCmdDispatch(commands, static_cast<uint32_t>(DivideUp(job.count, kProgramGroupSize)), 1, 1);
      }
      program.BeginPass(commands, framebuffer.get(), quads);
      vkCmdDraw(commands, 3, 1, 0, 0);
      vkCmdEndRenderPass(commands);
    });
    std::vector<Reading> readings(job.count);
    std::copy_n(memory.begin(), job.count * sizeof(Reading),
                std::as_writable_bytes(std::span(readings)).begin());
    return readings;
  }

  Gpu& gpu_;
  Programs programs_;
  std::map<std::pair<Filtering, bool>, Owned<VkSampler>> samplers_;
};

}  // namespace

void AddInstructionPart(Parts& parts, Gpu& gpu) { parts.Add<InstructionPart, Instructions>(gpu); }

}  // namespace tilecheck::vulkan
