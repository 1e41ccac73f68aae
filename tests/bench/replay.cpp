// The floor of a run: records the calls that its cases make of the device, then times a bare loop of them,
// with no patterns, checks, workers or report. Takes the arguments of `tilecheck run`, and prints seconds.
#include <fmt/format.h>

#include <chrono>

#include "suite/cases/catalog.h"
#include "suite/harness/context.h"
#include "suite/runner/options.h"
#include "support/os.h"
#include "tests/bench/parts.h"

namespace tilecheck {
namespace {

using bench::Call;
using bench::Stage;

// A call that throws is not recorded. Tile commands are left out: the benchmark runs on Vulkan.
class Recorder final : public Device {
 public:
  Recorder(Device& real, std::vector<Call>& calls) : real_(real), calls_(calls) {
    const bench::Tape tape{real, calls};
    bench::AddLayoutPart(parts_, tape);
    bench::AddMemoryPart(parts_, tape);
    bench::AddQueuePart(parts_, tape);
    bench::AddTransferPart(parts_, tape);
    bench::AddUseParts(parts_, tape);
    bench::AddShaderPart(parts_, tape);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return real_.info(); }

  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    std::unique_ptr<Resource> resource = real_.CreateResource(desc);
    calls_.emplace_back([desc, key = resource.get()](Stage& stage) {
      stage.resources[key] = stage.device.CreateResource(desc);
    });
    return resource;
  }

  Part* FindPart(std::type_index kind) override { return parts_.Find(kind); }

 private:
  Device& real_;
  std::vector<Call>& calls_;
  Parts parts_;
};

std::vector<Call> Record(const Options& options, Device& device) {
  const Expectations expectations = LoadExpectations();
  const std::vector<Case> cases = SelectCases(expectations, options.selection);
  const Oracle oracle(expectations, device.info().capabilities, options.profile);
  std::vector<Call> calls;
  Recorder recorder(device, calls);
  for (size_t i = options.shard - 1; i < cases.size(); i += options.shard_count) {
    // lavapipe corrupts the process when it maps 96-bit texels, and here no worker would contain that.
    if (cases[i].moves_data && cases[i].id.find(".r32g32b32_") != std::string::npos) continue;
    static_cast<void>(Context(recorder, oracle, cases[i], options.seed).Run());
    calls.emplace_back([](Stage& stage) {
      stage.resources.clear();
      stage.heaps.clear();
    });
  }
  return calls;
}

double SecondsOf(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace
}  // namespace tilecheck

int main(int argc, char** argv) {
  const std::array backends{tilecheck::VulkanBackend()};
  const tilecheck::Options options =
      tilecheck::ParseOptions(tilecheck::os::Arguments(argc, argv), backends).value();
  // Only the first opening loads the driver, so it is the one that counts. The replay still needs a fresh
  // device, which has compiled no shader yet.
  std::unique_ptr<tilecheck::Device> device;
  const double opening = tilecheck::SecondsOf([&] { device = options.backend->open(options.device); });
  std::vector<tilecheck::bench::Call> calls = tilecheck::Record(options, *device);
  device.reset();
  device = options.backend->open(options.device);
  tilecheck::bench::Stage stage{*device};
  fmt::print("{}\n", opening + tilecheck::SecondsOf([&] {
                       for (tilecheck::Call& call : calls) call(stage);
                     }));
}
