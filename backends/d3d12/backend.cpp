#include "backends/backend.h"

#include "backends/d3d12/clear.h"
#include "backends/d3d12/copy.h"
#include "backends/d3d12/query.h"
#include "backends/d3d12/runtime.h"
#include "backends/d3d12/tiles.h"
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
    if (info_.missing.empty()) queue_ = std::make_unique<Queue>(*device_);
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

  Support QuerySupport(const ResourceDesc& desc) override { return d3d12::QuerySupport(*device_, desc); }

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

  Tiling QueryTiling(Resource& resource) override {
    return d3d12::QueryTiling(*device_, RequireTiled(resource));
  }
  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    return {{"GetResourceTiling with one output at a time",
             QueryTilingPiecemeal(*device_, RequireTiled(resource))}};
  }
  PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count) override {
    return d3d12::QueryPartialTiling(*device_, resource, first, count);
  }
  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    return d3d12::CreateHeap(*device_, users, bytes);
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    MapAsRanges(*this, resource, mappings);
  }
  void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                 std::span<const TileRange> ranges) override {
    d3d12::MapRanges(*queue_, resource, regions, heap, ranges);
  }
  void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                    const TileRegion& region) override {
    d3d12::CopyMappings(*queue_, to, to_start, from, region);
  }
  // Every submission starts with an aliasing barrier, and only a target would need more.
  void Reclaim(Resource& /*resource*/) override {}

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    d3d12::Write(*queue_, Ready(resource), route, boxes, data);
  }
  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    d3d12::Clear(*queue_, Ready(resource), route, boxes, value);
  }
  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    d3d12::Read(*queue_, Ready(resource), route, boxes, data);
  }
  void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                  size_t offset) override {
    d3d12::WriteTiles(*queue_, resource, region, linear, offset);
  }
  void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                 size_t offset) override {
    d3d12::ReadTiles(*queue_, resource, region, linear, offset);
  }

 private:
  // An ordinary resource is committed at its first use, so that a query case allocates nothing.
  Resource& Ready(Resource& resource) {
    Com<ID3D12Resource>& handle = static_cast<Reserved&>(resource).handle;
    if (!handle)
      handle = queue_->CreateCommitted(D3D12_HEAP_TYPE_DEFAULT, resource.desc(), D3D12_RESOURCE_STATE_COMMON);
    return resource;
  }

  Runtime runtime_;
  Com<ID3D12Device> device_;
  Com<ID3D12InfoQueue> messages_;
  std::unique_ptr<Queue> queue_;  // Null if the device has no tiled resources.
  DeviceInfo info_;
};

}  // namespace
}  // namespace d3d12

Backend D3d12Backend() {
  return {"d3d12", "direct3d", d3d12::List, [](const DeviceOptions& options) -> std::unique_ptr<Device> {
            return std::make_unique<d3d12::ReservedDevice>(options);
          }};
}

}  // namespace tilecheck
