#pragma once

#include "backends/device.h"

namespace tilecheck {

// Direct3D's commands that rely on a tile order. Only with Capabilities::tile_commands.
class TilePart : public Part {
 public:
  static constexpr std::string_view kMissing = "the API has no commands that rely on a tile order";

  // Asks for `count` subresources from `first`.
  [[nodiscard]] virtual PartialTiling QueryPartialTiling(Resource& resource, uint32_t first,
                                                         uint32_t count) = 0;
  // Walks the regions and the ranges side by side.
  virtual void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                         std::span<const TileRange> ranges) = 0;
  virtual void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                            const TileRegion& region) = 0;
  // `linear` is a whole buffer, whose tiles start at `offset`.
  virtual void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                          size_t offset) = 0;
  virtual void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                         size_t offset) = 0;
};

}  // namespace tilecheck
