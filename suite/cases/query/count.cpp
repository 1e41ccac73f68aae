// count.*, order.start and query.*: how many tiles there are, and where each subresource's begin.
#include <algorithm>

#include "backends/parts/tile.h"
#include "suite/cases/catalog.h"
#include "suite/cases/query/layout_checks.h"
#include "suite/cases/query/sizes.h"

namespace tilecheck {
namespace {

constexpr std::string_view kSummedTails =
    "the packed tiles are summed over the slices, and follow all standard tiles (erratum E7)";

// A resource with a table of subresources that is safe to index.
struct Table : QueriedResource {
  Table(Context& context, const ResourceDesc& wanted)
      : QueriedResource(CreateAndQuery(RequireTileCommands(context), wanted)) {
    shape = TrustedShape(context, desc(), plane());
    standard_mips = std::min(plane().standard_mips, desc().mips);
    if (tiling.subresources->size() != size_t{desc().mips} * desc().slices) {
      throw DriverFailure(fmt::format("the driver reports {} subresources", tiling.subresources->size()));
    }
  }
  [[nodiscard]] const SubresourceTiling& At(uint32_t slice, uint32_t mip) const {
    return (*tiling.subresources)[slice * desc().mips + mip];
  }

  // Formats the place only when the values differ: a table can have thousands of rows.
  template <typename Value>
  static void Expect(Context& context, std::string_view what, uint32_t slice, uint32_t mip,
                     const Value& expected, const Value& actual) {
    context.CountCheck();
    if (expected != actual) {
      context.ExpectEqual(fmt::format("the {} of slice {}, mip {}", what, slice, mip), expected, actual);
    }
  }

