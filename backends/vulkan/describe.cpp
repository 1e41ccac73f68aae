#include "backends/vulkan/describe.h"

#include <algorithm>
#include <bit>

#include "backends/planes.h"
#include "backends/vulkan/newer_formats.h"
#include "backends/vulkan/options.h"
#include "backends/vulkan/stored_descriptors.h"

namespace tilecheck::vulkan {
namespace {

static_assert(VkFlags{VK_IMAGE_CREATE_SPARSE_BINDING_BIT} == VK_BUFFER_CREATE_SPARSE_BINDING_BIT &&
              VkFlags{VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT} == VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT &&
              VkFlags{VK_IMAGE_CREATE_SPARSE_ALIASED_BIT} == VK_BUFFER_CREATE_SPARSE_ALIASED_BIT);

VkFlags SparseFlags(const ResourceDesc& desc) {
  if (desc.sparsity == Sparsity::kNone) return 0;
  return VK_IMAGE_CREATE_SPARSE_BINDING_BIT |
         (desc.sparsity == Sparsity::kTiled ? VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT : 0) |
         (desc.aliased ? VK_IMAGE_CREATE_SPARSE_ALIASED_BIT : 0);
}

template <typename Info>
void Share(const Gpu& gpu, const ResourceDesc& desc, Info& info) {
  if (gpu.families().size() == 1 || desc.exclusive) return;
  info.sharingMode = VK_SHARING_MODE_CONCURRENT;
  info.queueFamilyIndexCount = Count(gpu.families());
  info.pQueueFamilyIndices = gpu.families().data();
}

// No call may name a format that is not of the device's version or extensions.
bool KnowsFormat(const Gpu& gpu, VkFormat format) {
  const auto extension = [](VkFormat of) { return of / 1000; };
  const auto comes_with = [&](VkFormat other) { return extension(format) == extension(other); };
  const Extras& extras = gpu.physical().extras;
  if (comes_with(VK_FORMAT_A8_UNORM)) return HasExtra(gpu, &Extras::alpha_formats);
  if (comes_with(VK_FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG)) return extras.pvrtc_formats;
  if (comes_with(VK_FORMAT_R16G16_S10_5_NV)) return extras.flow_format;
  if (comes_with(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK) || comes_with(VK_FORMAT_G8_B8R8_2PLANE_444_UNORM) ||
      format == VK_FORMAT_A4B4G4R4_UNORM_PACK16) {
    return gpu.physical().api_version >= VK_API_VERSION_1_3;
  }
  return format != VK_FORMAT_UNDEFINED;
}

// What the image would take with standard tiles and no tail. Its real size is known only once it exists.
uint64_t LikelyBytes(const ResourceDesc& desc) {
  constexpr uint32_t kTileBytes = 65536;
  const auto axes = static_cast<size_t>(desc.dimension);
  Vec3 tile{1, 1, 1};
  for (size_t axis = 0; Volume(tile) * 2 * desc.format->element_bytes * desc.samples <= kTileBytes;
       axis = (axis + 1) % axes) {
    tile[axis] *= 2;
  }
  uint64_t tiles = 0;
  for (uint32_t mip = 0; mip < desc.mips; ++mip) {
    const Vec3 size = desc.InElements(desc.MipSize(mip));
    tiles += DivideUp(size[0], tile[0]) * DivideUp(size[1], tile[1]) * DivideUp(size[2], tile[2]);
  }
  return tiles * desc.slices * kTileBytes;
}

void RequireValidImage(const Gpu& gpu, const ResourceDesc& desc) {
  const Capabilities& caps = gpu.physical().info.capabilities;
  Require(desc.layout != Layout::kStandardSwizzle, "the API has no standard swizzle");
  Require(!desc.format->name.starts_with("pvrtc1") ||
              (std::has_single_bit(desc.size[0]) && std::has_single_bit(desc.size[1])),
          "the format takes only sizes that are powers of two");
  if (desc.sparsity == Sparsity::kTiled) {
    Require(desc.dimension != Dimension::k1D && desc.layout != Layout::kLinear,
            "the API forbids asking for 1D or linear sparse images");
    Require(desc.samples == 1 || (caps.sample_counts & desc.samples) != 0,
            "the device does not claim this sample count");
    Require(desc.dimension == Dimension::k3D ? caps.textures_3d : caps.textures_2d,
            "the device has no tiled textures of this dimension");
  }
  const std::optional<VkImageFormatProperties> limits = LimitsFor(gpu, ImageInfo(gpu, desc));
  if (!limits) throw Unsupported("the device has no image of this kind");
  const VkExtent3D& most = limits->maxExtent;
  Require(desc.size[0] <= most.width && desc.size[1] <= most.height && desc.size[2] <= most.depth &&
              desc.mips <= limits->maxMipLevels && desc.slices <= limits->maxArrayLayers,
          "the image is past the device's limits");
  Require(desc.usage != Usage::kTarget || (desc.size[0] <= gpu.limits().maxFramebufferWidth &&
                                           desc.size[1] <= gpu.limits().maxFramebufferHeight),
          "the target is past the device's limits");
  Require(LikelyBytes(desc) <= limits->maxResourceSize,
          "the image may be larger than the device's maxResourceSize");
  // Not all of it: a driver may pad, and the case has other resources.
  Require(LikelyBytes(desc) <= caps.address_space_bytes / 4 * 3,
          "the device has too little sparse address space");
}

}  // namespace

VkFormatFeatureFlags FeaturesOf(const Gpu& gpu, const ResourceDesc& desc) {
  if (!KnowsFormat(gpu, FormatOf(*desc.format))) return 0;
  VkFormatProperties properties{};
  vkGetPhysicalDeviceFormatProperties(gpu.physical().handle, FormatOf(*desc.format), &properties);
  return desc.layout == Layout::kLinear ? properties.linearTilingFeatures : properties.optimalTilingFeatures;
}

VkImageCreateInfo ImageInfo(const Gpu& gpu, const ResourceDesc& desc) {
  const Format& format = *desc.format;
  VkImageCreateInfo info{VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO};
  info.flags = SparseFlags(desc) | (desc.cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0);
  info.imageType = desc.dimension == Dimension::k1D   ? VK_IMAGE_TYPE_1D
                   : desc.dimension == Dimension::k2D ? VK_IMAGE_TYPE_2D
                                                      : VK_IMAGE_TYPE_3D;
  info.format = FormatOf(format);
  info.extent = ExtentOf(desc.size);
  info.mipLevels = desc.mips;
  info.arrayLayers = desc.slices;
  info.samples = static_cast<VkSampleCountFlagBits>(desc.samples);
  info.tiling = desc.layout == Layout::kLinear ? VK_IMAGE_TILING_LINEAR : VK_IMAGE_TILING_OPTIMAL;
  info.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  // Few formats are sure to be fetched with many samples.
  const bool fetches_samples = format.kind == FormatKind::kColor &&
                               (format.numeric == Numeric::kUnorm ||
                                (format.numeric == Numeric::kFloat && desc.usage == Usage::kStorage)) &&
                               (gpu.limits().sampledImageColorSampleCounts & desc.samples) != 0;
  if ((desc.samples == 1 || fetches_samples) &&
      (FeaturesOf(gpu, desc) & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) != 0) {
    info.usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
  }
  if (desc.usage == Usage::kStorage) info.usage |= VK_IMAGE_USAGE_STORAGE_BIT;
  if (desc.usage == Usage::kStorage && format.Planes() > 1) {
    info.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  }
  if (desc.usage == Usage::kTarget) {
    info.usage |= format.HasDepth() || format.HasStencil() ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                                                           : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  }
  Share(gpu, desc, info);
  ApplyOption(gpu, desc, info);
  return info;
}

VkBufferCreateInfo BufferInfo(const Gpu& gpu, const ResourceDesc& desc) {
  VkBufferCreateInfo info{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, SparseFlags(desc),
                          desc.BufferBytes(),
                          VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                              VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT};
  if (desc.usage == Usage::kStorage) {
    info.usage |= VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
  }
  if (desc.usage != Usage::kPlain && gpu.physical().extras.buffer_addresses)
    info.usage |= VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  if (desc.usage == Usage::kDescriptorBuffer) info.usage |= DescriptorBufferUsage(gpu);
  if (desc.usage == Usage::kDescriptorHeap) info.usage |= DescriptorHeapUsage(gpu, desc.sparsity);
  if (desc.usage == Usage::kInput) {
    info.usage |= VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                  VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    if (gpu.physical().extras.transform_feedback)
      info.usage |= VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT;
  }
  Share(gpu, desc, info);
  ApplyOption(gpu, desc, info);
  return info;
}

bool CanDescribe(const Gpu& gpu, const ResourceDesc& desc) {
  if (desc.IsBuffer()) {
    VkBufferCreateInfo info{};
    return ApplyOption(gpu, desc, info);
  }
  if (desc.format->kind == FormatKind::kSpecial && !SuitsVideoFormat(desc)) return false;
  VkImageCreateInfo info{};
  return ApplyOption(gpu, desc, info);
}

std::optional<VkImageFormatProperties> LimitsFor(const Gpu& gpu, const VkImageCreateInfo& info) {
  if (!KnowsFormat(gpu, info.format)) return std::nullopt;
  VkPhysicalDevice device = gpu.physical().handle;
  VkImageFormatProperties2 answer{VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2};
  VkImageFormatProperties& limits = answer.imageFormatProperties;
  // Only the extensible query takes a list of view formats.
  const VkPhysicalDeviceImageFormatInfo2 question{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                  info.pNext,
                                                  info.format,
                                                  info.imageType,
                                                  info.tiling,
                                                  info.usage,
                                                  info.flags};
  const VkResult result =
      info.pNext != nullptr
          ? vkGetPhysicalDeviceImageFormatProperties2(device, &question, &answer)
          : vkGetPhysicalDeviceImageFormatProperties(device, info.format, info.imageType, info.tiling,
                                                     info.usage, info.flags, &limits);
  if (result != VK_SUCCESS || (limits.sampleCounts & info.samples) == 0) return std::nullopt;
  return limits;
}

void RequireValid(const Gpu& gpu, const ResourceDesc& desc) {
  const Capabilities& caps = gpu.physical().info.capabilities;
  Require(!desc.aliased || caps.aliasing, "the device has no aliasing");
  Require(CanDescribe(gpu, desc), "the device has no such resource, tiled or not");
  if (!desc.IsBuffer()) return RequireValidImage(gpu, desc);
  Require(caps.buffers || desc.sparsity != Sparsity::kTiled, "the device has no tiled buffers");
  Require(desc.BufferBytes() <= caps.address_space_bytes / 4 * 3,
          "the device has too little sparse address space");
  Require(desc.BufferBytes() <= gpu.physical().max_buffer_bytes,
          "the buffer is larger than the device's maxBufferSize");
}

}  // namespace tilecheck::vulkan
