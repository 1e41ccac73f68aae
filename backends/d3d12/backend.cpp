#include "backends/backend.h"

#include "backends/d3d12/parts.h"
#include "backends/d3d12/query.h"
#include "backends/d3d12/runtime.h"
#include "backends/d3d12/shader_runner.h"
#include "backends/d3d12/vulkan_below.h"
#include "backends/direct3d.h"
#include "backends/dxbc/shaders.h"
#include "backends/dxgi/debug_messages.h"

namespace tilecheck {
namespace d3d12 {
namespace {

constexpr int kApiVersion = 12;

DeviceInfo InfoOf(const Runtime& runtime, const Adapter& adapter, ID3D12Device& device) {
  DeviceInfo info{adapter.name, adapter.driver,    QueryCapabilities(device),
                  "",           runtime.Version(), adapter.is_warp};
  if (info.capabilities.tier == 0U) info.missing = "TiledResourcesTier 1";
  NameVulkanBelow(device, info);
  return info;
}

dxgi::Inspection InspectionBy(const Runtime& runtime) {
  return
      [&runtime](const Adapter& adapter) { return InfoOf(runtime, adapter, *runtime.CreateDevice(adapter)); };
}

std::vector<DeviceInfo> List(const DeviceOptions& options) {
  Runtime runtime(options);
  return dxgi::InfosOf(kApiVersion, runtime.Adapters(), InspectionBy(runtime));
}

class ReservedDevice final : public Device {
 public:
  explicit ReservedDevice(const DeviceOptions& options) : runtime_(options) {
    const std::vector<Adapter> adapters = runtime_.Adapters();
    const Adapter& adapter =
        dxgi::ChooseAdapter(kApiVersion, adapters, options.device, InspectionBy(runtime_));
    device_ = runtime_.CreateDevice(adapter);
    if (options.validate) messages_.emplace(*device_, IID_ID3D12InfoQueue);
    info_ = InfoOf(runtime_, adapter, *device_);
    if (!info_.missing.empty()) return;
    queue_ = std::make_unique<Queue>(*device_);
    AddLayoutPart(parts_, *device_);
    AddTilePart(parts_, *device_, *queue_);
    AddMemoryPart(parts_, *device_, Get<TilePart>());
    shaders_ =
        CreateShaderRunner(*queue_, info_.capabilities.tier.value_or(0), runtime_.RootSignatureSerializer());
    AddHeapViewPart(parts_, *device_);
    AddQueuePart(parts_, *queue_, *shaders_);
    AddTransferPart(parts_, *queue_, *shaders_);
    AddCopyPart(parts_, *queue_);
    AddCommandPart(parts_, *queue_);
    AddPagingPart(parts_, *device_);
    AddSharingPart(parts_, *device_, *this);
    AddClampPart(parts_);
    dxbc::AddShaderParts(parts_, *shaders_);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }

  std::vector<std::string> TakeValidationErrors() override {
    return messages_ ? messages_->TakeErrors() : std::vector<std::string>{};
  }

  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    RequireDirect3dCanDescribe(desc);
    if (desc.sparsity == Sparsity::kNone) return std::make_unique<Reserved>(desc);
    // With mips, up to twice the size of the first.
    if (Volume(desc.InElements(desc.size)) * desc.format->element_bytes * desc.slices *
            (desc.mips > 1 ? 2 : 1) >
        info_.capabilities.address_space_bytes) {
      throw Unsupported("the device has too little address space for one resource");
    }
    const D3D12_RESOURCE_DESC described = Describe12(desc);
    auto resource = std::make_unique<Reserved>(desc);
    CheckCreated(*device_,
                 device_->CreateReservedResource(&described, D3D12_RESOURCE_STATE_COMMON, nullptr,
                                                 IID_ID3D12Resource, Out(resource->handle)),
                 "CreateReservedResource");
    return resource;
  }

  Part* FindPart(std::type_index kind) override { return parts_.Find(kind); }

 private:
  Runtime runtime_;
  Com<ID3D12Device> device_;
  std::optional<dxgi::DebugMessages<ID3D12InfoQueue, D3D12_INFO_QUEUE_FILTER, D3D12_MESSAGE>> messages_;
  std::unique_ptr<Queue> queue_;  // Null if the device has no tiled resources.
  std::unique_ptr<ListRunner> shaders_;
  DeviceInfo info_;
  Parts parts_;
};

}  // namespace
}  // namespace d3d12

Backend D3d12Backend() {
  return {"d3d12", "direct3d", d3d12::List, [](const DeviceOptions& options) -> std::unique_ptr<Device> {
            return std::make_unique<d3d12::ReservedDevice>(options);
          }};
}

}  // namespace tilecheck
