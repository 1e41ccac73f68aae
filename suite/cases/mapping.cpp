// map.update, map.persist, map.region, map.heaps and map.shared: what a mapping call changes, and what it
// leaves.
#include <algorithm>

#include "backends/parts/memory.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/witness.h"

namespace tilecheck {
namespace {

// Changes part of a mapping that was made as one region, or for a tail, as one run.
void CheckPartialChange(Context& context, const Recipe& recipe, bool unmaps) {
  Lab lab(context);
  Subject& subject = recipe.CreateInPages(lab);
  const Pages pages = subject.grid.AllPages();
  const uint64_t count = subject.grid.TileCount(pages);
  const Slot heap = lab.CreateHeap(2 * count, {&subject});
  std::vector<Binding> regions;
  Slot next = heap;
  for (const Page& page : pages) {
    if (page.at != Vec3{}) continue;
    regions.push_back(
        {page.packed ? subject.grid.RegionOf(page) : TileRegion{page, subject.grid.TilesOfMip(page.mip)},
         next});
    next = next + Volume(regions.back().region.size);
  }
  lab.Map(subject, regions);
  lab.Write(subject, pages);
  for (const size_t index : {size_t{1}, pages.size() - 1, size_t{0}, pages.size() / 2}) {
    const std::span<const Page> changed = std::span(pages).subspan(index % pages.size(), 1);
    lab.Map(subject, changed,
            unmaps ? Slot{}
                   : heap + count + subject.grid.TileCount(std::span(pages).first(index % pages.size())));
    if (!unmaps) lab.Write(subject, changed);
    lab.Verify(subject, pages,
               fmt::format("after {} alone was {}", subject.grid.NameOf(changed[0]),
                           unmaps ? "unmapped" : "remapped"));
  }
}

// One call unmaps, moves and leaves alone, in turn.
void CheckMixedCall(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.CreateInPages(lab);
  const Pages pages = subject.grid.AllPages();
  const uint64_t count = subject.grid.TileCount(pages);
  const Slot heap = lab.CreateHeap(2 * count, {&subject});
  lab.Map(subject, pages, heap);
  lab.Write(subject, pages);
  std::vector<Binding> bindings;
  Pages moved;
  for (size_t i = 0; i < pages.size(); ++i) {
    if (i % 3 == 0) bindings.push_back({subject.grid.RegionOf(pages[i]), {}});
    if (i % 3 != 1) continue;
    bindings.push_back({subject.grid.RegionOf(pages[i]), lab.model().SlotOf(subject, pages[i]) + count});
    moved.push_back(pages[i]);
  }
  lab.Map(subject, bindings);
  lab.Write(subject, moved);
  lab.Verify(subject, pages, "after one call unmapped some tiles and moved others");
  lab.Map(subject, pages, heap);
  lab.Verify(subject, pages, "after all tiles were mapped back");
}

// Two resources move in one call of two batches, each of which has every other page of both.
void CheckBatches(Context& context, const Recipe& recipe) {
  Lab lab(context);
  const std::array subjects{&recipe.CreateInPages(lab, "the first resource"),
                            &recipe.CreateInPages(lab, "the second resource")};
  const Pages pages = subjects[0]->grid.AllPages();
  const uint64_t count = subjects[0]->grid.TileCount(pages);
  const Slot heap = lab.CreateHeap(4 * count, {subjects[0], subjects[1]});
  std::array<MappingBatch, 2> batches;
  for (size_t i = 0; i < subjects.size(); ++i) {
    lab.Map(*subjects[i], pages, heap + i * count);
    lab.Write(*subjects[i], pages);
    std::array<std::vector<Binding>, 2> halves;
    for (size_t j = 0; j < pages.size(); ++j) {
      halves[j % 2].push_back(
          {subjects[i]->grid.RegionOf(pages[j]), lab.model().SlotOf(*subjects[i], pages[j]) + 2 * count});
    }
    for (size_t half = 0; half < 2; ++half) {
      batches[half].push_back({subjects[i]->resource.get(), lab.Note(*subjects[i], halves[half])});
    }
  }
  context.device().Get<MemoryPart>().MapBatches(batches);
  for (size_t i = 0; i < subjects.size(); ++i) {
    lab.Write(*subjects[i], pages);
    lab.Map(*subjects[i], pages, heap + i * count);
    lab.Verify(
        *subjects[i], pages,
        fmt::format("after one call of two batches had moved {}, and it was mapped back", subjects[i]->name));
  }
}

void CheckPersistence(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.Create(lab);
  const Pages pages = subject.grid.AllPages();
  const uint64_t count = subject.grid.TileCount(pages);
  const Slot heap = lab.CreateHeap(2 * count, {&subject});
  lab.Map(subject, pages, heap);
  lab.Write(subject, pages);
  lab.Map(subject, pages, heap);
  lab.Verify(subject, pages, "after the same mapping was made again");
  lab.Unmap(subject, pages);
  lab.Map(subject, pages, heap);
  lab.Verify(subject, pages, "after all tiles were unmapped and mapped back");
  // ProvePlacement rests on this step.
  lab.Map(subject, pages, heap + count);
  lab.Write(subject, pages);
  lab.Map(subject, pages, heap);
  lab.Verify(subject, pages, "after all tiles were mapped elsewhere, written there, and mapped back");
  lab.Map(subject, pages, heap + count);
  lab.Verify(subject, pages, "after all tiles were mapped to their second heap tiles again");
}

// Vulkan does not say which block of the range a tile of an image gets, only that each gets one.
void ExpectSomeOrder(Lab& lab, Subject& subject, const Pages& inside, Slot range,
                     const std::vector<std::byte>& before) {
  lab.Map(subject, inside, range);
  const std::vector<std::byte> after = lab.Read(subject, inside);
  const size_t bytes = after.size() / inside.size();
  for (size_t i = 0; i < inside.size(); ++i) {
    lab.context().Expect(SameBytes(std::span(before).subspan(i * bytes, bytes), after),
                         "the data of {} is in none of the {} heap tiles that its region was mapped to",
                         subject.grid.NameOf(inside[i]), inside.size());
  }
}

void CheckRegion(Context& context, const Recipe& recipe, const TileRegion& region) {
  Lab lab(context);
  Subject& subject = recipe.Aliased(context.caps().aliasing).Create(lab);
  const Pages pages = subject.grid.AllPages();
  const Pages inside = subject.grid.PagesOf(region);
  const uint64_t count = subject.grid.TileCount(pages);
  Guards guards(lab, subject, count + inside.size() + 2, {count, count + inside.size() + 1});
  const Slot range = guards.heap() + count + 1;
  lab.Map(subject, pages, guards.heap());
  lab.Write(subject, pages);
  lab.Map(subject, std::vector<Binding>{{region, range}});
  lab.Write(subject, inside);
  lab.Verify(subject, pages, "after a region was mapped and written");
  const std::vector<std::byte> written = lab.Read(subject, inside);
  lab.Map(subject, pages, guards.heap());
  lab.Verify(subject, inside, "after the region's tiles were mapped back");
  if (context.caps().tile_commands || subject.desc().IsBuffer()) {
    lab.Map(subject, inside, range);
    lab.Verify(subject, inside, "after the region's heap tiles were mapped again one by one, in tile order");
  } else if (context.caps().aliasing && subject.grid.IsWhole(inside.back())) {
    ExpectSomeOrder(lab, subject, inside, range, written);
  }
  guards.Verify();
}

void CheckTailRun(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.CreateWithLongTail(lab);
  const Pages tails = subject.grid.Tails();
  const uint64_t count = subject.grid.TileCount(tails);
  const Slot heap = lab.CreateHeap(2 * count, {&subject});
  for (const Slot slot : {heap, heap + count}) {
    lab.Map(subject, tails, slot);
    lab.Write(subject, tails);
  }
  std::vector<Binding> singles;
  for (const Page& tail : tails) {
    for (const TileCoord& tile : TilesIn(subject.grid.RegionOf(tail))) {
      singles.push_back({{tile}, heap + singles.size()});
    }
  }
  lab.Map(subject, singles);
  lab.Verify(subject, tails, "after a tail that was written as one run was mapped tile by tile");
}

// Neighbours have the same offset in different heaps, so a driver that mixes heaps up makes them collide.
void CheckHeaps(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.CreateInPages(lab);
  const Pages pages = subject.grid.AllPages();
  std::array<Slot, 3> heaps;
  for (Slot& heap : heaps) heap = lab.CreateHeap(subject.grid.TileCount(pages), {&subject});
  std::vector<Binding> bindings;
  for (size_t i = 0; i < pages.size(); ++i) {
    Slot& heap = heaps[i % heaps.size()];
    bindings.push_back({subject.grid.RegionOf(pages[i]), heap});
    heap = heap + subject.grid.TileCount(pages[i]);
  }
  lab.Map(subject, bindings);
  lab.Write(subject, pages);
  lab.Verify(subject, pages, "after one call mapped tiles of three heaps");
  lab.Map(subject, pages, lab.CreateHeap(subject.grid.TileCount(pages), {&subject}));
  lab.Write(subject, pages);
  for (const Binding& binding : bindings) lab.Map(subject, {&binding, 1});
  lab.Verify(subject, pages, "after the tiles were mapped back to their three heaps, one call each");
}

void CheckShared(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Subject& subject = recipe.Aliased().Create(lab);
  const Pages pages = subject.grid.AllPages();
  const Slot heap = lab.CreateHeap(2, {&subject});
  std::vector<Binding> bindings;
  for (const Page& page : pages) bindings.push_back({{page}, heap + 1});
  lab.Map(subject, bindings);
  // A uniform tile is promised at any position; other data only by some profiles, which the model knows.
  lab.Fill(subject, std::span(pages).first(1), ClearValue(subject.desc(), context.NextSeed()));
  lab.Verify(subject, pages, "after one heap tile, mapped everywhere, was filled through the first tile");
  lab.Write(subject, std::span(pages).last(1));
  lab.Verify(subject, pages, "after it was written again through the last tile");
}

// Two tiles of one resource, and one of another, share a heap tile. Then the first leaves it.
void CheckSharerLeaves(Context& context, const Recipe& recipe, bool unmaps) {
  Lab lab(context);
  Subject& subject = recipe.Aliased().Create(lab);
  Subject& other = recipe.Aliased().Create(lab, "the other resource");
  const Pages pages = subject.grid.AllPages();
  const std::span<const Page> leaver = std::span(pages).first(1);
  const std::span<const Page> stayer = std::span(pages).last(1);
  const Slot heap = lab.CreateHeap(2, {&subject, &other});
  lab.Map(other, stayer, heap);
  lab.Map(subject, stayer, heap);
  lab.Map(subject, leaver, heap);
  lab.Write(subject, stayer);
  lab.Map(subject, leaver, unmaps ? Slot{} : heap + 1);
  if (!unmaps) lab.Write(subject, leaver);
  for (Subject* each : {&subject, &other}) lab.Verify(*each, stayer, "after another tile left its heap tile");
}

void AddRegions(CaseList& list) {
  struct Region {
    Form form;
    TileRegion region;
  };
  constexpr Vec3 kNoMore{};
  const auto regions = std::to_array<Region>({
      {{"row", Dimension::k2D, {4, 2, 1}}, {{.at = {1, 1, 0}}, {3, 1, 1}}},
      {{"column", Dimension::k2D, {2, 3, 1}}, {{.at = {1, 0, 0}}, {1, 3, 1}}},
      {{"box", Dimension::k2D, {4, 3, 1}, {1, 1, 0}}, {{.at = {1, 1, 0}}, {3, 2, 1}}},
      {{"edge", Dimension::k2D, {2, 1, 1}, {7, 9, 0}}, {{.at = {1, 0, 0}}, {2, 2, 1}}},
      {{"later_mip", Dimension::k2D, {4, 2, 1}, kNoMore, 2, 2}, {{.slice = 1, .mip = 1}, {2, 1, 1}}},
      {{"planes", Dimension::k3D, {2, 2, 4}, {1, 0, 0}}, {{.at = {0, 0, 1}}, {2, 2, 3}}},
      {{"3d_edge", Dimension::k3D, {1, 1, 2}, {2, 3, 1}}, {{.at = {0, 1, 0}}, {2, 1, 3}}},
      {{"buffer", Dimension::kBuffer, {40, 1, 1}}, {{.at = {3, 0, 0}}, {35, 1, 1}}},
      {{"buffer_end", Dimension::kBuffer, {5, 1, 1}, {10, 0, 0}}, {{.at = {2, 0, 0}}, {4, 1, 1}}},
  });
  for (const Region& each : regions) {
    EachRecipe(list, {each.form})
        .AtDepth([](const Recipe& recipe) {
          return QuickIf(recipe.IsCheap(),
                         DefaultIf(recipe.format->element_bytes > 2 || recipe.form.name.ends_with("edge")));
        })
        .Data("map.region", [region = each.region](Context& context, const Recipe& recipe) {
          CheckRegion(context, recipe, region);
        });
  }
  EachRecipe(list, {kThinChain, kThinArrayChain}).AtDepth(CheapOrDefault).Data("map.region", CheckTailRun);
}

}  // namespace

void AddMappingCases(CaseList& list) {
  if (!list.MayWant("map.")) return;
  const Cases resources =
      EachRecipe(list, {kFlat, kVolume, kArray, kArrayChain, kUnevenChain, kRow}).AtDepth(CheapOrWide);
  resources.Cross<Named<bool>>("variant", {{"remap", false}, {"unmap", true}})
      .Data("map.update", CheckPartialChange);
  resources.With("variant", "mixed").Data("map.update", CheckMixedCall);
  resources.With("variant", "batches").Data("map.update", CheckBatches);
  resources.Data("map.persist", CheckPersistence);
  resources.Data("map.heaps", CheckHeaps);
  EachRecipe(list, {kWholeFlat, kWholeVolume, kArray, kWholeRow})
      .AtDepth(CheapOrDefault)
      .Data("map.shared", CheckShared);
  EachRecipe(list, {kWholeFlat, kWholeVolume, kArray, kWholeRow})
      .AtDepth(CheapOrFull)
      .Cross<Named<bool>>("variant", {{"one_moves", false}, {"one_unmaps", true}})
      .Data("map.shared", CheckSharerLeaves);
  AddRegions(list);
}

}  // namespace tilecheck
