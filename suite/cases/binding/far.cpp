// bind.far, and count.buffer for long buffers: offsets past 4 GiB, into buffers and into heaps.
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/shader/buffer_use.h"

namespace tilecheck {
namespace {

constexpr uint64_t kWrapMark = 4 * kGibibyte;

// Its spans end between the multiples of 4 GiB, so that one region can cross each of those.
ResourceDesc LongBuffer(uint32_t gibibytes) {
  constexpr uint32_t kSpanGibibytes = 3;
  ResourceDesc desc = BufferDesc(kSpanGibibytes * kGibibyte);
  desc.slices = gibibytes / kSpanGibibytes;
  return desc;
}

Page PageAt(const TileGrid& grid, uint64_t byte) {
  const Box box = BufferBox(grid.desc(), byte, 1);
  return {box.slice, 0, {static_cast<uint32_t>(box.origin[0] / grid.tile_bytes()), 0, 0}};
}

void CheckLongSize(Context& context, uint32_t gibibytes) {
  const QueriedResource queried = CreateAndQuery(context, LongBuffer(gibibytes));
  const uint64_t needed = queried.desc().BufferBytes() / TrustedTileBytes(queried.tiling);
  context.Show(JsonObject().Add("min", needed).Close(), ToJson(queried.tiling.total_tiles));
  context.Expect(queried.tiling.total_bytes ? queried.tiling.total_tiles >= needed
                                            : queried.tiling.total_tiles == needed,
                 "it has {} tiles, but needs {}", queried.tiling.total_tiles, needed);
}

// An offset that wraps at 32 bits lands on the first two tiles.
void CheckFarTiles(Context& context, uint32_t gibibytes) {
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(LongBuffer(gibibytes), "the buffer");
  const uint64_t tile = tiled.grid.tile_bytes();
  const uint64_t end = tiled.desc().BufferBytes();
  Pages pages{PageAt(tiled.grid, end - tile)};
  for (uint64_t mark = 0; mark < end; mark += kWrapMark) {
    if (mark > 0) pages.push_back(PageAt(tiled.grid, mark - tile));
    pages.insert(pages.end(), {PageAt(tiled.grid, mark), PageAt(tiled.grid, mark + tile)});
  }
  ProvePlacement(gpu, tiled, pages);
}

void CheckRegionAcross(Context& context, uint32_t gibibytes) {
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(LongBuffer(gibibytes), "the buffer");
  const TileRegion across{PageAt(tiled.grid, kWrapMark - 2 * tiled.grid.tile_bytes()), {4, 1, 1}};
  const Pages pages = TilesIn(across);
  const HeapTile heap = gpu.CreateHeap(2 * pages.size(), {&tiled});
  gpu.Map(tiled, pages, heap);
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, heap + pages.size());
  gpu.Write(tiled, pages);
  gpu.Map(tiled, std::vector<Binding>{{across, heap}});
  gpu.Verify(tiled, pages, "after one region was mapped across the mark of 4 GiB");
}

// One view lies across each mark, and one wholly past it. Should its offset wrap, it finds other data.
void CheckFarShader(Context& context, uint32_t gibibytes, BufferView view, BufferOperation operation) {
  const BufferAccess kind{view, operation};
  RequireBufferAccess(context, kind);
  ResourceDesc desc = LongBuffer(gibibytes);
  desc.usage = view == BufferView::kUniform ? Usage::kInput : Usage::kStorage;
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(desc, "the buffer");
  const uint64_t tile = tiled.grid.tile_bytes();
  Require(tile % 1024 == 0, "the device's tiles are smaller than a view");
  Pages pages{PageAt(tiled.grid, 0), PageAt(tiled.grid, tile)};
  std::vector<uint64_t> edges;
  for (uint64_t mark = kWrapMark; mark < desc.BufferBytes(); mark += kWrapMark) {
    for (const uint64_t byte : {mark - tile, mark, mark + tile}) pages.push_back(PageAt(tiled.grid, byte));
    edges.insert(edges.end(), {mark, mark + tile});
  }
  ShadowedResource shadowed(gpu, tiled, pages);
  shadowed.VisitMappings(false, [&](std::string_view step) {
    for (const uint64_t edge : edges) AccessAroundEdge(shadowed, kind, edge, step);
  });
}

// An offset that wraps, or loses one of its upper bits, lands on a tile that another page has.
void CheckFarHeapTiles(Context& context, const ResourceSpec& spec, uint32_t gibibytes) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  tiled.grid.LookOnlyAtCorners();
  const uint64_t step = kGibibyte / tiled.grid.tile_bytes();
  std::vector<uint64_t> offsets;
  for (uint32_t i = 0; i < gibibytes; ++i) offsets.insert(offsets.end(), {i * step + 2, (i + 1) * step - 2});
  Pages pages = tiled.grid.AllPages();
  pages.resize(offsets.size());
  const HeapTile heap = gpu.CreateHeap(gibibytes * step, {&tiled});
  // Each page visits two places, so that a mapping that does nothing shows as well.
  const auto map = [&](size_t turn) {
    std::vector<Binding> bindings;
    for (size_t i = 0; i < pages.size(); ++i) {
      bindings.push_back({tiled.grid.RegionOf(pages[i]), heap + (offsets[i] + turn)});
    }
    gpu.Map(tiled, bindings);
  };
  for (const size_t turn : {0, 1}) {
    map(turn);
    gpu.Write(tiled, pages);
  }
  map(0);
  gpu.Verify(tiled, pages, "after tiles were written at both ends of each GiB of a heap, and mapped back");
}

