#pragma once

#include "backends/d3d12/api.h"

namespace tilecheck::d3d12 {

// If the device is vkd3d-proton's, names it after the Vulkan device and driver that do its work.
void NameVulkanBelow(ID3D12Device& device, DeviceInfo& info);

}  // namespace tilecheck::d3d12
