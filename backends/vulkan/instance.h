#pragma once

#include <mutex>

#include "backends/vulkan/extras.h"

namespace tilecheck::vulkan {

struct PhysicalDevice {
  VkPhysicalDevice handle = VK_NULL_HANDLE;
  uint32_t api_version = 0;  // The lower of the device's and the instance's.
  VkPhysicalDeviceProperties properties{};
  VkPhysicalDeviceFeatures features{};
  VkPhysicalDeviceMemoryProperties memory{};
  VkDeviceSize max_buffer_bytes = 0;
  std::vector<VkQueueFamilyProperties> families;
  Extras extras;
  DeviceInfo info;
};

// The loader and an instance. volk's function pointers are global, so only one may exist at a time.
class Instance {
 public:
  // Throws NoDevice.
  explicit Instance(bool validate);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance();

  [[nodiscard]] std::vector<PhysicalDevice> Devices() const;
  [[nodiscard]] std::vector<std::string> TakeValidationErrors();

 private:
  static VKAPI_ATTR VkBool32 VKAPI_CALL OnMessage(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                  VkDebugUtilsMessageTypeFlagsEXT types,
                                                  const VkDebugUtilsMessengerCallbackDataEXT* message,
                                                  void* instance);

  VkInstance instance_ = VK_NULL_HANDLE;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
  uint32_t api_version_ = 0;
  uint32_t known_version_ = UINT32_MAX;  // That of the validation layer, if it is on.
  std::mutex mutex_;
  std::vector<std::string> errors_;
};

}  // namespace tilecheck::vulkan
