#include "suite/harness/plan.h"

#include <gtest/gtest.h>

#include "backends/backend.h"
#include "backends/player.h"
#include "suite/cases/two_places.h"

namespace tilecheck {
namespace {

using enum QueueKind;

constexpr const char* kInOrder = "reference";
constexpr const char* kUnordered = "far-tails";

CaseResult RunPlan(const char* device_name, const std::function<void(Plan&, const TwoPlaces&)>& steps) {
  const Expectations expectations = LoadExpectations();
  const std::unique_ptr<Device> device = EmulatorBackend().open({device_name});
  const Oracle oracle(expectations, device->info().capabilities, Profile::kVulkan);
  const Case test{"test", &expectations.RuleNamed("queue.wait"), Depth::kQuick, true, [&](Context& context) {
                    Lab lab(context);
                    Plan plan(lab);
                    const TwoPlaces places(lab, CreateFor(lab, QueuedResources().front(), {}));
                    steps(plan, places);
                    plan.Run();
                    places.VerifyAll(lab);
                  }};
  return Context(*device, oracle, test, 1).Run();
}

Work ReadAll(const TwoPlaces& places) { return Work().Read(places.subject, places.pages, "here"); }

void ExpectRefusal(const CaseResult& result, std::string_view reason) {
  EXPECT_EQ(result.status, Status::kError);
  EXPECT_NE(result.message.find(reason), std::string::npos) << result.message;
}

TEST(Plan, NeedsASignalOnOneQueueOnlyWhereTheApiDoes) {
  const auto unsignalled = [](Plan& plan, const TwoPlaces& places) {
    plan.Map(kCopy, {places.MoveTo(places.new_place)});
    plan.Copy(kCopy, {ReadAll(places)});
  };
  EXPECT_EQ(RunPlan(kInOrder, unsignalled).status, Status::kPass);
  ExpectRefusal(RunPlan(kUnordered, unsignalled), "nothing orders steps 0 and 1");
}

TEST(Plan, OrdersNoTwoBatchesOfAMappingCall) {
  ExpectRefusal(RunPlan(kUnordered,
                        [](Plan& plan, const TwoPlaces& places) {
                          plan.Map(kMapping, {places.MoveTo({}), places.MoveTo(places.new_place)});
                        }),
                "nothing orders steps 0 and 0");
}

TEST(Plan, ModelsThePromisedOrderAndNotThatOfTheCalls) {
  const CaseResult result = RunPlan(kUnordered, [](Plan& plan, const TwoPlaces& places) {
    const Point mapped = plan.NewSignal();
    plan.Copy(kMain, {ReadAll(places).After(mapped)});
    plan.Map(kMapping, {places.MoveTo(places.new_place).Signals(mapped)});
  });
  EXPECT_EQ(result.status, Status::kPass) << result.message;
}

TEST(Plan, RefusesWhatCouldHangALegalDriver) {
  ExpectRefusal(RunPlan(kUnordered,
                        [](Plan& plan, const TwoPlaces& places) {
                          const Point mapped = plan.NewSignal();
                          plan.Copy(kCopy, {ReadAll(places).After(mapped)});
                          plan.Map(kCopy, {places.MoveTo(places.new_place).Signals(mapped)});
                        }),
                "hangs if each queue runs in order");
  ExpectRefusal(
      RunPlan(kInOrder, [](Plan& plan, const TwoPlaces& /*places*/) { plan.Await(plan.NewSignal()); }),
      "nothing signals");
}

TEST(Plan, RefusesABinaryWaitBehindTheHost) {
  ExpectRefusal(RunPlan(kUnordered,
                        [](Plan& plan, const TwoPlaces& places) {
                          const Point gate = plan.NewSignal();
                          const Point read = plan.NewSignal(SignalKind::kBinary);
                          plan.Copy(kMain, {ReadAll(places).After(gate).Signals(read)});
                          plan.Map(kMapping, {places.MoveTo({}).After(read)});
                          plan.Signal(gate);
                        }),
                "binary signal that depends on a later step");
}

TEST(EmulatedQueues, RunNothingUntilAWaitNeedsIt) {
  const std::unique_ptr<Device> device = EmulatorBackend().open({kUnordered});
  const auto signalling = [](size_t signal) {
    return step::Submit{kMapping, true, {{.signals = {{signal}}}}};
  };
  Script script{{SignalKind::kTimeline, SignalKind::kTimeline},
                {signalling(0), signalling(1), step::Await{{1}}, step::Peek{{0}}, step::Peek{{1}}}};
  device->Get<QueuePart>().Run(script);
  EXPECT_FALSE(std::get<step::Peek>(script.steps[3]).reached);
  EXPECT_TRUE(std::get<step::Peek>(script.steps[4]).reached);
}

class RefusingPlayer final : public Player {
 public:
  std::string log;

 private:
  void Submit(step::Submit& call) override {
    if (call.maps) throw OutOfMemory("as the test asked");
    log += "submit, ";
  }
  void Signal(const Point& point) override { log += fmt::format("signal {}, ", point.signal); }
  void Await(const Point& /*point*/) override { log += "await, "; }
  void AwaitIdle(QueueKind queue) override { log += fmt::format("idle {}", NameOf(queue)); }
  bool Reached(const Point& /*point*/) override { return false; }
};

TEST(Player, ReleasesHeldWorkWhenACallFails) {
  Script script{{SignalKind::kTimeline, SignalKind::kTimeline},
                {step::Submit{kCopy, false, {{.waits = {{0}, {1}}}}},
                 step::Submit{kMapping, true, {{.signals = {{0}}}}}, step::Signal{{1}}, step::Await{{0}}}};
  RefusingPlayer player;
  EXPECT_THROW(player.Play(script), OutOfMemory);
  EXPECT_EQ(player.log, "submit, signal 0, signal 1, idle copy");
}

}  // namespace
}  // namespace tilecheck
