// bind.memory_type, bind.mixed_types, bind.null_offset and bind.far: the memory and the offsets of a mapping.
#include <algorithm>
#include <numeric>

#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/data/opaque_resource.h"

namespace tilecheck {
namespace {

// The one type if there is one, and otherwise all that the resource can have.
std::vector<uint32_t> TypesToTry(Context& context, Resource& resource, std::optional<uint32_t> only) {
  std::vector<uint32_t> types = context.device().Get<BindingPart>().MemoryTypesOf(resource);
  if (types.empty()) throw DriverFailure("its memoryTypeBits name no usable memory type");
  if (!only) {
    Require(types.size() > 1, "the resource can have only one memory type");
    return types;
  }
  Require(std::find(types.begin(), types.end(), *only) != types.end(),
          "the resource cannot have this memory type");
  return {*only, *only};
}

// A small heap, such as a window onto video memory, may be full.
std::deque<TilePool> CreatePools(Context& context, const std::vector<uint32_t>& types, uint64_t bytes) {
  std::deque<TilePool> pools;
  for (const uint32_t type : types) {
    try {
      pools.push_back({context.device().Get<BindingPart>().CreateHeapOfType(type, bytes), pools.size()});
    } catch (const OutOfMemory&) {
      continue;
    }
  }
  Require(pools.size() > 1, "the memory types have no room");
  return pools;
}

// Neighbours lie in different heaps, and every page moves on to the next heap and back.
void CheckTiledTypes(Context& context, const ResourceSpec& spec, std::optional<uint32_t> only) {
  static_cast<void>(context.device().Get<BindingPart>());
  std::deque<TilePool> pools;
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  const Pages pages = tiled.grid.AllPages();
  pools = CreatePools(context, TypesToTry(context, *tiled.resource, only),
                      tiled.grid.TileCount(pages) * tiled.grid.tile_bytes());
  const auto map = [&](size_t turn) {
    std::vector<Binding> bindings;
    uint64_t tile = 0;
    for (const Page& page : pages) {
      bindings.push_back(
          {tiled.grid.RegionOf(page), {&pools[(bindings.size() + turn) % pools.size()], tile}});
      tile += tiled.grid.TileCount(page);
    }
    gpu.Map(tiled, bindings);
  };
  for (size_t turn = 0; turn < pools.size(); ++turn) {
    map(turn);
    gpu.Write(tiled, pages);
  }
  for (size_t turn = 0; turn < pools.size(); ++turn) {
    map(turn);
    gpu.Verify(tiled, pages, "after its tiles were written in each heap, and mapped back");
  }
}

void CheckWholeTypes(Context& context, ResourceDesc desc, std::optional<uint32_t> only) {
  desc.sparsity = Sparsity::kWhole;
  std::deque<TilePool> pools;
  OpaqueResource tiled(context, desc);
  pools = CreatePools(context, TypesToTry(context, tiled.resource(), only), tiled.bytes());
  const auto map = [&](size_t turn) {
    std::vector<ByteMapping> runs = tiled.Runs(4);
    for (ByteMapping& run : runs) {
      run.heap = pools[turn++ % pools.size()].heap.get();
      run.heap_offset = run.offset;
    }
    tiled.Map(runs);
  };
  std::vector<std::vector<std::byte>> written;
  for (size_t turn = 0; turn < pools.size(); ++turn) {
    map(turn);
    tiled.Reclaim();
    written.push_back(tiled.Write());
  }
  for (size_t turn = 0; turn < pools.size(); ++turn) {
    map(turn);
    tiled.Verify(written[turn], "after it was written in each heap, and bound back");
  }
}

struct Holder {
  std::string_view name;
  bool is_buffer;
  bool is_whole;
};

void CheckTypes(Context& context, const Holder& holder, std::optional<uint32_t> only) {
  constexpr Form kShortChain{"mips", Dimension::k2D, {2, 1, 1}, {}, 3};
  const Format& format = FormatNamed("r32g32b32a32_uint");
  if (holder.is_whole) {
    return CheckWholeTypes(context, holder.is_buffer ? BufferDesc(256 << 10) : Texture2d(format, 128, 128),
                           only);
  }
  CheckTiledTypes(
      context,
      holder.is_buffer ? ResourceSpec{kWholeRow, BufferDesc(1).format} : ResourceSpec{kShortChain, &format},
      only);
}

// An offset that is not ignored would leave the tile mapped somewhere, or be refused.
void CheckNullOffset(Context& context, const ResourceSpec& spec, uint64_t offset) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  const Pages pages = tiled.grid.AllPages();
  const HeapTile heap = gpu.CreateHeap(tiled.grid.TileCount(pages), {&tiled});
  gpu.Map(tiled, pages, heap);
  gpu.Write(tiled, pages);
  Pages unmapped;
  std::vector<Binding> bindings;
  // The first page stays, and the last goes: it is the tail, if there is one.
  for (size_t i = 1; i < pages.size(); ++i) {
    if (i % 2 == 0 && i + 1 < pages.size()) continue;
    unmapped.push_back(pages[i]);
    bindings.push_back(
        {tiled.grid.RegionOf(pages[i]), {nullptr, offset == 0 ? 2 : offset / tiled.grid.tile_bytes()}});
  }
  gpu.Map(tiled, bindings);
  if (context.caps().unmapped != UnmappedAccess::kForbidden) gpu.Write(tiled, unmapped);
  gpu.Verify(tiled, pages, "after tiles were unmapped with a heap offset");
  gpu.Map(tiled, pages, heap);
  gpu.Verify(tiled, pages, "after tiles were unmapped with a heap offset, and mapped back");
}

// Its spans end between the multiples of 4 GiB, so that one region can cross each of those.
ResourceDesc LongBuffer(uint32_t gibibytes) {
  constexpr uint32_t kSpanGibibytes = 3;
  ResourceDesc desc = BufferDesc(kSpanGibibytes * kGibibyte);
  desc.slices = gibibytes / kSpanGibibytes;
  return desc;
}

Page PageAt(const TileGrid& grid, uint64_t byte) {
  const uint32_t span = grid.desc().size[0];
  return {
      static_cast<uint32_t>(byte / span), 0, {static_cast<uint32_t>(byte % span / grid.tile_bytes()), 0, 0}};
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
  for (uint64_t mark = 0; mark < end; mark += 4 * kGibibyte) {
    if (mark > 0) pages.push_back(PageAt(tiled.grid, mark - tile));
    pages.insert(pages.end(), {PageAt(tiled.grid, mark), PageAt(tiled.grid, mark + tile)});
  }
  ProvePlacement(gpu, tiled, pages);
}

void CheckRegionAcross(Context& context, uint32_t gibibytes) {
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(LongBuffer(gibibytes), "the buffer");
  const TileRegion across{PageAt(tiled.grid, 4 * kGibibyte - 2 * tiled.grid.tile_bytes()), {4, 1, 1}};
  const Pages pages = TilesIn(across);
  const HeapTile heap = gpu.CreateHeap(2 * pages.size(), {&tiled});
  gpu.Map(tiled, pages, heap);
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, heap + pages.size());
  gpu.Write(tiled, pages);
  gpu.Map(tiled, std::vector<Binding>{{across, heap}});
  gpu.Verify(tiled, pages, "after one region was mapped across the mark of 4 GiB");
}

}  // namespace