void CheckRunAcrossHeap(Context& context, const ResourceSpec& spec, uint32_t gibibytes) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  tiled.grid.LookOnlyAtCorners();
  const uint64_t tile = tiled.grid.tile_bytes();
  const TileRegion row{{}, {4, 1, 1}};
  const Pages pages = TilesIn(row);
  const HeapTile heap = gpu.CreateHeap(gibibytes * kGibibyte / tile, {&tiled});
  const HeapTile across = heap + (gibibytes * kGibibyte / kWrapMark * kWrapMark / tile - 2);
  // An image's region may take its tiles in any order, so only the region's own mapping is sure to find them.
  gpu.Map(tiled, std::vector<Binding>{{row, across}});
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, heap);
  gpu.Write(tiled, pages);
  gpu.Map(tiled, std::vector<Binding>{{row, across}});
  gpu.Verify(tiled, pages,
             "after one region was mapped across a multiple of 4 GiB in its heap, and mapped back");
}

}  // namespace

void AddFarCases(CaseList& list) {
  if (!list.MayWant("bind.far") && !list.MayWant("count.buffer.")) return;
  const auto buffers = Cases(list).Cross<uint32_t>("gibibytes", {6, 9});
  buffers.Id("{gibibytes}gib").Query("count.buffer", CheckLongSize);
  buffers.Id("buffer.{gibibytes}gib.tiles").Data("bind.far", CheckFarTiles);
  buffers.Id("buffer.{gibibytes}gib.region").Data("bind.far", CheckRegionAcross);

  using enum BufferView;
  using enum BufferOperation;
  buffers.Cross("view", {kTyped, kRaw, kStructured, kUniform, kAddress})
      .Cross("operation", {kRead, kLoad, kStore, kAtomicAdd})
      .Where([](uint32_t, BufferView view, BufferOperation operation) {
        return view == kUniform ? operation == kRead : view != kAddress || operation != kRead;
      })
      .Id("buffer.{gibibytes}gib.{view}.{operation}")
      .AtDepth([](uint32_t gibibytes, BufferView view, BufferOperation operation) {
        if (gibibytes > 6 || view == kStructured || operation == kLoad || operation == kAtomicAdd)
          return Depth::kFull;
        return QuickIf(operation == kStore);
      })
      .Data("bind.far", CheckFarShader);

  const auto heaps =
      EachResource(list, {{"2d", Dimension::k2D, {6, 3, 1}}, {"buffer", Dimension::kBuffer, {18, 1, 1}}})
          .Where([](const ResourceSpec& spec) { return spec.IsCheap(); })
          .Cross<uint32_t>("gibibytes", {5, 9})
          .AloneIf(true)
          .AtDepth([](const ResourceSpec&, uint32_t gibibytes) { return DefaultIf(gibibytes == 5); });
  heaps.Id("heap.{gibibytes}gib.{resource}.tiles").Data("bind.far", CheckFarHeapTiles);
  heaps.Id("heap.{gibibytes}gib.{resource}.region").Data("bind.far", CheckRunAcrossHeap);
}

}  // namespace tilecheck
