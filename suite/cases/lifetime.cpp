// life.*: a heap or a resource ends, and the other lives on.
#include "suite/cases/catalog.h"
#include "suite/cases/two_places.h"

namespace tilecheck {
namespace {

using Steps = void (*)(Lab&, const Recipe&);

void Free(const Slot& place) { place.pool->heap.reset(); }

// A new resource in a new heap, which may well get the addresses and the memory that have just come free.
TwoPlaces Newcomer(Lab& lab, const Recipe& recipe) {
  return {lab, CreateFor(lab, recipe, {}, "a newer resource")};
}

void FreeAfterMoving(Lab& lab, const Recipe& recipe) {
  const TwoPlaces places(lab, CreateFor(lab, recipe, {}));
  lab.Map(places.subject, places.pages, places.new_place);
  Free(places.old_place);
  static_cast<void>(Newcomer(lab, recipe));
  lab.Verify(places.subject, places.pages, "after the heap that it had left was freed");
}

// Moves the even pages to the new place, and leaves the odd ones in the old, which is about to be freed.
void Straddle(Lab& lab, const TwoPlaces& places) {
  places.RequireHoles();
  for (size_t i = 0; i < places.pages.size(); i += 2) {
    lab.Map(places.subject, {&places.pages[i], 1}, places.SlotOf(i, places.new_place));
  }
}

void FreeAfterUnmapping(Lab& lab, const Recipe& recipe) {
  const TwoPlaces places(lab, CreateFor(lab, recipe, {}));
  Straddle(lab, places);
  lab.Unmap(places.subject, places.Every(1, 2));
  Free(places.old_place);
  lab.Verify(places.subject, places.pages, "after the heap of its unmapped tiles was freed");
}

// As an application does that evicts: it waits for the mapping call alone, and later work is in flight.
void FreeUnderLaterWork(Lab& lab, const Recipe& recipe) {
  Plan plan(lab);
  const TwoPlaces places(lab, CreateFor(lab, recipe, {}));
  const Point mapped = plan.NewSignal();
  plan.Map(plan.MappingQueue(), {places.MoveTo(places.new_place).Signals(mapped)});
  plan.Copy(QueueKind::kMain, {Work().After(mapped).Read(places.subject, places.pages,
                                                         "while the heap that it had left was freed")});
  plan.Await(mapped);
  plan.Free(*places.old_place.pool);
  plan.Run();
}

void FreeBeforeItsResource(Lab& lab, const Recipe& recipe) {
  const TwoPlaces first(lab, CreateFor(lab, recipe, {}));
  Free(first.old_place);
  const TwoPlaces second = Newcomer(lab, recipe);
  first.subject.resource.reset();
  second.VerifyAll(lab);
}

// The survivor is mapped while the other resource still is, to the other half of the heap.
void DestroyNeighbour(Lab& lab, const Recipe& recipe) {
  Subject& doomed = CreateFor(lab, recipe, {}, "the destroyed resource");
  Subject& survivor = CreateFor(lab, recipe, {});
  const Pages pages = survivor.grid.AllPages();
  const uint64_t tiles = survivor.grid.TileCount(pages);
  const Slot heap = lab.CreateHeap(2 * tiles, {&doomed, &survivor});
  lab.Map(doomed, pages, heap);
  lab.Map(survivor, pages, heap + tiles);
  lab.Write(survivor, pages);
  lab.Write(doomed, pages);
  doomed.resource.reset();
  lab.Verify(survivor, pages, "after another resource in its heap was destroyed");
}

void DestroyAlias(Lab& lab, const Recipe& recipe) {
  Subject& doomed = CreateFor(lab, recipe.Aliased(), {}, "the destroyed resource");
  Subject& survivor = CreateFor(lab, recipe.Aliased(), {});
  const Pages pages = survivor.grid.AllPages();
  const Slot heap = lab.CreateHeap(survivor.grid.TileCount(pages), {&doomed, &survivor});
  lab.Map(doomed, pages, heap);
  lab.Map(survivor, pages, heap);
  lab.Write(survivor, pages);
  doomed.resource.reset();
  lab.Verify(survivor, pages, "after a resource that shared its tiles was destroyed");
}

// The heir may get the destroyed resource's addresses, and must not get its mappings.
void DestroyBeforeItsHeap(Lab& lab, const Recipe& recipe) {
  const TwoPlaces first(lab, CreateFor(lab, recipe, {}, "the destroyed resource"));
  first.subject.resource.reset();
  Subject& heir = CreateFor(lab, recipe, {});
  for (const Slot& place : {first.new_place, first.old_place}) {
    lab.Map(heir, first.pages, place);
    lab.Write(heir, first.pages);
  }
  lab.Map(heir, first.pages, first.new_place);
  Free(first.old_place);
  lab.Verify(heir, first.pages, "in the heap of a resource that was destroyed while mapped");
}

void UseOtherTiles(Lab& lab, const Recipe& recipe) {
  const TwoPlaces places(lab, CreateFor(lab, recipe, {}));
  const Pages others = places.Every(0, 2);
  Straddle(lab, places);
  Free(places.old_place);
  lab.Verify(places.subject, others, "after the heap of its other tiles was freed");
  const TwoPlaces newcomer = Newcomer(lab, recipe);
  lab.Write(places.subject, others);
  lab.Verify(places.subject, others, "after the heap of its other tiles was freed, and it was written");
  newcomer.VerifyAll(lab);
}

void MapAnew(Lab& lab, const Recipe& recipe) {
  const TwoPlaces places(lab, CreateFor(lab, recipe, {}));
  Free(places.old_place);
  lab.Map(places.subject, places.pages, places.new_place);
  lab.Verify(places.subject, places.pages, "after its heap was freed, and it was mapped to another");
}

void UnmapFreedTiles(Lab& lab, const Recipe& recipe) {
  const TwoPlaces places(lab, CreateFor(lab, recipe, {}));
  Straddle(lab, places);
  Free(places.old_place);
  lab.Unmap(places.subject, places.Every(1, 2));
  lab.Verify(places.subject, places.pages, "after a heap was freed, and then its tiles were unmapped");
}

void Check(Context& context, const Recipe& recipe, Steps steps) {
  Lab lab(context);
  steps(lab, recipe);
}

}  // namespace

void AddLifetimeCases(CaseList& list) {
  const auto resources = Cases(list).Cross("resource", QueuedResources()).AtDepth([](const Recipe& recipe) {
    return DepthOfQueued(recipe);
  });
  resources
      .Cross<Named<Steps>>("variant", {{"after_moving", FreeAfterMoving},
                                       {"after_unmapping", FreeAfterUnmapping},
                                       {"under_later_work", FreeUnderLaterWork},
                                       {"before_its_resource", FreeBeforeItsResource}})
      .Data("life.heap", Check);
  resources
      .Cross<Named<Steps>>("variant", {{"neighbour", DestroyNeighbour},
                                       {"alias", DestroyAlias},
                                       {"before_its_heap", DestroyBeforeItsHeap}})
      .Data("life.resource", Check);
  resources
      .Cross<Named<Steps>>(
          "variant", {{"other_tiles", UseOtherTiles}, {"map_anew", MapAnew}, {"unmap", UnmapFreedTiles}})
      .Data("life.freed", Check);
}

}  // namespace tilecheck
