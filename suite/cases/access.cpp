// access.*: write one way and read another. One side is always a copy, so that a failure names the other.
#include "suite/cases/catalog.h"
#include "suite/cases/filtering.h"

namespace tilecheck {
namespace {

void Add(CaseList& list, std::string_view rule, const Recipe& base, const NamedWay& write,
         const NamedWay& read, Depth depth) {
  const std::optional<Recipe> recipe = Through(base, write, read);
  if (!recipe) return;
  const std::string subject = base.form.dimension == Dimension::kBuffer ? "" : base.Id() + ".";
  list.AddData(rule, fmt::format("{}{}_to_{}", subject, write.name, read.name), depth,
               [recipe, placement = Placement{write.way, read.way}](Context& context) {
                 Lab lab(context);
                 Subject& resource = recipe->Create(lab);
                 ProvePlacement(lab, resource, resource.grid.AllPages(), placement);
               });
}

void AddTextures(CaseList& list, std::string_view rule, std::initializer_list<Form> forms) {
  for (const Recipe& recipe : InEachClass(list, forms)) {
    // Each shader is compiled anew for each format, which is most of the cost: one form tries them all.
    const bool is_first = recipe.form.name == forms.begin()->name;
    const Depth depth = DefaultIf(recipe.IsCheap() || is_first);
    const Depth quick = QuickIf(recipe.IsCheap() && is_first, depth);
    for (const NamedWay& write : {kByClear, kByTarget, kByStorage}) {
      Add(list, rule, recipe, write, kByCopy, quick);
    }
    for (const NamedWay& write : {kByAskewCopy, kByResourceCopy}) {
      Add(list, rule, recipe, write, kByCopy, depth);
    }
    for (const NamedWay& read : {kBySampling, kByStorage}) Add(list, rule, recipe, kByCopy, read, quick);
    for (const NamedWay& read : {kByAskewCopy, kByResourceCopy}) {
      Add(list, rule, recipe, kByCopy, read, depth);
    }
  }
}

}  // namespace

void AddAccessCases(CaseList& list) {
  constexpr Form kPair{"2d", Dimension::k2D, {2, 1, 1}, {5, 3, 0}};
  AddTextures(list, "access.texture", {kPair, kDeepArray, kVolume});
  AddTextures(list, "access.packed", {kArrayChain, kUnevenChain, kVolumeChain});
  for (const std::string_view name : {"d16_unorm", "d32_float"}) {
    for (const Form& form : {kPair, kArray}) {
      Add(list, "access.texture", {form, &FormatNamed(name)}, kByTarget, kByWholeCopy, Depth::kDefault);
    }
    Add(list, "access.packed", {kUnevenChain, &FormatNamed(name)}, kByTarget, kByWholeCopy, Depth::kDefault);
  }
  for (const std::string_view name : {"r8g8b8a8_unorm", "bc4_unorm", "bc5_unorm"}) {
    list.AddData("access.texture", fmt::format("{}.2d.copy_to_filter", name), Depth::kDefault,
                 [name](Context& context) { CheckFilter(context, FormatNamed(name), false); });
  }

  // Long enough to pass 64 KB even where a block is 4 KB.
  const Recipe buffer{{"buffer", Dimension::kBuffer, {40, 1, 1}, {100, 0, 0}}, BufferDesc(1).format};
  for (const NamedWay& write : {kByAskewCopy, kByClear, kByRangeClear, kByStorage, kByTypedView,
                                kByWholeTypedView, kByTypedClear, kByWholeTypedClear}) {
    Add(list, "access.buffer", buffer, write, kByCopy, QuickIf(write.way.cut != Cut::kSubresource));
  }
  for (const NamedWay& read : {kByAskewCopy, kByStorage, kBySampling, kByTypedView, kByWholeTypedView}) {
    Add(list, "access.buffer", buffer, kByCopy, read, Depth::kQuick);
  }

  // Formats that both APIs can resolve.
  for (const std::string_view name :
       {"r8_unorm", "r8g8_unorm", "r8g8b8a8_unorm", "r16g16b16a16_float", "r32g32b32a32_float"}) {
    for (const SampleCount& count : list.expectations().sample_counts) {
      for (const Form& form : {kFlat, kArray}) {
        const Recipe recipe{form, &FormatNamed(name), Usage::kTarget, false, count.samples};
        Add(list, "access.msaa", recipe, kByTarget, kByResolve,
            QuickIf(count.samples == 4 && recipe.format->element_bytes == 4,
                    DefaultIf(form.slices == 1 || count.samples == 4)));
      }
    }
  }
}

}  // namespace tilecheck
