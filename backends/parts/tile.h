#pragma once

#include "backends/device.h"

namespace tilecheck {

// The arrays of a mapping call that are left out, since they hold what the API then assumes.
struct Omitted {
  bool starts = false;   // Of one region: the first tile.
  bool sizes = false;    // One tile each, or without `starts` the whole resource.
  bool kinds = false;    // All consecutive.
  bool offsets = false;  // No range has heap tiles.
  bool counts = false;   // Of one range, all the regions' tiles. Of several, one tile each.
};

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
  // The same call with fewer arrays. They differ only where there is an API below.
  virtual void MapByDefaults(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                             std::span<const TileRange> ranges, const Omitted& /*omitted*/) {
    MapRanges(resource, regions, heap, ranges);
  }
  virtual void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                            const TileRegion& region) = 0;
  // `linear` is a whole buffer, whose tiles start at `offset`.
  virtual void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                          size_t offset) = 0;
  virtual void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                         size_t offset) = 0;
};

}  // namespace tilecheck
