// queue.wait, queue.signal, queue.host and queue.order: a mapping call keeps its place among other work.
#include "suite/cases/catalog.h"
#include "suite/cases/two_places.h"

namespace tilecheck {
namespace {

constexpr std::string_view kBeforeMapping = "in work that a mapping call had to wait for";
constexpr std::string_view kAfterMapping = "in work that waited for a mapping call";

// Most of these cases move all pages from one place to the other.
struct Stage {
  Stage(Context& context, const Recipe& recipe, bool maps_apart)
      : lab(context),
        plan(lab),
        mapper(maps_apart ? plan.OtherMappingQueue() : plan.MappingQueue()),
        places(lab, CreateFor(lab, recipe, {mapper})) {}

  [[nodiscard]] Work Read(std::string_view when) const {
    return Work().Read(places.subject, places.pages, std::string(when));
  }
  // It both shows the mapping that it met, and leaves a mark there.
  [[nodiscard]] Work Use(std::string_view when) const {
    return Read(when).Write(places.subject, places.pages);
  }
  [[nodiscard]] Work Move() const { return places.MoveTo(places.new_place); }

  // Queues a use of the old place that cannot start before the host signals `gate`, and gives its end.
  Point HeldUse(const Point& gate, const Point& end) {
    plan.Copy(QueueKind::kMain, {Use(kBeforeMapping).After(gate).Signals(end)});
    return end;
  }

  Lab lab;
  Plan plan;
  QueueKind mapper;
  TwoPlaces places;
};

using OrderSteps = void (*)(Stage&);

void WaitForHeldWork(Stage& stage) {
  const Point gate = stage.plan.NewSignal();
  stage.plan.Map(stage.mapper, {stage.Move().After(stage.HeldUse(gate, stage.plan.NewSignal()))});
  stage.plan.Signal(gate);
}

void UnmapAfterHeldWork(Stage& stage) {
  const Point gate = stage.plan.NewSignal();
  stage.plan.Map(stage.mapper, {stage.places.MoveTo({}).After(stage.HeldUse(gate, stage.plan.NewSignal()))});
  stage.plan.Signal(gate);
}

// No work may be held before a binary signal, so here a wrong driver only races.
void WaitForBinary(Stage& stage) {
  const Point used = stage.plan.NewSignal(SignalKind::kBinary);
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kBeforeMapping).Signals(used)});
  stage.plan.Map(stage.mapper, {stage.Move().After(used)});
}

void WaitForLaterValue(Stage& stage) {
  const size_t counter = stage.plan.NewSignal().signal;
  stage.plan.Signal({counter, 1});
  stage.plan.Map(stage.mapper, {stage.Move().After(stage.HeldUse({counter, 2}, {counter, 1U << 30}))});
  stage.plan.Signal({counter, 2});
}

// A value may lead its timeline by as little as 2^31 - 1, so the host climbs in steps.
Point NearlyPast32Bits(Plan& plan) {
  Point point{plan.NewSignal().signal, 0};
  for (int i = 0; i < 4; ++i) {
    point.value += (1U << 30) - 1;
    plan.Signal(point);
  }
  return point;
}

void WaitForWideValue(Stage& stage) {
  const auto [counter, value] = NearlyPast32Bits(stage.plan);
  stage.plan.Map(stage.mapper,
                 {stage.Move().After(stage.HeldUse({counter, value + 1}, {counter, value + 9}))});
  stage.plan.Signal({counter, value + 1});
}

// Only the middle one is not yet signalled.
void WaitForSeveral(Stage& stage) {
  Plan& plan = stage.plan;
  const Point first = plan.NewSignal();
  const Point last = plan.NewSignal();
  const Point gate = plan.NewSignal();
  plan.Signal(first);
  plan.Signal(last);
  plan.Map(stage.mapper,
           {stage.Move().After(first).After(stage.HeldUse(gate, plan.NewSignal())).After(last)});
  plan.Signal(gate);
}

void WaitInLaterBatch(Stage& stage) {
  Plan& plan = stage.plan;
  const TwoPlaces& places = stage.places;
  const Point gate = plan.NewSignal();
  const Point used = plan.NewSignal();
  const Pages odd = places.Every(1, 2);
  plan.Copy(QueueKind::kMain,
            {Work().After(gate).Read(places.subject, odd, std::string(kBeforeMapping)).Signals(used)});
  plan.Map(stage.mapper,
           {places.MoveTo(places.new_place, 0, 2), places.MoveTo(places.new_place, 1, 2).After(used)});
  plan.Signal(gate);
}

