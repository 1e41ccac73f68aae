#include "backends/vulkan/instance.h"

#include <fmt/format.h>

#include <algorithm>

#include "backends/vulkan/driver_name.h"
#include "backends/vulkan/marked_calls.h"

namespace tilecheck::vulkan {
namespace {

constexpr uint32_t kMostListed = 64;

Capabilities CapabilitiesOf(const PhysicalDevice& device) {
  const VkPhysicalDeviceFeatures& features = device.features;
  const VkPhysicalDeviceSparseProperties& sparse = device.properties.sparseProperties;
  const VkPhysicalDeviceLimits& limits = device.properties.limits;
  Capabilities caps;
  caps.buffers = features.sparseResidencyBuffer != 0;
  caps.textures_2d = features.sparseResidencyImage2D != 0;
  caps.textures_3d = features.sparseResidencyImage3D != 0;
  caps.sample_counts =
      (features.sparseResidency2Samples != 0 ? 2 : 0) + (features.sparseResidency4Samples != 0 ? 4 : 0) +
      (features.sparseResidency8Samples != 0 ? 8 : 0) + (features.sparseResidency16Samples != 0 ? 16 : 0);
  caps.aliasing = features.sparseResidencyAliased != 0;
  caps.residency_status = features.shaderResourceResidency != 0;
  caps.standard_2d_shapes = sparse.residencyStandard2DBlockShape != 0;
  caps.standard_3d_shapes = sparse.residencyStandard3DBlockShape != 0;
  caps.standard_msaa_shapes = sparse.residencyStandard2DMultisampleBlockShape != 0;
  caps.aligned_mips = sparse.residencyAlignedMipSize != 0;
  caps.unmapped = sparse.residencyNonResidentStrict != 0 ? UnmappedAccess::kStrict : UnmappedAccess::kSafe;
  caps.max_size_2d = limits.maxImageDimension2D;
  caps.max_size_3d = limits.maxImageDimension3D;
  caps.max_slices = limits.maxImageArrayLayers;
  caps.address_space_bytes = limits.sparseAddressSpaceSize;
  caps.opaque_binding = features.sparseBinding != 0;
  return caps;
}

std::string MissingFeature(const PhysicalDevice& device) {
  const auto has_queue = [&](VkQueueFlags flags) {
    return std::any_of(device.families.begin(), device.families.end(),
                       [&](const auto& family) { return (family.queueFlags & flags) != 0; });
  };
  if (device.features.sparseBinding == 0) return "sparseBinding";
  if (device.api_version < VK_API_VERSION_1_1) return "Vulkan 1.1";
  if (!has_queue(VK_QUEUE_SPARSE_BINDING_BIT)) return "a queue with VK_QUEUE_SPARSE_BINDING_BIT";
  return has_queue(VK_QUEUE_COMPUTE_BIT) ? "" : "a compute queue";
}

PhysicalDevice Inspect(VkPhysicalDevice handle, uint32_t instance_version, uint32_t known_version) {
  PhysicalDevice device;
  device.handle = handle;
  vkGetPhysicalDeviceProperties(handle, &device.properties);
  vkGetPhysicalDeviceFeatures(handle, &device.features);
  vkGetPhysicalDeviceMemoryProperties(handle, &device.memory);
  device.memory.memoryTypeCount = std::min<uint32_t>(device.memory.memoryTypeCount, VK_MAX_MEMORY_TYPES);
  uint32_t count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties(handle, &count, nullptr);
  device.families.resize(count = std::min(count, kMostListed));
  vkGetPhysicalDeviceQueueFamilyProperties(handle, &count, device.families.data());
  device.api_version = std::min(device.properties.apiVersion, instance_version);

  VkPhysicalDeviceMaintenance4Properties buffers{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_4_PROPERTIES,
                                                 nullptr, UINT64_MAX};
  VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES,
                                          device.api_version >= VK_API_VERSION_1_3 ? &buffers : nullptr};
  VkPhysicalDeviceMaintenance3Properties heaps{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES,
                                               device.api_version >= VK_API_VERSION_1_2 ? &driver : nullptr};
  VkPhysicalDeviceProperties2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &heaps};
  if (device.api_version >= VK_API_VERSION_1_1) vkGetPhysicalDeviceProperties2(handle, &chain);
  device.max_buffer_bytes = buffers.maxBufferSize;
  device.extras = FindExtras(handle, device.api_version, known_version);

