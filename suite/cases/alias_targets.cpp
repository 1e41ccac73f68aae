// alias.depth and alias.msaa: aliases of the textures that drivers like to keep compressed.
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"

namespace tilecheck {
namespace {

// Each writes in turn, so that neither can pass on data or a cache of its own.
void CheckBothWays(Context& context, const Recipe& recipe, const Way& write, const Way& read) {
  Lab lab(context);
  lab.model().PromiseEverything();
  Subject& first = recipe.Aliased().Create(lab, "the first alias");
  Subject& second = recipe.Aliased().Create(lab, "the second alias");
  const Pages pages = first.grid.AllPages();
  Require(first.grid.Tails().empty(), "the device packs the mip that this case shares by tiles");
  const Slot heap = lab.CreateHeap(first.grid.TileCount(pages), {&first, &second});
  lab.Map(first, pages, heap);
  lab.Map(second, pages, heap);
  for (const auto& [writer, reader] : {std::pair{&first, &second}, {&second, &first}}) {
    lab.Write(*writer, pages, write);
    lab.Verify(*writer, pages, "after it wrote its own data", read);
    lab.Verify(*reader, pages, fmt::format("after its heap tiles were written through {}", writer->name),
               read);
  }
}

// Two tiles across even for a stencil that is stored apart, which has four times the texels in each.
constexpr Form kShared{"array", Dimension::k2D, {4, 2, 1}, {}, 1, 2};

}  // namespace

void AddAliasTargetCases(CaseList& list) {
  if (!list.MayWant("alias.")) return;
  Cases(list)
      .CrossTable("format", AllFormats())
      .Where([](const Format& format) {
        return (format.HasDepth() || format.HasStencil()) && format.vulkan_name != "UNDEFINED";
      })
      .Cross<Named<bool>>("write", {{"copy", false}, {"target", true}})
      .Where([](const Format& format, bool clears) { return !clears || format.numeric != Numeric::kOpaque; })
      .AtDepth([](const Format& format, bool clears) {
        return QuickIf(format.name == "d32_float" && !clears,
                       DefaultIf(format.name == "d32_float" || format.name == "s8_uint" ||
                                 format.name == "d32_float_s8x24_uint"));
      })
      .Data("alias.depth", [](Context& context, const Format& format, bool clears) {
        Recipe recipe{format.kind == FormatKind::kDepthStencil ? kShared : kTwoTiles, &format};
        recipe.usage = clears ? Usage::kTarget : Usage::kPlain;
        CheckBothWays(context, recipe, clears ? kInitialiseTarget : kByWholeCopy.way, kByWholeCopy.way);
      });
  Cases(list)
      .Cross("format",
             {&FormatNamed("r8_unorm"), &FormatNamed("r8g8b8a8_unorm"), &FormatNamed("r16g16b16a16_float")})
      .Cross<uint32_t>("samples", {2, 4, 8, 16})
      .Id("{format}.{samples}x")
      .AtDepth([](const Format& format, uint32_t samples) {
        return QuickIf(samples == 4 && format.element_bytes == 4);
      })
      .Data("alias.msaa", [](Context& context, const Format& format, uint32_t samples) {
        CheckBothWays(context, {kTwoTiles, &format, Usage::kTarget, true, samples}, kInitialiseTarget,
                      kByResolve.way);
      });
}

}  // namespace tilecheck
