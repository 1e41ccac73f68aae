#pragma once

#include "backends/parts/queue.h"
#include "backends/vulkan/resource.h"

namespace tilecheck::vulkan {

// A batch's copies as a command buffer for one family, with staging memory that nothing else uses.
class CopyList {
 public:
  // Throws Unsupported if the family cannot copy such boxes.
  CopyList(Gpu& gpu, uint32_t family, Batch& batch);

  [[nodiscard]] const VkCommandBuffer* address() const { return &commands_; }
  // Gives the batch what its reads found.
  void Download() const;

 private:
  void Stage(Gpu& gpu);

  Batch& batch_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkBuffer> staging_;
  std::byte* mapped_ = nullptr;
  std::vector<VkDeviceSize> offsets_;  // Of each copy's data.
  Owned<VkCommandPool> pool_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
};

}  // namespace tilecheck::vulkan
