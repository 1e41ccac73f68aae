// map.placement, map.buffer, map.packed and shape.extent: a tile's data is where it is mapped.
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/sizes.h"

namespace tilecheck {
namespace {

// Direct3D copies a depth texture only by whole subresources.
Placement CopiesFor(const Format& format) {
  return format.HasDepth() || format.HasStencil() ? Placement{kByWholeCopy.way, kByWholeCopy.way}
                                                  : Placement{};
}

void CheckPlacement(Context& context, const ResourceDesc& desc) {
  Lab lab(context);
  Subject& subject = lab.Create(desc);
  ProvePlacement(lab, subject, subject.grid.AllPages(), CopiesFor(*desc.format));
}

void CheckScatteredTails(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.CreateWithLongTail(lab);
  Placement placement = CopiesFor(*recipe.format);
  placement.scatter_tails = true;
  ProvePlacement(lab, subject, subject.grid.AllPages(), placement);
}

// The whole mip is written and read as one box, so only the mapping can say where the inner tile ends.
void CheckExtent(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.Create(lab);
  const Pages pages = subject.grid.AllPages();
  const Pages inner =
      subject.grid.PagesOf({{.at = {1, 1, recipe.form.dimension == Dimension::k3D ? 1U : 0U}}});
  const Slot heap = lab.CreateHeap(subject.grid.TileCount(pages) + 1, {&subject});
  lab.Map(subject, pages, heap + 1);
  const Slot own = lab.model().SlotOf(subject, inner[0]);
  lab.Write(subject, pages, kByWholeCopy.way);
  lab.Map(subject, inner, heap);
  lab.Write(subject, pages, kByWholeCopy.way);
  lab.Map(subject, inner, own);
  lab.Verify(subject, pages, "after one tile alone was mapped back to its older data", kByWholeCopy.way);
}

Cases<Recipe> InEachFormat(CaseList& list, std::initializer_list<Form> forms) {
  std::vector<Recipe> recipes;
  for (const Format& format : AllFormats()) {
    if (!IsTyped(format)) continue;
    for (const Form& form : forms) recipes.push_back({form, &format});
  }
  return Cases(list).Cross("resource", recipes);
}

bool IsDepthOrStencil(const Recipe& recipe) {
  return recipe.format->HasDepth() || recipe.format->HasStencil();
}

void AddPlacedTextures(CaseList& list) {
  const auto is_class = [&](const Recipe& recipe) {
    return IsClassFormat(list.expectations(), *recipe.format);
  };
  // With one subresource, a driver that loses an aspect may get it back by luck, from a reused staging
  // buffer.
  const auto is_telling = [](const Recipe& recipe) {
    return recipe.format->kind != FormatKind::kDepthStencil || recipe.form.slices > 1;
  };
  const auto check = [](Context& context, const Recipe& recipe) {
    CheckPlacement(context, recipe.Desc(context));
  };
  InEachFormat(list, {{"edges", Dimension::k2D, {1, 1, 1}, {5, 3, 0}}})
      .Where(is_telling)
      .AtDepth([&](const Recipe& recipe) {
        return QuickIf(is_class(recipe) || recipe.format->name == "d32_float");
      })
      .Data("map.placement", check);
  InEachFormat(list, {kFlat, kChain, kUnevenChain, kSmallChain, kArray, kDeepArray, kArrayChain, kCube,
                      kVolume, kVolumeChain})
      .Where(is_telling)
      .AtDepth([&](const Recipe& recipe) {
        const std::string_view form = recipe.form.name;
        if (!is_class(recipe))
          return DefaultIf(IsDepthOrStencil(recipe) && (form == kArray.name || form == kArrayChain.name));
        const bool is_basic = form == kVolume.name || form == kArrayChain.name;
        return QuickIf(recipe.IsCheap() || (is_basic && recipe.format->element_bytes >= 8));
      })
      .Data("map.placement", check);

  // Its tail is several tiles deep, and some drivers keep a tail for each slab of one tile's depth.
  EachRecipe(list, {{"deep_mips", Dimension::k3D, {1, 1, 10}, {}, kMost}})
      .AtDepth(CheapOrFull)
      .Data("map.placement", check);
  EachFormat(list)
      .Where(IsSubsampled)
      .With("form", "2d")
      .AtDepth([](const Format& format) { return QuickIf(format.name == "nv12"); })
      .Data("map.placement", [](Context& context, const Format& format) {
        // Whole tiles in every plane: older validation layers misjudge the edge of a subsampled one.
        Require(context.caps().opaque_binding, "the API tiles no such format");
        CheckPlacement(context, Texture2d(format, 512 * format.element_width, 256 * format.element_height));
      });

  InEachFormat(list, {kThinChain, kUnevenChain, kThinArrayChain, kVolumeChain})
      // A tail adds nothing to what map.placement finds wrong with the layout of the other formats.
      .Where([&](const Recipe& recipe) {
        return recipe.format->kind != FormatKind::kDepthStencil &&
               list.expectations().Of(*recipe.format).size_class;
      })
      .AtDepth([&](const Recipe& recipe) {
        return is_class(recipe)
                   ? CheapOrDefault(recipe)
                   : DefaultIf(IsDepthOrStencil(recipe) && recipe.form.name == kThinArrayChain.name);
      })
      .Data("map.packed", CheckScatteredTails);
}

}  // namespace

void AddPlacementCases(CaseList& list) {
  if (list.MayWant("map.p")) AddPlacedTextures(list);
  EachRecipe(list,
             {{"2d", Dimension::k2D, {2, 2, 1}, {2, 2, 0}}, {"3d", Dimension::k3D, {2, 2, 2}, {1, 1, 1}}})
      .AtDepth(CheapOrDefault)
      .Data("shape.extent", CheckExtent);
  const auto tiles = [&](const Sample& buffer) { return buffer.size[0] / list.expectations().tile_bytes; };
  BufferSamples(list)
      .Where([&](const Sample& buffer) { return tiles(buffer) <= 64; })
      .AtDepth(
          [&](const Sample& buffer) { return QuickIf(tiles(buffer) <= 1, DefaultIf(tiles(buffer) <= 3)); })
      .Data("map.buffer", CheckPlacement);
}

}  // namespace tilecheck
