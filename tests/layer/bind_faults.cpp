// Faults of binds without residency, of memory types, and of offsets.
#include <algorithm>

#include "tests/layer/upper.h"

namespace layer {
namespace {

template <typename Bind>
void SpoilMemory(std::vector<Bind>& binds) {
  const auto type = [](const Bind& bind) { return Global().memory_types[bind.memory]; };
  const uint32_t first = binds.empty() ? 0 : type(binds.front());
  std::erase_if(binds, [&](const Bind& bind) {
    if (bind.memory == VK_NULL_HANDLE) return Has("null_offset_keeps_bind") && bind.memoryOffset != 0;
    return (Has("third_memory_type_unbound") && type(bind) == 2) ||
           (Has("one_memory_type_a_call") && type(bind) != first);
  });
}

void SpoilWhole(const VkImageCreateInfo& info, std::vector<VkSparseMemoryBind>& binds) {
  if ((Has("linear_binds_ignored") && info.tiling == VK_IMAGE_TILING_LINEAR) ||
      (Has("whole_depth_binds_ignored") && info.format == VK_FORMAT_D32_SFLOAT)) {
    binds.clear();
  }
  if (Has("whole_last_bind_dropped") && binds.size() > 1) binds.pop_back();
  for (VkSparseMemoryBind& bind : binds) {
    if (Has("whole_memory_offset_is_resource_offset")) bind.memoryOffset = bind.resourceOffset;
    if (Has("whole_first_block_of_run")) bind.size = std::min(bind.size, kTileBytes);
  }
}

void Spoil(Binds& all) {
  for (auto& [buffer, binds] : all.buffers) {
    SpoilMemory(binds);
    if (Has("buffer_binds_ignored")) binds.clear();
  }
  for (auto& [image, binds] : all.opaque) {
    SpoilMemory(binds);
    const auto whole = Global().bound_images.find(image);
    if (whole != Global().bound_images.end()) SpoilWhole(whole->second.info, binds);
  }
  for (auto& [image, binds] : all.tiles) {
    SpoilMemory(binds);
    const auto known = Global().images.find(image);
    if (Has("mutable_binds_ignored") && (known->second.info.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) != 0)
      binds.clear();
  }
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  for (const VkBindSparseInfo& info : std::span(infos, count)) {
    for (const auto& each : std::span(info.pBufferBinds, info.bufferBindCount)) {
      if (Has("null_offset_checked") && each.pBinds[0].memory == VK_NULL_HANDLE &&
          each.pBinds[0].memoryOffset > UINT32_MAX) {
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
      }
    }
  }
  std::vector batches(infos, infos + count);
  for (VkBindSparseInfo& batch : batches) {
    if (Has("later_opaque_lists_ignored"))
      batch.imageOpaqueBindCount = std::min(batch.imageOpaqueBindCount, 1U);
    if (Has("later_opaque_batches_ignored") && &batch != batches.data()) batch.imageOpaqueBindCount = 0;
  }
  return BindUnder(BindFaultHooks, queue, batches, fence, Spoil);
}

}  // namespace

std::vector<Hook> BindFaultHooks() { return {HOOK(QueueBindSparse)}; }

}  // namespace layer
