// null.* and map.initial: tiles that are not mapped.
#include "backends/parts/memory.h"
#include "backends/parts/shader.h"
#include "suite/cases/catalog.h"
#include "suite/cases/filtering.h"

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
  for (const Page& page : pages) {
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
  const std::vector<bool> resident =
      lab.context().device().Get<ShaderPart>().Residency(*subject.resource, route, probes);
  for (size_t i = 0; i < probes.size(); ++i) {
    const bool mapped = lab.model().IsMapped(subject, owners[i]);
    lab.context().Expect(resident[i] == mapped,
                         "{} is {}, but a shader is told otherwise at texel ({},{},{}) of mip {}",
                         subject.grid.NameOf(owners[i]), mapped ? "mapped" : "not mapped", probes[i].at[0],
                         probes[i].at[1], probes[i].at[2], probes[i].mip);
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

void AddWays(CaseList& list, const Recipe& base, const NamedWay& way, bool reads, bool writes) {
  const std::optional<Recipe> recipe = Through(base, way, kByCopy);
  if (!recipe) return;
  const std::string id = fmt::format("{}.{}", base.Id(), way.name);
  const bool is_copy = way.name == kByCopy.name;
  const Depth depth = QuickIf(base.IsCheap() && is_copy,
                              DefaultIf(base.IsCheap() || (is_copy && base.format->element_bytes >= 4)));
  if (reads) {
    list.AddData("null.read", id, depth,
                 [recipe, way](Context& context) { CheckRead(context, *recipe, way.way); });
  }
  if (writes) {
    list.AddData("null.write", id, depth,
                 [recipe, way](Context& context) { CheckWrite(context, *recipe, way.way, {}); });
  }
}

}  // namespace

void AddNullCases(CaseList& list) {
  for (const Recipe& recipe : InEachClass(list, {kFlat, kVolume, kArrayChain, kUnevenChain, kWholeRow})) {
    const bool is_buffer = recipe.form.dimension == Dimension::kBuffer;
    for (const NamedWay& way :
         {kByCopy, kByAskewCopy, kByStorage, is_buffer ? kByTypedView : kByResourceCopy}) {
      AddWays(list, recipe, way, true, true);
    }
    AddWays(list, recipe, kBySampling, true, false);
    AddWays(list, recipe, kByClear, false, true);
    AddWays(list, recipe, kByTarget, false, true);
    list.AddData("map.initial", recipe.Id(), QuickIf(recipe.IsCheap(), Depth::kFull),
                 [recipe](Context& context) { CheckInitial(context, recipe); });
    for (const NamedWay& way : {kBySampling, kByStorage}) {
      const std::optional<Recipe> probed = Through(recipe, way, way);
      if (is_buffer || !probed) continue;
      const Depth depth =
          QuickIf(recipe.IsCheap() && recipe.form.name == kArrayChain.name && way.name == kBySampling.name,
                  DefaultIf(recipe.IsCheap() || recipe.format->element_bytes == 1));
      list.AddData(
          "null.residency", fmt::format("{}.{}", recipe.Id(), way.name), depth,
          [probed, route = way.way.route](Context& context) { CheckResidency(context, *probed, route); });
    }
  }
  for (const std::string_view name : {"r8_unorm", "r8g8b8a8_unorm", "r16g16b16a16_float"}) {
    const Format& format = FormatNamed(name);
    list.AddData("null.filter", name, QuickIf(format.element_bytes == 4), [&format](Context& context) {
      RequireStrict(context);
      CheckFilter(context, format, true);
    });
    const Recipe multisampled{kFlat, &format, Usage::kTarget, false, 4};
    list.AddData("null.write", multisampled.Id(), Depth::kDefault, [multisampled](Context& context) {
      CheckWrite(context, multisampled, kByTarget.way, kByResolve.way);
    });
  }
}

}  // namespace tilecheck
