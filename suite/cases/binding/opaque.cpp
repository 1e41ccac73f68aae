// bind.formats, bind.size, bind.whole and bind.opaque: resources that are bound as a range of bytes.
#include <algorithm>

#include "backends/parts/layout.h"
#include "backends/parts/memory.h"
#include "suite/cases/binding/two_homes.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/query/sizes.h"

namespace tilecheck {
namespace {

constexpr uint64_t kMostBinds = 512;

// A kind of resource without residency.
struct OpaqueKind {
  std::string_view name;
  Dimension dimension = Dimension::k2D;
  Layout layout = Layout::kOptimal;
  uint32_t mips = 1;
  uint32_t slices = 1;
  uint32_t samples = 1;
  bool cube = false;

  // The specification promises these for every format.
  [[nodiscard]] bool IsPlain() const { return dimension == Dimension::k2D && mips * slices * samples == 1; }
};

constexpr auto kKinds = std::to_array<OpaqueKind>({
    {"optimal"},
    {"linear", Dimension::k2D, Layout::kLinear},
    {"array_mips", Dimension::k2D, Layout::kOptimal, kMost, 3},
    {"3d", Dimension::k3D},
    {"1d_array", Dimension::k1D, Layout::kOptimal, 1, 0},
    {"4x", Dimension::k2D, Layout::kOptimal, 1, 1, 4},
    {"cube", Dimension::k2D, Layout::kOptimal, 1, 6, 1, true},
    {"cube_array", Dimension::k2D, Layout::kOptimal, 1, 12, 1, true},
});

// Uneven, and more than four usual blocks in any format.
ResourceDesc WholeTexture(const Format& format, const OpaqueKind& kind) {
  constexpr uint32_t kBytes = 270'000;
  const uint32_t width = kind.dimension == Dimension::k1D ? 2002 : 150 * (format.element_bytes < 8 ? 2 : 1);
  const uint32_t rows = kBytes / (width * format.element_bytes * kind.samples) + 1;
  ResourceDesc desc{kind.dimension, &format,     {width * format.element_width, 1, 1},
                    kind.mips,      kind.slices, kind.samples};
  if (kind.dimension == Dimension::k1D) {
    desc.slices = rows;
  } else if (kind.cube) {
    desc.size[1] = desc.size[0];
    desc.cube = true;
  } else {
    desc.size[2] = kind.dimension == Dimension::k3D ? 5 : 1;
    desc.size[1] = (rows / desc.size[2] / desc.slices + 1) * format.element_height;
  }
  desc.usage = kind.samples > 1 ? Usage::kTarget : Usage::kPlain;
  desc.layout = kind.layout;
  desc.sparsity = Sparsity::kWhole;
  return desc;
}

void CheckAdvertised(Context& context, const Format& format, const OpaqueKind& kind) {
  Require(!IsSubsampled(format), "a format that needs a Y'CbCr conversion need not be sparse");
  context.Expect(SupportOfOpaque(context, WholeTexture(format, kind)).tiled,
                 "the device has such an image, but not with sparse binding");
}

void CheckSize(Context& context, const ResourceDesc& wanted) {
  const QueriedResource queried = CreateForOpaqueBinds(context, wanted);
  const ResourceDesc& desc = queried.desc();
  const uint64_t block = TrustedTileBytes(queried.tiling);
  const uint64_t size = *queried.tiling.total_bytes;
  uint64_t least = 0;
  for (uint32_t mip = 0; mip < desc.mips; ++mip) {
    least += context.oracle().Bytes(desc, desc.MipSize(mip), {}) * desc.slices;
  }
  context.Show(JsonObject().Add("min", least).Close(), ToJson(size));
  context.Expect(size >= least, "its size is {} bytes, but its data needs {}", size, least);
  context.Expect(!desc.IsBuffer() || size % block == 0,
                 "its size of {} bytes is not whole blocks of {}, so its end cannot be bound", size, block);
  for (const Answer& answer : context.device().Get<LayoutPart>().QueryTilingOtherWays(*queried.resource)) {
    context.Expect(answer.tiling.total_bytes == size && answer.tiling.tile_bytes == block,
                   "{} gives {} bytes in blocks of {}, but its own query {} in blocks of {}", answer.query,
                   answer.tiling.total_bytes.value_or(0), answer.tiling.tile_bytes, size, block);
  }
}

// The same places in smaller binds, last first.
std::vector<ByteMapping> InSmallBinds(const OpaqueResource& tiled, const std::vector<ByteMapping>& runs) {
  const uint64_t step = DivideUp(tiled.bytes(), tiled.block() * kMostBinds) * tiled.block();
  std::vector<ByteMapping> binds;
  for (const ByteMapping& run : runs) {
    for (uint64_t at = 0; at < run.bytes; at += step) {
      binds.push_back({run.offset + at, std::min(step, run.bytes - at), run.heap, run.heap_offset + at});
    }
  }
  std::reverse(binds.begin(), binds.end());
  return binds;
}

void CheckOpaquePlacement(Context& context, const ResourceDesc& desc) {
  TwoHomes homes(context, desc);
  OpaqueResource& tiled = homes.tiled();
  const std::vector<std::byte> first = homes.MoveInAndWrite(0);
  std::vector<std::byte> second = homes.MoveInAndWrite(1);
  tiled.Verify(second, "after its whole range was bound to scattered memory");
  if (KeepsDataWhenMoved(tiled.queried())) {
    tiled.Map(InSmallBinds(tiled, homes.home(0)));
    tiled.Verify(first, "after it was written elsewhere, and bound back block by block");
  }
  if (desc.IsBuffer()) {
    const ByteMapping& last = homes.home(1).back();
    tiled.Map({&last, 1});
    std::copy_n(first.begin(), std::min<uint64_t>(last.offset, first.size()), second.begin());
    tiled.Verify(second, "after its last blocks alone were bound to their other memory");
  }
  homes.VerifyGuards();
}

void CheckPacking(Context& context, const ResourceDesc& desc, Packing packing) {
  TwoHomes homes(context, desc);
  OpaqueResource& tiled = homes.tiled();
  Require(KeepsDataWhenMoved(tiled.queried()), "the image has metadata, which is bound with its range");
  const std::vector<std::byte> first = homes.MoveInAndWrite(0);
  static_cast<void>(homes.MoveInAndWrite(1));
  tiled.Map(homes.home(0), packing);
  tiled.Verify(first, fmt::format("after one call of several {} had bound it back", NameOf(packing)));
  homes.VerifyGuards();
}

void CheckTileOverRange(Context& context, const ResourceSpec& spec) {
  std::unique_ptr<Heap> other;
  TwoHomes homes(context, spec.Desc(context));
  OpaqueResource& tiled = homes.tiled();
  Require(KeepsDataWhenMoved(tiled.queried()), "the image has metadata, which is bound with its range");
  const TileGrid grid(context, tiled.queried());
  const Page page = grid.PagesOf({{.at = {1, 0, 0}}}).front();
  const std::vector<std::byte> first = homes.MoveInAndWrite(0);
  MemoryPart& memory = context.device().Get<MemoryPart>();
  other = memory.CreateHeap(std::array{&tiled.resource()}, tiled.block());
  memory.Map(tiled.resource(), std::array{Mapping{grid.RegionOf(page), other.get()}});
  std::vector<std::byte> expected = tiled.Write();
  tiled.Verify(expected, "after one tile was mapped over the opaque range");

  tiled.Map(homes.home(0));
  std::vector<std::byte> tile(grid.BytesOf(page));
  CopyOverlap(grid.desc(), tiled.boxes(), first, grid.BoxesOf(page), tile);
  CopyOverlap(grid.desc(), grid.BoxesOf(page), tile, tiled.boxes(), expected);
  tiled.Verify(expected, "after one tile was written elsewhere, and the opaque range was bound over it");
}

void CheckUnboundRange(Context& context, const ResourceSpec& spec) {
  TwoHomes homes(context, spec.Desc(context));
  OpaqueResource& tiled = homes.tiled();
  Require(KeepsDataWhenMoved(tiled.queried()), "the image has metadata, which is unbound with its range");
  const std::vector<std::byte> first = homes.MoveInAndWrite(0);
  tiled.Map(tiled.Runs(1));
  tiled.Write();
  if (context.caps().unmapped == UnmappedAccess::kStrict) {
    tiled.Verify(std::vector<std::byte>(first.size()), "after its whole range was unbound");
  }
  tiled.Map(homes.home(0));
  tiled.Verify(first, "after its whole range was unbound, written, and bound again");
}

// Those whose layout differs in kind from the size classes'.
bool IsPeculiar(const Format& format) {
  constexpr auto kPeculiar = Names("d32_float", "s8_uint", "d24_unorm_s8_uint", "d32_float_s8x24_uint",
                                   "etc2_r8g8b8_unorm", "astc_6x5_unorm", "nv12", "i420", "r8g8_b8g8_unorm");
  return std::find(kPeculiar.begin(), kPeculiar.end(), format.name) != kPeculiar.end();
}

void AddWholeTextures(CaseList& list) {
  const auto is_usual = [&](const Format& format) {
    return IsClassFormat(list.expectations(), format) || IsPeculiar(format);
  };
  const auto textures = EachFormat(list)
                            .Where([](const Format& format) { return format.vulkan_name != "UNDEFINED"; })
                            .CrossTable("kind", kKinds)
                            .Where([&](const Format& format, const OpaqueKind& kind) {
                              return kind.slices == 12 ? IsClassFormat(list.expectations(), format)
                                                       : kind.IsPlain() || !format.IsRare();
                            });
  textures
      .Where([](const Format& format, const OpaqueKind& kind) {
        return kind.IsPlain() && !(format.IsRare() && IsSubsampled(format));
      })
      .AtDepth([&](const Format& format) { return QuickIf(is_usual(format)); })
      .Query("bind.formats", CheckAdvertised);
  textures
      .AtDepth([&](const Format& format, const OpaqueKind& kind) {
        return QuickIf(is_usual(format), DefaultIf(kind.IsPlain()));
      })
      .Query("bind.size", [](Context& context, const Format& format, const OpaqueKind& kind) {
        CheckSize(context, WholeTexture(format, kind));
      });
  textures
      .Where([](const Format& format, const OpaqueKind& kind) {
        return kind.samples == 1 || (format.kind == FormatKind::kColor && format.numeric != Numeric::kOpaque);
      })
      .AtDepth([&](const Format& format, const OpaqueKind& kind) {
        if (kind.samples > 1) return DefaultIf(format.name == "r32g32b32a32_uint");
        const bool is_telling = kind.layout == Layout::kOptimal || format.name == "r8_uint";
        return QuickIf(format.name == "r32g32b32a32_uint",
                       DefaultIf(kind.IsPlain() && is_telling && is_usual(format)));
      })
      .Data("bind.whole", [](Context& context, const Format& format, const OpaqueKind& kind) {
        CheckOpaquePlacement(context, WholeTexture(format, kind));
      });
}

}  // namespace

void AddOpaqueCases(CaseList& list) {
  if (!list.MayWant("bind.")) return;
  AddWholeTextures(list);
  const auto buffers = Cases(list).Cross<uint32_t>("bytes", {4, 65536, 65540, 500'000}).Id("buffer.{bytes}");
  buffers.Query("bind.size",
                [](Context& context, uint32_t bytes) { CheckSize(context, WholeBuffer(bytes)); });
  buffers.Data("bind.whole",
               [](Context& context, uint32_t bytes) { CheckOpaquePlacement(context, WholeBuffer(bytes)); });

  Cases(list)
      .Cross<Named<ResourceDesc>>("resource",
                                  {{"buffer", WholeBuffer(500'000)},
                                   {"image", WholeTexture(FormatNamed("r32g32b32a32_uint"), kKinds[0])}})
      .Cross("packing", {Packing::kLists, Packing::kBatches})
      .Data("bind.whole", CheckPacking);

  const auto tiled = Cases(list)
                         .Cross("resource", InEachClass(list, {kFlat, kChain, kArrayChain, kVolumeChain}))
                         .AtDepth([](const ResourceSpec& spec) {
                           return spec.IsCheap() ? QuickIf(spec.form.name == kChain.name) : Depth::kFull;
                         });
  tiled.With("variant", "scattered").Data("bind.opaque", [](Context& context, const ResourceSpec& spec) {
    CheckOpaquePlacement(context, spec.Desc(context));
  });
  const auto chains =
      tiled.Where([](const ResourceSpec& spec) { return spec.form.mips != 1 && spec.form.slices == 1; });
  chains.With("variant", "tile_over_range").Data("bind.opaque", CheckTileOverRange);
  chains.With("variant", "unbound").Data("bind.opaque", CheckUnboundRange);
}

}  // namespace tilecheck
