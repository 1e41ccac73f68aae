// Faults of a driver whose path for sparse resources forgets one option of a call.
#include <algorithm>
#include <optional>

#include "tests/layer/upper.h"

namespace layer {
namespace {

using Lock = std::lock_guard<std::recursive_mutex>;

std::optional<Image> Struck(std::string_view fault, VkImage image) {
  const Lock lock(Global().mutex);
  const auto known = Global().images.find(image);
  return Has(fault) && known != Global().images.end() ? std::optional(known->second) : std::nullopt;
}

bool Struck(std::string_view fault, VkBuffer buffer) {
  const Lock lock(Global().mutex);
  return Has(fault) && Global().buffers.contains(buffer);
}

VKAPI_ATTR void VKAPI_CALL GetDeviceBufferMemoryRequirements(VkDevice device,
                                                             const VkDeviceBufferMemoryRequirements* info,
                                                             VkMemoryRequirements2* out) {
  VkBufferCreateInfo buffer = *info->pCreateInfo;
  if (Has("device_query_forgets_sparse_buffer")) buffer.flags = 0;
  const VkDeviceBufferMemoryRequirements real{info->sType, info->pNext, &buffer};
  UNDER(OptionFaultHooks, GetDeviceBufferMemoryRequirements)(device, &real, out);
}

VKAPI_ATTR void VKAPI_CALL GetDeviceImageSparseMemoryRequirements(VkDevice device,
                                                                  const VkDeviceImageMemoryRequirements* info,
                                                                  uint32_t* count,
                                                                  VkSparseImageMemoryRequirements2* out) {
  VkImageCreateInfo image = *info->pCreateInfo;
  if (Has("device_query_forgets_layers")) image.arrayLayers = 1;
  const VkDeviceImageMemoryRequirements real{info->sType, info->pNext, &image, info->planeAspect};
  UNDER(OptionFaultHooks, GetDeviceImageSparseMemoryRequirements)(device, &real, count, out);
}

VKAPI_ATTR void VKAPI_CALL GetImageSparseMemoryRequirements(VkDevice device, VkImage image, uint32_t* count,
                                                            VkSparseImageMemoryRequirements* out) {
  UNDER(OptionFaultHooks, GetImageSparseMemoryRequirements)(device, image, count, out);
  const auto struck = Struck("mutable_shape_halved", image);
  if (out == nullptr || !struck || (struck->info.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) == 0) return;
  for (auto& record : std::span(out, *count)) record.formatProperties.imageGranularity.width /= 2;
}

VKAPI_ATTR VkResult VKAPI_CALL CreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info,
                                                const VkAllocationCallbacks* allocator, VkBufferView* view) {
  VkBufferViewCreateInfo real = *info;
  if (Struck("buffer_view_starts_at_block", info->buffer)) real.offset -= real.offset % BufferBlock();
  return UNDER(OptionFaultHooks, CreateBufferView)(device, &real, allocator, view);
}

VKAPI_ATTR void VKAPI_CALL CmdCopyBuffer(VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count,
                                         const VkBufferCopy* regions) {
  if (Struck("sparse_copy_of_one_region", from) && Struck("sparse_copy_of_one_region", to)) count = 1;
  UNDER(OptionFaultHooks, CmdCopyBuffer)(commands, from, to, count, regions);
}

VKAPI_ATTR void VKAPI_CALL CmdCopyQueryPoolResults(VkCommandBuffer commands, VkQueryPool pool, uint32_t first,
                                                   uint32_t count, VkBuffer to, VkDeviceSize offset,
                                                   VkDeviceSize stride, VkQueryResultFlags flags) {
  if (Struck("query_results_in_first_block", to)) offset %= BufferBlock();
  UNDER(OptionFaultHooks, CmdCopyQueryPoolResults)(commands, pool, first, count, to, offset, stride, flags);
}

VKAPI_ATTR void VKAPI_CALL CmdDrawIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset,
                                           uint32_t count, uint32_t stride) {
  if (count > 1 && Struck("draws_stop_at_block_edge", buffer)) {
    const VkDeviceSize room = BufferBlock() - offset % BufferBlock();
    count = std::min(count, static_cast<uint32_t>(tilecheck::DivideUp(room, stride)));
  }
  UNDER(OptionFaultHooks, CmdDrawIndirect)(commands, buffer, offset, count, stride);
}

