// null.* and map.initial: tiles that are not mapped.
#include "backends/parts/memory.h"
#include "backends/parts/shader.h"
#include "suite/cases/catalog.h"
#include "suite/cases/query/sizes.h"
#include "suite/cases/shader/filtering.h"
#include "suite/harness/data/signs.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

void RequireSafeAccess(const Context& context) {
  Require(context.caps().unmapped != UnmappedAccess::kForbidden,
          "the tier leaves access to unmapped tiles undefined");
}

void RequireStrict(const Context& context) {
  Require(context.caps().unmapped == UnmappedAccess::kStrict,
          "the device does not promise zeros from unmapped tiles");
}

// Maps every other page and then the rest, so that each is seen both ways: half of them never yet mapped, and
// half unmapped after they held data. Calls visit(the mapped pages, the others).
template <typename Visit>
void AlternateMappings(CheckedGpu& gpu, TiledResource& tiled, Visit visit) {
  const Pages pages = tiled.grid.AllPages();
  std::array<Pages, 2> halves;
  for (size_t i = 0; i < pages.size(); ++i) halves[i % 2].push_back(pages[i]);
  const HeapTile heap = gpu.CreateHeap(tiled.grid.TileCount(pages), {&tiled});
  gpu.Map(tiled, halves[0], heap);
  visit(halves[0], halves[1]);
  gpu.Unmap(tiled, halves[0]);
  gpu.Map(tiled, halves[1], heap + tiled.grid.TileCount(halves[0]));
  visit(halves[1], halves[0]);
}

void CheckRead(Context& context, const ResourceSpec& spec, const TransferMethod& method) {
  RequireSafeAccess(context);
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  AlternateMappings(gpu, tiled, [&](const Pages& mapped, const Pages& /*unmapped*/) {
    gpu.Write(tiled, mapped);
    gpu.Verify(tiled, tiled.grid.AllPages(), "with every other tile unmapped", method);
  });
}

void CheckWrite(Context& context, const ResourceSpec& spec, const TransferMethod& write,
                const TransferMethod& read) {
  RequireSafeAccess(context);
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  const Pages pages = tiled.grid.AllPages();
  std::vector<Binding> first_half;
  AlternateMappings(gpu, tiled, [&](const Pages& mapped, const Pages& unmapped) {
    const bool is_target = spec.usage == Usage::kTarget;
    gpu.Write(tiled, is_target ? pages : mapped, is_target ? kInitialiseTarget : TransferMethod{});
    gpu.Write(tiled, write.split == BoxSplit::kPage ? unmapped : pages, write);
    gpu.Verify(tiled, pages, "after a write to the unmapped tiles", read);
    if (!first_half.empty()) return;
    for (const Page& page : mapped) {
      first_half.push_back({tiled.grid.RegionOf(page), gpu.model().HeapTileOf(tiled, page)});
    }
  });
  if (spec.usage == Usage::kTarget) return;
  gpu.Map(tiled, first_half);
  gpu.Verify(tiled, pages, "after tiles were unmapped, written, and mapped back", read);
}

void ExpectResidency(CheckedGpu& gpu, TiledResource& tiled, const Pages& pages, Route route) {
  std::vector<Probe> probes;
  Pages owners;
  Pages kept;
  for (const Page& page : Trimmed(gpu.model(), tiled, pages, Access::kRead, {route}, kept)) {
    for (const Box& box : tiled.grid.BoxesOf(page)) {
      for (const uint32_t last : {0U, 1U}) {
        Probe probe{box.slice, box.mip, {}, box.aspect};
        for (size_t axis = 0; axis < 3; ++axis) {
          probe.at[axis] = static_cast<float>(box.origin[axis] + last * (box.size[axis] - 1));
        }
        probes.push_back(probe);
        owners.push_back(page);
      }
    }
  }
  if (probes.empty()) return;
  gpu.context().NoteStep("status");
  NoteRoute(gpu.context(), "read", route);
  const std::vector<bool> resident =
      gpu.context().device().Get<ShaderPart>().Residency(*tiled.resource, route, probes);
  for (size_t i = 0; i < probes.size(); ++i) {
    const bool mapped = gpu.model().IsMapped(tiled, owners[i]);
    gpu.context().CountCheck();
    if (WordIs(mapped ? 1 : 0, resident[i] ? 1 : 0)) continue;
    const std::string fault =
        fmt::format("{} is {}, but a shader is told otherwise at texel ({},{},{}) of mip {}",
                    tiled.grid.NameOf(owners[i]), mapped ? "mapped" : "not mapped", probes[i].at[0],
                    probes[i].at[1], probes[i].at[2], probes[i].mip);
    NoteWrongStatus(gpu.context(), mapped);
    throw Mismatch(BlameByModel(fault));
  }
}

void CheckResidency(Context& context, const ResourceSpec& spec, Route route) {
  Require(context.caps().residency_status, "the device has no residency status");
  CheckedGpu gpu(context);
  TiledResource& tiled = spec.CreateInPages(gpu);
  AlternateMappings(gpu, tiled, [&](const Pages&, const Pages&) {
    ExpectResidency(gpu, tiled, tiled.grid.AllPages(), route);
  });
}

