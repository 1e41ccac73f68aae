#include "backends/d3d12/copy.h"
#include "backends/d3d12/parts.h"
#include "backends/d3d12/query.h"
#include "backends/d3d12/tiles.h"
#include "backends/parts/tile.h"

namespace tilecheck::d3d12 {
namespace {

class TileCommands final : public TilePart {
 public:
  TileCommands(ID3D12Device& device, Queue& queue) : device_(device), queue_(queue) {}

  PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count) override {
    return d3d12::QueryPartialTiling(device_, resource, first, count);
  }

  void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                 std::span<const TileRange> ranges) override {
    d3d12::MapRanges(queue_, resource, regions, heap, ranges);
  }

  void MapByDefaults(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                     std::span<const TileRange> ranges, const Omitted& omitted) override {
    d3d12::MapRanges(queue_, resource, regions, heap, ranges, omitted);
  }

  void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                    const TileRegion& region) override {
    d3d12::CopyMappings(queue_, to, to_start, from, region);
  }

  void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                  size_t offset) override {
    d3d12::WriteTiles(queue_, resource, region, linear, offset);
  }

  void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                 size_t offset) override {
    d3d12::ReadTiles(queue_, resource, region, linear, offset);
  }

 private:
  ID3D12Device& device_;
  Queue& queue_;
};

}  // namespace

void AddTilePart(Parts& parts, ID3D12Device& device, Queue& queue) {
  parts.Add<TilePart, TileCommands>(device, queue);
}

}  // namespace tilecheck::d3d12
