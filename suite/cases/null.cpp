// null.* and map.initial: tiles that are not mapped.
#include "backends/parts/memory.h"
#include "backends/parts/shader.h"
#include "suite/cases/catalog.h"
#include "suite/cases/filtering.h"
#include "suite/harness/witness.h"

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
void AlternateMappings(Lab& lab, Subject& subject, Visit visit) {
  const Pages pages = subject.grid.AllPages();
  std::array<Pages, 2> halves;
  for (size_t i = 0; i < pages.size(); ++i) halves[i % 2].push_back(pages[i]);
  const Slot heap = lab.CreateHeap(subject.grid.TileCount(pages), {&subject});
  lab.Map(subject, halves[0], heap);
  visit(halves[0], halves[1]);
  lab.Unmap(subject, halves[0]);
  lab.Map(subject, halves[1], heap + subject.grid.TileCount(halves[0]));
  visit(halves[1], halves[0]);
}

void CheckRead(Context& context, const Recipe& recipe, const Way& way) {
  RequireSafeAccess(context);
  Lab lab(context);
  Subject& subject = recipe.CreateInPages(lab);
  AlternateMappings(lab, subject, [&](const Pages& mapped, const Pages& /*unmapped*/) {
    lab.Write(subject, mapped);
    lab.Verify(subject, subject.grid.AllPages(), "with every other tile unmapped", way);
  });
}

void CheckWrite(Context& context, const Recipe& recipe, const Way& write, const Way& read) {
  RequireSafeAccess(context);
  Lab lab(context);
  Subject& subject = recipe.CreateInPages(lab);
  const Pages pages = subject.grid.AllPages();
  std::vector<Binding> first_half;
  AlternateMappings(lab, subject, [&](const Pages& mapped, const Pages& unmapped) {
    const bool is_target = recipe.usage == Usage::kTarget;
    lab.Write(subject, is_target ? pages : mapped, is_target ? kInitialiseTarget : Way{});
    lab.Write(subject, write.cut == Cut::kPage ? unmapped : pages, write);
    lab.Verify(subject, pages, "after a write to the unmapped tiles", read);
    if (!first_half.empty()) return;
    for (const Page& page : mapped) {
      first_half.push_back({subject.grid.RegionOf(page), lab.model().SlotOf(subject, page)});
    }
  });
  if (recipe.usage == Usage::kTarget) return;
  lab.Map(subject, first_half);
  lab.Verify(subject, pages, "after tiles were unmapped, written, and mapped back", read);
}

void ExpectResidency(Lab& lab, Subject& subject, const Pages& pages, Route route) {
  std::vector<Probe> probes;
  Pages owners;
  Pages kept;
  for (const Page& page : Trimmed(lab.model(), subject, pages, Access::kRead, {route}, kept)) {
    for (const Box& box : subject.grid.BoxesOf(page)) {
      for (const uint32_t last : {0U, 1U}) {
        Probe probe{box.slice, box.mip};
        for (size_t axis = 0; axis < 3; ++axis) {
          probe.at[axis] = static_cast<float>(box.origin[axis] + last * (box.size[axis] - 1));
        }
        probes.push_back(probe);
        owners.push_back(page);
      }
    }
  }
  if (probes.empty()) return;
  const std::vector<bool> resident =
      lab.context().device().Get<ShaderPart>().Residency(*subject.resource, route, probes);
  for (size_t i = 0; i < probes.size(); ++i) {
    const bool mapped = lab.model().IsMapped(subject, owners[i]);
    lab.context().CountCheck();
    if (WordIs(mapped ? 1 : 0, resident[i] ? 1 : 0)) continue;
    const std::string fault =
        fmt::format("{} is {}, but a shader is told otherwise at texel ({},{},{}) of mip {}",
                    subject.grid.NameOf(owners[i]), mapped ? "mapped" : "not mapped", probes[i].at[0],
                    probes[i].at[1], probes[i].at[2], probes[i].mip);
    lab.context().Expect(false, "{}", BlameByModel(fault));
  }
}

