// order.tiles, map.copy, map.defaults, and the part of map.update that needs Direct3D's ranges and linear
// regions.
#include <set>

#include "backends/parts/tile.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"

namespace tilecheck {
namespace {

using Kind = TileRange::Kind;

// A resource whose tiles are all mapped and written, with as many heap tiles to spare.
class TileStage {
 public:
  TileStage(Context& context, const ResourceSpec& spec)
      : gpu_(RequireTileCommands(context)),
        spec_(spec.Aliased()),
        tiled_(spec_.Create(gpu_)),
        pages_(tiled_.grid.AllPages()) {
    for (const Page& page : pages_) {
      for (const TileCoord& tile : TilesIn(tiled_.grid.RegionOf(page))) tiles_.push_back(tile);
    }
    heap_ = gpu_.CreateHeap(2 * tiles_.size(), {&tiled_});
    Reset(tiled_, heap_);
  }

  [[nodiscard]] TiledResource& tiled() { return tiled_; }
  [[nodiscard]] uint32_t size() const { return static_cast<uint32_t>(tiles_.size()); }
  [[nodiscard]] uint32_t spare() const { return size(); }
  // `count` tiles in tile order, from the one of that index.
  [[nodiscard]] TileRegion Run(uint32_t first, uint32_t count) const {
    Require(first + count <= size(), "the device packs the mips that this case maps by tiles");
    return {tiles_[first], {count, 1, 1}, true};
  }

  // A second resource like the first, on the spare tiles.
  [[nodiscard]] TiledResource& AddTwin() {
    TiledResource& twin = spec_.Create(gpu_, "the destination");
    Reset(twin, heap_ + spare());
    return twin;
  }

  void MapRanges(const std::vector<TileRegion>& regions, const std::vector<TileRange>& ranges,
                 const Omitted& omitted = {}) {
    std::vector<TileCoord> tiles;
    for (const TileRegion& region : regions) {
      for (const TileCoord& tile : Walk(region)) tiles.push_back(tile);
    }
    size_t next = 0;
    for (const TileRange& range : ranges) {
      if (range.kind == Kind::kSkip) gpu_.context().NoteStep("skip_range");
      if (range.kind == Kind::kReuseSingleTile) gpu_.context().NoteStep("reuse_range");
      for (uint32_t i = 0; i < range.count; ++i, ++next) {
        const HeapTile heap_tile = heap_ + range.heap_tile + (range.kind == Kind::kConsecutive ? i : 0);
        if (range.kind != Kind::kSkip) {
          gpu_.model().Map(tiled_, tiles.at(next), range.kind == Kind::kNull ? HeapTile{} : heap_tile);
        }
      }
    }
    gpu_.context().device().Get<TilePart>().MapByDefaults(*tiled_.resource, regions, heap_.pool->heap.get(),
                                                          ranges, omitted);
  }

  void CopyMappings(TiledResource& to, const TileCoord& start, const TileRegion& region) {
    gpu_.context().NoteStep("copy_mappings");
    std::vector<HeapTile> snapshot;
    for (const TileCoord& tile : Walk(region)) snapshot.push_back(gpu_.model().HeapTileOf(tiled_, tile));
    size_t next = 0;
    for (const TileCoord& tile : Walk({start, region.size, region.linear})) {
      gpu_.model().Map(to, tile, snapshot[next++]);
    }
    gpu_.context().device().Get<TilePart>().CopyMappings(*to.resource, start, *tiled_.resource, region);
  }

