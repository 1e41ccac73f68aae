// map.placement, map.buffer, map.packed and shape.extent: a tile's data is where it is mapped.
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/query/sizes.h"

namespace tilecheck {
namespace {

// Direct3D copies a depth texture only by whole subresources.
Placement CopiesFor(const Format& format) {
  return format.HasDepth() || format.HasStencil() ? Placement{kByWholeCopy, kByWholeCopy} : Placement{};
}

void CheckPlacement(Context& context, const ResourceDesc& desc) {
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(desc);
  ProvePlacement(gpu, tiled, tiled.grid.AllPages(), CopiesFor(*desc.format));
}

void CheckPlacedSpec(Context& context, const ResourceSpec& spec) {
  CheckPlacement(context, spec.Desc(context));
}

void CheckScatteredTails(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateWithLongTail(gpu);
  Placement placement = CopiesFor(*spec.format);
  placement.scatter_tails = true;
  ProvePlacement(gpu, tiled, tiled.grid.AllPages(), placement);
}

// A cube cannot be long and thin. Its tail has several tiles if the first mip there all but fills one.
void CheckScatteredCubeTails(Context& context, const ResourceSpec& spec) {
  ResourceDesc desc = spec.Desc(context);
  desc.size[0] = desc.size[1] = desc.size[0] - desc.format->element_width;
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(desc);
  const Pages tails = tiled.grid.Tails();
  Require(tiled.grid.TileCount(tails) > tails.size(), "the faces have no tail of several tiles");
  ProvePlacement(gpu, tiled, tiled.grid.AllPages(), {.scatter_tails = true});
}

// The whole mip is written and read as one box, so only the mapping can say where the inner tile ends.
void CheckExtent(Context& context, const ResourceSpec& spec) {
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.Create(gpu);
  const Pages pages = tiled.grid.AllPages();
  const Pages inner = tiled.grid.PagesOf(
      {{.slice = spec.form.slices - 1, .at = {1, 1, spec.form.dimension == Dimension::k3D ? 1U : 0U}}});
  const HeapTile heap = gpu.CreateHeap(tiled.grid.TileCount(pages) + 1, {&tiled});
  gpu.Map(tiled, pages, heap + 1);
  const HeapTile own = gpu.model().HeapTileOf(tiled, inner[0]);
  gpu.Write(tiled, pages, kByWholeCopy);
  gpu.Map(tiled, inner, heap);
  gpu.Write(tiled, pages, kByWholeCopy);
  gpu.Map(tiled, inner, own);
  gpu.Verify(tiled, pages, "after one tile alone was mapped back to its older data", kByWholeCopy);
}

Cases<ResourceSpec> InEachFormat(CaseList& list, std::initializer_list<Form> forms,
                                 std::span<const Format> formats = CommonFormats()) {
  std::vector<ResourceSpec> specs;
  for (const Format& format : formats) {
    if (!IsTyped(format)) continue;
    for (const Form& form : forms) specs.push_back({form, &format});
  }
  return Cases(list).Cross("resource", specs);
}

bool IsDepthOrStencil(const ResourceSpec& spec) {
  return spec.format->HasDepth() || spec.format->HasStencil();
}

void AddPlacedTextures(CaseList& list) {
  const auto is_class = [&](const ResourceSpec& spec) {
    return IsClassFormat(list.expectations(), *spec.format);
  };
  // With one subresource, a driver that loses an aspect may get it back by luck, from a reused staging
  // buffer.
  const auto is_telling = [](const ResourceSpec& spec) {
    return spec.format->kind != FormatKind::kDepthStencil || spec.form.slices > 1;
  };
  InEachFormat(list, {{"edges", Dimension::k2D, {1, 1, 1}, {5, 3, 0}}}, AllFormats())
      .Since([](const ResourceSpec& spec) { return EditionOf(*spec.format); })
      .Where(is_telling)
      .AtDepth([&](const ResourceSpec& spec) {
        return QuickIf(is_class(spec) || spec.format->name == "d32_float", DefaultIf(!spec.format->IsRare()));
      })
      .Data("map.placement", CheckPlacedSpec);
  InEachFormat(list, {kFlat, kChain, kUnevenChain, kSmallChain, kArray, kDeepArray, kArrayChain, kCube,
                      kVolume, kVolumeChain})
      .Where(is_telling)
      .AtDepth([&](const ResourceSpec& spec) {
        const std::string_view form = spec.form.name;
        if (!is_class(spec))
          return DefaultIf(IsDepthOrStencil(spec) && (form == kArray.name || form == kArrayChain.name));
        const bool is_basic = form == kVolume.name || form == kArrayChain.name;
        return QuickIf(spec.IsCheap() || (is_basic && spec.format->element_bytes >= 8));
      })
      .Data("map.placement", CheckPlacedSpec);

  // Its tail is several tiles deep, and some drivers keep a tail for each slab of one tile's depth.
  EachResource(list, {{"deep_mips", Dimension::k3D, {1, 1, 10}, {}, kMost}})
      .Since(2)
      .AtDepth(CheapOrFull)
      .Data("map.placement", CheckPlacedSpec);
  EachFormat(list)
      .Where(IsSubsampled)
      .Since(2)
      .With("form", "2d")
      .AtDepth([](const Format& format) { return QuickIf(format.name == "nv12"); })
      .Data("map.placement", [](Context& context, const Format& format) {
        // Whole tiles in every plane: older validation layers misjudge the edge of a subsampled one.
        CheckPlacement(context, Texture2d(format, 512 * format.element_width, 256 * format.element_height));
      });

  InEachFormat(list, {kThinChain, kUnevenChain, kThinArrayChain, kVolumeChain})
      // A tail adds nothing to what map.placement finds wrong with the layout of the other formats.
      .Where([&](const ResourceSpec& spec) {
        return spec.format->kind != FormatKind::kDepthStencil &&
               list.expectations().Of(*spec.format).size_class;
      })
      .AtDepth([&](const ResourceSpec& spec) {
        return is_class(spec) ? CheapOrDefault(spec)
                              : DefaultIf(IsDepthOrStencil(spec) && spec.form.name == kThinArrayChain.name);
      })
      .Data("map.packed", CheckScatteredTails);
}

void AddPlacedCubes(CaseList& list) {
  constexpr Form kFacesChain{"cube_mips", Dimension::k2D, {1, 1, 1}, {}, kMost, 6, true};
  EachResource(list, {kTwoCubes}).Since(2).AtDepth(CheapOrFull).Data("map.placement", CheckPlacedSpec);
  EachResource(list, {kFacesChain, kTwoCubeChains})
      .Since(2)
      .AtDepth(Depth::kFull)
      .Data("map.placement", CheckPlacedSpec);
  EachResource(list, {kFacesChain, kTwoCubeChains})
      .Since(2)
      .AtDepth([](const ResourceSpec& spec) { return DefaultIf(spec.IsCheap()); })
      .Data("map.packed", CheckScatteredCubeTails);
  EachResource(list, {{"cube_array", Dimension::k2D, {2, 2, 1}, {}, 1, 12, true}})
      .Since(2)
      .Where([](const ResourceSpec& spec) { return spec.IsCheap(); })
      .AtDepth(Depth::kDefault)
      .Data("shape.extent", CheckExtent);
}

}  // namespace

void AddPlacementCases(CaseList& list) {
  AddPlacedCubes(list);
  if (list.MayWant("map.p")) AddPlacedTextures(list);
  EachResource(list,
               {{"2d", Dimension::k2D, {2, 2, 1}, {2, 2, 0}}, {"3d", Dimension::k3D, {2, 2, 2}, {1, 1, 1}}})
      .AtDepth(CheapOrDefault)
      .Data("shape.extent", CheckExtent);
  const auto tiles = [&](const SizedResource& buffer) {
    return buffer.size[0] / list.expectations().tile_bytes;
  };
  BufferSizes(list)
      .Where([&](const SizedResource& buffer) { return tiles(buffer) <= 64; })
      .AtDepth([&](const SizedResource& buffer) {
        return QuickIf(tiles(buffer) <= 1, DefaultIf(tiles(buffer) <= 3));
      })
      .Data("map.buffer", CheckPlacement);
}

}  // namespace tilecheck