void CheckResidency(Context& context, const Recipe& recipe, Route route) {
  Require(context.caps().residency_status, "the device has no residency status");
  Lab lab(context);
  Subject& subject = recipe.CreateInPages(lab);
  AlternateMappings(lab, subject, [&](const Pages&, const Pages&) {
    ExpectResidency(lab, subject, subject.grid.AllPages(), route);
  });
}

// The new resource follows one that was destroyed while mapped, and so may well get its address range.
void CheckInitial(Context& context, const Recipe& recipe) {
  RequireSafeAccess(context);
  Lab lab(context);
  Subject& witness = recipe.Create(lab, "the mapped resource");
  const Pages pages = witness.grid.AllPages();
  const Slot heap = lab.CreateHeap(witness.grid.TileCount(pages), {&witness});
  {
    Specimen specimen = CreateSpecimen(context, witness.desc());
    std::vector<Mapping> mappings;
    uint64_t next = 0;
    for (const Page& page : pages) {
      mappings.push_back({witness.grid.RegionOf(page), heap.pool->heap.get(), next});
      next += witness.grid.TileCount(page);
    }
    context.device().Get<MemoryPart>().Map(*specimen.resource, mappings);
  }
  Subject& fresh = lab.Create(witness.desc(), "the new resource");
  lab.Map(witness, pages, heap);
  lab.Write(witness, pages);
  lab.Verify(fresh, pages, "before anything was mapped");
  lab.Write(fresh, pages);
  lab.Verify(witness, pages, "after a write to a new resource with nothing mapped");
}

// Those of the ways that can reach each resource.
Cases<Recipe, NamedWay> Reaching(const Cases<Recipe>& resources, std::string_view name,
                                 std::initializer_list<NamedWay> ways) {
  return resources.Cross(name, ways).Where([](const Recipe& recipe, const NamedWay& way) {
    // Typed views are of buffers, and resource copies of textures.
    const Route foreign = recipe.form.dimension == Dimension::kBuffer ? Route::kResourceCopy : Route::kTyped;
    return way.way.route != foreign && Through(recipe, way, kByCopy);
  });
}

Depth DepthOfAccess(const Recipe& recipe, const NamedWay& way) {
  const bool is_copy = way.name == kByCopy.name;
  return QuickIf(recipe.IsCheap() && is_copy,
                 DefaultIf(recipe.IsCheap() || (is_copy && recipe.format->element_bytes >= 4)));
}

}  // namespace

void AddNullCases(CaseList& list) {
  if (!list.MayWant("null.") && !list.MayWant("map.initial")) return;
  const Cases resources = EachRecipe(list, {kFlat, kVolume, kArrayChain, kUnevenChain, kWholeRow});
  resources.AtDepth(CheapOrFull).Data("map.initial", CheckInitial);
  Reaching(resources, "read", {kByCopy, kByAskewCopy, kByStorage, kByTypedView, kByResourceCopy, kBySampling})
      .AtDepth(DepthOfAccess)
      .Data("null.read", [](Context& context, const Recipe& recipe, const NamedWay& read) {
        CheckRead(context, Through(recipe, read, kByCopy).value(), read.way);
      });
  Reaching(resources, "write",
           {kByCopy, kByAskewCopy, kByStorage, kByTypedView, kByResourceCopy, kByClear, kByTarget})
      .AtDepth(DepthOfAccess)
      .Data("null.write", [](Context& context, const Recipe& recipe, const NamedWay& write) {
        CheckWrite(context, Through(recipe, write, kByCopy).value(), write.way, {});
      });
  Reaching(resources, "read", {kBySampling, kByStorage})
      .Where([](const Recipe& recipe) { return recipe.form.dimension != Dimension::kBuffer; })
      .AtDepth([](const Recipe& recipe, const NamedWay& read) {
        return QuickIf(
            recipe.IsCheap() && recipe.form.name == kArrayChain.name && read.name == kBySampling.name,
            DefaultIf(recipe.IsCheap() || recipe.format->element_bytes == 1));
      })
      .Data("null.residency", [](Context& context, const Recipe& recipe, const NamedWay& read) {
        CheckResidency(context, Through(recipe, read, read).value(), read.way.route);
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
        CheckWrite(context, {kFlat, &format, Usage::kTarget, false, 4}, kByTarget.way, kByResolve.way);
      });
}

}  // namespace tilecheck
