#include "backends/d3d12/vulkan_below.h"

#define VK_NO_PROTOTYPES
#include "backends/vulkan/driver_name.h"
#include "support/os.h"

namespace tilecheck::d3d12 {

// The start of vkd3d-proton's ID3D12DeviceExt. It must stay out of the unnamed namespace: there the compiler
// would know that nothing implements it.
struct VulkanHandleSource : IUnknown {
  virtual HRESULT STDMETHODCALLTYPE GetVulkanHandles(VkInstance* instance, VkPhysicalDevice* physical,
                                                     VkDevice* device) = 0;
};

namespace {

constexpr GUID kDeviceExtId{0x11ea7a1a, 0x0f6a, 0x49bf, {0xb6, 0x12, 0x3e, 0x30, 0xf8, 0xe2, 0x01, 0xdd}};

// In the runtime's own order: its handles are valid only in the library that made them.
std::optional<os::SharedLibrary> LoadVulkan() {
#ifdef _WIN32
  const auto names = {"winevulkan.dll", "vulkan-1.dll"};
#else
  const auto names = {"libvulkan.so.1"};
#endif
  for (const char* name : names) {
    try {
      return os::SharedLibrary(name);
    } catch (const std::runtime_error&) {
      continue;
    }
  }
  return std::nullopt;
}

}  // namespace

void NameVulkanBelow(ID3D12Device& device, DeviceInfo& info) {
  Com<VulkanHandleSource> source;
  if (FAILED(device.QueryInterface(kDeviceExtId, Out(source)))) return;
  VkInstance instance = VK_NULL_HANDLE;
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  VkDevice logical = VK_NULL_HANDLE;
  if (FAILED(source->GetVulkanHandles(&instance, &physical, &logical))) return;
  const std::optional<os::SharedLibrary> library = LoadVulkan();
  const auto find = library ? library->Find<PFN_vkGetInstanceProcAddr>("vkGetInstanceProcAddr") : nullptr;
  if (find == nullptr) return;
  const auto get_properties =
      reinterpret_cast<PFN_vkGetPhysicalDeviceProperties2>(find(instance, "vkGetPhysicalDeviceProperties2"));
  if (get_properties == nullptr) return;

  VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  VkPhysicalDeviceProperties2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
  get_properties(physical, &chain);
  info.name = vulkan::TextOf(chain.properties.deviceName);
  info.driver = "vkd3d-proton over " + vulkan::DriverName(chain.properties, driver);
}

}  // namespace tilecheck::d3d12