VKAPI_ATTR void VKAPI_CALL CmdCopyBufferToImage(VkCommandBuffer commands, VkBuffer from, VkImage to,
                                                VkImageLayout layout, uint32_t count,
                                                const VkBufferImageCopy* regions) {
  std::vector real(regions, regions + count);
  if (Struck("row_length_ignored", to)) {
    for (VkBufferImageCopy& region : real) region.bufferRowLength = 0;
  }
  UNDER(OptionFaultHooks, CmdCopyBufferToImage)(commands, from, to, layout, count, real.data());
}

VKAPI_ATTR void VKAPI_CALL CmdCopyImage(VkCommandBuffer commands, VkImage from, VkImageLayout from_layout,
                                        VkImage to, VkImageLayout to_layout, uint32_t count,
                                        const VkImageCopy* regions) {
  std::vector real(regions, regions + count);
  if (Struck("image_copy_of_one_layer", from) || Struck("image_copy_of_one_layer", to)) {
    for (VkImageCopy& region : real) region.srcSubresource.layerCount = region.dstSubresource.layerCount = 1;
  }
  UNDER(OptionFaultHooks, CmdCopyImage)(commands, from, from_layout, to, to_layout, count, real.data());
}

VKAPI_ATTR void VKAPI_CALL CmdClearColorImage(VkCommandBuffer commands, VkImage image, VkImageLayout layout,
                                              const VkClearColorValue* color, uint32_t count,
                                              const VkImageSubresourceRange* ranges) {
  std::vector real(ranges, ranges + count);
  if (const auto struck = Struck("clear_stops_at_tail", image)) {
    for (VkImageSubresourceRange& range : real) {
      if (range.baseMipLevel < struck->first_tail_mip)
        range.levelCount = std::min(range.levelCount, struck->first_tail_mip - range.baseMipLevel);
    }
  }
  UNDER(OptionFaultHooks, CmdClearColorImage)(commands, image, layout, color, count, real.data());
}

VKAPI_ATTR void VKAPI_CALL CmdResolveImage(VkCommandBuffer commands, VkImage from, VkImageLayout from_layout,
                                           VkImage to, VkImageLayout to_layout, uint32_t count,
                                           const VkImageResolve* regions) {
  std::vector real(regions, regions + count);
  if (Struck("resolve_writes_at_origin", to)) {
    for (VkImageResolve& region : real) region.dstOffset = {};
  }
  UNDER(OptionFaultHooks, CmdResolveImage)(commands, from, from_layout, to, to_layout, count, real.data());
}

VKAPI_ATTR void VKAPI_CALL CmdBlitImage(VkCommandBuffer commands, VkImage from, VkImageLayout from_layout,
                                        VkImage to, VkImageLayout to_layout, uint32_t count,
                                        const VkImageBlit* regions, VkFilter filter) {
  if (Struck("blit_never_filters", from)) filter = VK_FILTER_NEAREST;
  UNDER(OptionFaultHooks, CmdBlitImage)(commands, from, from_layout, to, to_layout, count, regions, filter);
}

}  // namespace

std::vector<Hook> OptionFaultHooks() {
  if (!HasAny({"device_query_forgets_sparse_buffer", "device_query_forgets_layers", "mutable_shape_halved",
               "buffer_view_starts_at_block", "sparse_copy_of_one_region", "query_results_in_first_block",
               "draws_stop_at_block_edge", "row_length_ignored", "image_copy_of_one_layer",
               "clear_stops_at_tail", "resolve_writes_at_origin", "blit_never_filters"})) {
    return {};
  }
  return {HOOK(GetDeviceBufferMemoryRequirements),
          HOOK(GetDeviceImageSparseMemoryRequirements),
          HOOK(GetImageSparseMemoryRequirements),
          HOOK(CreateBufferView),
          HOOK(CmdCopyBuffer),
          HOOK(CmdCopyQueryPoolResults),
          HOOK(CmdDrawIndirect),
          HOOK(CmdCopyBufferToImage),
          HOOK(CmdCopyImage),
          HOOK(CmdClearColorImage),
          HOOK(CmdResolveImage),
          HOOK(CmdBlitImage)};
}

}  // namespace layer
