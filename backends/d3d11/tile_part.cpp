#include "backends/d3d11/copy.h"
#include "backends/d3d11/parts.h"
#include "backends/d3d11/tiles.h"

namespace tilecheck::d3d11 {
namespace {

class TileCommands final : public TilePart {
 public:
  explicit TileCommands(const Gpu& gpu) : gpu_(gpu) {}

  PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count) override {
    return TilingQuery(gpu_.device(), HandleOf(resource), resource.desc()).Partial(first, count);
  }

  void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                 std::span<const TileRange> ranges) override {
    MapByDefaults(resource, regions, heap, ranges, {});
  }

  void MapByDefaults(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                     std::span<const TileRange> ranges, const Omitted& omitted) override {
    d3d11::MapRanges(gpu_, gpu_.context(), resource, regions, heap, ranges, 0, omitted);
    gpu_.Finish("UpdateTileMappings");
  }

  void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                    const TileRegion& region) override {
    d3d11::CopyMappings(gpu_, gpu_.context(), to, to_start, from, region, 0);
    gpu_.Finish("CopyTileMappings");
  }

  void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                  size_t offset) override {
    gpu_.Barrier();
    CopyTiles(gpu_.context(), resource, region, CreateBuffer(gpu_, linear).get(), offset,
              D3D11_TILE_COPY_LINEAR_BUFFER_TO_SWIZZLED_TILED_RESOURCE);
    gpu_.Finish("CopyTiles");
  }

  void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                 size_t offset) override {
    const Com<ID3D11Buffer> buffer = CreateBuffer(gpu_, linear);
    gpu_.Barrier();
    CopyTiles(gpu_.context(), resource, region, buffer.get(), offset,
              D3D11_TILE_COPY_SWIZZLED_TILED_RESOURCE_TO_LINEAR_BUFFER);
    ReadBuffer(gpu_, buffer.get(), linear);
  }

 private:
  const Gpu& gpu_;
};

}  // namespace

void AddTilePart(Parts& parts, const Gpu& gpu) { parts.Add<TilePart, TileCommands>(gpu); }

}  // namespace tilecheck::d3d11
