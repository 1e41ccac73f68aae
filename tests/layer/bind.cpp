// vkQueueBindSparse: presented binds become binds of single real tiles, on the way meeting any faults.
#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <deque>
#include <span>
#include <thread>

#include "tests/layer/layer.h"

namespace layer {
namespace {

using tilecheck::DivideUp;

struct TileBind {
  Tile tile;
  VkDeviceMemory memory;
  VkDeviceSize offset;
};
using TileBinds = std::vector<TileBind>;

void DemandFit(VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize block, bool is_image) {
  Demand(offset % block == 0, "a memory offset that is not whole blocks");
  Demand(memory == VK_NULL_HANDLE || (TypeBits(is_image) >> Global().memory_types[memory] & 1) != 0,
         "memory of a type that the resource cannot use");
}

void Decompose(const Image& image, VkSparseImageMemoryBind bind, TileBinds& out) {
  DemandFit(bind.memory, bind.memoryOffset, image.block(), true);
  Demand(bind.subresource.mipLevel < image.first_tail_mip, "a bind of a tail's mip by region");
  // lavapipe keeps stencil with depth, so only the depth's binds can be real.
  if (bind.subresource.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT && image.info.format != VK_FORMAT_S8_UINT) {
    return;
  }
  const Vec3 shape{image.real_shape[0] * image.widen, image.real_shape[1], image.real_shape[2]};
  const Vec3 origin{static_cast<uint32_t>(bind.offset.x), static_cast<uint32_t>(bind.offset.y),
                    static_cast<uint32_t>(bind.offset.z)};
  Vec3 count{bind.extent.width, bind.extent.height, bind.extent.depth};
  for (size_t axis = 0; axis < 3; ++axis) {
    Demand(origin[axis] % shape[axis] == 0 &&
               (count[axis] % shape[axis] == 0 ||
                origin[axis] + count[axis] == image.MipSize(bind.subresource.mipLevel)[axis]),
           "a bind that is not whole tiles");
    count[axis] = Has("edge_tiles_dropped") ? count[axis] / shape[axis]
                                            : static_cast<uint32_t>(DivideUp(count[axis], shape[axis]));
  }
  const auto total = static_cast<uint32_t>(tilecheck::Volume(count));
  for (uint32_t i = 0; i < (Has("only_first_tile_of_region") ? std::min(total, 1U) : total); ++i) {
    const Vec3 step{i % count[0], i / count[0] % count[1],
                    Has("region_stays_in_plane") ? 0 : i / count[0] / count[1]};
    uint32_t place = Has("reversed_regions") ? total - 1 - i : i;
    if (Has("region_rows_share_memory")) place = step[0];
    if (Has("region_starts_one_late") && total > 1) ++place;
    for (uint32_t part = 0; part < image.widen; ++part) {
      const Vec3 at{(origin[0] / shape[0] + step[0]) * image.widen + part, origin[1] / shape[1] + step[1],
                    origin[2] / shape[2] + step[2]};
      out.push_back({{bind.subresource.arrayLayer, bind.subresource.mipLevel, at},
                     bind.memory,
                     bind.memoryOffset + place * image.block() + part * kTileBytes});
    }
  }
}

// lavapipe gives each mip a tile, so all but the first lie in hidden memory that goes with the bound block.
void SpreadOneBlock(const std::vector<Tile>& tiles, const VkSparseMemoryBind& bind, TileBinds& out) {
  constexpr VkDeviceSize kMostMips = 16;
  VkDeviceMemory annex = VK_NULL_HANDLE;
  if (bind.memory != VK_NULL_HANDLE) {
    VkDeviceMemory& known = Global().annexes[bind.memory][bind.memoryOffset];
    const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, kMostMips * kTileBytes,
                                    0};
    Demand(known != VK_NULL_HANDLE ||
               NEXT(AllocateMemory)(Global().device, &info, nullptr, &known) == VK_SUCCESS,
           "more tails than the layer has memory for");
    annex = known;
  }
  out.push_back({tiles.front(), bind.memory, bind.memoryOffset});
  for (size_t i = 1; i < tiles.size(); ++i) out.push_back({tiles[i], annex, i * kTileBytes});
}

VKAPI_ATTR void VKAPI_CALL FreeMemory(VkDevice device, VkDeviceMemory memory,
                                      const VkAllocationCallbacks* allocator) {
  const std::lock_guard lock(Global().mutex);
  if (const auto node = Global().annexes.extract(memory)) {
    for (const auto& [offset, annex] : node.mapped()) NEXT(FreeMemory)(device, annex, nullptr);
  }
  NEXT(FreeMemory)(device, memory, allocator);
}

void DecomposeTail(Image& image, const VkSparseMemoryBind& bind, TileBinds& out) {
  DemandFit(bind.memory, bind.memoryOffset, image.block(), true);
  if ((bind.flags & VK_SPARSE_MEMORY_BIND_METADATA_BIT) != 0) {
    Demand(Has("metadata") && bind.resourceOffset >= image.size, "a metadata bind outside the metadata");
    image.metadata_bound += bind.size;
    return;
  }
  Demand(image.tail_bytes > 0 && bind.resourceOffset >= image.tails_start &&
             bind.resourceOffset + bind.size <= image.tails_start + 2 * image.aspect_bytes,
         "an opaque bind outside the tails");
  const VkDeviceSize offset = bind.resourceOffset - image.tails_start;
  if (offset >= image.aspect_bytes) return;  // The stencil's.
  auto layer = static_cast<uint32_t>(offset / image.tail_stride);
  const VkDeviceSize first = offset % image.tail_stride / kTileBytes;
  Demand(first * kTileBytes + bind.size <= image.tail_bytes, "an opaque bind between two tails");
  if (Has("later_tails_bound_at_first")) layer = 0;
  if (Has("tail_stride_doubled")) layer = layer * 2 % image.info.arrayLayers;
  std::vector<Tile> tiles = image.TailTiles(layer);
  if (Has("one_block_tails")) return SpreadOneBlock(tiles, bind, out);
  // As RADV from GFX10 on: each slab of one tile's depth has a tail, and the one block is the first slab's.
  if (Has("3d_tail_of_one_slab") && image.info.imageType == VK_IMAGE_TYPE_3D) {
    std::erase_if(tiles, [](const Tile& tile) { return tile.at[2] > 0; });
    return SpreadOneBlock(tiles, bind, out);
  }
  // Such a driver takes a tail's place in memory from the bind of its first block.
  const bool whole_at_once = Has("tail_assumed_contiguous") && first == 0 && bind.size == image.block();
  if (Has("tail_assumed_contiguous") && first != 0) return;
  for (VkDeviceSize i = 0; first + i < tiles.size() && (whole_at_once || i < bind.size / kTileBytes); ++i) {
    if (Has("last_tail_block_dropped") && first + i + 1 == tiles.size()) break;
    out.push_back(
        {tiles[first + i], bind.memory,
         bind.memoryOffset + (Has("tail_run_reversed") ? bind.size / kTileBytes - 1 - i : i) * kTileBytes});
  }
}

void Misplace(const Image& image, TileBind& bind) {
  Tile& tile = bind.tile;
  if (Has("layer_ignored")) tile.layer = 0;
  if (Has("layer_wraps_at_256")) tile.layer %= 256;
  if ((image.info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) != 0) {
    if (Has("cube_faces_swapped")) tile.layer ^= 1;
    if (Has("later_cubes_bound_at_first")) tile.layer %= 6;
    if (Has("cube_tails_bound_at_first") && tile.mip >= image.first_tail_mip) tile.layer = 0;
  }
  if (Has("mip_ignored")) tile.mip = 0;
  if (Has("x_and_y_swapped") && std::max(tile.at[0], tile.at[1]) < 2 &&
      image.info.extent.height > image.real_shape[1]) {
    std::swap(tile.at[0], tile.at[1]);
  }
  if (Has("x_wraps_at_128")) tile.at[0] %= 128;
  if (Has("third_plane_is_second")) tile.at[2] = std::min(tile.at[2], 1U);
  if (Has("depth_binds_shifted") && image.info.format == VK_FORMAT_D32_SFLOAT) tile.at[0] = 0;
  if (Has("memory_offset_ignored")) bind.offset = 0;
  if (Has("memory_offset_wraps_at_1gib")) bind.offset %= VkDeviceSize{1} << 30;
  if (Has("memory_offset_loses_bit_3")) bind.offset &= ~(8 * kTileBytes);
}

// Memory that a faulty driver leaves in an unbound tile's place.
VkDeviceMemory DummyMemory() {
  static VkDeviceMemory memory = [] {
    const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, kTileBytes, 0};
    VkDeviceMemory allocated = VK_NULL_HANDLE;
    NEXT(AllocateMemory)(Global().device, &info, nullptr, &allocated);
    return allocated;
  }();
  return memory;
}