  // Proves that the driver's page table is the model's: writes through it, then maps each tile as the model
  // has it.
  void Confirm(TiledResource& tiled) {
    gpu_.Verify(tiled, pages_, "after the call");
    std::set<HeapTile> written{HeapTile{}};
    std::vector<Binding> bindings;
    for (const Page& page : pages_) {
      // Uniform data, since it is promised to all the tiles that share it.
      if (written.insert(gpu_.model().HeapTileOf(tiled, page)).second) {
        gpu_.Fill(tiled, {&page, 1}, ClearValue(tiled.desc(), written.size()));
      }
    }
    gpu_.Verify(tiled, pages_, "after each heap tile was filled through the new mappings");
    for (const TileCoord& tile : tiles_) bindings.push_back({{tile}, gpu_.model().HeapTileOf(tiled, tile)});
    gpu_.Map(tiled, bindings);
    gpu_.Verify(tiled, pages_, "after each tile was mapped singly to where the call should have put it");
    gpu_.Map(tiled_, pages_, heap_);
    gpu_.Verify(tiled_, pages_, "after all tiles were mapped as at first");
  }
  void Confirm() { Confirm(tiled_); }

 private:
  void Reset(TiledResource& tiled, HeapTile first) {
    gpu_.Map(tiled, pages_, first);
    gpu_.Write(tiled, pages_);
  }

  [[nodiscard]] std::vector<TileCoord> Walk(const TileRegion& region) const {
    if (Volume(region.size) > 1) gpu_.context().NoteStep(region.linear ? "run" : "region");
    if (region.linear) {
      const auto first = std::find(tiles_.begin(), tiles_.end(), region.start);
      return {first, first + region.size[0]};
    }
    std::vector<TileCoord> tiles = TilesIn(region);
    if (tiled_.desc().dimension == Dimension::k3D) return tiles;
    for (TileCoord& tile : tiles) tile.slice += std::exchange(tile.at[2], 0);
    return tiles;
  }

  CheckedGpu gpu_;
  ResourceSpec spec_;
  TiledResource& tiled_;
  Pages pages_;
  std::vector<TileCoord> tiles_;
  HeapTile heap_;
};

struct TileScript {
  std::string_view name;
  void (*run)(TileStage&);
};

constexpr auto kOrders = std::to_array<TileScript>({
    {"all",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, stage.size())}, {{Kind::kConsecutive, stage.spare(), stage.size()}});
     }},
    {"from_second",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(1, stage.size() - 1)},
                       {{Kind::kConsecutive, stage.spare(), stage.size() - 1}});
     }},
});

// Each needs six standard tiles.
constexpr auto kRanges = std::to_array<TileScript>({
    {"skip",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, 6)}, {{Kind::kConsecutive, stage.spare(), 1},
                                           {Kind::kSkip, 0, 3},
                                           {Kind::kConsecutive, stage.spare() + 4, 2}});
     }},
    {"skip_all",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, 6)}, {{Kind::kSkip, 0, 6}});
     }},
    {"null",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(1, 4)}, {{Kind::kNull, 0, 2}, {Kind::kConsecutive, stage.spare() + 1, 2}});
     }},
    {"reuse",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(1, 5)}, {{Kind::kReuseSingleTile, stage.spare() + 1, 4},
                                           {Kind::kConsecutive, stage.spare(), 1}});
     }},
    {"later_wins",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, 3), stage.Run(1, 3)}, {{Kind::kConsecutive, stage.spare(), 6}});
     }},
    {"straddle",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(4, 2), stage.Run(0, 3)},
                       {{Kind::kConsecutive, stage.spare() + 3, 3}, {Kind::kConsecutive, stage.spare(), 2}});
     }},
});

constexpr auto kWholeDefaults = std::to_array<TileScript>({
    {"whole",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, stage.size())}, {{Kind::kConsecutive, stage.spare(), stage.size()}},
                       {.starts = true, .sizes = true, .kinds = true, .counts = true});
     }},
    {"unmap_whole",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, stage.size())}, {{Kind::kNull, 0, stage.size()}},
                       {.starts = true, .sizes = true, .offsets = true, .counts = true});
     }},
});

