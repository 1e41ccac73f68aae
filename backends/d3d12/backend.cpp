#include "backends/backend.h"

#include "backends/d3d12/parts.h"
#include "backends/d3d12/query.h"
#include "backends/d3d12/runtime.h"
#include "backends/d3d12/vulkan_below.h"
#include "backends/direct3d.h"

namespace tilecheck {
namespace d3d12 {
namespace {

DeviceInfo InfoOf(const Adapter& adapter, ID3D12Device& device) {
  DeviceInfo info{adapter.name, adapter.driver, QueryCapabilities(device), ""};
  if (info.capabilities.tier == 0U) info.missing = "TiledResourcesTier 1";
  NameVulkanBelow(device, info);
  return info;
}

std::vector<DeviceInfo> InfosOf(const Runtime& runtime, const std::vector<Adapter>& adapters) {
  std::vector<DeviceInfo> devices;
  for (const Adapter& adapter : adapters) {
    try {
      devices.push_back(InfoOf(adapter, *runtime.CreateDevice(adapter)));
    } catch (const NoDevice& error) {
      devices.push_back({adapter.name, adapter.driver, {}, std::string("Direct3D 12: ") + error.what()});
    }
  }
  return devices;
}

std::vector<DeviceInfo> List(const DeviceOptions& options) {
  Runtime runtime(options);
  return InfosOf(runtime, runtime.Adapters());
}

// The adapters' own names come first, since they cost no device. A device may then know a better one.
size_t ChooseAdapter(const Runtime& runtime, const std::vector<Adapter>& adapters,
                     const std::string& wanted) {
  std::vector<DeviceInfo> names;
  names.reserve(adapters.size());
  for (const Adapter& adapter : adapters) names.push_back({adapter.name, adapter.driver, {}, ""});
  try {
    return ChooseDevice(names, wanted);
  } catch (const NoDevice&) {
    return ChooseDevice(InfosOf(runtime, adapters), wanted);
  }
}

class ReservedDevice final : public Device {
 public:
  explicit ReservedDevice(const DeviceOptions& options) : runtime_(options) {
    const std::vector<Adapter> adapters = runtime_.Adapters();
    const Adapter& adapter = adapters[ChooseAdapter(runtime_, adapters, options.device)];
    device_ = runtime_.CreateDevice(adapter);
    info_ = InfoOf(adapter, *device_);
    if (options.validate && FAILED(device_->QueryInterface(IID_ID3D12InfoQueue, Out(messages_)))) {
      throw NoDevice("cannot listen to the debug layer");
    }
    if (!info_.missing.empty()) return;
    queue_ = std::make_unique<Queue>(*device_);
    AddLayoutPart(parts_, *device_);
    AddTilePart(parts_, *device_, *queue_);
    AddMemoryPart(parts_, *device_, Get<TilePart>());
    AddTransferPart(parts_, *queue_);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }

  std::vector<std::string> TakeValidationErrors() override {
    std::vector<std::string> errors;
    if (!messages_) return errors;
    for (UINT64 i = 0; i < messages_->GetNumStoredMessages(); ++i) {
      SIZE_T bytes = 0;
      if (FAILED(messages_->GetMessage(i, nullptr, &bytes))) continue;
      std::vector<D3D12_MESSAGE> message(1 + bytes / sizeof(D3D12_MESSAGE));  // Its text follows it.
      if (SUCCEEDED(messages_->GetMessage(i, message.data(), &bytes)) &&
          message[0].Severity <= D3D12_MESSAGE_SEVERITY_ERROR) {
        errors.emplace_back(message[0].pDescription);
      }
    }
    messages_->ClearStoredMessages();
    return errors;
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
  Com<ID3D12InfoQueue> messages_;
  std::unique_ptr<Queue> queue_;  // Null if the device has no tiled resources.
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
