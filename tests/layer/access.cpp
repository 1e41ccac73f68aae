// Views, copies and barriers of sparse resources.
#include <span>

#include "tests/layer/layer.h"

namespace layer {
namespace {

bool IsSparse(VkImage image) {
  const std::lock_guard lock(Global().mutex);
  return Global().images.contains(image);
}

VKAPI_ATTR VkResult VKAPI_CALL CreateImageView(VkDevice device, const VkImageViewCreateInfo* info,
                                               const VkAllocationCallbacks* allocator, VkImageView* view) {
  VkImageViewCreateInfo real = *info;
  if (Has("view_mip_ignored") && IsSparse(info->image)) real.subresourceRange.baseMipLevel = 0;
  return NEXT(CreateImageView)(device, &real, allocator, view);
}

VKAPI_ATTR VkResult VKAPI_CALL CreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info,
                                                const VkAllocationCallbacks* allocator, VkBufferView* view) {
  VkBufferViewCreateInfo real = *info;
  if (Has("buffer_view_offset_wraps_at_64k")) real.offset %= kTileBytes;
  return NEXT(CreateBufferView)(device, &real, allocator, view);
}

VKAPI_ATTR void VKAPI_CALL CmdClearColorImage(VkCommandBuffer commands, VkImage image, VkImageLayout layout,
                                              const VkClearColorValue* color, uint32_t count,
                                              const VkImageSubresourceRange* ranges) {
  if (!Has("clear_dropped") || !IsSparse(image)) {
    NEXT(CmdClearColorImage)(commands, image, layout, color, count, ranges);
  }
}

VKAPI_ATTR void VKAPI_CALL CmdResolveImage(VkCommandBuffer commands, VkImage from, VkImageLayout from_layout,
                                           VkImage to, VkImageLayout to_layout, uint32_t count,
                                           const VkImageResolve* regions) {
  std::vector real(regions, regions + count);
  for (VkImageResolve& region : real) {
    if (Has("resolve_reads_first_layer")) region.srcSubresource.baseArrayLayer = 0;
  }
  NEXT(CmdResolveImage)(commands, from, from_layout, to, to_layout, count, real.data());
}

// The first use of an image is a barrier that takes it out of the undefined layout.
VKAPI_ATTR void VKAPI_CALL CmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags from,
                                              VkPipelineStageFlags to, VkDependencyFlags flags,
                                              uint32_t memory_count, const VkMemoryBarrier* memory,
                                              uint32_t buffer_count, const VkBufferMemoryBarrier* buffers,
                                              uint32_t image_count, const VkImageMemoryBarrier* images) {
  for (const VkImageMemoryBarrier& barrier : std::span(images, image_count)) {
    if (!Has("metadata") || !IsSparse(barrier.image)) continue;
    const Image& image = Global().images.at(barrier.image);
    Demand(image.metadata_bound == image.block() * (Has("single_tail") ? 1 : image.info.arrayLayers),
           "use of an image whose metadata is not all bound");
  }
  NEXT(CmdPipelineBarrier)
  (commands, from, to, flags, memory_count, memory, buffer_count, buffers, image_count, images);
}

}  // namespace

std::vector<Hook> AccessHooks() {
  return {HOOK(CreateImageView), HOOK(CreateBufferView), HOOK(CmdClearColorImage), HOOK(CmdResolveImage),
          HOOK(CmdPipelineBarrier)};
}

}  // namespace layer
