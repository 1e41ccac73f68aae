#include <algorithm>

#include "backends/parts/command.h"
#include "backends/vulkan/parts.h"
#include "backends/vulkan/transfer.h"

namespace tilecheck::vulkan {
namespace {

VkImageSubresourceLayers StackLayers(const Resource& resource, const Stack& stack) {
  return {AspectBit(*resource.desc().format, stack.box.aspect), stack.box.mip, stack.box.slice, stack.slices};
}

VkOffset3D FarCorner(const Box& box) {
  return OffsetOf({box.origin[0] + box.size[0], box.origin[1] + box.size[1], box.origin[2] + box.size[2]});
}

VkBufferImageCopy PitchedRegion(const Resource& texture, const Stack& stack, const Pitch& pitch) {
  const Format& format = *texture.desc().format;
  return {0,
          pitch.row * format.element_width,
          pitch.rows * format.element_height,
          StackLayers(texture, stack),
          OffsetOf(stack.box.origin),
          ExtentOf(stack.box.size)};
}

class Commands final : public CommandPart {
 public:
  explicit Commands(Gpu& gpu) : gpu_(gpu) {}

  void CopyRegions(Resource& to, Resource& from, std::span<const CopyRegion> regions) override {
    const SparseResource& target = Ready(to);
    const SparseResource& source = Ready(from);
    std::vector<VkBufferCopy> ranges;
    std::vector<VkImageCopy> boxes;
    for (const CopyRegion& each : regions) {
      if (to.desc().IsBuffer()) {
        ranges.push_back({each.from.box.origin[0], each.to.box.origin[0], each.to.box.size[0]});
      } else {
        boxes.push_back({StackLayers(from, each.from), OffsetOf(each.from.box.origin),
                         StackLayers(to, each.to), OffsetOf(each.to.box.origin), ExtentOf(each.to.box.size)});
      }
    }
    gpu_.Submit([&](VkCommandBuffer commands) {
      if (boxes.empty())
        return vkCmdCopyBuffer(commands, source.buffer(), target.buffer(), Count(ranges), ranges.data());
      vkCmdCopyImage(commands, source.image(), kGeneral, target.image(), kGeneral, Count(boxes),
                     boxes.data());
    });
  }

  void WritePitched(Resource& texture, const Stack& stack, const Pitch& pitch,
                    std::span<const std::byte> data) override {
    VkImage image = Ready(texture).image();
    const VkBufferImageCopy region = PitchedRegion(texture, stack, pitch);
    std::copy(data.begin(), data.end(), gpu_.Staging(data.size()).begin());
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdCopyBufferToImage(commands, gpu_.staging_buffer(), image, kGeneral, 1, &region);
    });
  }

  void ReadPitched(Resource& texture, const Stack& stack, const Pitch& pitch,
                   std::span<std::byte> data) override {
    VkImage image = Ready(texture).image();
    const VkBufferImageCopy region = PitchedRegion(texture, stack, pitch);
    const std::span<std::byte> staging = gpu_.Staging(data.size());
    std::copy(data.begin(), data.end(), staging.begin());
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdCopyImageToBuffer(commands, image, kGeneral, gpu_.staging_buffer(), 1, &region);
    });
    std::copy_n(staging.begin(), data.size(), data.begin());
  }

  void ClearSubresources(Resource& texture, const IndexRange& slices, const IndexRange& mips,
                         const Texel& value) override {
    VkImage image = Ready(texture).image();
    const VkClearValue clear = ClearValueOf(*texture.desc().format, value);
    const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, mips.first,
                                        mips.count.value_or(VK_REMAINING_MIP_LEVELS), slices.first,
                                        slices.count.value_or(VK_REMAINING_ARRAY_LAYERS)};
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdClearColorImage(commands, image, kGeneral, &clear.color, 1, &range);
    });
  }

  void FillToEnd(Resource& buffer, uint32_t offset, uint32_t word) override {
    VkBuffer handle = Ready(buffer).buffer();
    gpu_.Submit(
        [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, handle, offset, VK_WHOLE_SIZE, word); });
  }

  void Resolve(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    Require(gpu_.has_graphics(), "the device has no graphics queue");
    VkImage target = Ready(to).image();
    VkImage source = Ready(from).image();
    const VkImageResolve region{StackLayers(from, {from_box}), OffsetOf(from_box.origin),
                                StackLayers(to, {to_box}), OffsetOf(to_box.origin), ExtentOf(to_box.size)};
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdResolveImage(commands, source, kGeneral, target, kGeneral, 1, &region);
    });
  }

  void Halve(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    constexpr VkFormatFeatureFlags kFilters =
        VK_FORMAT_FEATURE_BLIT_SRC_BIT | VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
    Require(gpu_.has_graphics() && (FeaturesOf(gpu_, from.desc()) & kFilters) == kFilters &&
                (FeaturesOf(gpu_, to.desc()) & VK_FORMAT_FEATURE_BLIT_DST_BIT) != 0,
            "the device cannot blit the format with a filter");
    VkImage target = Ready(to).image();
    VkImage source = Ready(from).image();
    const VkImageBlit region{StackLayers(from, {from_box}),
                             {OffsetOf(from_box.origin), FarCorner(from_box)},
                             StackLayers(to, {to_box}),
                             {OffsetOf(to_box.origin), FarCorner(to_box)}};
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdBlitImage(commands, source, kGeneral, target, kGeneral, 1, &region, VK_FILTER_LINEAR);
    });
  }

  void WriteEmptyQueries(Resource& buffer, uint32_t offset, uint32_t stride, uint32_t count) override {
    Require(gpu_.has_graphics(), "the device has no graphics queue");
    VkBuffer handle = Ready(buffer).buffer();
    const VkQueryPoolCreateInfo info{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0,
                                     VK_QUERY_TYPE_OCCLUSION, count};
    const Owned<VkQueryPool> pool = TILECHECK_CREATE(gpu_.device(), QueryPool, info);
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdResetQueryPool(commands, pool.get(), 0, count);
      for (uint32_t query = 0; query < count; ++query) {
        vkCmdBeginQuery(commands, pool.get(), query, 0);
        vkCmdEndQuery(commands, pool.get(), query);
      }
      vkCmdCopyQueryPoolResults(commands, pool.get(), 0, count, handle, offset, stride,
                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    });
  }

 private:
  Gpu& gpu_;
};

}  // namespace

void AddCommandPart(Parts& parts, Gpu& gpu) { parts.Add<CommandPart, Commands>(gpu); }

}  // namespace tilecheck::vulkan
