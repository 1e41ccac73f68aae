// queue.batch: every shape that a mapping call can take.
#include "suite/cases/catalog.h"
#include "suite/cases/two_places.h"

namespace tilecheck {
namespace {

// It has both tiles and a tail, which Vulkan binds through different arrays.
constexpr Form kNarrowChain{"mips", Dimension::k2D, {2, 1, 1}, {}, 3};

// A call of some shape, between a use that it must wait for and one that waits for it.
struct Call {
  Plan& plan;
  const TwoPlaces& buffer;
  const TwoPlaces& texture;
  SignalKind kind;
  QueueKind queue;
  Point start;
  Point end;
  std::optional<Point> fence;

  [[nodiscard]] Point NewSignal() const { return plan.NewSignal(kind); }
  [[nodiscard]] Work MoveBoth(bool forth = true) const {
    Work work = buffer.MoveTo(forth ? buffer.new_place : buffer.old_place);
    return texture.Move(work, forth ? texture.new_place : texture.old_place);
  }
  void Make(std::vector<Work> batches) const { plan.Map(queue, std::move(batches), fence); }
  void MakeWithoutFence(Work batch) const { plan.Map(queue, {std::move(batch)}); }
};

using Shape = void (*)(const Call&);

void SeveralResources(const Call& call) { call.Make({call.MoveBoth().After(call.start).Signals(call.end)}); }

// Each undoes the last, so any other order shows.
void ChainedBatches(const Call& call) {
  const Point first = call.NewSignal();
  const Point second = call.NewSignal();
  call.Make({call.MoveBoth().After(call.start).Signals(first),
             call.MoveBoth(false).After(first).Signals(second),
             call.MoveBoth().After(second).Signals(call.end)});
}

// Empty batches fork and join two that nothing orders.
void ParallelBatches(const Call& call) {
  const std::array forks{call.NewSignal(), call.NewSignal()};
  const std::array joins{call.NewSignal(), call.NewSignal()};
  call.Make({Work().After(call.start).Signals(forks[0]).Signals(forks[1]),
             call.buffer.MoveTo(call.buffer.new_place).After(forks[0]).Signals(joins[0]),
             call.texture.MoveTo(call.texture.new_place).After(forks[1]).Signals(joins[1]),
             Work().After(joins[0]).After(joins[1]).Signals(call.end)});
}

void Relay(const Call& call) {
  const Point relayed = call.NewSignal();
  call.Make({Work().After(call.start).Signals(relayed)});
  call.MakeWithoutFence(call.MoveBoth().After(relayed).Signals(call.end));
}

void OnlyWaits(const Call& call) {
  const Point mapped = call.NewSignal();
  call.MakeWithoutFence(call.MoveBoth().After(call.start).Signals(mapped).Signals(call.end));
  call.Make({Work().After(mapped)});
}

void OnlySignals(const Call& call) {
  const Point ready = call.NewSignal();
  call.Make({Work().Signals(ready)});
  call.MakeWithoutFence(call.MoveBoth().After(call.start).After(ready).Signals(call.end));
}

void EmptyBatches(const Call& call) {
  call.Make({Work(), call.MoveBoth().After(call.start).Signals(call.end), Work()});
}

void NoBatch(const Call& call) {
  call.MakeWithoutFence(call.MoveBoth().After(call.start).Signals(call.end));
  call.Make({});
}

void CheckCallShape(Context& context, Shape shape, SignalKind kind, bool has_fence) {
  Lab lab(context);
  Plan plan(lab);
  const std::vector<Recipe> recipes = QueuedResources();
  const TwoPlaces buffer(lab, CreateFor(lab, recipes.front(), {}, "the buffer"));
  const TwoPlaces texture(lab, CreateFor(lab, {kNarrowChain, recipes.back().format}, {}, "the texture"));
  const auto read = [&](const std::string& when) {
    return Work().Read(buffer.subject, buffer.pages, when).Read(texture.subject, texture.pages, when);
  };
  Call call{plan, buffer, texture, kind, plan.MappingQueue(), plan.NewSignal(kind), plan.NewSignal(kind)};
  if (has_fence) call.fence = plan.NewSignal(SignalKind::kFence);

  // No work may be held before a binary signal.
  const std::optional<Point> gate =
      kind == SignalKind::kTimeline ? std::optional(plan.NewSignal()) : std::nullopt;
  Work before = read("in work that the mapping calls had to wait for").Signals(call.start);
  plan.Copy(QueueKind::kMain, {gate ? before.After(*gate) : before});
  shape(call);
  plan.Copy(QueueKind::kMain, {read("in work that waited for the mapping calls").After(call.end)});
  if (gate) plan.Signal(*gate);
  if (call.fence) plan.Await(*call.fence);
  plan.Run();
}

}  // namespace

void AddQueueCallCases(CaseList& list) {
  Cases(list)
      .Cross<Named<Shape>>("call", {{"several_resources", SeveralResources},
                                    {"chained", ChainedBatches},
                                    {"parallel", ParallelBatches},
                                    {"relay", Relay},
                                    {"only_waits", OnlyWaits},
                                    {"only_signals", OnlySignals},
                                    {"empty_batches", EmptyBatches},
                                    {"no_batch", NoBatch}})
      .Cross<Named<SignalKind>>("signal",
                                {{"timeline", SignalKind::kTimeline}, {"binary", SignalKind::kBinary}})
      .Cross<Named<bool>>("fence", {{"fence", true}, {"no_fence", false}})
      .AtDepth([](Shape shape, SignalKind kind, bool has_fence) {
        return QuickIf(kind == SignalKind::kTimeline && has_fence && (shape == Relay || shape == NoBatch));
      })
      .Data("queue.batch", CheckCallShape);
}

}  // namespace tilecheck
