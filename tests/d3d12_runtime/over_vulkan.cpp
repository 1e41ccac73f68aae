// Poses as vkd3d-proton over the first Vulkan device, as far as the adapter asks.
#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <cstring>

#include "support/os.h"
#include "tests/d3d12_runtime/objects.h"

namespace fake {
namespace {

struct DeviceExt {
  struct Methods {
    HRESULT (*QueryInterface)(DeviceExt*, REFIID, void**);
    ULONG (*AddRef)(DeviceExt*);
    ULONG (*Release)(DeviceExt*);
    HRESULT (*GetVulkanHandles)(DeviceExt*, VkInstance*, VkPhysicalDevice*, VkDevice*);
  };
  const Methods* lpVtbl;  // NOLINT(readability-identifier-naming): COM's.
};

class VulkanHandles : public Object<VulkanHandles, DeviceExt> {
 public:
  VulkanHandles() {
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, nullptr, 0, &application};
    Demand(loader_.Find<PFN_vkCreateInstance>("vkCreateInstance")(&info, nullptr, &instance_) == VK_SUCCESS,
           "no Vulkan driver");
  }
  VulkanHandles(const VulkanHandles&) = delete;
  VulkanHandles& operator=(const VulkanHandles&) = delete;
  ~VulkanHandles() { loader_.Find<PFN_vkDestroyInstance>("vkDestroyInstance")(instance_, nullptr); }

  static void Fill(Table& table) { METHOD(VulkanHandles, GetVulkanHandles); }

  HRESULT GetVulkanHandles(VkInstance* instance, VkPhysicalDevice* physical, VkDevice* device) {
    if (instance == nullptr || physical == nullptr || device == nullptr) return E_INVALIDARG;
    *instance = instance_;
    uint32_t count = 1;
    const VkResult result = loader_.Find<PFN_vkEnumeratePhysicalDevices>("vkEnumeratePhysicalDevices")(
        instance_, &count, physical);
    return result >= VK_SUCCESS && count == 1 ? S_OK : E_FAIL;
  }

 private:
  tilecheck::os::SharedLibrary loader_{"libvulkan.so.1"};
  VkInstance instance_ = VK_NULL_HANDLE;
};

}  // namespace

HRESULT QueryVulkanHandles(REFIID id, void** out) {
  constexpr GUID kId{0x11ea7a1a, 0x0f6a, 0x49bf, {0xb6, 0x12, 0x3e, 0x30, 0xf8, 0xe2, 0x01, 0xdd}};
  const bool poses = !tilecheck::os::Environment("TILECHECK_FAKE_OVER_VULKAN").empty();
  return poses && std::memcmp(&id, &kId, sizeof id) == 0 ? VulkanHandles::Create(out) : E_NOINTERFACE;
}

}  // namespace fake
