#include "backends/dxgi/vulkan_below.h"

#include "backends/vulkan/driver_name.h"
#include "support/os.h"

namespace tilecheck::dxgi {
namespace {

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

void NameVulkanDevice(std::string_view runtime, VkInstance instance, VkPhysicalDevice physical,
                      DeviceInfo& info) {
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
  info.is_software = chain.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
  info.driver = fmt::format("{} over {}", runtime, vulkan::DriverName(chain.properties, driver));
}

}  // namespace tilecheck::dxgi
