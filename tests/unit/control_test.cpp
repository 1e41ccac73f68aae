#include "suite/harness/control.h"

#include <gtest/gtest.h>

#include "backends/backend.h"
#include "suite/runner/workers/protocol.h"

namespace tilecheck {
namespace {

std::vector<RoundTrip> EveryRoute() {
  ResourceDesc buffer = BufferDesc(70'000);
  buffer.usage = Usage::kStorage;
  const ResourceDesc chain{.format = &FormatNamed("r32_uint"),
                           .size = {133, 70, 1},
                           .mips = 8,
                           .slices = 2,
                           .usage = Usage::kStorage};
  const ResourceDesc volume{.dimension = Dimension::k3D,
                            .format = chain.format,
                            .size = {37, 9, 20},
                            .mips = 3,
                            .usage = Usage::kStorage};
  std::vector<RoundTrip> round_trips{{buffer, Route::kTyped, false, Route::kTyped},
                                     {buffer, Route::kTyped, true}};
  for (const ResourceDesc& desc : {buffer, chain, volume}) {
    round_trips.insert(round_trips.end(), {{desc},
                                           {desc, Route::kClear, true},
                                           {desc, Route::kStorage, false, Route::kStorage},
                                           {desc, Route::kCopy, false, Route::kSampled}});
  }
  round_trips.push_back({chain, Route::kResourceCopy, false, Route::kResourceCopy});
  for (const char* name : {"r8g8b8a8_unorm", "d32_float"}) {
    round_trips.push_back({{.format = &FormatNamed(name), .size = {133, 70, 1}, .usage = Usage::kTarget},
                           Route::kTarget,
                           true});
  }
  round_trips.push_back(PlainRoundTrip({.format = &FormatNamed("r8g8b8a8_unorm"),
                                        .size = {70, 70, 1},
                                        .samples = 4,
                                        .usage = Usage::kTarget}));
  round_trips.push_back(
      PlainRoundTrip({.format = &FormatNamed("bc1_unorm"), .size = {16384, 16384, 1}, .mips = 15}));
  return round_trips;
}

// Gives how many ran: a backend may lack a route, but none may fail.
size_t PassingControls(Device& device) {
  size_t passes = 0;
  for (const RoundTrip& round_trip : EveryRoute()) {
    const CaseResult result = RunControl(device, AsControl(round_trip));
    EXPECT_TRUE(result.status == Status::kPass || result.status == Status::kSkip)
        << Encode(round_trip) << result.message;
    EXPECT_EQ(device.TakeValidationErrors(), std::vector<std::string>{}) << Encode(round_trip);
    passes += result.status == Status::kPass ? 1 : 0;
  }
  return passes;
}

TEST(Control, TakesEveryRouteOnTheEmulatorsLeastTier) {
  EXPECT_EQ(PassingControls(*EmulatorBackend().open({"tier1"})), EveryRoute().size());
}

TEST(Control, TakesEveryRouteOnVulkan) {
  const auto device = VulkanBackend().open({.device = "lavapipe", .validate = true});
  ASSERT_EQ(device->info().missing, "") << "VK_DRIVER_FILES must name a lavapipe with sparse resources";
  EXPECT_EQ(PassingControls(*device), EveryRoute().size());
}

TEST(Control, TakesEveryRouteOnDirect3d) {
  EXPECT_EQ(PassingControls(*D3d12Backend().open({"", TILECHECK_FAKE_RUNTIME, true})), EveryRoute().size());
}

TEST(Control, ReachesAWorkerUnchanged) {
  for (const RoundTrip& round_trip : EveryRoute()) {
    const RoundTrip sent = AsControl(round_trip);
    std::string line = Encode(Outcome{.control = sent});
    line.pop_back();
    Outcome outcome;
    Decode(line, outcome);
    const RoundTrip got = outcome.control.value_or(RoundTrip{});
    EXPECT_EQ(std::tie(got.desc, got.write, got.clears, got.read),
              std::tie(sent.desc, sent.write, sent.clears, sent.read));
  }
}

}  // namespace
}  // namespace tilecheck
