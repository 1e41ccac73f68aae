// map.update, map.persist, map.region, map.heaps and map.shared: what a mapping call changes, and what it
// leaves.
#include <algorithm>

#include "backends/parts/memory.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

// Changes part of a mapping that was made as one region, or for a tail, as one run.
void CheckPartialChange(Context& context, const ResourceSpec& spec, bool unmaps) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  const Pages pages = tiled.grid.AllPages();
  const uint64_t count = tiled.grid.TileCount(pages);
  const HeapTile heap = gpu.CreateHeap(2 * count, {&tiled});
  std::vector<Binding> regions;
  HeapTile next = heap;
  for (const Page& page : pages) {
    if (page.at != Vec3{}) continue;
    regions.push_back(
        {page.packed ? tiled.grid.RegionOf(page) : TileRegion{page, tiled.grid.TilesOfMip(page.mip)}, next});
    next = next + Volume(regions.back().region.size);
  }
  gpu.Map(tiled, regions);
  gpu.Write(tiled, pages);
  for (const size_t index : {size_t{1}, pages.size() - 1, size_t{0}, pages.size() / 2}) {
    const std::span<const Page> changed = std::span(pages).subspan(index % pages.size(), 1);
    gpu.Map(tiled, changed,
            unmaps ? HeapTile{}
                   : heap + count + tiled.grid.TileCount(std::span(pages).first(index % pages.size())));
    if (!unmaps) gpu.Write(tiled, changed);
    gpu.Verify(tiled, pages,
               fmt::format("after {} alone was {}", tiled.grid.NameOf(changed[0]),
                           unmaps ? "unmapped" : "remapped"));
  }
}

// One call unmaps, moves and leaves alone, in turn.
void CheckMixedCall(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  const Pages pages = tiled.grid.AllPages();
  const uint64_t count = tiled.grid.TileCount(pages);
  const HeapTile heap = gpu.CreateHeap(2 * count, {&tiled});
  gpu.Map(tiled, pages, heap);
  gpu.Write(tiled, pages);
  std::vector<Binding> bindings;
  Pages moved;
  for (size_t i = 0; i < pages.size(); ++i) {
    if (i % 3 == 0) bindings.push_back({tiled.grid.RegionOf(pages[i]), {}});
    if (i % 3 != 1) continue;
    bindings.push_back({tiled.grid.RegionOf(pages[i]), gpu.model().HeapTileOf(tiled, pages[i]) + count});
    moved.push_back(pages[i]);
  }
  gpu.Map(tiled, bindings);
  gpu.Write(tiled, moved);
  gpu.Verify(tiled, pages, "after one call unmapped some tiles and moved others");
  gpu.Map(tiled, pages, heap);
  gpu.Verify(tiled, pages, "after all tiles were mapped back");
}

// Two resources move in one call of two batches, each of which has every other page of both.
void CheckBatches(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  const std::array resources{&spec.CreateInPages(gpu, "the first resource"),
                             &spec.CreateInPages(gpu, "the second resource")};
  const Pages pages = resources[0]->grid.AllPages();
  const uint64_t count = resources[0]->grid.TileCount(pages);
  const HeapTile heap = gpu.CreateHeap(4 * count, {resources[0], resources[1]});
  std::array<MappingBatch, 2> batches;
  for (size_t i = 0; i < resources.size(); ++i) {
    gpu.Map(*resources[i], pages, heap + i * count);
    gpu.Write(*resources[i], pages);
    std::array<std::vector<Binding>, 2> halves;
    for (size_t j = 0; j < pages.size(); ++j) {
      halves[j % 2].push_back({resources[i]->grid.RegionOf(pages[j]),
                               gpu.model().HeapTileOf(*resources[i], pages[j]) + 2 * count});
    }
    for (size_t half = 0; half < 2; ++half) {
      batches[half].push_back({resources[i]->resource.get(), gpu.Note(*resources[i], halves[half])});
    }
  }
  context.device().Get<MemoryPart>().MapBatches(batches);
  for (size_t i = 0; i < resources.size(); ++i) {
    gpu.Write(*resources[i], pages);
    gpu.Map(*resources[i], pages, heap + i * count);
    gpu.Verify(*resources[i], pages,
               fmt::format("after one call of two batches had moved {}, and it was mapped back",
                           resources[i]->name));
  }
}

void CheckPersistence(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  const Pages pages = tiled.grid.AllPages();
  const uint64_t count = tiled.grid.TileCount(pages);
  const HeapTile heap = gpu.CreateHeap(2 * count, {&tiled});
  gpu.Map(tiled, pages, heap);
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, heap);
  gpu.Verify(tiled, pages, "after the same mapping was made again");
  gpu.Unmap(tiled, pages);
  gpu.Map(tiled, pages, heap);
  gpu.Verify(tiled, pages, "after all tiles were unmapped and mapped back");
  // ProvePlacement rests on this step.
  gpu.Map(tiled, pages, heap + count);
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, heap);
  gpu.Verify(tiled, pages, "after all tiles were mapped elsewhere, written there, and mapped back");
  gpu.Map(tiled, pages, heap + count);
  gpu.Verify(tiled, pages, "after all tiles were mapped to their second heap tiles again");
}

