#pragma once

#include "backends/parts/tile.h"

// What the Direct3D 12 adapter and the emulator have in common, as two devices with one contract.
namespace tilecheck {

// What the tier implies. The swizzle and the address space are left to the device.
[[nodiscard]] Capabilities Direct3dCapabilities(uint32_t tier);
// Throws Unsupported for a resource that Direct3D has no words for, or that is past its limits.
void RequireDirect3dCanDescribe(const ResourceDesc& desc);
// Gives the resource back, or throws Unsupported if it is an ordinary one.
Resource& RequireTiled(Resource& resource);

// The arguments of TilePart::MapRanges, which takes one heap a call.
struct HeapRanges {
  Heap* heap = nullptr;
  std::vector<TileRegion> regions;
  std::vector<TileRange> ranges;
};
[[nodiscard]] std::vector<HeapRanges> RangesByHeap(std::span<const Mapping> mappings);
void MapAsRanges(TilePart& tiles, Resource& resource, std::span<const Mapping> mappings);

}  // namespace tilecheck