  Vec3 shape{};
  uint32_t standard_mips = 0;
};

void CheckSubresources(Context& context, const ResourceDesc& desc) {
  const Table table(context, desc);
  Require(table.standard_mips > 0, "every mip is packed");
  for (uint32_t slice = 0; slice < table.desc().slices; ++slice) {
    for (uint32_t mip = 0; mip < table.standard_mips; ++mip) {
      Table::Expect(context, "tile count", slice, mip, TilesOfMip(table.desc(), table.shape, mip),
                    table.At(slice, mip).tiles);
    }
  }
}

void CheckExampleTiles(Context& context, const MipExample& example) {
  const Table table(context, example.desc);
  Require(table.standard_mips > 0 && example.full > 0, "no mip that fills a tile is standard");
  for (uint32_t mip = 0; mip < std::min(example.full, table.standard_mips); ++mip) {
    Table::Expect<uint64_t>(context, "tile count", 0, mip, example.tiles[mip],
                            Volume(table.At(0, mip).tiles));
  }
}

void CheckStarts(Context& context, const ResourceDesc& desc) {
  const Table table(context, desc);
  Require(table.standard_mips > 0, "every mip is packed");
  const bool summed = HasSummedTails(table.desc(), table.shape, table.tiling);
  const uint64_t stride =
      TilesBefore(table.desc(), table.shape, table.standard_mips) + (summed ? 0 : table.plane().packed_tiles);
  for (uint32_t slice = 0; slice < table.desc().slices; ++slice) {
    for (uint32_t mip = 0; mip < table.standard_mips; ++mip) {
      Table::Expect<uint64_t>(context, "start index", slice, mip,
                              slice * stride + TilesBefore(table.desc(), table.shape, mip),
                              table.At(slice, mip).start);
    }
  }
  if (summed) context.Doubt(kSummedTails);
}

void CheckPackedEntries(Context& context, const ResourceDesc& desc) {
  const Table table(context, desc);
  Require(table.standard_mips < table.desc().mips, "no mip is packed");
  for (uint32_t slice = 0; slice < table.desc().slices; ++slice) {
    for (uint32_t mip = table.standard_mips; mip < table.desc().mips; ++mip) {
      Table::Expect(context, "tile count", slice, mip, Vec3{}, table.At(slice, mip).tiles);
      Table::Expect(context, "start index", slice, mip, kPackedTileIndex, table.At(slice, mip).start);
    }
  }
}

void CheckPackedInfo(Context& context, const ResourceDesc& desc) {
  const Table table(context, desc);
  const Plane& plane = table.plane();
  context.ExpectEqual("the sum of standard and packed mips", table.desc().mips,
                      plane.standard_mips + plane.packed_mips);
  if (HasSummedTails(table.desc(), table.shape, table.tiling)) return context.Doubt(kSummedTails);
  if (plane.packed_mips == 0) {
    context.ExpectEqual<uint64_t>("with no packed mips, the count of packed tiles", 0, plane.packed_tiles);
  }
  const uint64_t start =
      plane.packed_mips == 0 ? 0 : TilesBefore(table.desc(), table.shape, table.standard_mips);
  context.ExpectEqual<uint64_t>("the start index of the packed tiles", start, *table.tiling.packed_start);
}

void ExpectLeastSize(Context& context, const QueriedResource& queried) {
  const ResourceDesc& desc = queried.desc();
  const uint64_t block = TrustedTileBytes(queried.tiling);
  uint64_t data = 0;
  uint64_t tails = 0;
  for (const Plane& plane : queried.tiling.planes) {
    static_cast<void>(TrustedShape(context, desc, plane));
    data += context.oracle().LeastBytes(desc, plane, block);
    tails += std::min<uint64_t>(plane.packed_tiles, UINT32_MAX) * (plane.HasSingleTail() ? 1 : desc.slices);
  }
  const uint64_t size = *queried.tiling.total_bytes;
  const uint64_t total = queried.tiling.total_tiles;
  context.Show(JsonObject().Add("min", std::max(data / block, tails)).Close(), ToJson(total));
  context.Expect(size >= data, "its size is {} bytes, but its whole tiles and its other texels need {}", size,
                 data);
  context.Expect(total >= tails, "its size of {} bytes is {} tiles of {}, but its tails alone have {}", size,
                 total, block, tails);
}

void CheckTotal(Context& context, const ResourceDesc& wanted) {
  const QueriedResource queried = CreateAndQuery(context, wanted);
  if (queried.tiling.total_bytes) return ExpectLeastSize(context, queried);
  const ResourceDesc& desc = queried.desc();
  const Plane& plane = queried.plane();
  const Vec3 shape = TrustedShape(context, desc, plane);
  if (HasSummedTails(desc, shape, queried.tiling)) return context.Doubt(kSummedTails);
  const uint64_t tail = plane.packed_mips == 0 ? 0 : std::min<uint64_t>(plane.packed_tiles, UINT32_MAX);
  context.ExpectEqual("the count of tiles",
                      desc.slices * (TilesBefore(desc, shape, plane.standard_mips) + tail),
                      queried.tiling.total_tiles);
}

void CheckIdleTail(Context& context, const ResourceDesc& desc) {
  Require(!context.caps().tile_commands, "query.packed_info applies instead");
  const QueriedResource queried = CreateAndQuery(context, desc);
  for (const Plane& plane : queried.tiling.planes) {
    if (plane.packed_mips > 0) continue;
    context.Show(ToJson(0), ToJson(plane.packed_tiles));
    context.Expect(plane.packed_tiles == 0,
                   "no mip is packed, yet it has a tail of {} tiles, which applications will not bind",
                   plane.packed_tiles);
  }
}

void CheckBufferCount(Context& context, const ResourceDesc& desc) {
  const Tiling tiling = CreateAndQuery(context, desc).tiling;
  const uint64_t needed = DivideUp(
      desc.size[0], tiling.total_bytes ? TrustedTileBytes(tiling) : context.expectations().tile_bytes);
  if (!tiling.total_bytes) return context.ExpectEqual("the count of tiles", needed, tiling.total_tiles);
  context.Show(JsonObject().Add("min", needed).Close(), ToJson(tiling.total_tiles));
  context.Expect(tiling.total_tiles >= needed && *tiling.total_bytes % tiling.tile_bytes == 0,
                 "its size of {} bytes is not {} or more whole blocks of {}", *tiling.total_bytes, needed,
                 tiling.tile_bytes);
}

void CheckBufferEntry(Context& context, const ResourceDesc& desc) {
  const Table table(context, desc);
  context.ExpectEqual<uint64_t>("the count of packed mips and tiles", 0,
                                table.plane().packed_mips + table.plane().packed_tiles);
  context.Expect(table.plane().standard_mips <= 1, "it has {} standard mips", table.plane().standard_mips);
  context.ExpectEqual("the start index", 0U, table.At(0, 0).start);
  context.ExpectEqual("the tile count", TilesOfMip(desc, table.shape, 0), table.At(0, 0).tiles);
}

struct Window {
  std::string_view name;
  int first;  // Negative counts from the end.
  uint32_t count;
};

void CheckPartial(Context& context, const ResourceDesc& desc, const Window& window) {
  const Table table(context, desc);
  const std::vector<SubresourceTiling>& all = *table.tiling.subresources;
  const auto size = static_cast<uint32_t>(all.size());
  const uint32_t first = window.first < 0 ? size + 1 - static_cast<uint32_t>(-window.first)
                                          : static_cast<uint32_t>(window.first);
  const PartialTiling partial =
      context.device().Get<TilePart>().QueryPartialTiling(*table.resource, first, window.count);
  if (first >= size && window.count > 0) {
    static_cast<void>(context.device().TakeValidationErrors());  // No source says that this is valid.
    context.Soften();
  }
  const uint32_t count = std::min(window.count, size - first);
  context.ExpectEqual(fmt::format("the count for {} subresources from {}", window.count, first), count,
                      partial.count);
  context.ExpectEqual<size_t>("the count of entries written", count, partial.entries.size());
  for (uint32_t i = 0; i < count; ++i) {
    context.ExpectEqual(fmt::format("the tile count in entry {}", i), all[first + i].tiles,
                        partial.entries[i].tiles);
    context.ExpectEqual(fmt::format("the start index in entry {}", i), all[first + i].start,
                        partial.entries[i].start);
  }
}

void AddPartialQueries(CaseList& list) {
  const Format& format = FormatNamed("r8g8b8a8_unorm");
  Cases(list)
      .Cross("resource", {Texture2d(format, 1024, 512, kMost), Texture2d(format, 512, 256, 2, 3),
                          Texture3d(format, {128, 64, 32}, kMost)})
      .Cross<Window>("window", {{"none", 1, 0},
                                {"first", 0, 1},
                                {"middle", 1, 3},
                                {"last", -2, 1},
                                {"overlong", 2, 100},
                                {"past_the_end", -1, 1}})
      .Query("query.partial", CheckPartial);
}

}  // namespace

LayoutChecks SizeChecks(const ResourceDesc& desc) {
  return {desc.IsBuffer() ? LayoutCheck{"count.buffer", CheckBufferCount}
                          : LayoutCheck{"count.total", CheckTotal}};
}

void AddCountCases(CaseList& list) {
  if (!list.MayWant("count.") && !list.MayWant("order.start") && !list.MayWant("query.")) return;
  const Cases textures = TextureSizes(list);
  textures.Query("count.subresource", CheckSubresources);
  textures.Query("count.total", CheckTotal);
  textures.Query("query.packed_info", CheckPackedInfo);
  textures.Where(HasSubresources).Query("order.start", CheckStarts);
  textures.Where([](const SizedResource& sized) { return sized.mips != 1; })
      .Query("query.packed", CheckPackedEntries);

  const Cases buffers = BufferSizes(list);
  buffers.Query("count.buffer", CheckBufferCount);
  buffers.Query("query.buffer", CheckBufferEntry);

  EachFormat(list)
      .Where(IsTyped)
      .AtDepth([](const Format& format) { return QuickIf(format.kind != FormatKind::kCompressed); })
      .Since(2)
      .Query("count.idle_tail", [](Context& context, const Format& format) {
        CheckIdleTail(context, Canonical({.format = &format}));
      });
  EachExample(list).Query("count.subresource", CheckExampleTiles);
  AddPartialQueries(list);
}

}  // namespace tilecheck