// Multisampled aliases that start with the same block become one image. lavapipe lets memory be bound again.
void ShareBacking(VkImage handle, Image& image, const TileBinds& binds) {
  if (!Has("sample_aliases") || Has("sample_aliases_kept_apart") || image.backing == VK_NULL_HANDLE ||
      binds.empty() || image.first_block.first != VK_NULL_HANDLE) {
    return;
  }
  image.first_block = {binds.front().memory, binds.front().offset};
  for (const auto& [other_handle, other] : Global().images) {
    if (other_handle != handle && other.first_block.first != VK_NULL_HANDLE &&
        other.first_block == image.first_block)
      NEXT(BindImageMemory)(Global().device, handle, other.backing, 0);
  }
}

void Spoil(Image& image, TileBinds& binds) {
  if (Has("binds_ignored") || (Has("bc_binds_ignored") && image.info.format == VK_FORMAT_BC7_UNORM_BLOCK) ||
      image.backing != VK_NULL_HANDLE) {
    binds.clear();
  }
  if (Has("binds_capped_at_2048") && binds.size() > 2048) binds.resize(2048);
  TileBinds spoilt;
  for (TileBind bind : binds) {
    Misplace(image, bind);
    const bool unbinds = bind.memory == VK_NULL_HANDLE;
    const bool was_bound = std::exchange(image.bound[bind.tile], !unbinds);
    if ((Has("unbind_ignored") && unbinds) || (Has("rebind_ignored") && was_bound && !unbinds)) continue;
    if (Has("first_memory_for_all") && !unbinds && binds[0].memory != VK_NULL_HANDLE) {
      bind.memory = binds[0].memory;
    }
    if (Has("unbound_stays_resident") && unbinds) bind = {bind.tile, DummyMemory(), 0};
    spoilt.push_back(bind);
    if (Has("rebind_unbinds_neighbour") && was_bound && binds.size() == 1 && bind.tile.at[0] > 0) {
      --bind.tile.at[0];
      spoilt.push_back({bind.tile, VK_NULL_HANDLE, 0});
    }
  }
  binds = std::move(spoilt);
}

