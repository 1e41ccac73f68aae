// map.limits: where counters overflow. Only the tiles that are looked at are mapped or touched.
#include <algorithm>

#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/query/sizes.h"

namespace tilecheck {
namespace {

// The corners, and the first place past each power of two that an 8- or 16-bit counter could wrap at.
Pages FarPages(const TileGrid& grid) {
  const ResourceDesc& desc = grid.desc();
  Pages pages = grid.Corners(0, 0);
  for (const Page& page : grid.Corners(desc.slices - 1, 0)) pages.push_back(page);
  pages.push_back(grid.Corners(desc.slices - 1, desc.mips - 1).back());
  if (desc.mips > 1) pages.push_back(grid.Corners(0, 1).back());
  const Vec3 tiles = grid.TilesOfMip(0);
  for (const uint32_t index : {32U, 64U, 128U, 256U, 1024U, 32768U, 65536U}) {
    if (index < desc.slices) pages.push_back(grid.Corners(index, 0).front());
    for (size_t axis = 0; axis < 3 && grid.standard_mips() > 0; ++axis) {
      Page page;
      page.at[axis] = index;
      if (index < tiles[axis]) pages.push_back(page);
    }
  }
  std::sort(pages.begin(), pages.end());
  pages.erase(std::unique(pages.begin(), pages.end()), pages.end());
  return pages;
}

void CheckFarEnds(Context& context, const ResourceDesc& desc) {
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(desc);
  ProvePlacement(gpu, tiled, FarPages(tiled.grid));
}

// An offset that wraps at any power of two lands on the heap's first or second tile.
void CheckHeapEnd(Context& context, const ResourceSpec& spec, uint64_t bytes) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  tiled.grid.LookOnlyAtCorners();
  const uint64_t tiles = std::min(bytes, context.caps().max_heap_bytes) / tiled.grid.tile_bytes();
  Require(tiles > 2, "the device has no heap this large");
  std::vector<uint64_t> offsets{0, tiles - 1};
  for (uint64_t offset = 1; offset < tiles - 1; offset *= 2) offsets.push_back(offset);
  Pages pages = tiled.grid.AllPages();
  pages.resize(std::min(pages.size(), offsets.size()));

  const HeapTile heap = gpu.CreateHeap(tiles, {&tiled});
  std::vector<Binding> bindings;
  for (size_t i = 0; i < pages.size(); ++i) {
    bindings.push_back({tiled.grid.RegionOf(pages[i]), heap + offsets[i]});
  }
  gpu.Map(tiled, bindings);
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, gpu.CreateHeap(tiled.grid.TileCount(pages), {&tiled}));
  gpu.Write(tiled, pages);
  gpu.Map(tiled, bindings);
  gpu.Verify(tiled, pages,
             fmt::format("after tiles were written at each power of two in a heap of {} tiles", tiles));
}

void CheckManyTiles(Context& context, const ResourceSpec& spec, bool as_region) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  tiled.grid.LookOnlyAtCorners();
  Pages all = tiled.grid.PagesOf({{}, tiled.grid.TilesOfMip(0)});
  Pages seen;
  for (size_t i = 0; i < all.size(); ++i) {
    if (i % 17 == 0 || (i + 1) % 256 < 2 || i + 3 >= all.size()) seen.push_back(all[i]);
  }
  const HeapTile heap = gpu.CreateHeap(all.size() + seen.size(), {&tiled});
  gpu.Map(tiled, seen, heap + all.size());
  gpu.Write(tiled, seen);
  // Backwards, so that a driver cannot join the single tiles into a few runs.
  std::reverse(all.begin(), all.end());
  as_region ? gpu.Map(tiled, std::vector<Binding>{{{{}, tiled.grid.TilesOfMip(0)}, heap}})
            : gpu.Map(tiled, all, heap);
  gpu.Write(tiled, seen);
  gpu.Verify(tiled, seen, fmt::format("after one call mapped {} tiles", all.size()));
  gpu.Map(tiled, seen, heap + all.size());
  gpu.Verify(
      tiled, seen,
      fmt::format("after one call had mapped {} tiles elsewhere, and they were mapped back", all.size()));
}

struct FarEnd {
  std::string_view name;
  bool is_usual;
  ResourceDesc desc;
};

std::vector<FarEnd> FarEnds(const Format& format, const SizeClass& size_class) {
  const Vec3& flat = size_class.shape_2d;
  const Vec3& deep = size_class.shape_3d;
  const bool is_wide = format.element_bytes >= 4;
  return {{"widest", true, Texture2d(format, kMost, flat[1])},
          {"tallest", true, Texture2d(format, flat[0], kMost)},
          {"largest", true, Texture2d(format, kMost, kMost, kMost)},
          {"most_slices", is_wide, Texture2d(format, flat[0], flat[1], 1, kMost)},
          {"most_tails", false, Texture2d(format, flat[0], flat[1], 3, kMost)},
          {"most_tiles", false, Texture2d(format, 8 * flat[0], 8 * flat[1], 1, kMost)},
          {"deepest", is_wide, Texture3d(format, {deep[0], deep[1], kMost})},
          {"widest_3d", false, Texture3d(format, {kMost, kMost, deep[2]})}};
}

}  // namespace

void AddLimitCases(CaseList& list) {
  if (!list.MayWant("map.limits")) return;
  Cases(list)
      .Cross("format", ClassFormats(list))
      .Expand("limit",
              [&](const Format& format) { return FarEnds(format, ClassOf(list.expectations(), format)); })
      .AtDepth([](const Format& format, const FarEnd& end) {
        return QuickIf(ResourceSpec{kFlat, &format}.IsCheap(), DefaultIf(end.is_usual));
      })
      .Derive([](const Format&, const FarEnd& end) { return end.desc; })
      .Data("map.limits", OfResource(CheckFarEnds));

  Cases(list)
      .Cross("size", {kGibibyte + 4, 2 * kGibibyte + 4, 4 * kGibibyte - 65536})
      .Id("buffer.{size}")
      .Data("map.limits", [](Context& context, uint64_t bytes) {
        CheckFarEnds(context, BufferDesc(static_cast<uint32_t>(bytes)));
      });

  EachResource(list, {{"2d", Dimension::k2D, {6, 4, 1}}, {"buffer", Dimension::kBuffer, {32, 1, 1}}})
      .AtDepth(CheapOrFull)
      .Cross<Named<uint64_t>>(
          "limit", {{"heap_end", (uint64_t{1} << 28) - 65536}, {"largest_heap_end", 4 * kGibibyte + 131072}})
      .AloneIf([](const ResourceSpec&, uint64_t bytes) { return bytes >= kGibibyte; })
      .Data("map.limits", CheckHeapEnd);

  EachResource(list, {{"2d", Dimension::k2D, {31, 68, 1}},
                      {"3d", Dimension::k3D, {11, 12, 16}},
                      {"buffer", Dimension::kBuffer, {4200, 1, 1}}})
      .Where([](const ResourceSpec& spec) { return spec.IsCheap(); })
      .AtDepth([](const ResourceSpec& spec) { return QuickIf(spec.form.dimension == Dimension::k2D); })
      .Cross<Named<bool>>("limit", {{"many_binds", false}, {"large_region", true}})
      .Data("map.limits", CheckManyTiles);
}

}  // namespace tilecheck
