#include "backends/vulkan/copy_list.h"

#include <algorithm>

#include "backends/vulkan/parts.h"
#include "backends/vulkan/transfer.h"

namespace tilecheck::vulkan {
namespace {

constexpr VkPipelineStageFlags kTransfer = VK_PIPELINE_STAGE_TRANSFER_BIT;

// A transfer family may copy only in coarse steps; a step of zero means whole mips.
void RequireFitFor(const VkQueueFamilyProperties& family, const CopyCommand& copy) {
  const ResourceDesc& desc = copy.resource->desc();
  if (desc.IsBuffer()) return;
  const VkExtent3D& granularity = family.minImageTransferGranularity;
  const Vec3 steps{granularity.width * desc.format->element_width,
                   granularity.height * desc.format->element_height, granularity.depth};
  for (const Box& box : copy.boxes) {
    if (BoxBytes(desc, box) % 4 != 0) throw InvalidUse("a queued copy that is not whole words");
    for (size_t axis = 0; axis < 3; ++axis) {
      const uint32_t size = desc.MipSize(box.mip)[axis];
      const uint32_t step = steps[axis] != 0 ? steps[axis] : size;
      const uint32_t end = box.origin[axis] + box.size[axis];
      Require(box.origin[axis] % step == 0 && (end % step == 0 || end == size),
              "the queue cannot copy a single tile of an image");
    }
  }
}

void AfterTransfers(VkCommandBuffer commands, VkPipelineStageFlags stage, VkAccessFlags access) {
  const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_TRANSFER_WRITE_BIT,
                                access};
  vkCmdPipelineBarrier(commands, kTransfer, stage, 0, 1, &barrier, 0, nullptr, 0, nullptr);
}

}  // namespace

CopyList::CopyList(Gpu& gpu, uint32_t family, Batch& batch) : batch_(batch) {
  for (const CopyCommand& copy : batch.copies) {
    RequireFitFor(gpu.physical().families[family], copy);
    static_cast<void>(Ready(*copy.resource));
  }
  Stage(gpu);
  const VkCommandPoolCreateInfo pool{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, family};
  pool_ = TILECHECK_CREATE(gpu.device(), CommandPool, pool);
  const VkCommandBufferAllocateInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr,
                                           pool_.get(), VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  Check(vkAllocateCommandBuffers(gpu.device(), &buffer, &commands_), "vkAllocateCommandBuffers");
  const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr,
                                       VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
  Check(vkBeginCommandBuffer(commands_, &begin), "vkBeginCommandBuffer");
  for (size_t i = 0; i < batch.copies.size(); ++i) {
    i == 0 || batch.barrier == Barrier::kFull
        ? FullBarrier(commands_)
        : AfterTransfers(commands_, kTransfer, VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_TRANSFER_WRITE_BIT);
    const CopyCommand& copy = batch.copies[i];
    RecordCopy(commands_, Sparse(*copy.resource), staging_.get(),
               copy.writes ? Direction::kWrite : Direction::kRead,
               StagedBoxes(copy.resource->desc(), copy.boxes, offsets_[i]));
  }
  AfterTransfers(commands_, VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
  Check(vkEndCommandBuffer(commands_), "vkEndCommandBuffer");
}

void CopyList::Stage(Gpu& gpu) {
  constexpr VkDeviceSize kLargestElement = 16;
  VkDeviceSize bytes = 0;
  for (const CopyCommand& copy : batch_.copies) {
    offsets_.push_back(bytes);
    bytes += DivideUp(copy.data.size(), kLargestElement) * kLargestElement;
  }
  const VkBufferCreateInfo info{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, bytes,
                                VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  staging_ = TILECHECK_CREATE(gpu.device(), Buffer, info);
  mapped_ = gpu.BindHostMemory(staging_.get(), memory_);
  for (size_t i = 0; i < offsets_.size(); ++i) {
    CopyCommand& copy = batch_.copies[i];
    if (!copy.writes) std::fill(copy.data.begin(), copy.data.end(), std::byte{kJunkByte});
    std::copy(copy.data.begin(), copy.data.end(), mapped_ + offsets_[i]);
  }
}

void CopyList::Download() const {
  for (size_t i = 0; i < offsets_.size(); ++i) {
    std::vector<std::byte>& data = batch_.copies[i].data;
    if (!batch_.copies[i].writes) std::copy_n(mapped_ + offsets_[i], data.size(), data.begin());
  }
}

}  // namespace tilecheck::vulkan
