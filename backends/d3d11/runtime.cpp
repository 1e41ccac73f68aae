#include "backends/d3d11/runtime.h"

#include <fmt/format.h>

#include <algorithm>

#include "backends/d3d11/proxies.h"
#include "backends/direct3d.h"
#include "backends/dxgi/vulkan_below.h"
#include "support/call_mark.h"

namespace tilecheck::d3d11 {

// The start of DXVK's IDXGIVkInteropDevice. It must stay out of the unnamed namespace: there the compiler
// would know that nothing implements it.
struct VulkanHandleSource : IUnknown {
  virtual void STDMETHODCALLTYPE GetVulkanHandles(VkInstance* instance, VkPhysicalDevice* physical,
                                                  VkDevice* device) = 0;
};

namespace {

constexpr GUID kInteropDeviceId{0xe2ef5fa5, 0xdc21, 0x4af7, {0x90, 0xc4, 0xf6, 0x7e, 0xf6, 0xa0, 0x93, 0x23}};

std::vector<std::string> UsualLibraries() {
#ifdef _WIN32
  return {"d3d11.dll"};
#else
  return {"libdxvk_d3d11.so.0", "libdxvk_d3d11.so"};
#endif
}

std::string_view Hint(HRESULT result) {
  if (result == DXGI_ERROR_SDK_COMPONENT_MISSING)
    return "; --validate needs the debug layer, of Graphics Tools";
#ifndef _WIN32
  if (os::Environment("DXVK_WSI_DRIVER").empty()) return "; DXVK needs DXVK_WSI_DRIVER to be set, as to SDL3";
#endif
  return "";
}

Capabilities QueryCapabilities(const Gpu& gpu) {
  // Direct3D 11.3 added the second query, for tier 3. An earlier runtime has only the first.
  const auto earlier = gpu.Ask<D3D11_FEATURE_DATA_D3D11_OPTIONS1>(D3D11_FEATURE_D3D11_OPTIONS1);
  D3D11_FEATURE_DATA_D3D11_OPTIONS2 later{};
  const bool has_later =
      SUCCEEDED(gpu.device().CheckFeatureSupport(D3D11_FEATURE_D3D11_OPTIONS2, &later, sizeof later));
  Capabilities capabilities = Direct3dCapabilities(
      static_cast<uint32_t>(has_later ? later.TiledResourcesTier : earlier.TiledResourcesTier));
  // A pool is a buffer, and no resource may be larger.
  capabilities.max_heap_bytes = uint64_t{D3D11_REQ_RESOURCE_SIZE_IN_MEGABYTES_EXPRESSION_C_TERM} << 20;
  constexpr UINT kLeastAddressBits = 31;
  const UINT bits =
      gpu.Ask<D3D11_FEATURE_DATA_GPU_VIRTUAL_ADDRESS_SUPPORT>(D3D11_FEATURE_GPU_VIRTUAL_ADDRESS_SUPPORT)
          .MaxGPUVirtualAddressBitsPerResource;
  capabilities.address_space_bytes = uint64_t{1} << std::clamp(bits, kLeastAddressBits, 62U);
  return capabilities;
}

}  // namespace

Runtime::Runtime(const DeviceOptions& options)
    : library_(11, options.d3d11_library, UsualLibraries()), validates_(options.validate) {}

Gpu Runtime::Open(const dxgi::Adapter& adapter) const {
  // Tier 2 needs level 11_1. Some drivers keep higher tiers for the levels that come with them.
  constexpr std::array kLevels{D3D_FEATURE_LEVEL_12_1, D3D_FEATURE_LEVEL_12_0, D3D_FEATURE_LEVEL_11_1,
                               D3D_FEATURE_LEVEL_11_0};
  const CallMark mark("D3D11CreateDevice");
  Com<ID3D11Device> first;
  const HRESULT result = library_.Find<PFN_D3D11_CREATE_DEVICE>("D3D11CreateDevice")(
      static_cast<IDXGIAdapter*>(adapter.handle.get()),
      adapter.handle ? D3D_DRIVER_TYPE_UNKNOWN : D3D_DRIVER_TYPE_HARDWARE, nullptr,
      validates_ ? UINT{D3D11_CREATE_DEVICE_DEBUG} : 0, kLevels.data(), static_cast<UINT>(kLevels.size()),
      D3D11_SDK_VERSION, Out(first), nullptr, nullptr);
  if (FAILED(result) || !first) {
    throw NoDevice(fmt::format("D3D11CreateDevice of {} gave {} for '{}'{}", library_.FileName(),
                               dxgi::ResultName(result), adapter.name, Hint(result)));
  }
  Com<ID3D11Device2> device;
  if (FAILED(first->QueryInterface(__uuidof(ID3D11Device2), Out(device)))) {
    throw NoDevice(
        fmt::format("{} is older than Direct3D 11.2, which added tiled resources", library_.FileName()));
  }
  return Gpu(Com<ID3D11Device2>(static_cast<ID3D11Device2*>(ObservedDevice(device.release()))));
}

DeviceInfo Runtime::InfoOf(const dxgi::Adapter& adapter, const Gpu& gpu) const {
  DeviceInfo info{adapter.name, adapter.driver,     QueryCapabilities(gpu),
                  "",           library_.Version(), adapter.is_warp};
  if (info.capabilities.tier == 0U) info.missing = "TiledResourcesTier 1";
  Com<VulkanHandleSource> source;
  if (FAILED(gpu.device().QueryInterface(kInteropDeviceId, Out(source)))) return info;
  VkInstance instance = VK_NULL_HANDLE;
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  VkDevice logical = VK_NULL_HANDLE;
  source->GetVulkanHandles(&instance, &physical, &logical);
  dxgi::NameVulkanDevice("DXVK", instance, physical, info);
  return info;
}

}  // namespace tilecheck::d3d11
