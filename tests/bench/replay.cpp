// The floor of a run: records the calls that its cases make of the device, then times a bare loop of them,
// with no patterns, checks, workers or report. Takes the arguments of `tilecheck run`, and prints seconds.
#include <fmt/format.h>

#include <chrono>
#include <map>

#include "suite/cases/catalog.h"
#include "suite/harness/context.h"
#include "suite/runner/options.h"
#include "support/os.h"

namespace tilecheck {
namespace {

// The replay's own objects, by the addresses that the recorded ones had.
struct Stage {
  Device& device;
  std::map<const Resource*, std::unique_ptr<Resource>> resources;
  std::map<const Heap*, std::unique_ptr<Heap>> heaps;
  std::vector<std::byte> scratch;

  std::span<std::byte> Bytes(size_t count) {
    scratch.resize(std::max(scratch.size(), count));
    return std::span(scratch).first(count);
  }
};
using Call = std::function<void(Stage&)>;

template <typename Item>
std::vector<Item> Kept(std::span<const Item> items) {
  return {items.begin(), items.end()};
}

// A call that throws is not recorded. Tile commands are left out: the benchmark runs on Vulkan.
class Recorder final : public Device {
 public:
  Recorder(Device& real, std::vector<Call>& calls) : real_(real), calls_(calls) {}

  [[nodiscard]] const DeviceInfo& info() const override { return real_.info(); }

  Support QuerySupport(const ResourceDesc& desc) override {
    calls_.emplace_back([desc](Stage& stage) { static_cast<void>(stage.device.QuerySupport(desc)); });
    return real_.QuerySupport(desc);
  }
  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    std::unique_ptr<Resource> resource = real_.CreateResource(desc);
    calls_.emplace_back([desc, key = resource.get()](Stage& stage) {
      stage.resources[key] = stage.device.CreateResource(desc);
    });
    return resource;
  }
  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    std::unique_ptr<Heap> heap = real_.CreateHeap(users, bytes);
    calls_.emplace_back([user = users.front(), bytes, key = heap.get()](Stage& stage) {
      stage.heaps[key] = stage.device.CreateHeap(std::array{stage.resources.at(user).get()}, bytes);
    });
    return heap;
  }
  Tiling QueryTiling(Resource& resource) override { return real_.QueryTiling(resource); }
  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    Note(resource,
         [](Stage& stage, Resource& own) { static_cast<void>(stage.device.QueryTilingOtherWays(own)); });
    return real_.QueryTilingOtherWays(resource);
  }
  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    real_.Map(resource, mappings);
    Note(resource, [kept = Kept(mappings)](Stage& stage, Resource& own) mutable {
      for (Mapping& mapping : kept) mapping.heap = stage.heaps[mapping.heap].get();
      stage.device.Map(own, kept);
    });
  }
  void Reclaim(Resource& resource) override {
    real_.Reclaim(resource);
    Note(resource, [](Stage& stage, Resource& own) { stage.device.Reclaim(own); });
  }
  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    real_.Write(resource, route, boxes, data);
    Note(resource, [route, kept = Kept(boxes), bytes = data.size()](Stage& stage, Resource& own) {
      stage.device.Write(own, route, kept, stage.Bytes(bytes));
    });
  }
  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    real_.Clear(resource, route, boxes, value);
    Note(resource, [route, kept = Kept(boxes), value](Stage& stage, Resource& own) {
      stage.device.Clear(own, route, kept, value);
    });
  }
  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    real_.Read(resource, route, boxes, data);
    Note(resource, [route, kept = Kept(boxes), bytes = data.size()](Stage& stage, Resource& own) {
      stage.device.Read(own, route, kept, stage.Bytes(bytes));
    });
  }
  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    std::vector<float> values = real_.Filter(resource, probes);
    Note(resource, [kept = Kept(probes)](Stage& stage, Resource& own) {
      static_cast<void>(stage.device.Filter(own, kept));
    });
    return values;
  }
  std::vector<bool> Residency(Resource& resource, Route route, std::span<const Probe> probes) override {
    std::vector<bool> resident = real_.Residency(resource, route, probes);
    Note(resource, [route, kept = Kept(probes)](Stage& stage, Resource& own) {
      static_cast<void>(stage.device.Residency(own, route, kept));
    });
    return resident;
  }

 private:
  template <typename Action>
  void Note(const Resource& resource, Action action) {
    calls_.emplace_back(
        [key = &resource, action](Stage& stage) mutable { action(stage, *stage.resources.at(key)); });
  }

  Device& real_;
  std::vector<Call>& calls_;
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
  std::vector<tilecheck::Call> calls = tilecheck::Record(options, *device);
  device.reset();
  device = options.backend->open(options.device);
  tilecheck::Stage stage{*device};
  fmt::print("{}\n", opening + tilecheck::SecondsOf([&] {
                       for (tilecheck::Call& call : calls) call(stage);
                     }));
}
