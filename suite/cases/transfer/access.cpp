// access.*: write one way and read another. One side is always a copy, so that a failure names the other.
#include "suite/cases/catalog.h"
#include "suite/cases/shader/filtering.h"

namespace tilecheck {
namespace {

void CheckAccess(Context& context, const ResourceSpec& base, const TransferMethod& write,
                 const TransferMethod& read) {
  CheckedGpu gpu(context);
  TiledResource& resource = Through(base, write, read).value().Create(gpu);
  ProvePlacement(gpu, resource, resource.grid.AllPages(), {write, read});
}

using Accesses = Cases<ResourceSpec, TransferMethod, TransferMethod>;

Accesses Between(const Cases<ResourceSpec>& resources, std::initializer_list<TransferMethod> writes,
                 std::initializer_list<TransferMethod> reads) {
  return resources.Cross("write", writes)
      .Cross("read", reads)
      .Where([](const ResourceSpec& spec, const TransferMethod& write, const TransferMethod& read) {
        return Through(spec, write, read).has_value();
      })
      .Id("{resource}.{write}_to_{read}");
}

void AddTextures(CaseList& list, std::string_view rule, std::initializer_list<Form> forms) {
  // Each shader is compiled anew for each format, which is most of the cost: one form tries them all.
  const Cases textures = EachResource(list, forms).AtDepth([&](const ResourceSpec& spec) {
    const bool is_first = spec.form.name == forms.begin()->name;
    return QuickIf(spec.IsCheap() && is_first, DefaultIf(spec.IsCheap() || is_first));
  });
  Between(textures, {kByClear, kByTarget, kByStorage}, {kByCopy}).Data(rule, CheckAccess);
  Between(textures, {kByCopy}, {kBySampling, kByStorage}).Data(rule, CheckAccess);
  const Cases copied = textures.AtDepth(Depth::kDefault);
  Between(copied, {kByAskewCopy, kByResourceCopy}, {kByCopy}).Data(rule, CheckAccess);
  Between(copied, {kByCopy}, {kByAskewCopy, kByResourceCopy}).Data(rule, CheckAccess);
}

void AddDepthTargets(CaseList& list, std::string_view rule, std::initializer_list<Form> forms) {
  std::vector<ResourceSpec> specs;
  for (const Format* format : FormatsNamed({"d16_unorm", "d32_float"})) {
    for (const Form& form : forms) specs.push_back({form, format});
  }
  Between(Cases(list).Cross("resource", specs), {kByTarget}, {kByWholeCopy})
      .AtDepth(Depth::kDefault)
      .Data(rule, CheckAccess);
}

void AddBuffers(CaseList& list) {
  // Long enough to pass 64 KB even where a block is 4 KB.
  const Cases buffer = EachResource(list, {{"buffer", Dimension::kBuffer, {40, 1, 1}, {100, 0, 0}}});
  Between(buffer,
          {kByAskewCopy, kByClear, kByRangeClear, kByStorage, kByTypedView, kByWholeTypedView, kByTypedClear,
           kByWholeTypedClear},
          {kByCopy})
      .AtDepth([](const ResourceSpec&, const TransferMethod& write) {
        return QuickIf(write.split != BoxSplit::kSubresource);
      })
      .Id("{write}_to_{read}")
      .Data("access.buffer", CheckAccess);
  Between(buffer, {kByCopy}, {kByAskewCopy, kByStorage, kBySampling, kByTypedView, kByWholeTypedView})
      .Id("{write}_to_{read}")
      .Data("access.buffer", CheckAccess);

  // One view of more than 65536 elements, even where a block is 4 KB.
  constexpr TransferMethod kByWholeSampling{
      .route = Route::kSampled, .split = BoxSplit::kSubresource, .name = "whole_sampled"};
  Between(EachResource(list, {{"buffer", Dimension::kBuffer, {66, 1, 1}}}), {kByCopy}, {kByWholeSampling})
      .Since(2)
      .AtDepth(Depth::kDefault)
      .Id("{write}_to_{read}")
      .Data("access.buffer", CheckAccess);
}

void AddMultisampled(CaseList& list) {
  std::vector<ResourceSpec> specs;
  // Formats that both APIs can resolve.
  for (const Format* format : FormatsNamed(
           {"r8_unorm", "r8g8_unorm", "r8g8b8a8_unorm", "r16g16b16a16_float", "r32g32b32a32_float"})) {
    for (const SampleCount& count : list.expectations().sample_counts) {
      for (const Form& form : {kFlat, kArray})
        specs.push_back({form, format, Usage::kTarget, false, count.samples});
    }
  }
  Between(Cases(list).Cross("resource", specs), {kByTarget}, {kByResolve})
      .AtDepth([](const ResourceSpec& spec) {
        return QuickIf(spec.samples == 4 && spec.format->element_bytes == 4,
                       DefaultIf(spec.form.slices == 1 || spec.samples == 4));
      })
      .Data("access.msaa", CheckAccess);
}

}  // namespace

void AddAccessCases(CaseList& list) {
  if (!list.MayWant("access.")) return;
  constexpr Form kPair{"2d", Dimension::k2D, {2, 1, 1}, {5, 3, 0}};
  AddTextures(list, "access.texture", {kPair, kDeepArray, kVolume});
  AddTextures(list, "access.packed", {kArrayChain, kUnevenChain, kVolumeChain});
  Between(EachResource(list, {kTwoCubes}), {kByStorage}, {kByCopy})
      .Since(2)
      .AtDepth([](const ResourceSpec& spec) { return DefaultIf(spec.IsCheap()); })
      .Data("access.texture", CheckAccess);
  AddDepthTargets(list, "access.texture", {kPair, kArray});
  AddDepthTargets(list, "access.packed", {kUnevenChain});
  Cases(list)
      .Cross("format", FormatsNamed({"r8g8b8a8_unorm", "bc4_unorm", "bc5_unorm"}))
      .With("read", "filter")
      .Id("{format}.2d.copy_to_{read}")
      .AtDepth(Depth::kDefault)
      .Data("access.texture",
            [](Context& context, const Format& format) { CheckFilter(context, format, false); });
  AddBuffers(list);
  AddMultisampled(list);
}

}  // namespace tilecheck
