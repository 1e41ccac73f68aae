// An opaque bind of a tiled image's whole range becomes binds of its tiles and tails.
#include <algorithm>

#include "tests/layer/upper.h"

namespace layer {
namespace {

// In the order of the range.
std::vector<VkSparseImageMemoryBind> StandardTiles(const Image& image) {
  std::vector<VkSparseImageMemoryBind> tiles;
  for (const VkSparseImageFormatProperties& record : FormatRecords(image.info)) {
    const Vec3 shape{image.real_shape[0] * image.widen, image.real_shape[1], image.real_shape[2]};
    for (uint32_t i = 0; i < image.info.arrayLayers * image.first_tail_mip; ++i) {
      const VkImageSubresource subresource{record.aspectMask, i % image.first_tail_mip,
                                           i / image.first_tail_mip};
      const Vec3 size = image.MipSize(subresource.mipLevel);
      for (uint32_t z = 0; z < size[2]; z += shape[2]) {
        for (uint32_t y = 0; y < size[1]; y += shape[1]) {
          for (uint32_t x = 0; x < size[0]; x += shape[0]) {
            tiles.push_back({subresource,
                             {static_cast<int32_t>(x), static_cast<int32_t>(y), static_cast<int32_t>(z)},
                             {std::min(shape[0], size[0] - x), std::min(shape[1], size[1] - y),
                              std::min(shape[2], size[2] - z)}});
          }
        }
      }
    }
  }
  return tiles;
}

// Under "partial_edges" there are more tiles than blocks. The others lie in hidden memory that goes with a
// block.
VkDeviceMemory Annex(const Image& image, VkDeviceMemory memory, VkDeviceSize offset) {
  constexpr VkDeviceSize kMostTiles = 16;
  if (memory == VK_NULL_HANDLE) return memory;
  VkDeviceMemory& annex = Global().annexes[memory][offset];
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, kMostTiles * image.block(),
                                  0};
  Demand(
      annex != VK_NULL_HANDLE || NEXT(AllocateMemory)(Global().device, &info, nullptr, &annex) == VK_SUCCESS,
      "more edge tiles than the layer has memory for");
  Global().memory_types[annex] = Global().memory_types[memory];
  return annex;
}

VkDeviceSize StandardBytes(const Image& image) {
  return image.size - FormatRecords(image.info).size() * image.aspect_bytes;
}

bool IsWholeRange(const Image& image, const std::vector<VkSparseMemoryBind>& binds) {
  VkDeviceSize bytes = 0;
  for (const VkSparseMemoryBind& bind : binds) {
    if (bind.flags == 0 && bind.resourceOffset < image.tails_start) bytes = image.size;
    if (bind.flags == 0) bytes += bind.size;
  }
  const VkDeviceSize tails =
      FormatRecords(image.info).size() * (Has("single_tail") ? 1 : image.info.arrayLayers);
  return bytes > tails * image.tail_bytes && bytes >= image.size;
}

void Split(const Image& image, std::vector<VkSparseMemoryBind>& opaque,
           std::vector<VkSparseImageMemoryBind>& out) {
  const std::vector<VkSparseImageMemoryBind> tiles = StandardTiles(image);
  const VkDeviceSize standard = StandardBytes(image);
  const VkDeviceSize block = image.block();
  for (const VkSparseMemoryBind& bind : std::exchange(opaque, {})) {
    Demand(bind.resourceOffset % block == 0, "an opaque bind that is not whole blocks");
    if (Has("range_unbind_ignored") && bind.memory == VK_NULL_HANDLE) continue;
    for (VkDeviceSize done = 0; done < bind.size; done += block) {
      const VkDeviceSize at = bind.resourceOffset + done;
      const VkDeviceSize offset = bind.memoryOffset + done;
      if (at >= standard) {
        // Padding and metadata have no real memory.
        if (at < image.size && (at - standard) % image.tail_stride < image.tail_bytes) {
          opaque.push_back({image.tails_start + at - standard, block, bind.memory, offset});
        }
        continue;
      }
      for (VkDeviceSize i = at / block, extra = 0; i < tiles.size(); i += standard / block, ++extra) {
        if (Has("range_binds_only_tails") ||
            (Has("range_skips_bound_tiles") && bind.memory != VK_NULL_HANDLE && !image.bound.empty() &&
             i == 1))
          continue;
        out.push_back(tiles[i]);
        out.back().memory = extra == 0 ? bind.memory : Annex(image, bind.memory, offset);
        out.back().memoryOffset = extra == 0 ? offset : extra * block;
      }
    }
  }
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  return BindUnder(RangeHooks, queue, {infos, count}, fence, [](Binds& binds) {
    for (auto& [handle, opaque] : binds.opaque) {
      const auto image = Global().images.find(handle);
      if (image != Global().images.end() && IsWholeRange(image->second, opaque))
        Split(image->second, opaque, binds.tiles[handle]);
    }
  });
}

}  // namespace

std::vector<Hook> RangeHooks() { return {HOOK(QueueBindSparse)}; }

}  // namespace layer
