// alias.depth and alias.msaa: aliases of the textures that drivers like to keep compressed.
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"

namespace tilecheck {
namespace {

// Each writes in turn, so that neither can pass on data or a cache of its own.
void CheckBothWays(Context& context, const ResourceSpec& spec, const TransferMethod& write,
                   const TransferMethod& read) {
  CheckedGpu gpu(context);
  gpu.model().PromiseEverything();
  TiledResource& first = spec.Aliased().Create(gpu, "the first alias");
  TiledResource& second = spec.Aliased().Create(gpu, "the second alias");
  const Pages pages = first.grid.AllPages();
  Require(first.grid.Tails().empty(), "the device packs the mip that this case shares by tiles");
  const HeapTile heap = gpu.CreateHeap(first.grid.TileCount(pages), {&first, &second});
  gpu.Map(first, pages, heap);
  gpu.Map(second, pages, heap);
  for (const auto& [writer, reader] : {std::pair{&first, &second}, {&second, &first}}) {
    gpu.Write(*writer, pages, write);
    gpu.Verify(*writer, pages, "after it wrote its own data", read);
    gpu.Verify(*reader, pages, fmt::format("after its heap tiles were written through {}", writer->name),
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
        ResourceSpec spec{format.kind == FormatKind::kDepthStencil ? kShared : kTwoTiles, &format};
        spec.usage = clears ? Usage::kTarget : Usage::kPlain;
        CheckBothWays(context, spec, clears ? kInitialiseTarget : kByWholeCopy, kByWholeCopy);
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
                      kByResolve);
      });
}

}  // namespace tilecheck
