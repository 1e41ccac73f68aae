#include "backends/d3d12/vulkan_below.h"

#include "backends/dxgi/vulkan_below.h"

namespace tilecheck::d3d12 {

// The start of vkd3d-proton's ID3D12DeviceExt. It must stay out of the unnamed namespace: there the compiler
// would know that nothing implements it.
struct VulkanHandleSource : IUnknown {
  virtual HRESULT STDMETHODCALLTYPE GetVulkanHandles(VkInstance* instance, VkPhysicalDevice* physical,
                                                     VkDevice* device) = 0;
};

namespace {

constexpr GUID kDeviceExtId{0x11ea7a1a, 0x0f6a, 0x49bf, {0xb6, 0x12, 0x3e, 0x30, 0xf8, 0xe2, 0x01, 0xdd}};

}  // namespace

void NameVulkanBelow(ID3D12Device& device, DeviceInfo& info) {
  Com<VulkanHandleSource> source;
  if (FAILED(device.QueryInterface(kDeviceExtId, Out(source)))) return;
  VkInstance instance = VK_NULL_HANDLE;
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  VkDevice logical = VK_NULL_HANDLE;
  if (FAILED(source->GetVulkanHandles(&instance, &physical, &logical))) return;
  dxgi::NameVulkanDevice("vkd3d-proton", instance, physical, info);
}

}  // namespace tilecheck::d3d12