// The new resource follows one that was destroyed while mapped, and so may well get its address range.
void CheckInitial(Context& context, const ResourceSpec& spec) {
  RequireSafeAccess(context);
  CheckedGpu gpu(context);
  TiledResource& observer = spec.Create(gpu, "the mapped resource");
  const Pages pages = observer.grid.AllPages();
  const HeapTile heap = gpu.CreateHeap(observer.grid.TileCount(pages), {&observer});
  {
    QueriedResource queried = CreateAndQuery(context, observer.desc());
    std::vector<Mapping> mappings;
    uint64_t next = 0;
    for (const Page& page : pages) {
      mappings.push_back({observer.grid.RegionOf(page), heap.pool->heap.get(), next});
      next += observer.grid.TileCount(page);
    }
    context.device().Get<MemoryPart>().Map(*queried.resource, mappings);
  }
  TiledResource& fresh = gpu.Create(observer.desc(), "the new resource");
  gpu.Map(observer, pages, heap);
  gpu.Write(observer, pages);
  gpu.Verify(fresh, pages, "before anything was mapped");
  gpu.Write(fresh, pages);
  gpu.Verify(observer, pages, "after a write to a new resource with nothing mapped");
}

// Those of the ways that can reach each resource.
Cases<ResourceSpec, TransferMethod> Reaching(const Cases<ResourceSpec>& resources, std::string_view name,
                                             std::initializer_list<TransferMethod> ways) {
  return resources.Cross(name, ways).Where([](const ResourceSpec& spec, const TransferMethod& method) {
    // Typed views are of buffers, and resource copies of textures.
    const Route foreign = spec.form.dimension == Dimension::kBuffer ? Route::kResourceCopy : Route::kTyped;
    return method.route != foreign && Through(spec, method, kByCopy);
  });
}

Depth DepthOfAccess(const ResourceSpec& spec, const TransferMethod& method) {
  const bool is_copy = method.name == kByCopy.name;
  return QuickIf(spec.IsCheap() && is_copy,
                 DefaultIf(spec.IsCheap() || (is_copy && spec.format->element_bytes >= 4)));
}

void AddUnmappedPlanes(CaseList& list) {
  const auto planar = EachFormat(list)
                          .Since(2)
                          .Where([](const Format& format) { return format.Planes() > 1; })
                          .AtDepth([](const Format& format) { return DefaultIf(format.name == "nv12"); })
                          .Derive([](const Format& format) {
                            return ResourceSpec{kWholePlanes, &format, Usage::kStorage};
                          });
  planar.Cross("read", {kBySampling, kByStorage})
      .Id("{format}.2d.{read}")
      .Data("null.residency", [](Context& context, const Format&, const ResourceSpec& spec,
                                 const TransferMethod& read) { CheckResidency(context, spec, read.route); });
  planar.Cross("write", {kByStorage})
      .Id("{format}.2d.{write}")
      .Data("null.write", [](Context& context, const Format&, const ResourceSpec& spec,
                             const TransferMethod& write) { CheckWrite(context, spec, write, {}); });
}

}  // namespace

void AddNullCases(CaseList& list) {
  if (!list.MayWant("null.") && !list.MayWant("map.initial")) return;
  const Cases resources = EachResource(list, {kFlat, kVolume, kArrayChain, kUnevenChain, kWholeRow});
  resources.AtDepth(CheapOrFull).Data("map.initial", CheckInitial);
  Reaching(resources, "read", {kByCopy, kByAskewCopy, kByStorage, kByTypedView, kByResourceCopy, kBySampling})
      .AtDepth(DepthOfAccess)
      .Data("null.read", [](Context& context, const ResourceSpec& spec, const TransferMethod& read) {
        CheckRead(context, Through(spec, read, kByCopy).value(), read);
      });
  Reaching(resources, "write",
           {kByCopy, kByAskewCopy, kByStorage, kByTypedView, kByResourceCopy, kByClear, kByTarget})
      .AtDepth(DepthOfAccess)
      .Data("null.write", [](Context& context, const ResourceSpec& spec, const TransferMethod& write) {
        CheckWrite(context, Through(spec, write, kByCopy).value(), write, {});
      });
  Reaching(resources, "read", {kBySampling, kByStorage})
      .Where([](const ResourceSpec& spec) { return spec.form.dimension != Dimension::kBuffer; })
      .AtDepth([](const ResourceSpec& spec, const TransferMethod& read) {
        return QuickIf(spec.IsCheap() && spec.form.name == kArrayChain.name && read.name == kBySampling.name,
                       DefaultIf(spec.IsCheap() || spec.format->element_bytes == 1));
      })
      .Data("null.residency", [](Context& context, const ResourceSpec& spec, const TransferMethod& read) {
        CheckResidency(context, Through(spec, read, read).value(), read.route);
      });

  AddUnmappedPlanes(list);
  const Cases cubes = EachResource(list, {kTwoCubes}).Since(2).AtDepth([](const ResourceSpec& spec) {
    return DefaultIf(spec.IsCheap());
  });
  cubes.Cross("read", {kByCopy}).Data("null.read", CheckRead);
  cubes.Cross("write", {kByCopy})
      .Data("null.write", [](Context& context, const ResourceSpec& spec, const TransferMethod& write) {
        CheckWrite(context, spec, write, {});
      });

  const Cases filterable =
      Cases(list).Cross("format", FormatsNamed({"r8_unorm", "r8g8b8a8_unorm", "r16g16b16a16_float"}));
  filterable.AtDepth([](const Format& format) { return QuickIf(format.element_bytes == 4); })
      .Data("null.filter", [](Context& context, const Format& format) {
        RequireStrict(context);
        CheckFilter(context, format, true);
      });
  filterable.With("samples", "4x")
      .Id("{format}.2d.{samples}")
      .AtDepth(Depth::kDefault)
      .Data("null.write", [](Context& context, const Format& format) {
        CheckWrite(context, {kFlat, &format, Usage::kTarget, false, 4}, kByTarget, kByResolve);
      });
}

}  // namespace tilecheck
