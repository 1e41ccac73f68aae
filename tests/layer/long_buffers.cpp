// Under "long_buffers", a sparse buffer may pass 4 GiB. lavapipe's cannot, so only the bytes near each
// multiple of 1 GiB are real, and only binds and copies reach them.
#include <algorithm>

#include "tests/layer/upper.h"

namespace layer {
namespace {

constexpr VkDeviceSize kGibibyte = VkDeviceSize{1} << 30;
constexpr VkDeviceSize kNear = 1 << 20;
constexpr VkDeviceSize kLongest = 64 * kGibibyte;

bool IsLong(VkBuffer buffer) {
  const std::lock_guard lock(Global().mutex);
  const auto known = Global().buffers.find(buffer);
  return known != Global().buffers.end() && known->second > UINT32_MAX;
}

VkDeviceSize Folded(VkDeviceSize offset) {
  const VkDeviceSize mark = (offset + kNear) / kGibibyte;
  Demand(offset + kNear - mark * kGibibyte < 2 * kNear,
         "a part of a long buffer that the layer does not have");
  return offset - mark * (kGibibyte - 2 * kNear);
}

VKAPI_ATTR void VKAPI_CALL GetPhysicalDeviceProperties(VkPhysicalDevice physical,
                                                       VkPhysicalDeviceProperties* out) {
  UNDER(LongBufferHooks, GetPhysicalDeviceProperties)(physical, out);
  out->limits.sparseAddressSpaceSize = 16 * kGibibyte;
}

VKAPI_ATTR void VKAPI_CALL GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                                        VkPhysicalDeviceProperties2* out) {
  UNDER(LongBufferHooks, GetPhysicalDeviceProperties2)(physical, out);
  GetPhysicalDeviceProperties(physical, &out->properties);
  for (auto* link = static_cast<VkBaseOutStructure*>(out->pNext); link != nullptr; link = link->pNext) {
    if (link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_4_PROPERTIES) {
      reinterpret_cast<VkPhysicalDeviceMaintenance4Properties*>(link)->maxBufferSize = kLongest;
    }
    if (link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES) {
      reinterpret_cast<VkPhysicalDeviceVulkan13Properties*>(link)->maxBufferSize = kLongest;
    }
  }
}

VKAPI_ATTR VkResult VKAPI_CALL CreateBuffer(VkDevice device, const VkBufferCreateInfo* info,
                                            const VkAllocationCallbacks* allocator, VkBuffer* buffer) {
  VkBufferCreateInfo real = *info;
  if (info->size > UINT32_MAX) real.size = Folded(info->size);
  const VkResult result = UNDER(LongBufferHooks, CreateBuffer)(device, &real, allocator, buffer);
  const std::lock_guard lock(Global().mutex);
  if (result == VK_SUCCESS && info->size > UINT32_MAX) {
    Global().buffers[*buffer] = Has("buffer_size_wraps_at_4gib") ? info->size % (4 * kGibibyte) : info->size;
  }
  return result;
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  return BindUnder(LongBufferHooks, queue, {infos, count}, fence, [](Binds& all) {
    for (auto& [buffer, binds] : all.buffers) {
      if (!IsLong(buffer)) continue;
      for (VkSparseMemoryBind& bind : binds) {
        const VkDeviceSize low = bind.resourceOffset % (4 * kGibibyte);
        if (Has("bind_stops_at_4gib")) bind.size = std::min(bind.size, 4 * kGibibyte - low);
        bind.resourceOffset = Folded(Has("buffer_offset_wraps_at_4gib") ? low : bind.resourceOffset);
      }
    }
  });
}

VKAPI_ATTR void VKAPI_CALL CmdCopyBuffer(VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count,
                                         const VkBufferCopy* regions) {
  std::vector real(regions, regions + count);
  for (VkBufferCopy& region : real) {
    if (IsLong(from)) region.srcOffset = Folded(region.srcOffset);
    if (IsLong(to)) region.dstOffset = Folded(region.dstOffset);
  }
  UNDER(LongBufferHooks, CmdCopyBuffer)(commands, from, to, count, real.data());
}

}  // namespace

std::vector<Hook> LongBufferHooks() {
  if (!Has("long_buffers")) return {};
  return {HOOK(GetPhysicalDeviceProperties), HOOK(GetPhysicalDeviceProperties2), HOOK(CreateBuffer),
          HOOK(QueueBindSparse), HOOK(CmdCopyBuffer)};
}

}  // namespace layer