  device.info.name = TextOf(device.properties.deviceName);
  device.info.driver = DriverName(device.properties, driver);
  device.info.capabilities = CapabilitiesOf(device);
  device.info.capabilities.max_heap_bytes = heaps.maxMemoryAllocationSize;
  device.info.is_software = device.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
  device.info.missing = MissingFeature(device);
  return device;
}

}  // namespace

Instance::Instance(bool validate) {
  VkResult loaded = VK_SUCCESS;
  LoadMarkedCalls([&] { loaded = volkInitialize(); });
  if (loaded != VK_SUCCESS) {
    throw NoDevice("cannot load the Vulkan loader (libvulkan.so.1 or vulkan-1.dll)");
  }
  api_version_ = std::min(volkGetInstanceVersion(), VK_API_VERSION_1_3);
  const char* const layer = "VK_LAYER_KHRONOS_validation";
  const std::array extensions{VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
  const auto synchronisation = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  const VkValidationFeaturesEXT checks{VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT, nullptr, 1,
                                       &synchronisation};
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pApplicationName = "tilecheck",
                                      .apiVersion = api_version_};
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pNext = validate ? &checks : nullptr,
                                  .pApplicationInfo = &application,
                                  .enabledLayerCount = validate ? 1U : 0U,
                                  .ppEnabledLayerNames = &layer,
                                  .enabledExtensionCount = validate ? Count(extensions) : 0U,
                                  .ppEnabledExtensionNames = extensions.data()};
  const VkResult result = vkCreateInstance(&info, nullptr, &instance_);
  if (result == VK_ERROR_LAYER_NOT_PRESENT && validate) {
    throw NoDevice(fmt::format("--validate needs {}, which is not installed", layer));
  }
  if (result == VK_ERROR_INCOMPATIBLE_DRIVER) {
    throw NoDevice("the Vulkan loader finds no driver (vkCreateInstance gave VK_ERROR_INCOMPATIBLE_DRIVER)");
  }
  if (result != VK_SUCCESS) {
    throw NoDevice(fmt::format("vkCreateInstance gave VkResult {}", static_cast<int>(result)));
  }
  LoadMarkedCalls([this] { volkLoadInstanceOnly(instance_); });
  if (!validate) return;
  known_version_ = VersionOfLayer(layer);
  const VkDebugUtilsMessengerCreateInfoEXT messenger{VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                     nullptr,
                                                     0,
                                                     VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                     VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                     OnMessage,
                                                     this};
  if (vkCreateDebugUtilsMessengerEXT(instance_, &messenger, nullptr, &messenger_) == VK_SUCCESS) return;
  vkDestroyInstance(instance_, nullptr);
  throw NoDevice("cannot listen to the validation layer");
}

Instance::~Instance() {
  if (messenger_ != VK_NULL_HANDLE) vkDestroyDebugUtilsMessengerEXT(instance_, messenger_, nullptr);
  vkDestroyInstance(instance_, nullptr);
}

std::vector<PhysicalDevice> Instance::Devices() const {
  uint32_t count = kMostListed;
  std::vector<VkPhysicalDevice> handles(count);
  const VkResult result = vkEnumeratePhysicalDevices(instance_, &count, handles.data());
  if (result < 0) {
    throw NoDevice(fmt::format("no Vulkan driver has a device (vkEnumeratePhysicalDevices gave VkResult {})",
                               static_cast<int>(result)));
  }
  std::vector<PhysicalDevice> devices;
  for (uint32_t i = 0; i < std::min(count, kMostListed); ++i) {
    devices.push_back(Inspect(handles[i], api_version_, known_version_));
  }
  return devices;
}

std::vector<std::string> Instance::TakeValidationErrors() {
  const std::lock_guard lock(mutex_);
  return std::exchange(errors_, {});
}

VkBool32 Instance::OnMessage(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/,
                             VkDebugUtilsMessageTypeFlagsEXT /*types*/,
                             const VkDebugUtilsMessengerCallbackDataEXT* message, void* instance) {
  auto& self = *static_cast<Instance*>(instance);
  const std::lock_guard lock(self.mutex_);
  self.errors_.push_back(fmt::format(
      "{}: {}", message->pMessageIdName != nullptr ? message->pMessageIdName : "", message->pMessage));
  return VK_FALSE;
}

}  // namespace tilecheck::vulkan