void WaitForHost(Stage& stage) {
  Plan& plan = stage.plan;
  const Point gate = plan.NewSignal();
  const Point mapped = plan.NewSignal();
  const Point fence = plan.NewSignal(SignalKind::kFence);
  plan.Map(stage.mapper, {stage.Move().After(gate).Signals(mapped)}, fence);
  // A queue may run in order, so only another can look while the call is held.
  if (stage.mapper != QueueKind::kMain) {
    const Point looked = plan.NewSignal(SignalKind::kFence);
    plan.Copy(QueueKind::kMain, {stage.Use("while a mapping call waited for the host")}, looked);
    plan.Await(looked);
  }
  plan.Expect(mapped, false, "a mapping call signalled while it still had to wait for the host");
  plan.Expect(fence, false, "a mapping call reached its fence while it still had to wait for the host");
  plan.Signal(gate);
}

void WaitForLaterSubmission(Stage& stage) {
  const Point used = stage.plan.NewSignal();
  stage.plan.Map(stage.mapper, {stage.Move().After(used)});
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kBeforeMapping).Signals(used)});
}

template <SignalKind kKind>
void SignalAtOnce(Stage& stage) {
  const Point mapped = stage.plan.NewSignal(kKind);
  stage.plan.Map(stage.mapper, {stage.Move().Signals(mapped)});
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterMapping).After(mapped)});
}

void SignalWhenReleased(Stage& stage) {
  const Point gate = stage.plan.NewSignal();
  const Point mapped = stage.plan.NewSignal();
  stage.plan.Map(stage.mapper, {stage.Move().After(gate).Signals(mapped)});
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterMapping).After(mapped)});
  stage.plan.Signal(gate);
}

void SignalWideValue(Stage& stage) {
  Point mapped = NearlyPast32Bits(stage.plan);
  mapped.value += 9;
  stage.plan.Map(stage.mapper, {stage.Move().Signals(mapped)});
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterMapping).After(mapped)});
}

void SignalSeveral(Stage& stage) {
  Plan& plan = stage.plan;
  const std::array points{plan.NewSignal(), Point{plan.NewSignal().signal, 7}, plan.NewSignal()};
  plan.Map(stage.mapper, {stage.Move().Signals(points[0]).Signals(points[1]).Signals(points[2])});
  for (const Point& point : {points[1], points[2], points[0]}) {
    plan.Copy(QueueKind::kMain, {stage.Read(kAfterMapping).After(point)});
  }
}

// The timeline's value is then the second in its array, after one that means nothing.
void SignalBothKinds(Stage& stage) {
  Plan& plan = stage.plan;
  const Point binary = plan.NewSignal(SignalKind::kBinary);
  const Point timeline{plan.NewSignal().signal, 7};
  plan.Map(stage.mapper, {stage.Move().Signals(binary).Signals(timeline)});
  for (const Point& point : {timeline, binary})
    plan.Copy(QueueKind::kMain, {stage.Read(kAfterMapping).After(point)});
}

void SignalEarlierSubmission(Stage& stage) {
  const Point mapped = stage.plan.NewSignal();
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterMapping).After(mapped)});
  stage.plan.Map(stage.mapper, {stage.Move().Signals(mapped)});
}

// The use is recorded, and perhaps submitted, while its tiles have no memory.
template <OrderSteps kSteps>
void FromUnmapped(Stage& stage) {
  stage.places.RequireHoles();
  stage.lab.Unmap(stage.places.subject, stage.places.pages);
  kSteps(stage);
}

constexpr std::string_view kAfterHostWait = "after the host had waited for a mapping call";

void HostAwaitsFence(Stage& stage) {
  const Point fence = stage.plan.NewSignal(SignalKind::kFence);
  stage.plan.Map(stage.mapper, {stage.Move()}, fence);
  stage.plan.Await(fence);
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterHostWait)});
}

void HostAwaitsFenceOfBatches(Stage& stage) {
  const TwoPlaces& places = stage.places;
  const Point fence = stage.plan.NewSignal(SignalKind::kFence);
  stage.plan.Map(stage.mapper, {places.MoveTo(places.new_place, 0, 2), places.MoveTo(places.new_place, 1, 2)},
                 fence);
  stage.plan.Await(fence);
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterHostWait)});
}

