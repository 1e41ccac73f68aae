#pragma once

#include <fmt/format.h>
#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <string>

// Calls nothing of Vulkan, so that a backend that runs over Vulkan can name its driver too.
namespace tilecheck::vulkan {

template <size_t kSize>
[[nodiscard]] std::string TextOf(const char (&text)[kSize]) {  // NOLINT(*-c-arrays): the API's fields.
  return {text, std::find(text, text + kSize, '\0')};
}

// "radv Mesa 25.0.7". `driver` is all zeros if the device is too old to fill it.
[[nodiscard]] inline std::string DriverName(const VkPhysicalDeviceProperties& properties,
                                            const VkPhysicalDeviceDriverProperties& driver) {
  // Mesa's Vulkan driver reports the name of the rasteriser under it, but its users know it by its own.
  const std::string name =
      driver.driverID == VK_DRIVER_ID_MESA_LLVMPIPE ? "lavapipe" : TextOf(driver.driverName);
  return name.empty() ? fmt::format("driver version {:#x}", properties.driverVersion)
                      : fmt::format("{} {}", name, TextOf(driver.driverInfo));
}

}  // namespace tilecheck::vulkan
