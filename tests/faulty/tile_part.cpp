#include "backends/parts/tile.h"
#include "tests/faulty/parts.h"

namespace tilecheck::faulty {
namespace {

class TileCommands final : public TilePart {
 public:
  TileCommands(const Fault& fault, Device& real) : fault_(fault), real_(real) {}

  PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count) override {
    PartialTiling partial = real_.Get<TilePart>().QueryPartialTiling(resource, first, count);
    Apply(fault_.partial, first, count, partial);
    return partial;
  }

  void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                 std::span<const TileRange> ranges) override {
    MapCall call{real_, resource, {regions.begin(), regions.end()}, heap, {ranges.begin(), ranges.end()}};
    Apply(fault_.map, call);
    if (!call.dropped) real_.Get<TilePart>().MapRanges(resource, call.regions, call.heap, call.ranges);
  }

  void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                    const TileRegion& region) override {
    fault_.copy_mappings ? fault_.copy_mappings(real_, to, to_start, from, region)
                         : real_.Get<TilePart>().CopyMappings(to, to_start, from, region);
  }

  void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                  size_t offset) override {
    std::vector<std::byte> changed(linear.begin(), linear.end());
    TileCopy call{resource, region, offset, changed};
    Apply(fault_.tile_copy, call);
    real_.Get<TilePart>().WriteTiles(resource, call.region, changed, call.offset);
  }

  void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                 size_t offset) override {
    TileCopy call{resource, region, offset, {}};
    Apply(fault_.tile_copy, call);
    real_.Get<TilePart>().ReadTiles(resource, call.region, linear, call.offset);
  }

 private:
  const Fault& fault_;
  Device& real_;
};

}  // namespace

void AddTilePart(Parts& parts, const Fault& fault, Device& real) {
  parts.Add<TilePart, TileCommands>(fault, real);
}

}  // namespace tilecheck::faulty
