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

void AddPlacement(CaseList& list, const Recipe& recipe, Depth depth) {
  list.AddData("map.placement", recipe.Id(), depth,
               [recipe](Context& context) { CheckPlacement(context, recipe.Desc(context)); });
}

void AddPacked(CaseList& list, const Recipe& recipe, Depth depth) {
  list.AddData("map.packed", recipe.Id(), depth,
               [recipe](Context& context) { CheckScatteredTails(context, recipe); });
}

}  // namespace

void AddPlacementCases(CaseList& list) {
  constexpr Form kCorner{"edges", Dimension::k2D, {1, 1, 1}, {5, 3, 0}};
  for (const Format& format : AllFormats()) {
    if (!IsTyped(format)) continue;
    const bool is_class = IsClassFormat(list.expectations(), format);
    const bool is_depth = format.HasDepth() || format.HasStencil();
    const bool is_cheap = is_class && Recipe{kFlat, &format}.IsCheap();
    // With one subresource, a driver that loses an aspect may get it back by luck, from a reused staging
    // buffer.
    const bool needs_slices = format.kind == FormatKind::kDepthStencil;
    if (!needs_slices) {
      AddPlacement(list, {kCorner, &format}, QuickIf(is_class || format.name == "d32_float"));
    }
    for (const Form& form : {kFlat, kChain, kUnevenChain, kSmallChain, kArray, kDeepArray, kArrayChain, kCube,
                             kVolume, kVolumeChain}) {
      if (needs_slices && form.slices == 1) continue;
      const bool is_basic = form.name == kVolume.name || form.name == kArrayChain.name;
      const bool is_usual =
          is_class || (is_depth && (form.name == kArray.name || form.name == kArrayChain.name));
      AddPlacement(
          list, {form, &format},
          QuickIf(is_cheap || (is_class && is_basic && format.element_bytes >= 8), DefaultIf(is_usual)));
    }
    // A tail adds nothing to what map.placement finds wrong with the layout of these formats.
    if (needs_slices || !list.expectations().Of(format).size_class) continue;
    for (const Form& form : {kThinChain, kUnevenChain, kThinArrayChain, kVolumeChain}) {
      AddPacked(list, {form, &format},
                QuickIf(is_cheap, DefaultIf(is_class || (is_depth && form.name == kThinArrayChain.name))));
    }
  }
  for (const Recipe& recipe : InEachClass(list, {{"2d", Dimension::k2D, {2, 2, 1}, {2, 2, 0}},
                                                 {"3d", Dimension::k3D, {2, 2, 2}, {1, 1, 1}}})) {
    list.AddData("shape.extent", recipe.Id(), QuickIf(recipe.IsCheap()),
                 [recipe](Context& context) { CheckExtent(context, recipe); });
  }
  for (const Sample& sample : BufferSamples(list)) {
    const uint64_t tiles = sample.desc.size[0] / list.expectations().tile_bytes;
    if (tiles > 64) continue;
    list.AddData("map.buffer", sample.id, QuickIf(tiles <= 1, DefaultIf(tiles <= 3)),
                 [desc = sample.desc](Context& context) { CheckPlacement(context, desc); });
  }
}

}  // namespace tilecheck
