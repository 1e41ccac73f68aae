#include "backends/backend.h"

#include "backends/vulkan/compute.h"

namespace tilecheck {
namespace vulkan {
namespace {

std::vector<DeviceInfo> InfosOf(const std::vector<PhysicalDevice>& devices) {
  std::vector<DeviceInfo> infos;
  infos.reserve(devices.size());
  for (const PhysicalDevice& device : devices) infos.push_back(device.info);
  return infos;
}

class Adapter final : public Device {
 public:
  explicit Adapter(const DeviceOptions& options) : instance_(options.validate) {
    const std::vector<PhysicalDevice> devices = instance_.Devices();
    const PhysicalDevice& chosen = devices[ChooseDevice(InfosOf(devices), options.device)];
    info_ = chosen.info;
    if (!info_.missing.empty()) return;
    gpu_ = std::make_unique<Gpu>(chosen);
    compute_ = std::make_unique<Compute>(*gpu_);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }
  std::vector<std::string> TakeValidationErrors() override {
    std::vector<std::string> errors = instance_.TakeValidationErrors();
    // The offset is the driver's own, and opaque (erratum E16).
    if (std::exchange(far_tails_, false)) {
      std::erase_if(errors, [](const std::string& error) {
        return error.starts_with("VUID-VkSparseMemoryBind-resourceOffset-01099") ||
               error.starts_with("VUID-VkSparseMemoryBind-size-01100");
      });
    }
    return errors;
  }

  Support QuerySupport(const ResourceDesc& desc) override { return vulkan::QuerySupport(*gpu_, desc); }
  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    return std::make_unique<SparseResource>(*gpu_, desc);
  }
  Tiling QueryTiling(Resource& resource) override {
    return TilingOf(resource.desc(), Sparse(resource).requirements());
  }
  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    const ResourceDesc& desc = resource.desc();
    return desc.IsBuffer() ? QueryOtherWays(*gpu_, desc, Sparse(resource).buffer())
                           : QueryOtherWays(*gpu_, desc, Sparse(resource).image());
  }
  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    return CreateMemory(*gpu_, users, bytes);
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    const MappingBatch batch{{&resource, {mappings.begin(), mappings.end()}}};
    MapBatches({&batch, 1});
  }
  void MapBatches(std::span<const MappingBatch> batches) override {
    for (const MappingBatch& batch : batches) {
      for (const ResourceMappings& each : batch) {
        far_tails_ = far_tails_ || Sparse(*each.resource).HasTailPastItsSize();
      }
    }
    BindBatches(*gpu_, batches);
  }
  void Reclaim(Resource& resource) override {
    if (resource.desc().IsBuffer()) return;
    VkImage image = Ready(resource).image();
    gpu_->Submit([&](VkCommandBuffer commands) { DiscardImage(commands, image, *resource.desc().format); });
  }

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    StagedBoxes staged(*gpu_, resource.desc(), boxes);
    staged.Upload(data);
    Transfer(resource, route, Direction::kWrite, staged);
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    StagedBoxes staged(*gpu_, resource.desc(), boxes);
    staged.Spoil();
    Transfer(resource, route, Direction::kRead, staged);
    staged.Download(data);
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    if (route != Route::kTyped) return vulkan::Clear(*gpu_, Ready(resource), route, boxes, value);
    // Vulkan has no clear of a view: a shader stores the value.
    std::vector<std::byte> data;
    for (const Box& box : boxes) {
      for (size_t i = 0; i < box.size[0]; i += 4) data.insert(data.end(), value.begin(), value.begin() + 4);
    }
    Write(resource, route, boxes, data);
  }

  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    return compute_->Filter(Ready(resource), probes);
  }
  std::vector<bool> Residency(Resource& resource, Route route, std::span<const Probe> probes) override {
    return compute_->Residency(Ready(resource), route, probes);
  }

 private:
  static SparseResource& Ready(Resource& resource) {
    Sparse(resource).Prepare();
    return Sparse(resource);
  }

  void Transfer(Resource& resource, Route route, Direction direction, const StagedBoxes& staged) {
    if (route == Route::kStorage || route == Route::kSampled || route == Route::kTyped) {
      compute_->Transfer(Ready(resource), route, direction, staged);
    } else {
      Copy(*gpu_, Ready(resource), route, direction, staged);
    }
  }

  Instance instance_;
  DeviceInfo info_;
  std::unique_ptr<Gpu> gpu_;  // Null if the device has no tiled resources.
  std::unique_ptr<Compute> compute_;
  bool far_tails_ = false;
};

}  // namespace
}  // namespace vulkan

Backend VulkanBackend() {
  return {"vulkan", "vulkan",
          [](const DeviceOptions& /*options*/) { return vulkan::InfosOf(vulkan::Instance(false).Devices()); },
          [](const DeviceOptions& options) -> std::unique_ptr<Device> {
            return std::make_unique<vulkan::Adapter>(options);
          }};
}

}  // namespace tilecheck