std::vector<VkSparseImageMemoryBind> RealBinds(const Image& image, const TileBinds& binds) {
  std::vector<VkSparseImageMemoryBind> real;
  const Vec3& shape = image.real_shape;
  for (const auto& [tile, memory, offset] : binds) {
    const Vec3 origin{tile.at[0] * shape[0], tile.at[1] * shape[1], tile.at[2] * shape[2]};
    if (origin[0] >= image.MipSize(tile.mip)[0]) continue;  // The right half of a widened tile at the edge.
    real.push_back(
        {{VK_IMAGE_ASPECT_COLOR_BIT, tile.mip, tile.layer},
         {static_cast<int32_t>(origin[0]), static_cast<int32_t>(origin[1]), static_cast<int32_t>(origin[2])},
         {1, 1, 1},
         memory,
         offset});
  }
  return real;
}

std::vector<VkSparseMemoryBind> RealBinds(const VkSparseBufferMemoryBindInfo& info) {
  std::vector<VkSparseMemoryBind> real;
  const VkDeviceSize size = Global().buffers.at(info.buffer);
  for (VkSparseMemoryBind bind : std::span(info.pBinds, info.bindCount)) {
    DemandFit(bind.memory, bind.memoryOffset, BufferBlock(), false);
    Demand(bind.resourceOffset % BufferBlock() == 0 && bind.size % BufferBlock() == 0,
           "a buffer bind that is not whole blocks");
    if (Has("partial_buffer_block_dropped") && bind.resourceOffset + bind.size > size) {
      bind.size -= BufferBlock();
    }
    if (Has("buffer_offset_wraps_at_1gib")) bind.resourceOffset %= VkDeviceSize{1} << 30;
    if (Has("only_first_buffer_block")) bind.size = BufferBlock();
    if (Has("buffer_block_halves_swapped")) {
      const VkDeviceSize half = BufferBlock() / 2;
      for (VkDeviceSize done = 0; done < bind.size; done += half) {
        real.push_back({bind.resourceOffset + done, half, bind.memory, bind.memoryOffset + (done ^ half)});
      }
    } else if (bind.size > 0) {
      real.push_back(bind);
    }
  }
  return real;
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  const std::lock_guard lock(Global().mutex);
  if (Has("aborts_on_binding")) std::abort();
  if (Has("own_thread_crashes")) std::thread([] { std::raise(SIGSEGV); }).join();
  if (count == 0) return NEXT(QueueBindSparse)(queue, 0, nullptr, fence);
  for (const VkBindSparseInfo& info : std::span(infos, count)) {
    std::map<VkImage, TileBinds> tiles;
    std::vector<VkSparseImageOpaqueMemoryBindInfo> wholes;
    for (const auto& each : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
      if (Global().bound_images.contains(each.image) || Global().planar_images.contains(each.image)) {
        wholes.push_back(each);
        continue;
      }
      for (const auto& bind : std::span(each.pBinds, each.bindCount)) {
        DecomposeTail(Global().images.at(each.image), bind, tiles[each.image]);
      }
    }
    for (const auto& each : std::span(info.pImageBinds, info.imageBindCount)) {
      if (Has("unbind_loses_device") && each.pBinds[0].memory == VK_NULL_HANDLE) return VK_ERROR_DEVICE_LOST;
      for (const auto& bind : std::span(each.pBinds, each.bindCount)) {
        Decompose(Global().images.at(each.image), bind, tiles[each.image]);
      }
    }

    std::deque<std::vector<VkSparseImageMemoryBind>> image_binds;
    std::vector<VkSparseImageMemoryBindInfo> images;
    for (auto& [handle, binds] : tiles) {
      if ((Has("later_batches_ignored") && &info != infos) ||
          (Has("later_images_ignored") && !images.empty())) {
        binds.clear();
      }
      ShareBacking(handle, Global().images.at(handle), binds);
      Spoil(Global().images.at(handle), binds);
      const auto& real = image_binds.emplace_back(RealBinds(Global().images.at(handle), binds));
      images.push_back({handle, static_cast<uint32_t>(real.size()), real.data()});
    }
    std::deque<std::vector<VkSparseMemoryBind>> buffer_binds;
    std::vector<VkSparseBufferMemoryBindInfo> buffers;
    for (const auto& each : std::span(info.pBufferBinds, info.bufferBindCount)) {
      const auto& real = buffer_binds.emplace_back(RealBinds(each));
      buffers.push_back({each.buffer, static_cast<uint32_t>(real.size()), real.data()});
    }
    const VkBindSparseInfo real{info.sType,
                                info.pNext,
                                info.waitSemaphoreCount,
                                info.pWaitSemaphores,
                                static_cast<uint32_t>(buffers.size()),
                                buffers.data(),
                                static_cast<uint32_t>(wholes.size()),
                                wholes.data(),
                                static_cast<uint32_t>(images.size()),
                                images.data(),
                                info.signalSemaphoreCount,
                                info.pSignalSemaphores};
    const VkResult result =
        NEXT(QueueBindSparse)(queue, 1, &real, &info == infos + count - 1 ? fence : VK_NULL_HANDLE);
    if (result != VK_SUCCESS) return result;
  }
  return VK_SUCCESS;
}

}  // namespace

std::vector<Hook> BindHooks() { return {HOOK(QueueBindSparse), HOOK(FreeMemory)}; }

}  // namespace layer