void AddMemoryCases(CaseList& list) {
  if (!list.MayWant("bind.") && !list.MayWant("count.buffer.")) return;
  const auto holders = Cases(list).Cross<Holder>("resource", {{"buffer", true, false},
                                                              {"2d", false, false},
                                                              {"whole_buffer", true, true},
                                                              {"whole_2d", false, true}});
  std::vector<uint32_t> types(BindingPart::kMostMemoryTypes);
  std::iota(types.begin(), types.end(), 0);
  holders.Cross("type", types)
      .Id("{resource}.type{type}")
      .AtDepth([](const Holder& /*holder*/, uint32_t type) { return QuickIf(type < 2); })
      .Data("bind.memory_type",
            [](Context& context, const Holder& holder, uint32_t type) { CheckTypes(context, holder, type); });
  holders.Data("bind.mixed_types",
               [](Context& context, const Holder& holder) { CheckTypes(context, holder, std::nullopt); });

  Cases(list)
      .Cross("resource", InEachClass(list, {kWholeRow, kChain, kWholeVolume}))
      .Cross<Named<uint64_t>>("offset", {{"inside_the_heap", 0}, {"past_any_heap", 1024 * kGibibyte}})
      .AtDepth([](const ResourceSpec& spec) {
        return spec.IsCheap() ? QuickIf(spec.form.dimension != Dimension::k3D) : Depth::kFull;
      })
      .Data("bind.null_offset", CheckNullOffset);

  const auto buffers = Cases(list).Cross<uint32_t>("gibibytes", {6, 9});
  buffers.Id("{gibibytes}gib").Query("count.buffer", CheckLongSize);
  buffers.Id("buffer.{gibibytes}gib.tiles").Data("bind.far", CheckFarTiles);
  buffers.Id("buffer.{gibibytes}gib.region").Data("bind.far", CheckRegionAcross);
}

}  // namespace tilecheck