// Vulkan does not say which block of the range a tile of an image gets, only that each gets one.
void ExpectSomeOrder(CheckedGpu& gpu, TiledResource& tiled, const Pages& inside, HeapTile range,
                     const std::vector<std::byte>& before) {
  gpu.Map(tiled, inside, range);
  const std::vector<std::byte> after = gpu.Read(tiled, inside);
  const size_t bytes = after.size() / inside.size();
  for (size_t i = 0; i < inside.size(); ++i) {
    gpu.context().Expect(SameBytes(std::span(before).subspan(i * bytes, bytes), after),
                         "the data of {} is in none of the {} heap tiles that its region was mapped to",
                         tiled.grid.NameOf(inside[i]), inside.size());
  }
}

void CheckRegion(Context& context, const ResourceSpec& spec, const TileRegion& region) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Aliased(context.caps().aliasing).Create(gpu);
  const Pages pages = tiled.grid.AllPages();
  const Pages inside = tiled.grid.PagesOf(region);
  const uint64_t count = tiled.grid.TileCount(pages);
  Guards guards(gpu, tiled, count + inside.size() + 2, {count, count + inside.size() + 1});
  const HeapTile range = guards.heap() + count + 1;
  gpu.Map(tiled, pages, guards.heap());
  gpu.Write(tiled, pages);
  gpu.Map(tiled, std::vector<Binding>{{region, range}});
  gpu.Write(tiled, inside);
  gpu.Verify(tiled, pages, "after a region was mapped and written");
  const std::vector<std::byte> written = gpu.Read(tiled, inside);
  gpu.Map(tiled, pages, guards.heap());
  gpu.Verify(tiled, inside, "after the region's tiles were mapped back");
  if (context.caps().tile_commands || tiled.desc().IsBuffer()) {
    gpu.Map(tiled, inside, range);
    gpu.Verify(tiled, inside, "after the region's heap tiles were mapped again one by one, in tile order");
  } else if (context.caps().aliasing && tiled.grid.IsWhole(inside.back())) {
    ExpectSomeOrder(gpu, tiled, inside, range, written);
  }
  guards.Verify();
}

void CheckTailRun(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateWithLongTail(gpu);
  const Pages tails = tiled.grid.Tails();
  const uint64_t count = tiled.grid.TileCount(tails);
  const HeapTile heap = gpu.CreateHeap(2 * count, {&tiled});
  for (const HeapTile heap_tile : {heap, heap + count}) {
    gpu.Map(tiled, tails, heap_tile);
    gpu.Write(tiled, tails);
  }
  std::vector<Binding> singles;
  for (const Page& tail : tails) {
    for (const TileCoord& tile : TilesIn(tiled.grid.RegionOf(tail))) {
      singles.push_back({{tile}, heap + singles.size()});
    }
  }
  gpu.Map(tiled, singles);
  gpu.Verify(tiled, tails, "after a tail that was written as one run was mapped tile by tile");
}

// Neighbours have the same offset in different heaps, so a driver that mixes heaps up makes them collide.
void CheckHeaps(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  const Pages pages = tiled.grid.AllPages();
  std::array<HeapTile, 3> heaps;
  for (HeapTile& heap : heaps) heap = gpu.CreateHeap(tiled.grid.TileCount(pages), {&tiled});
  std::vector<Binding> bindings;
  for (size_t i = 0; i < pages.size(); ++i) {
    HeapTile& heap = heaps[i % heaps.size()];
    bindings.push_back({tiled.grid.RegionOf(pages[i]), heap});
    heap = heap + tiled.grid.TileCount(pages[i]);
  }
  gpu.Map(tiled, bindings);
  gpu.Write(tiled, pages);
  gpu.Verify(tiled, pages, "after one call mapped tiles of three heaps");
  gpu.Map(tiled, pages, gpu.CreateHeap(tiled.grid.TileCount(pages), {&tiled}));
  gpu.Write(tiled, pages);
  for (const Binding& binding : bindings) gpu.Map(tiled, {&binding, 1});
  gpu.Verify(tiled, pages, "after the tiles were mapped back to their three heaps, one call each");
}

