// Under "planes", NV12 can be tiled. Its handle is that of an image for its luma, and a second holds its
// chroma.
#include "tests/layer/upper.h"

namespace layer {
namespace {

constexpr VkFormat kPlanar = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
constexpr std::array kAspects{VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT};

std::map<VkImage, VkImage>& Chromas() {
  static std::map<VkImage, VkImage> chromas;
  return chromas;
}

// Null if the image is not planar.
VkImage ChromaOf(VkImage image) {
  const std::lock_guard lock(Global().mutex);
  const auto known = Chromas().find(image);
  return known == Chromas().end() ? VK_NULL_HANDLE : known->second;
}

bool IsPlanar(const VkImageCreateInfo& info) {
  return info.format == kPlanar && (info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0;
}

VkImageCreateInfo PlaneInfo(VkImageCreateInfo info, uint32_t plane) {
  info.pNext = nullptr;
  info.format = plane == 0 ? VK_FORMAT_R8_UNORM : VK_FORMAT_R8G8_UNORM;
  info.extent = {info.extent.width >> plane, info.extent.height >> plane, 1};
  return info;
}

std::vector<VkSparseImageMemoryRequirements> PlaneRecords(const VkImageCreateInfo& luma) {
  std::vector<VkSparseImageMemoryRequirements> records;
  for (uint32_t plane = 0; plane < (Has("chroma_record_missing") ? 1 : 2); ++plane) {
    VkSparseImageFormatProperties properties =
        FormatRecords(PlaneInfo(luma, Has("chroma_has_luma_shape") ? 0 : plane)).at(0);
    properties.aspectMask = kAspects.at(plane);
    records.push_back({properties, 1});
  }
  return records;
}

VkMemoryRequirements Needs(const VkImageCreateInfo& luma) {
  return {Image(PlaneInfo(luma, 0)).size + Image(PlaneInfo(luma, 1)).size, kTileBytes, TypeBits(true)};
}

const VkImageCreateInfo& InfoOf(VkImage image) { return Global().images.at(image).info; }

VKAPI_ATTR VkResult VKAPI_CALL GetPhysicalDeviceImageFormatProperties(
    VkPhysicalDevice physical, VkFormat format, VkImageType type, VkImageTiling tiling,
    VkImageUsageFlags usage, VkImageCreateFlags flags, VkImageFormatProperties* out) {
  if (IsPlanar({.flags = flags, .format = format})) flags &= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
  return UNDER(PlaneHooks, GetPhysicalDeviceImageFormatProperties)(physical, format, type, tiling, usage,
                                                                   flags, out);
}

VKAPI_ATTR void VKAPI_CALL GetPhysicalDeviceSparseImageFormatProperties(
    VkPhysicalDevice physical, VkFormat format, VkImageType type, VkSampleCountFlagBits samples,
    VkImageUsageFlags usage, VkImageTiling tiling, uint32_t* count, VkSparseImageFormatProperties* out) {
  if (format != kPlanar || tiling != VK_IMAGE_TILING_OPTIMAL) {
    return UNDER(PlaneHooks, GetPhysicalDeviceSparseImageFormatProperties)(physical, format, type, samples,
                                                                           usage, tiling, count, out);
  }
  Enumerate(PlaneRecords({.imageType = type, .samples = samples}), count, out,
            [](auto& output, const auto& record) { output = record.formatProperties; });
}

VKAPI_ATTR void VKAPI_CALL GetPhysicalDeviceSparseImageFormatProperties2(
    VkPhysicalDevice physical, const VkPhysicalDeviceSparseImageFormatInfo2* asked, uint32_t* count,
    VkSparseImageFormatProperties2* out) {
  if (asked->format != kPlanar || asked->tiling != VK_IMAGE_TILING_OPTIMAL) {
    return UNDER(PlaneHooks, GetPhysicalDeviceSparseImageFormatProperties2)(physical, asked, count, out);
  }
  Enumerate(PlaneRecords({.imageType = asked->type, .samples = asked->samples}), count, out,
            [](auto& output, const auto& record) { output.properties = record.formatProperties; });
}

VKAPI_ATTR VkResult VKAPI_CALL CreateImage(VkDevice device, const VkImageCreateInfo* info,
                                           const VkAllocationCallbacks* allocator, VkImage* image) {
  const auto create = UNDER(PlaneHooks, CreateImage);
  if (!IsPlanar(*info)) return create(device, info, allocator, image);
  const std::array planes{PlaneInfo(*info, 0), PlaneInfo(*info, 1)};
  const std::lock_guard lock(Global().mutex);
  Demand(create(device, planes.data(), allocator, image) == VK_SUCCESS &&
             create(device, &planes[1], allocator, &Chromas()[*image]) == VK_SUCCESS,
         "a planar image too large for the layer");
  return VK_SUCCESS;
}

VKAPI_ATTR void VKAPI_CALL DestroyImage(VkDevice device, VkImage image,
                                        const VkAllocationCallbacks* allocator) {
  const std::lock_guard lock(Global().mutex);
  if (const auto node = Chromas().extract(image))
    UNDER(PlaneHooks, DestroyImage)(device, node.mapped(), allocator);
  UNDER(PlaneHooks, DestroyImage)(device, image, allocator);
}

VKAPI_ATTR void VKAPI_CALL GetImageMemoryRequirements(VkDevice device, VkImage image,
                                                      VkMemoryRequirements* out) {
  UNDER(PlaneHooks, GetImageMemoryRequirements)(device, image, out);
  if (ChromaOf(image) != VK_NULL_HANDLE) *out = Needs(InfoOf(image));
}

VKAPI_ATTR void VKAPI_CALL GetImageMemoryRequirements2(VkDevice device,
                                                       const VkImageMemoryRequirementsInfo2* info,
                                                       VkMemoryRequirements2* out) {
  UNDER(PlaneHooks, GetImageMemoryRequirements2)(device, info, out);
  if (ChromaOf(info->image) != VK_NULL_HANDLE) out->memoryRequirements = Needs(InfoOf(info->image));
}

VKAPI_ATTR void VKAPI_CALL GetDeviceImageMemoryRequirements(VkDevice device,
                                                            const VkDeviceImageMemoryRequirements* info,
                                                            VkMemoryRequirements2* out) {
  if (!IsPlanar(*info->pCreateInfo))
    return UNDER(PlaneHooks, GetDeviceImageMemoryRequirements)(device, info, out);
  out->memoryRequirements = Needs(*info->pCreateInfo);
}

void Store(VkSparseImageMemoryRequirements2& output, const VkSparseImageMemoryRequirements& record) {
  output.memoryRequirements = record;
}

VKAPI_ATTR void VKAPI_CALL GetImageSparseMemoryRequirements(VkDevice device, VkImage image, uint32_t* count,
                                                            VkSparseImageMemoryRequirements* out) {
  if (ChromaOf(image) != VK_NULL_HANDLE) return Enumerate(PlaneRecords(InfoOf(image)), count, out);
  UNDER(PlaneHooks, GetImageSparseMemoryRequirements)(device, image, count, out);
}

VKAPI_ATTR void VKAPI_CALL GetImageSparseMemoryRequirements2(VkDevice device,
                                                             const VkImageSparseMemoryRequirementsInfo2* info,
                                                             uint32_t* count,
                                                             VkSparseImageMemoryRequirements2* out) {
  if (ChromaOf(info->image) != VK_NULL_HANDLE)
    return Enumerate(PlaneRecords(InfoOf(info->image)), count, out, Store);
  UNDER(PlaneHooks, GetImageSparseMemoryRequirements2)(device, info, count, out);
}

VKAPI_ATTR void VKAPI_CALL GetDeviceImageSparseMemoryRequirements(VkDevice device,
                                                                  const VkDeviceImageMemoryRequirements* info,
                                                                  uint32_t* count,
                                                                  VkSparseImageMemoryRequirements2* out) {
  if (IsPlanar(*info->pCreateInfo)) return Enumerate(PlaneRecords(*info->pCreateInfo), count, out, Store);
  UNDER(PlaneHooks, GetDeviceImageSparseMemoryRequirements)(device, info, count, out);
}

// The real image of the aspect, which becomes the colour aspect.
VkImage Redirect(VkImage image, VkImageAspectFlags& aspect) {
  if (ChromaOf(image) == VK_NULL_HANDLE) return image;
  Demand(aspect == kAspects[0] || aspect == kAspects[1], "a planar image without the aspect of one plane");
  return std::exchange(aspect, VK_IMAGE_ASPECT_COLOR_BIT) == kAspects[0] ? image : ChromaOf(image);
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  return BindUnder(PlaneHooks, queue, {infos, count}, fence, [](Binds& all) {
    for (auto& [image, binds] : std::exchange(all.tiles, {})) {
      for (VkSparseImageMemoryBind& bind : binds) {
        VkImage real = Redirect(image, bind.subresource.aspectMask);
        if (real == image || !Has("chroma_binds_ignored")) all.tiles[real].push_back(bind);
      }
    }
  });
}

VKAPI_ATTR void VKAPI_CALL CmdCopyBufferToImage(VkCommandBuffer commands, VkBuffer from, VkImage to,
                                                VkImageLayout layout, uint32_t count,
                                                const VkBufferImageCopy* regions) {
  const auto copy = UNDER(PlaneHooks, CmdCopyBufferToImage);
  for (VkBufferImageCopy region : std::span(regions, count)) {
    VkImage real = Redirect(to, region.imageSubresource.aspectMask);
    copy(commands, from, real, layout, 1, &region);
  }
}

VKAPI_ATTR void VKAPI_CALL CmdCopyImageToBuffer(VkCommandBuffer commands, VkImage from, VkImageLayout layout,
                                                VkBuffer to, uint32_t count,
                                                const VkBufferImageCopy* regions) {
  const auto copy = UNDER(PlaneHooks, CmdCopyImageToBuffer);
  for (VkBufferImageCopy region : std::span(regions, count)) {
    VkImage real = Redirect(from, region.imageSubresource.aspectMask);
    copy(commands, real, layout, to, 1, &region);
  }
}

}  // namespace

std::vector<Hook> PlaneHooks() {
  if (!Has("planes")) return {};
  return {HOOK(GetPhysicalDeviceImageFormatProperties),
          HOOK(GetPhysicalDeviceSparseImageFormatProperties),
          HOOK(GetPhysicalDeviceSparseImageFormatProperties2),
          HOOK(CreateImage),
          HOOK(DestroyImage),
          HOOK(GetImageMemoryRequirements),
          HOOK(GetImageMemoryRequirements2),
          HOOK(GetDeviceImageMemoryRequirements),
          HOOK(GetImageSparseMemoryRequirements),
          HOOK(GetImageSparseMemoryRequirements2),
          HOOK(GetDeviceImageSparseMemoryRequirements),
          HOOK(QueueBindSparse),
          HOOK(CmdCopyBufferToImage),
          HOOK(CmdCopyImageToBuffer)};
}

}  // namespace layer
