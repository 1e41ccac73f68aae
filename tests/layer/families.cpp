// The presented queue families, all over lavapipe's one queue.
#include <cstring>

#include "tests/layer/queues.h"

namespace layer {
namespace {

// A queue of its own, to tell calls apart. The loader writes its dispatch table into the first word.
struct StandIn {
  void* dispatch;
  VkQueueFlags flags;
};

// The first is the real one. "sparse_queue" leaves binding to a family that does nothing else.
std::vector<VkQueueFlags> FamilyFlags() {
  const VkQueueFlags binds = Has("sparse_queue") ? 0 : VK_QUEUE_SPARSE_BINDING_BIT;
  std::vector<VkQueueFlags> flags{VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT |
                                  binds};
  if (Has("many_queues")) {
    flags.push_back(VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | binds);
    flags.push_back(VK_QUEUE_TRANSFER_BIT | binds);
  }
  if (Has("sparse_queue")) flags.push_back(VK_QUEUE_SPARSE_BINDING_BIT);
  return flags;
}

std::vector<VkQueueFamilyProperties> Families(VkPhysicalDevice physical) {
  uint32_t count = 1;
  VkQueueFamilyProperties family{};
  NEXT(GetPhysicalDeviceQueueFamilyProperties)(physical, &count, &family);
  family.queueCount = Has("many_queues") ? 2 : 1;
  std::vector<VkQueueFamilyProperties> families;
  for (const VkQueueFlags flags : FamilyFlags()) {
    families.emplace_back(family).queueFlags = flags;
    if (Has("coarse_copy_queue") && (flags & VK_QUEUE_COMPUTE_BIT) == 0) {
      families.back().minImageTransferGranularity = {0, 0, 0};
    }
  }
  return families;
}

VKAPI_ATTR void VKAPI_CALL GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical, uint32_t* count,
                                                                  VkQueueFamilyProperties* out) {
  Enumerate(Families(physical), count, out);
}

VKAPI_ATTR void VKAPI_CALL GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physical, uint32_t* count,
                                                                   VkQueueFamilyProperties2* out) {
  Enumerate(Families(physical), count, out,
            [](auto& output, const auto& family) { output.queueFamilyProperties = family; });
}

VKAPI_ATTR void VKAPI_CALL GetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue* queue) {
  static std::map<std::pair<uint32_t, uint32_t>, StandIn> stand_ins;
  const std::lock_guard lock(Global().mutex);
  NEXT(GetDeviceQueue)(device, 0, 0, &Global().real_queue);
  StandIn& stand_in = stand_ins[{family, index}];
  // The loader never sees the real queue, and layers below find their state by its first word.
  std::memcpy(Global().real_queue, device, sizeof(void*));
  stand_in.flags = FamilyFlags().at(family);
  *queue = reinterpret_cast<VkQueue>(&stand_in);
}

VKAPI_ATTR VkResult VKAPI_CALL CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo* info,
                                                 const VkAllocationCallbacks* allocator,
                                                 VkCommandPool* pool) {
  VkCommandPoolCreateInfo real = *info;
  real.queueFamilyIndex = 0;
  return NEXT(CreateCommandPool)(device, &real, allocator, pool);
}

}  // namespace

VkQueueFlags FlagsOf(VkQueue queue) { return reinterpret_cast<const StandIn*>(queue)->flags; }

bool PresentsQueues() { return Has("sparse_queue") || Has("many_queues") || Has("late_queues"); }

std::vector<Hook> FamilyHooks() {
  if (!PresentsQueues()) return {};
  return {HOOK(GetPhysicalDeviceQueueFamilyProperties), HOOK(GetPhysicalDeviceQueueFamilyProperties2),
          HOOK(GetDeviceQueue), HOOK(CreateCommandPool)};
}

}  // namespace layer
