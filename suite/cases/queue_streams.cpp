// queue.cross, queue.busy, queue.null and alias.barrier: many steps in flight, as a streaming application
// has.
#include "suite/cases/catalog.h"
#include "suite/cases/two_places.h"
#include "suite/harness/random.h"

namespace tilecheck {
namespace {

using enum QueueKind;

// A use that nothing orders against mapping calls on other queues. The APIs whose queues map in order give a
// resource that is being written to that queue alone, so there it only reads.
Work UseBesideMappings(const Plan& plan, Subject& subject, const Pages& pages, std::string when) {
  return Work().Read(subject, pages, std::move(when)).Write(subject, plan.maps_in_order() ? Pages{} : pages);
}

// Frames that each move half of the pages, then read and rewrite all. One timeline orders them.
void CheckStream(Context& context, const Recipe& recipe, QueueKind user, QueueKind mapper) {
  constexpr uint64_t kFrames = 4;
  Lab lab(context);
  Plan plan(lab);
  plan.RequireQueue(user, false);
  plan.RequireQueue(mapper, true);
  const TwoPlaces places(lab, CreateFor(lab, recipe, {user, mapper}));
  const size_t clock = plan.NewSignal().signal;
  for (uint64_t frame = 0; frame < kFrames; ++frame) {
    const Point start{clock, 2 * frame + 1};
    const Point mapped{clock, start.value + 1};
    const Slot& place = frame < 2 ? places.new_place : places.old_place;
    plan.Map(mapper, {places.MoveTo(place, frame % 2, 2).After(start).Signals(mapped)});
    plan.Copy(user, {Work()
                         .After(mapped)
                         .Read(places.subject, places.pages,
                               fmt::format("on the {} queue, after mapping call {} on the {} queue",
                                           NameOf(user), frame + 1, NameOf(mapper)))
                         .Write(places.subject, places.pages)
                         .Signals({clock, mapped.value + 1})});
  }
  plan.Signal({clock, 1});
  plan.Run();
  places.VerifyAll(lab);
}

// Calls on any of the device's queues, each waiting only for those that it would race with.
void CheckRandomCalls(Context& context, const Recipe& recipe) {
  constexpr size_t kCalls = 16;
  Lab lab(context);
  Plan plan(lab);
  const std::vector<QueueInfo> queues = context.device().Get<QueuePart>().Queues();
  const TwoPlaces places(lab, CreateFor(lab, recipe, {kCompute, kCopy, kMapping}));
  Random random(context.NextSeed());
  const Point gate = plan.NewSignal();
  std::vector<Point> last_of_page(places.pages.size(), gate);
  Point last_use = gate;
  for (size_t call = 0; call < kCalls; ++call) {
    const bool maps = random.Below(2) == 0;
    QueueInfo queue = queues[random.Below(queues.size())];
    if (maps ? !queue.maps : queue.kind == kMapping) queue.kind = maps ? plan.MappingQueue() : kMain;
    const size_t page = random.Below(places.pages.size());
    const Point done = plan.NewSignal();
    const Point after = std::exchange(last_of_page[page], done);
    if (maps) {
      const Slot& place = random.Below(2) == 0 ? places.old_place : places.new_place;
      plan.Map(queue.kind, {places.MoveTo(place, page, places.pages.size()).After(after).Signals(done)});
      continue;
    }
    Work use = UseBesideMappings(plan, places.subject, {places.pages[page]},
                                 fmt::format("in call {}, on the {} queue", call + 1, NameOf(queue.kind)));
    if (last_use != after) use.After(last_use);
    last_use = done;
    plan.Copy(queue.kind, {use.After(after).Signals(done)});
  }
  plan.Signal(gate);
  plan.Run();
  places.VerifyAll(lab);
}

Work UseEvenPages(const Plan& plan, const TwoPlaces& places) {
  return UseBesideMappings(plan, places.subject, places.Every(0, 2),
                           "while calls that map its other tiles were in flight");
}

// One signal starts a row of mapping calls and a row of uses, and nothing orders the two.
void CheckUseDuringMappings(Context& context, const Recipe& recipe, bool maps_apart) {
  Lab lab(context);
  Plan plan(lab);
  const QueueKind mapper = maps_apart ? plan.OtherMappingQueue() : plan.MappingQueue();
  const TwoPlaces places(lab, CreateFor(lab, recipe, {mapper}));
  const Point gate = plan.NewSignal();
  Point mapped = gate;
  for (const Slot& place : {places.new_place, Slot{}, places.old_place, places.new_place}) {
    const Point after = std::exchange(mapped, plan.NewSignal());
    plan.Copy(kMain, {UseEvenPages(plan, places).After(gate)});
    plan.Map(mapper, {places.MoveTo(place, 1, 2).After(after).Signals(mapped)});
  }
  plan.Signal(gate);
  plan.Run();
  places.VerifyAll(lab);
}

void CheckUseBesideHeldMapping(Context& context, const Recipe& recipe) {
  Lab lab(context);
  Plan plan(lab);
  const TwoPlaces places(lab, CreateFor(lab, recipe, {plan.OtherMappingQueue()}));
  const Point gate = plan.NewSignal();
  const Point used = plan.NewSignal(SignalKind::kFence);
  plan.Map(plan.OtherMappingQueue(), {places.MoveTo(places.new_place, 1, 2).After(gate)});
  plan.Copy(kMain, {UseEvenPages(plan, places)}, used);
  plan.Await(used);
  plan.Signal(gate);
  plan.Run();
  places.VerifyAll(lab);
}

void CheckUnmappedOnQueue(Context& context, const Recipe& recipe, QueueKind user, bool writes) {
  Require(context.caps().unmapped != UnmappedAccess::kForbidden, "access to unmapped tiles is undefined");
  Lab lab(context);
  Plan plan(lab);
  plan.RequireQueue(user, false);
  const TwoPlaces places(lab, CreateFor(lab, recipe, {user}));
  const Point unmapped = plan.NewSignal();
  plan.Map(plan.MappingQueue(), {places.MoveTo({}, 1, 2).Signals(unmapped)});
  const Work read = Work().Read(places.subject, places.pages,
                                fmt::format("on the {} queue, after some tiles were unmapped{}", NameOf(user),
                                            writes ? " and all were written" : ""));
  // A write to an unmapped tile may linger in a cache, until the end of its submission (erratum E10).
  plan.Copy(user, {Work().After(unmapped).Write(places.subject, writes ? places.pages : Pages{})});
  plan.Copy(user, {read});
  plan.Run();
  places.VerifyAll(lab);
}

using AliasHazard = void (*)(Work&, Subject& first, Subject& second, const Pages&);

void ReadAfterWrite(Work& list, Subject& first, Subject& second, const Pages& pages) {
  list.Write(first, pages).Read(second, pages, "after a write through its alias, in the same command list");
}

void WriteAfterRead(Work& list, Subject& first, Subject& second, const Pages& pages) {
  list.Read(first, pages, "before a write through its alias, in the same command list").Write(second, pages);
}

// The last write is through the resource that came first, for a driver that groups copies by their target.
void WriteAfterWrite(Work& list, Subject& first, Subject& second, const Pages& pages) {
  list.Write(first, pages).Write(second, pages).Write(first, {pages.back()});
}

void CheckAliasesInOneList(Context& context, const Recipe& recipe, QueueKind queue, AliasHazard hazard,
                           Barrier barrier) {
  Lab lab(context);
  Plan plan(lab);
  plan.RequireQueue(queue, false);
  Subject& first = CreateFor(lab, recipe.Aliased(), {queue}, "the first alias");
  Subject& second = CreateFor(lab, recipe.Aliased(), {queue}, "the second alias");
  Pages pages = first.grid.AllPages();
  std::erase_if(pages, [](const Page& page) { return page.packed; });
  const Slot heap = lab.CreateHeap(pages.size(), {&first, &second});
  lab.Map(first, pages, heap);
  lab.Map(second, pages, heap);
  lab.Write(first, pages);
  lab.VerifySetUp(second, pages, "after a write through its alias, and a wait on the host");

  Work list = Work().With(barrier);
  hazard(list, first, second, pages);
  plan.Copy(queue, {list});
  plan.Run();
  lab.Verify(second, pages, "after one command list had used it and its alias");
}

}  // namespace

void AddQueueStreamCases(CaseList& list) {
  const auto all = Cases(list).Cross("resource", QueuedResources());
  const auto resources = all.AtDepth([](const Recipe& recipe) { return DepthOfQueued(recipe); });
  const auto on_queues = resources.Cross("queue", {kMain, kSecond, kCompute, kCopy});
  on_queues.Cross("mapper", {kMain, kSecond, kCompute, kCopy, kMapping})
      .AtDepth([](const Recipe& recipe, QueueKind user, QueueKind mapper) {
        const bool is_usual = user == kMain || mapper == kMain || mapper == kMapping || mapper == user;
        return is_usual ? DepthOfQueued(recipe, user == kMain) : Depth::kFull;
      })
      .Id("{resource}.{mapper}_to_{queue}")
      .Data("queue.cross", CheckStream);
  resources.With("variant", "random")
      .Cross("seed", {1, 2, 3, 4, 5, 6})
      .AtDepth([](const Recipe& /*recipe*/, std::string_view /*variant*/, int seed) {
        return DefaultIf(seed <= 2);
      })
      .Data("queue.cross", CheckRandomCalls);

  resources.Cross<Named<bool>>("mapper", {{"usual_queue", false}, {"other_queue", true}})
      .With("variant", "in_flight")
      .Data("queue.busy", CheckUseDuringMappings);
  resources.With("mapper", "other_queue")
      .With("variant", "held")
      .Data("queue.busy", CheckUseBesideHeldMapping);

  on_queues.Where([](const Recipe& /*recipe*/, QueueKind queue) { return queue != kSecond; })
      .Cross<Named<bool>>("direction", {{"read", false}, {"write", true}})
      .Data("queue.null", CheckUnmappedOnQueue);

  all.AtDepth([](const Recipe& recipe) { return DepthOfQueued(recipe, false); })
      .Cross("queue", {kMain, kCompute, kCopy})
      .Cross<Named<AliasHazard>>("variant", {{"read_after_write", ReadAfterWrite},
                                             {"write_after_read", WriteAfterRead},
                                             {"write_after_write", WriteAfterWrite}})
      .Cross<Named<Barrier>>("barrier",
                             {{"least_barrier", Barrier::kLeast}, {"full_barrier", Barrier::kFull}})
      .Data("alias.barrier", CheckAliasesInOneList);
}

}  // namespace tilecheck