constexpr auto kPartDefaults = std::to_array<TileScript>({
    {"from_first",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, 4)}, {{Kind::kConsecutive, stage.spare() + 1, 4}}, {.starts = true});
     }},
    {"one_tile",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(0, 1)}, {{Kind::kConsecutive, stage.spare() + 2, 1}},
                       {.sizes = true, .counts = true});
     }},
    {"one_range",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(4, 1), stage.Run(1, 1), stage.Run(2, 1)},
                       {{Kind::kReuseSingleTile, stage.spare() + 1, 3}}, {.sizes = true, .counts = true});
     }},
    {"single_tiles",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(4, 1), stage.Run(1, 1), stage.Run(2, 1)},
                       {{Kind::kConsecutive, stage.spare(), 1},
                        {Kind::kConsecutive, stage.spare() + 5, 1},
                        {Kind::kConsecutive, stage.spare() + 3, 1}},
                       {.sizes = true, .kinds = true, .counts = true});
     }},
});

constexpr auto kOverlaps = std::to_array<TileScript>({
    {"forward",
     [](TileStage& stage) { stage.CopyMappings(stage.tiled(), stage.Run(1, 4).start, stage.Run(0, 4)); }},
    {"backward",
     [](TileStage& stage) { stage.CopyMappings(stage.tiled(), stage.Run(0, 4).start, stage.Run(2, 4)); }},
    {"null",
     [](TileStage& stage) {
       stage.MapRanges({stage.Run(1, 1)}, {{Kind::kNull, 0, 1}});
       stage.CopyMappings(stage.tiled(), stage.Run(3, 3).start, stage.Run(0, 3));
     }},
    {"box",
     [](TileStage& stage) {
       const Vec3 tiles = stage.tiled().grid.TilesOfMip(0);
       stage.CopyMappings(stage.tiled(), {.at = {1, 0, 0}}, {{}, {tiles[0] - 1, tiles[1], tiles[2]}});
     }},
});

void AddScripts(CaseList& list, std::string_view rule, std::span<const TileScript> scripts,
                std::initializer_list<Form> forms, uint32_t edition = 1) {
  EachResource(list, forms)
      .Since(edition)
      .AtDepth(CheapOrWide)
      .Cross("variant", std::vector(scripts.begin(), scripts.end()))
      .Data(rule, [](Context& context, const ResourceSpec& spec, const TileScript& script) {
        TileStage stage(context, spec);
        script.run(stage);
        stage.Confirm();
      });
}

void CheckCopyToAnother(Context& context, const ResourceSpec& spec) {
  TileStage stage(context, spec);
  TiledResource& twin = stage.AddTwin();
  stage.CopyMappings(twin, stage.Run(1, 1).start, stage.Run(1, stage.size() - 1));
  stage.Confirm(twin);
}

}  // namespace

void AddTileCommandCases(CaseList& list) {
  AddScripts(list, "order.tiles", kOrders,
             {kFlat, kChain, kDeepArray, kArrayChain, kVolume, kVolumeChain, kWholeRow});
  AddScripts(list, "map.update", kRanges, {kWholeFlat, kWholeVolume, kWholeRow});
  AddScripts(list, "map.defaults", kWholeDefaults, {kDeepArray, kChain, kWholeRow}, /*edition=*/2);
  AddScripts(list, "map.defaults", kPartDefaults, {kWholeFlat, kWholeRow}, /*edition=*/2);
  AddScripts(list, "map.copy", kOverlaps, {kWholeFlat, kWholeVolume, kWholeRow});
  constexpr std::array kAcrossSlices{TileScript{
      "across_slices", [](TileStage& stage) {
        stage.MapRanges({{{.at = {1, 0, 0}}, {1, 2, 2}}}, {{Kind::kConsecutive, stage.spare(), 4}});
      }}};
  AddScripts(list, "map.region", kAcrossSlices, {kDeepArray});
  EachResource(list, {kChain, kArray, kVolume, kWholeRow})
      .AtDepth(CheapOrFull)
      .With("variant", "to_another")
      .Data("map.copy", CheckCopyToAnother);
}

}  // namespace tilecheck
