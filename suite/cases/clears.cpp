// access.clear: clears that cover more than one subresource, or less than one tile.
#include <algorithm>

#include "backends/parts/command.h"
#include "backends/parts/transfer.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/mirror.h"

namespace tilecheck {
namespace {

using ClearStep = void (*)(Mirror&, const Texel&);

bool Holds(const IndexRange& range, uint32_t index) {
  return index >= range.first && index - range.first < range.count.value_or(UINT32_MAX);
}

void ClearRanges(Mirror& mirror, const IndexRange& slices, const IndexRange& mips, const Texel& value) {
  mirror.context().device().Get<CommandPart>().ClearSubresources(mirror.resource(), slices, mips, value);
  for (const Box& box : mirror.subresources()) {
    if (Holds(slices, box.slice) && Holds(mips, box.mip)) mirror.PutAll(box, value);
  }
}

void ClearTheRest(Mirror& mirror, const Texel& value) {
  ClearRanges(mirror, {mirror.desc().slices > 1 ? 1U : 0U}, {}, value);
}

// It ends inside the tail, where there is one.
void ClearAllButLast(Mirror& mirror, const Texel& value) {
  const ResourceDesc& desc = mirror.desc();
  ClearRanges(mirror, {0, desc.slices > 1 ? desc.slices - 1 : 1}, {0, desc.mips - 1}, value);
}

void FillToEnd(Mirror& mirror, const Texel& value) {
  const auto offset = static_cast<uint32_t>(mirror.grid().tile_bytes()) - 20;
  const uint32_t word = 0x01010101 * static_cast<uint32_t>(value[0]);
  mirror.context().device().Get<CommandPart>().FillToEnd(mirror.resource(), offset, word);
  mirror.PutAll({0, 0, {offset, 0, 0}, {mirror.desc().size[0] - offset, 1, 1}}, value);
}

// Around the first corner of each tile, so that each covers part of up to four.
void ClearRectangles(Mirror& mirror, const Texel& value) {
  constexpr uint32_t kHalfSide = 7;
  std::vector<Box> boxes;
  for (const Page& page : mirror.grid().AllPages()) {
    for (Box box : mirror.grid().BoxesOf(page)) {
      for (size_t axis = 0; axis < 2; ++axis) {
        box.origin[axis] -= std::min(box.origin[axis], kHalfSide);
        box.size[axis] = std::min(2 * kHalfSide, mirror.desc().MipSize(box.mip)[axis] - box.origin[axis]);
      }
      boxes.push_back(box);
    }
  }
  mirror.context().device().Get<TransferPart>().Clear(mirror.resource(), Route::kTarget, boxes, value);
  for (const Box& box : boxes) mirror.PutAll(box, value);
}

void CheckClears(Context& context, const Recipe& recipe, ClearStep clear) {
  RunWithControl(context, [&](Mirrors& mirrors) {
    Mirror& mirror = mirrors.Add(recipe.CreateInPages(mirrors.lab(), "the resource"));
    mirror.VisitMappings(true, [&](std::string_view /*step*/) {
      clear(mirror, ClearValue(mirror.desc(), context.NextSeed()));
    });
  });
}

Cases<Recipe> InColorFormats(CaseList& list, std::initializer_list<Form> forms, Usage usage) {
  std::vector<Recipe> recipes;
  for (const Format* format : FormatsNamed({"r32g32b32a32_uint", "r8g8b8a8_unorm", "r8_unorm"})) {
    for (const Form& form : forms) recipes.push_back({form, format, usage});
  }
  return Cases(list).Cross("resource", recipes).AtDepth([first = forms.begin()->name](const Recipe& recipe) {
    return recipe.format->element_bytes == 16 ? QuickIf(recipe.form.name == first) : Depth::kFull;
  });
}

}  // namespace

void AddClearCases(CaseList& list) {
  if (!list.MayWant("access.")) return;
  InColorFormats(list, {kArrayChain, kVolumeChain}, Usage::kPlain)
      .Cross<Named<ClearStep>>("variant", {{"remaining", ClearTheRest}, {"counted", ClearAllButLast}})
      .Data("access.clear", CheckClears);
  // One tile wide: a driver that takes a target for linear passes this.
  InColorFormats(list, {{"column", Dimension::k2D, {1, 3, 1}}, kUnevenChain}, Usage::kTarget)
      .Cross<Named<ClearStep>>("variant", {{"rectangles", ClearRectangles}})
      .Data("access.clear", CheckClears);
  EachRecipe(list, {{"buffer", Dimension::kBuffer, {20, 1, 1}, {100, 0, 0}}})
      .Cross<Named<ClearStep>>("variant", {{"to_end", FillToEnd}})
      .Data("access.clear", CheckClears);
}

}  // namespace tilecheck