void HostAwaitsTimeline(Stage& stage) {
  const Point mapped = stage.plan.NewSignal();
  stage.plan.Map(stage.mapper, {stage.Move().Signals(mapped)});
  stage.plan.Await(mapped);
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterHostWait)});
}

void HostAwaitsIdle(Stage& stage) {
  stage.plan.Map(stage.mapper, {stage.Move()});
  stage.plan.AwaitIdle(stage.mapper);
  stage.plan.Copy(QueueKind::kMain, {stage.Use(kAfterHostWait)});
}

void CheckSteps(Context& context, const Recipe& recipe, bool maps_apart, OrderSteps steps) {
  Stage stage(context, recipe, maps_apart);
  steps(stage);
  stage.plan.Run();
  stage.places.VerifyAll(stage.lab);
}

void CheckOwnOrder(Context& context, const Recipe& recipe, QueueKind queue, bool held) {
  Lab lab(context);
  Plan plan(lab);
  Require(plan.maps_in_order(), "the API does not order a queue's mapping calls");
  const TwoPlaces places(lab, CreateFor(lab, recipe, {queue}));
  const auto use = [&] {
    return Work()
        .Read(places.subject, places.pages, "between two mapping calls on its own queue")
        .Write(places.subject, places.pages);
  };
  const Point gate = plan.NewSignal();
  plan.Copy(queue, {held ? use().After(gate) : use()});
  plan.Map(queue, {places.MoveTo(places.new_place)});
  plan.Copy(queue, {use()});
  plan.Map(queue, {places.MoveTo({})});
  plan.Map(queue, {places.MoveTo(places.old_place)});
  plan.Copy(queue, {use()});
  plan.Signal(gate);
  plan.Run();
  places.VerifyAll(lab);
}

}  // namespace

void AddQueueOrderCases(CaseList& list) {
  if (!list.MayWant("queue.")) return;
  const auto resources = Cases(list).Cross("resource", QueuedResources());
  const auto moves =
      resources.Cross<Named<bool>>("mapper", {{"usual_queue", false}, {"other_queue", true}})
          .AtDepth([](const Recipe& recipe, bool maps_apart) { return DepthOfQueued(recipe, !maps_apart); });
  // A queue cannot wait for its own later work.
  const auto can_run = [](const Recipe& /*recipe*/, bool maps_apart, OrderSteps steps) {
    return maps_apart || (steps != WaitForLaterSubmission && steps != SignalEarlierSubmission &&
                          steps != FromUnmapped<SignalEarlierSubmission>);
  };
  moves
      .Cross<Named<OrderSteps>>("variant", {{"held_work", WaitForHeldWork},
                                            {"unmap", UnmapAfterHeldWork},
                                            {"binary", WaitForBinary},
                                            {"later_value", WaitForLaterValue},
                                            {"wide_value", WaitForWideValue},
                                            {"several", WaitForSeveral},
                                            {"later_batch", WaitInLaterBatch},
                                            {"host", WaitForHost},
                                            {"submitted_first", WaitForLaterSubmission}})
      .Where(can_run)
      .Data("queue.wait", CheckSteps);
  moves
      .Cross<Named<OrderSteps>>("variant",
                                {{"timeline", SignalAtOnce<SignalKind::kTimeline>},
                                 {"binary", SignalAtOnce<SignalKind::kBinary>},
                                 {"held", SignalWhenReleased},
                                 {"several", SignalSeveral},
                                 {"both_kinds", SignalBothKinds},
                                 {"wide_value", SignalWideValue},
                                 {"from_unmapped", FromUnmapped<SignalAtOnce<SignalKind::kTimeline>>},
                                 {"submitted_unmapped", FromUnmapped<SignalEarlierSubmission>},
                                 {"submitted_last", SignalEarlierSubmission}})
      .Where(can_run)
      .Data("queue.signal", CheckSteps);
  moves
      .Cross<Named<OrderSteps>>("variant", {{"fence", HostAwaitsFence},
                                            {"fence_of_batches", HostAwaitsFenceOfBatches},
                                            {"timeline", HostAwaitsTimeline},
                                            {"idle", HostAwaitsIdle}})
      .Data("queue.host", CheckSteps);
  resources.AtDepth([](const Recipe& recipe) { return DepthOfQueued(recipe); })
      .Cross("queue", {QueueKind::kMain, QueueKind::kCompute, QueueKind::kCopy})
      .Cross<Named<bool>>("variant", {{"held", true}, {"at_once", false}})
      .Data("queue.order", CheckOwnOrder);
}

}  // namespace tilecheck
