#include "suite/harness/control.h"

#include <gtest/gtest.h>

#include "backends/backend.h"
#include "suite/runner/protocol.h"

namespace tilecheck {
namespace {

std::vector<Trial> EveryRoute() {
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
  std::vector<Trial> trials{{buffer, Route::kTyped, false, Route::kTyped}, {buffer, Route::kTyped, true}};
  for (const ResourceDesc& desc : {buffer, chain, volume}) {
    trials.insert(trials.end(), {{desc},
                                 {desc, Route::kClear, true},
                                 {desc, Route::kStorage, false, Route::kStorage},
                                 {desc, Route::kCopy, false, Route::kSampled}});
  }
  trials.push_back({chain, Route::kResourceCopy, false, Route::kResourceCopy});
  for (const char* name : {"r8g8b8a8_unorm", "d32_float"}) {
    trials.push_back({{.format = &FormatNamed(name), .size = {133, 70, 1}, .usage = Usage::kTarget},
                      Route::kTarget,
                      true});
  }
  trials.push_back(PlainTrial({.format = &FormatNamed("r8g8b8a8_unorm"),
                               .size = {70, 70, 1},
                               .samples = 4,
                               .usage = Usage::kTarget}));
  trials.push_back(PlainTrial({.format = &FormatNamed("bc1_unorm"), .size = {16384, 16384, 1}, .mips = 15}));
  return trials;
}

// Gives how many ran: a backend may lack a route, but none may fail.
size_t PassingControls(Device& device) {
  size_t passes = 0;
  for (const Trial& trial : EveryRoute()) {
    const CaseResult result = RunControl(device, AsControl(trial));
    EXPECT_TRUE(result.status == Status::kPass || result.status == Status::kSkip)
        << Encode(trial) << result.message;
    EXPECT_EQ(device.TakeValidationErrors(), std::vector<std::string>{}) << Encode(trial);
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
  for (const Trial& trial : EveryRoute()) {
    const Trial sent = AsControl(trial);
    std::string line = Encode(Outcome{.control = sent});
    line.pop_back();
    Outcome outcome;
    Decode(line, outcome);
    const Trial got = outcome.control.value_or(Trial{});
    EXPECT_EQ(std::tie(got.desc, got.write, got.clears, got.read),
              std::tie(sent.desc, sent.write, sent.clears, sent.read));
  }
}

}  // namespace
}  // namespace tilecheck
