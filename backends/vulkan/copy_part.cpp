#include "backends/parts/copy.h"
#include "backends/vulkan/parts.h"
#include "backends/vulkan/transfer.h"

namespace tilecheck::vulkan {
namespace {

VkOffset3D EndOf(const Box& box) {
  return OffsetOf({box.origin[0] + box.size[0], box.origin[1] + box.size[1], box.origin[2] + box.size[2]});
}

class Copies final : public CopyPart {
 public:
  explicit Copies(Gpu& gpu) : gpu_(gpu) {}

  void Copy(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    const SparseResource& target = Ready(to);
    const SparseResource& source = Ready(from);
    gpu_.Submit([&](VkCommandBuffer commands) {
      if (to.desc().IsBuffer()) {
        const VkBufferCopy region{from_box.origin[0], to_box.origin[0], to_box.size[0]};
        return vkCmdCopyBuffer(commands, source.buffer(), target.buffer(), 1, &region);
      }
      const VkImageCopy region{LayersOf(from.desc(), from_box), OffsetOf(from_box.origin),
                               LayersOf(to.desc(), to_box), OffsetOf(to_box.origin), ExtentOf(to_box.size)};
      vkCmdCopyImage(commands, source.image(), kGeneral, target.image(), kGeneral, 1, &region);
    });
  }

  void Blit(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    constexpr VkFormatFeatureFlags kNeeded = VK_FORMAT_FEATURE_BLIT_SRC_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT;
    Require(gpu_.has_graphics() && (FeaturesOf(gpu_, to.desc()) & kNeeded) == kNeeded,
            "the device cannot blit the format");
    VkImage target = Ready(to).image();
    VkImage source = Ready(from).image();
    const VkImageBlit region{LayersOf(from.desc(), from_box),
                             {OffsetOf(from_box.origin), EndOf(from_box)},
                             LayersOf(to.desc(), to_box),
                             {OffsetOf(to_box.origin), EndOf(to_box)}};
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdBlitImage(commands, source, kGeneral, target, kGeneral, 1, &region, VK_FILTER_NEAREST);
    });
  }

  void Update(Resource& buffer, uint32_t offset, std::span<const std::byte> data) override {
    VkBuffer handle = Ready(buffer).buffer();
    gpu_.Submit([&](VkCommandBuffer commands) {
      vkCmdUpdateBuffer(commands, handle, offset, data.size(), data.data());
    });
  }

 private:
  Gpu& gpu_;
};

}  // namespace

void AddCopyPart(Parts& parts, Gpu& gpu) { parts.Add<CopyPart, Copies>(gpu); }

}  // namespace tilecheck::vulkan
