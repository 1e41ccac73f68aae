// The floor of a run: records the calls that its cases make of the device, then times a bare loop of them,
// with no patterns, checks, workers or report. Takes the arguments of `tilecheck run`, and prints seconds,
// then CPU seconds. It leaves out the cases that --baseline lets crash, since no worker would contain them.
#include <fmt/format.h>

#include <chrono>
#include <ctime>

#include "reports/gate/gate.h"
#include "suite/cases/catalog.h"
#include "suite/harness/context.h"
#include "suite/runner/run_setup.h"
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
    bench::AddBindingPart(parts_, tape);
    bench::AddCommandPart(parts_, tape);
    bench::AddHeapViewPart(parts_, tape);
    bench::AddLayoutPart(parts_, tape);
    bench::AddMemoryPart(parts_, tape);
    bench::AddQueuePart(parts_, tape);
    bench::AddStoredCopyPart(parts_, tape);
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
  const Baseline baseline = BaselineFor(options, BlankResults(cases));
  const Gate gate(baseline);
  std::vector<Call> calls;
  Recorder recorder(device, calls);
  for (size_t i = options.shard - 1; i < cases.size(); i += options.shard_count) {
    if (gate.Knows({.id = cases[i].id, .status = Status::kCrash})) continue;
    static_cast<void>(Context(recorder, oracle, cases[i], options.seed).Run());
    calls.emplace_back([](Stage& stage) {
      stage.resources.clear();
      stage.heaps.clear();
    });
  }
  return calls;
}

struct Stopwatch {
  double seconds = 0;
  double cpu_seconds = 0;

  void Add(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    const std::clock_t cpu_start = std::clock();
    work();
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    cpu_seconds += static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  }
};

}  // namespace
}  // namespace tilecheck

int main(int argc, char** argv) {
  const std::array backends{tilecheck::VulkanBackend()};
  const tilecheck::Options options =
      tilecheck::ParseOptions(tilecheck::os::Arguments(argc, argv), backends).value();
  // Only the first opening loads the driver, so it is the one that counts. The replay still needs a fresh
  // device, which has compiled no shader yet.
  std::unique_ptr<tilecheck::Device> device;
  tilecheck::Stopwatch watch;
  watch.Add([&] { device = options.backend->open(options.device); });
  std::vector<tilecheck::bench::Call> calls = tilecheck::Record(options, *device);
  device.reset();
  device = options.backend->open(options.device);
  tilecheck::bench::Stage stage{*device};
  watch.Add([&] {
    for (tilecheck::Call& call : calls) call(stage);
  });
  fmt::print("{} {}\n", watch.seconds, watch.cpu_seconds);
}
