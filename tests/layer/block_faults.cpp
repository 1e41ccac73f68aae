// Faults in the way from an image's binds to its blocks.
#include <algorithm>
#include <tuple>

#include "tests/layer/upper.h"

namespace layer {
namespace {

using Lock = std::lock_guard<std::recursive_mutex>;
using Blocks = std::vector<VkSparseImageMemoryBind>;
using Place = std::tuple<VkImageAspectFlags, uint32_t, uint32_t, int32_t, int32_t, int32_t>;

std::map<VkImage, std::map<Place, VkSparseImageMemoryBind>> tables;
VkQueue last_queue = VK_NULL_HANDLE;

Place PlaceOf(const VkSparseImageMemoryBind& block) {
  const auto& [aspect, mip, layer] = block.subresource;
  return {aspect, mip, layer, block.offset.x, block.offset.y, block.offset.z};
}

Blocks BlocksOf(const Image& image, VkSparseImageMemoryBind bind) {
  const auto [width, height, depth] = image.real_shape;
  if (Has("partial_slab_dropped") && bind.extent.depth > depth)
    bind.extent.depth -= bind.extent.depth % depth;
  const VkDeviceSize pitch = tilecheck::DivideUp(Has("region_has_pitch_of_mip") && bind.offset.x > 0
                                                     ? image.MipSize(bind.subresource.mipLevel)[0]
                                                     : bind.extent.width,
                                                 width);
  Blocks blocks;
  VkDeviceSize row = 0;
  for (uint32_t z = 0; z < bind.extent.depth; z += depth) {
    for (uint32_t y = 0; y < bind.extent.height; y += height, ++row) {
      for (uint32_t x = 0; x < bind.extent.width; x += width) {
        blocks.push_back({bind.subresource,
                          {bind.offset.x + static_cast<int32_t>(x), bind.offset.y + static_cast<int32_t>(y),
                           bind.offset.z + static_cast<int32_t>(z)},
                          {std::min(width, bind.extent.width - x), std::min(height, bind.extent.height - y),
                           std::min(depth, bind.extent.depth - z)},
                          bind.memory,
                          bind.memoryOffset + (row * pitch + x / width) * kTileBytes});
      }
    }
  }
  return blocks;
}

void Spoil(Binds& all) {
  for (auto& [image, binds] : all.opaque) {
    if (!Global().images.contains(image)) continue;
    if (Has("tail_dropped_beside_blocks") && all.tiles.contains(image)) binds.clear();
    if (Has("tail_unbind_ignored"))
      std::erase_if(binds, [](const VkSparseMemoryBind& bind) { return bind.memory == VK_NULL_HANDLE; });
  }
  for (auto& [image, binds] : all.tiles) {
    for (const VkSparseImageMemoryBind& bind : std::exchange(binds, {})) {
      for (const VkSparseImageMemoryBind& block : BlocksOf(Global().images.at(image), bind)) {
        VkSparseImageMemoryBind& entry = tables[image][PlaceOf(block)];
        if (Has("rebind_within_memory_skipped") && block.memory != VK_NULL_HANDLE &&
            block.memory == entry.memory)
          continue;
        binds.push_back(entry = block);
      }
    }
  }
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  last_queue = queue;
  return BindUnder(BlockFaultHooks, queue, {infos, count}, fence, Spoil);
}

void UnbindAliases(const VkSparseImageMemoryBind& gone) {
  for (auto& [image, table] : tables) {
    for (auto& [place, block] : table) {
      if (block.memory != gone.memory || block.memoryOffset != gone.memoryOffset) continue;
      block.memory = VK_NULL_HANDLE;
      const VkSparseImageMemoryBindInfo each{image, 1, &block};
      const VkBindSparseInfo info{
          .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .imageBindCount = 1, .pImageBinds = &each};
      UNDER(BlockFaultHooks, QueueBindSparse)(last_queue, 1, &info, VK_NULL_HANDLE);
      UNDER(BlockFaultHooks, QueueWaitIdle)(last_queue);
    }
  }
}

VKAPI_ATTR void VKAPI_CALL DestroyImage(VkDevice device, VkImage image,
                                        const VkAllocationCallbacks* allocator) {
  const Lock lock(Global().mutex);
  const auto node = tables.extract(image);
  if (node && Has("destroyed_image_unbinds_aliases")) {
    for (const auto& [place, block] : node.mapped()) {
      if (block.memory != VK_NULL_HANDLE) UnbindAliases(block);
    }
  }
  UNDER(BlockFaultHooks, DestroyImage)(device, image, allocator);
}

// Another memory object may get the same handle.
VKAPI_ATTR void VKAPI_CALL FreeMemory(VkDevice device, VkDeviceMemory memory,
                                      const VkAllocationCallbacks* allocator) {
  const Lock lock(Global().mutex);
  for (auto& [image, table] : tables)
    std::erase_if(table, [&](const auto& entry) { return entry.second.memory == memory; });
  UNDER(BlockFaultHooks, FreeMemory)(device, memory, allocator);
}

}  // namespace

std::vector<Hook> BlockFaultHooks() {
  if (!HasAny({"partial_slab_dropped", "region_has_pitch_of_mip", "tail_dropped_beside_blocks",
               "tail_unbind_ignored", "rebind_within_memory_skipped", "destroyed_image_unbinds_aliases"})) {
    return {};
  }
  return {HOOK(QueueBindSparse), HOOK(DestroyImage), HOOK(FreeMemory)};
}

}  // namespace layer
