#pragma once

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <string_view>

#include "backends/types.h"

namespace tilecheck::dxgi {

// Names a device of a runtime that is built on Vulkan after the Vulkan device and driver that do its work.
void NameVulkanDevice(std::string_view runtime, VkInstance instance, VkPhysicalDevice physical,
                      DeviceInfo& info);

}  // namespace tilecheck::dxgi
