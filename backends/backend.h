#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "backends/device.h"

namespace tilecheck {

struct DeviceOptions {
  std::string device;  // An index or a name; empty for the default.
  std::string d3d12_library;
  bool validate = false;
  std::string d3d12_sdk;  // The folder of an Agility SDK.
  std::string d3d11_library;
};

// Both functions load the driver, and throw NoDevice.
struct Backend {
  std::string name;
  std::string default_profile;
  std::function<std::vector<DeviceInfo>(const DeviceOptions&)> list;
  std::function<std::unique_ptr<Device>(const DeviceOptions&)> open;
};

[[nodiscard]] Backend VulkanBackend();
[[nodiscard]] Backend D3d12Backend();
[[nodiscard]] Backend D3d11Backend();
[[nodiscard]] Backend EmulatorBackend();

// Finds a device by index, by name, or by a part of its name or driver, in any case.
// Of several, and by default, takes the first that has tiled resources. Throws NoDevice.
[[nodiscard]] size_t ChooseDevice(std::span<const DeviceInfo> devices, const std::string& wanted);

}  // namespace tilecheck