void CheckShared(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Aliased().Create(gpu);
  const Pages pages = tiled.grid.AllPages();
  const HeapTile heap = gpu.CreateHeap(2, {&tiled});
  std::vector<Binding> bindings;
  for (const Page& page : pages) bindings.push_back({{page}, heap + 1});
  gpu.Map(tiled, bindings);
  // A uniform tile is promised at any position; other data only by some profiles, which the model knows.
  gpu.Fill(tiled, std::span(pages).first(1), ClearValue(tiled.desc(), context.NextSeed()));
  gpu.Verify(tiled, pages, "after one heap tile, mapped everywhere, was filled through the first tile");
  gpu.Write(tiled, std::span(pages).last(1));
  gpu.Verify(tiled, pages, "after it was written again through the last tile");
}

// Two tiles of one resource, and one of another, share a heap tile. Then the first leaves it.
void CheckSharerLeaves(Context& context, const ResourceSpec& spec, bool unmaps) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Aliased().Create(gpu);
  TiledResource& other = spec.Aliased().Create(gpu, "the other resource");
  const Pages pages = tiled.grid.AllPages();
  const std::span<const Page> leaver = std::span(pages).first(1);
  const std::span<const Page> stayer = std::span(pages).last(1);
  const HeapTile heap = gpu.CreateHeap(2, {&tiled, &other});
  gpu.Map(other, stayer, heap);
  gpu.Map(tiled, stayer, heap);
  gpu.Map(tiled, leaver, heap);
  gpu.Write(tiled, stayer);
  gpu.Map(tiled, leaver, unmaps ? HeapTile{} : heap + 1);
  if (!unmaps) gpu.Write(tiled, leaver);
  for (TiledResource* each : {&tiled, &other})
    gpu.Verify(*each, stayer, "after another tile left its heap tile");
}

void AddRegions(CaseList& list) {
  struct Region {
    Form form;
    TileRegion region;
  };
  constexpr Vec3 kNoMore{};
  const auto regions = std::to_array<Region>({
      {{"row", Dimension::k2D, {4, 2, 1}}, {{.at = {1, 1, 0}}, {3, 1, 1}}},
      {{"column", Dimension::k2D, {2, 3, 1}}, {{.at = {1, 0, 0}}, {1, 3, 1}}},
      {{"box", Dimension::k2D, {4, 3, 1}, {1, 1, 0}}, {{.at = {1, 1, 0}}, {3, 2, 1}}},
      {{"edge", Dimension::k2D, {2, 1, 1}, {7, 9, 0}}, {{.at = {1, 0, 0}}, {2, 2, 1}}},
      {{"later_mip", Dimension::k2D, {4, 2, 1}, kNoMore, 2, 2}, {{.slice = 1, .mip = 1}, {2, 1, 1}}},
      {{"planes", Dimension::k3D, {2, 2, 4}, {1, 0, 0}}, {{.at = {0, 0, 1}}, {2, 2, 3}}},
      {{"3d_edge", Dimension::k3D, {1, 1, 2}, {2, 3, 1}}, {{.at = {0, 1, 0}}, {2, 1, 3}}},
      {{"buffer", Dimension::kBuffer, {40, 1, 1}}, {{.at = {3, 0, 0}}, {35, 1, 1}}},
      {{"buffer_end", Dimension::kBuffer, {5, 1, 1}, {10, 0, 0}}, {{.at = {2, 0, 0}}, {4, 1, 1}}},
  });
  for (const Region& each : regions) {
    EachResource(list, {each.form})
        .AtDepth([](const ResourceSpec& spec) {
          return QuickIf(spec.IsCheap(),
                         DefaultIf(spec.format->element_bytes > 2 || spec.form.name.ends_with("edge")));
        })
        .Data("map.region", [region = each.region](Context& context, const ResourceSpec& spec) {
          CheckRegion(context, spec, region);
        });
  }
  EachResource(list, {kThinChain, kThinArrayChain}).AtDepth(CheapOrDefault).Data("map.region", CheckTailRun);
}

}  // namespace

void AddMappingCases(CaseList& list) {
  if (!list.MayWant("map.")) return;
  const Cases resources =
      EachResource(list, {kFlat, kVolume, kArray, kArrayChain, kUnevenChain, kRow}).AtDepth(CheapOrWide);
  resources.Cross<Named<bool>>("variant", {{"remap", false}, {"unmap", true}})
      .Data("map.update", CheckPartialChange);
  resources.With("variant", "mixed").Data("map.update", CheckMixedCall);
  resources.With("variant", "batches").Data("map.update", CheckBatches);
  resources.Data("map.persist", CheckPersistence);
  resources.Data("map.heaps", CheckHeaps);
  EachResource(list, {kWholeFlat, kWholeVolume, kArray, kWholeRow})
      .AtDepth(CheapOrDefault)
      .Data("map.shared", CheckShared);
  EachResource(list, {kWholeFlat, kWholeVolume, kArray, kWholeRow})
      .AtDepth(CheapOrFull)
      .Cross<Named<bool>>("variant", {{"one_moves", false}, {"one_unmaps", true}})
      .Since(2)
      .Data("map.shared", CheckSharerLeaves);
  AddRegions(list);
}

}  // namespace tilecheck
